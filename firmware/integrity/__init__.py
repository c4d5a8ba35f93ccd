"""Finds damage in what is stored, and reports it to the storage alarm and its screen."""
