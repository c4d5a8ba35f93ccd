"""The depot's stock: each tank's `room`, the `catalogue` of products, and their `totals`."""
