"""A Linux panel: framebuffer, evdev touch, serial devices and GPIO lines."""

from .. import image

image.require(*image.LINUX)
