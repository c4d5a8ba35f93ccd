"""The read-only web view: one page, and the JSON under it."""
