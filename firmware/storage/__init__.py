"""Stored data. Every format has a version and a checksum, and survives a power cut."""
