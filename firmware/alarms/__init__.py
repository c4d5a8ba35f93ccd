"""Alarms and the relays that they drive.

`Alarms` holds them, `annunciator` raises them after each scan, and `log` journals them.
"""

from .alarm import Alarm
from .register import Alarms

__all__ = ["Alarm", "Alarms"]
