"""Building a release, and installing it on a board."""
