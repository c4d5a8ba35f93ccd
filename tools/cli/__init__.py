"""The `tankpanel` command."""
