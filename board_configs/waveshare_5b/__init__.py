"""Waveshare ESP32-S3-Touch-LCD-5B, 1024×600."""

from .. import image

image.require(*image.WAVESHARE)
