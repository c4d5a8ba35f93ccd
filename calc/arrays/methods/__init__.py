"""The array path of each method other than the tank's stock. Each is loaded with its method."""
