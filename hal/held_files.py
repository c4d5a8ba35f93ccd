"""A folder whose changes stay in memory until they are let through."""

import errno
import io

from .files import Files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator
    from typing import BinaryIO


class HeldFiles(Files):
    """Whoever reads through it sees the changes. Nobody else does, until `release`."""

    def __init__(self, stored: Files) -> None:
        super().__init__(stored.root)
        self._stored, self.is_slow = stored, stored.is_slow
        self._held: dict[str, bytes | None] = {}  # None for a file that has been removed
        self._changes: list[Callable[[], None]] | None = []

    def release(self) -> None:
        """Make the changes, in their order, and hold no more."""
        changes, self._changes, self._held = self._changes or [], None, {}
        for change in changes:
            change()

    def _held_in(self, folder: str) -> list[str]:
        prefix = folder + "/" * bool(folder)
        held = [name for name, data in self._held.items() if data is not None]
        return [name[len(prefix) :].partition("/")[0] for name in held if name.startswith(prefix)]

    def _data(self, name: str) -> bytes:
        if (data := self._held[name]) is None:
            raise OSError(errno.ENOENT)
        return data

    def exists(self, name: str) -> bool:
        if name in self._held:
            return self._held[name] is not None
        return bool(self._held_in(name)) or self._stored.exists(name)

    def is_folder(self, name: str) -> bool:
        return bool(self._held_in(name)) or self._stored.is_folder(name)

    def size(self, name: str) -> int:
        return len(self._data(name)) if name in self._held else self._stored.size(name)

    def names(self, folder: str = "") -> list[str]:
        prefix = folder + "/" * bool(folder)
        stored = [name for name in self._stored.names(folder) if prefix + name not in self._held]
        return sorted(set(stored + self._held_in(folder)))

    def open(self, name: str) -> "BinaryIO":
        return io.BytesIO(self._data(name)) if name in self._held else self._stored.open(name)

    def _read_if_able(self, name: str) -> bytes:
        try:
            return self.read(name)
        except OSError:
            return b""

    def write(self, name: str, chunks: "Iterable[bytes]", append: bool = False) -> None:
        if self._changes is None:
            self._stored.write(name, chunks, append)
            return
        data = b"".join(chunks)
        self._held[name] = self._read_if_able(name) + data if append else data
        self._changes.append(lambda: self._stored.write(name, (data,), append))

    def remove(self, name: str) -> None:
        if self._changes is None:
            self._stored.remove(name)
            return
        self._held[name] = None
        self._changes.append(lambda: self._stored.remove(name))

    def move(self, name: str, new_name: str) -> None:
        if self._changes is None:
            self._stored.move(name, new_name)
            return
        self._held[new_name], self._held[name] = self._read_if_able(name), None
        self._changes.append(lambda: self._stored.move(name, new_name))

    def free_bytes(self) -> int | None:
        return self._stored.free_bytes()

    def total_bytes(self) -> int | None:
        return self._stored.total_bytes()

    def recount(self) -> None:
        self._stored.recount()

    def warming_up(self) -> "Iterator[None]":
        return self._stored.warming_up() if self._changes is None else iter(())
