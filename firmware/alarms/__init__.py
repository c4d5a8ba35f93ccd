"""Alarms and the relays that they drive.

`Alarms` holds them, and `log` journals them. After each scan `annunciator` has `conditions` judge
every tank, and `guard` says which limits could not be judged. `routing` and `relays` turn both into
contacts. `kinds` and `lines` order them for people; `shelves` and `service` put some aside.
"""

from . import guard, kinds, routing  # noqa: F401  # or their imports would nest
from .alarm import Alarm
from .register import Alarms

__all__ = ["Alarm", "Alarms"]
