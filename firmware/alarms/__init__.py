"""Alarms and the relays that they drive.

`Alarms` holds them, `annunciator` raises them after each scan, and `log` journals their events.
"""

from .register import Alarm, Alarms

__all__ = ["Alarm", "Alarms"]
