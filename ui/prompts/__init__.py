"""Screens that ask the user for something, and can be awaited for the answer."""
