"""Modbus: an RTU master for gauges, and a read-only server for SCADA. Neither blocks."""
