"""HART through a serial modem, as the primary master. It sends only commands 0, 3, 9 and 48."""
