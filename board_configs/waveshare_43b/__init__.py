"""Waveshare ESP32-S3-Touch-LCD-4.3B, 800×480."""

from .. import image

image.require(*image.WAVESHARE)
