"""Fits a regular tank by least squares: to a table, to check it; or to doses, to make one."""
