"""Printable reports from a panel's exports and from a verification."""
