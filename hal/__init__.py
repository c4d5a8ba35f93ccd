"""Bytes and pins: gauge channels, Modbus, serial ports, clock, files, relays, seal, watchdog."""
