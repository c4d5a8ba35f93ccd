"""What a support file tells of."""

from typing import Protocol

from ..integrity.watch import StorageWatch
from ..links.types import Host
from ..network.keeper import Keeper
from ..verification.software import Software


class Examined(Host, Protocol):
    software: Software
    storage: StorageWatch
    network: Keeper
