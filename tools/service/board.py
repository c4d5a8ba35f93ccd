"""The machine that the service runs on, as a board."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from ...board_configs.linux.board import LinuxPanel
from ...hal.files import Files
from ...hal.serial import Port
from .ports import WatchedPort

if TYPE_CHECKING:
    from ...board_configs.types import Devices

_MOUNT_POINTS = ("/media/", "/mnt/", "/run/media/")
_SEALED = "sealed"


class ServiceBoard(LinuxPanel):
    """The seal is a file named `sealed` in the data folder, which the other commands honour too.

    If the seal has an input line, the file follows that line.
    """

    def __init__(self, folder: Path, devices: "Devices", tell: Callable[[str], None]) -> None:
        super().__init__(folder.as_posix(), devices)
        names = (devices["gauge_port"], devices["scada_port"], devices["spare_port"])
        gauge, scada, spare = (WatchedPort(name, tell) if name else None for name in names)
        self.gauge_port, self.scada_port, self.spare_port = gauge or Port(), scada, spare
        self.ports = [port for port in (gauge, scada, spare) if port]

    def media(self) -> Files | None:
        """An empty mount point is the machine's own disk, and a backup there would be no backup."""
        path = self._devices["media"]
        if path.startswith(_MOUNT_POINTS) and os.stat("/").st_dev == _device_of(path):
            return None
        return Files(path) if os.path.isdir(path) else None

    def sealed(self) -> bool:
        is_marked = self.files.exists(_SEALED)
        if not self._devices["seal"]:
            return is_marked
        is_closed = super().sealed()
        try:
            if is_closed and not is_marked:
                self.files.write(_SEALED, ())
            elif is_marked and not is_closed:
                self.files.remove(_SEALED)
        except OSError:
            pass  # the line still decides, and a failing disk has its own alarm
        return is_closed


def _device_of(path: str) -> int | None:
    try:
        return os.stat(path).st_dev
    except OSError:
        return None
