"""Where a paper's records come from: a running panel, or exported files."""

from typing import Protocol

from ...calc.types import Texts


class Origin(Protocol):
    """The panel that made the records."""

    panel: Texts  # its own settings
    checksum: str

    def local(self, unix: int) -> int: ...
    def record_time(self, unix: int) -> int: ...
