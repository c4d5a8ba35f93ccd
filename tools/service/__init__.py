"""The panel as a Linux service under CPython: `tankpanel run`. Nothing here is simulated."""
