"""The density of oil and its products at any temperature and pressure, by both standards."""

OWN_GROUPS = ("lpg", "bitumen", "special")  # each has a curve of its own, in `products`
