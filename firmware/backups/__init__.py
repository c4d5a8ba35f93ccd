"""A whole panel in one file, and its restoring."""
