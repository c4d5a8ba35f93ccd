"""Stored data. Every format has a version and a checksum, and survives a power cut.

Damage never raises past this package as anything but a refusal. What is sound is still read,
what is lost goes into the ledger's findings, and what is damaged is set aside, not overwritten.
"""
