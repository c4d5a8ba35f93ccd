"""The devices of the ESP32 boards."""
