"""In a slot this is `tankpanel.mpy`. It mounts the archive beside it as the package's folder.

On littlefs, finding and opening one of 300 small files costs hundreds of reads of the flash.
The archive is opened once. It is a ZIP file without compression, so a PC can unpack it.
`contents.json` gives each file's offset and size in it, and each folder's names.
"""

import errno
import io
import json
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator
    from typing import BinaryIO

    from ..calc.types import Json


_FOLDER, _FILE = 0x4000, 0x8000
# A file may replace any of these built-in modules, so each import of one searches the flash again.
_BUILT_IN = "array binascii errno hashlib io json os select socket struct time"


class Member:
    """A file of the archive that is too large to be held in memory."""

    def __init__(self, archive: "BinaryIO", offset: int, size: int) -> None:
        self._archive = archive
        self._offset = offset
        self._size = size
        self._at = 0

    def __enter__(self) -> "Member":
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def read(self, count: int) -> bytes:
        self._archive.seek(self._offset + self._at)
        data = self._archive.read(min(count, self._size - self._at))
        self._at += len(data)
        return data


class Archive:
    """A read-only file system, as MicroPython's `vfs.mount` takes one."""

    def __init__(self, slot: str) -> None:
        with open(slot + "/contents.json", "rb") as file:
            self._contents: dict[str, Json] = json.loads(file.read())
        self._file = open(slot + "/tankpanel.zip", "rb")  # noqa: SIM115

    def mount(self, is_read_only: bool, make: bool) -> None:
        pass

    def umount(self) -> None:
        self._file.close()

    def stat(self, path: str) -> tuple[int, ...]:
        entry = self._contents.get(path)
        if entry is None:
            raise OSError(errno.ENOENT)
        is_file = type(entry[0]) is int
        return (_FILE if is_file else _FOLDER, 0, 0, 0, 0, 0, entry[1] if is_file else 0, 0, 0, 0)

    def ilistdir(self, path: str) -> "Iterator[tuple[str, int, int]]":
        folder = path.rstrip("/") + "/"
        for name in self._contents[path]:
            yield name, self.stat(folder + name)[0], 0

    def open(self, path: str, mode: str) -> "Member | BinaryIO":
        if mode != "rb" or self.stat(path)[0] != _FILE:
            raise OSError(errno.EPERM)
        offset, size = self._contents[path]
        member = Member(self._file, offset, size)
        is_large = any(map(path.endswith, (".jsonl", ".tsv")))  # MicroPython takes no tuple
        return member if is_large else io.BytesIO(member.read(size))


def _remember_built_in() -> None:
    for name in _BUILT_IN.split():
        try:
            sys.modules[name] = __import__(name)
        except ImportError:
            pass  # the start-up names what the image lacks


def _mount(slot: str) -> str:
    import vfs

    place = "/tankpanel-" + slot.rpartition("/")[2]
    try:
        vfs.umount(place)  # an earlier import of this slot may have mounted it
    except OSError:
        pass
    vfs.mount(Archive(slot), place)
    return place


if __name__ == "tankpanel":
    SLOT = __file__.rpartition("/")[0] or "."
    __path__ = _mount(SLOT)
    _remember_built_in()
    __import__("tankpanel.firmware")  # it forwards the import paths of earlier releases
