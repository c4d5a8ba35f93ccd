"""Reading what can be read of a file, and keeping what is damaged."""

import errno

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO

    from ...hal.files import Files


ASIDE = "damaged"
_SECTOR = 512


def is_absent(files: "Files", name: str) -> bool:
    """Known not to be there, which a file that cannot be looked at is not."""
    try:
        return not files.exists(name)
    except OSError:
        return False


def names_in(files: "Files", folder: str) -> list[str]:
    """None, of a folder that cannot be listed."""
    try:
        return files.names(folder)
    except OSError:
        return []


def size_of(files: "Files", name: str) -> int:
    try:
        return files.size(name)
    except OSError:
        return 0


def set_aside(files: "Files", name: str) -> None:
    """Free a name, and keep its file for whoever may salvage it. Raises OSError."""
    if not is_absent(files, name):
        stem, copy = ASIDE + "/" + name.replace("/", "-"), 1
        while files.exists(f"{stem}.{copy}"):
            copy += 1
        files.move(name, f"{stem}.{copy}")


class Salvaged:
    """A file in which the sectors that cannot be read come as zeros, and set `failed`."""

    def __init__(self, files: "Files", name: str) -> None:
        self._files = files
        self._name = name
        self._file: BinaryIO | None = None
        self._at = 0
        self.failed = False

    def __enter__(self) -> "Salvaged":
        return self

    def __exit__(self, *_: object) -> None:
        file, self._file = self._file, None
        try:
            if file:
                file.close()
        except OSError:
            pass

    def _read(self, count: int) -> bytes:
        if not self._file:
            self._file = self._files.open(self._name)
            if self._at:
                self._file.seek(self._at)
        return self._file.read(count)

    def read(self, count: int) -> bytes:
        if self.failed:  # from here on, a sector at a time
            left = size_of(self._files, self._name) - self._at
            count = min(count, _SECTOR - self._at % _SECTOR, left)
        try:
            data = self._read(count) if count > 0 else b""
        except OSError as error:
            self.__exit__()  # on FAT, a file that has failed once fails for good
            if error.errno == errno.ENOENT:
                return b""
            if not self.failed:
                self.failed = True
                return self.read(count)
            data = bytes(count)
        self._at += len(data)
        return data
