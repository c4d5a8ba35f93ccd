"""A Linux panel: framebuffer, evdev touch, serial devices and GPIO lines."""
