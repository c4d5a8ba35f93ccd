"""Waveshare ESP32-S3-Touch-LCD-5B, 1024×600."""
