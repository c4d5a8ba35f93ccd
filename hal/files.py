"""A folder of files. Every write goes through `write`, `move`, `remove` or `make_folder`.

Nothing is renamed over another file, because that is not atomic on FAT.
"""

import errno
import os

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator
    from typing import BinaryIO


_FOLDER = 0x4000
_ABSENT = (errno.ENOENT, errno.ENODEV, 20)  # 20 is ENOTDIR


class Files:
    # On a microcontroller's flash. Such a folder counts its own free space, and there it pays to
    # store what could be computed again.
    is_slow = False

    def __init__(self, root: str) -> None:
        self.root = root.rstrip("/")

    def path(self, name: str) -> str:
        """FAT refuses a path that ends in a slash."""
        return "/".join((self.root, name)) if name else self.root or "/"

    def _stat(self, name: str) -> "os.stat_result | None":
        try:
            return os.stat(self.path(name))
        except OSError as error:
            if error.errno in _ABSENT:
                return None
            raise

    def exists(self, name: str) -> bool:
        return self._stat(name) is not None

    def is_folder(self, name: str) -> bool:
        status = self._stat(name)
        return status is not None and bool(status[0] & _FOLDER)

    def size(self, name: str) -> int:
        return int(os.stat(self.path(name))[6])

    def names(self, folder: str = "") -> list[str]:
        return sorted(os.listdir(self.path(folder))) if self.is_folder(folder) else []

    def walk(self, folder: str = "") -> list[str]:
        """Every file below a folder, by its name from the root."""
        found = []
        for name in self.names(folder):
            name = "/".join((folder, name)) if folder else name
            found += self.walk(name) if self.is_folder(name) else [name]
        return found

    def open(self, name: str) -> "BinaryIO":
        return open(self.path(name), "rb")  # noqa: SIM115

    def read(self, name: str) -> bytes:
        with self.open(name) as file:
            return file.read()

    def make_folder(self, name: str) -> None:
        """And those above it."""
        lacking, path = [], self.path(name)
        while path:
            try:
                os.stat(path)
                break
            except OSError as error:
                if error.errno not in _ABSENT:
                    raise
            lacking.append(path)
            path = path.rpartition("/")[0]
        for path in reversed(lacking):
            self._make_one_folder(path)

    def _make_one_folder(self, path: str) -> None:
        os.mkdir(path)

    def _open_to_write(self, name: str, mode: str) -> "BinaryIO":
        try:
            return open(self.path(name), mode)  # type: ignore[return-value]
        except OSError as error:
            if error.errno not in _ABSENT:
                raise
        self.make_folder(name.rpartition("/")[0])
        return open(self.path(name), mode)  # type: ignore[return-value]

    def write(self, name: str, chunks: "Iterable[bytes]", append: bool = False) -> None:
        """On return the data is on the medium. A power cut may leave any part of it."""
        with self._open_to_write(name, "ab" if append else "wb") as file:
            for chunk in chunks:
                if file.write(chunk) != len(chunk):
                    raise OSError(28)  # ENOSPC: FAT reports a full disk by writing less
            file.flush()  # MicroPython's flush also syncs
            if hasattr(os, "fsync"):
                os.fsync(file.fileno())

    def remove(self, name: str) -> None:
        if self.exists(name):
            os.remove(self.path(name))

    def remove_empty_folders(self, folder: str) -> None:
        """That one and those below it, once their files have been removed."""
        for name in self.names(folder):
            self.remove_empty_folders(f"{folder}/{name}")
        if self.is_folder(folder):
            os.rmdir(self.path(folder))

    def move(self, name: str, new_name: str) -> None:
        """To a name that is free. It works on a file that cannot be read."""
        self.make_folder(new_name.rpartition("/")[0])
        os.rename(self.path(name), self.path(new_name))

    def _space(self) -> tuple[int | None, int | None]:
        """The free and the total bytes of the file system that the folder is on."""
        if not (hasattr(os, "statvfs") and self.exists("")):
            return None, None
        status = os.statvfs(self.path(""))
        return int(status[1] * status[4]), int(status[1] * status[2])

    def free_bytes(self) -> int | None:
        return self._space()[0]

    def total_bytes(self) -> int | None:
        return self._space()[1]

    def recount(self) -> None:
        """Something has been written beside this folder. A folder that keeps a count must know."""

    def warming_up(self) -> "Iterator[None]":
        """Do, in steps, the work that would otherwise slow the first write after a start."""
        return iter(())
