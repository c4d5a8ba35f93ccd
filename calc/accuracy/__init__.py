"""Error bounds, and the limits and conditions that the standards set for them."""
