"""Room on littlefs, which spends whole blocks, and reads every file to say how many are free."""

from .files import Files

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator


BLOCK_BYTES = 4096
FOLDER_BYTES = 2 * BLOCK_BYTES
_DATA_BYTES = BLOCK_BYTES - 8  # a block of a file begins with two pointers, on average
_INLINE_BYTES = 512  # a file up to this size lives in its folder's blocks
_WORKING_BYTES = 8 * BLOCK_BYTES  # littlefs writes a copy before it frees the original
_ENOSPC = 28
_SCRATCH = "scratch"


def file_bytes(size: int) -> int:
    """What a file of that size takes."""
    return -(-size // _DATA_BYTES) * BLOCK_BYTES if size > _INLINE_BYTES else 0


def tree_bytes(sizes: dict[str, int]) -> int:
    """What a folder takes with these files in it, given by their paths."""
    folders = {name[:at] for name in sizes for at in range(len(name)) if name[at] == "/"}
    return sum(map(file_bytes, sizes.values())) + FOLDER_BYTES * (len(folders) + bool(sizes))


def bytes_lacking(free: int | None, old: dict[str, int], new: dict[str, int]) -> int:
    """For the `new` files of a folder to take the place of the `old`; 0 if they fit."""
    return 0 if free is None else max(0, tree_bytes(new) + _WORKING_BYTES - tree_bytes(old) - free)


class FlashFiles(Files):
    """It asks the file system for its free space once, and from then on counts its own writes."""

    is_slow = True
    _free: int | None = None
    _total: int | None = None

    def recount(self) -> None:
        self._free = None

    def warming_up(self) -> "Iterator[None]":
        """littlefs reads every file to count the free blocks, and again when it first needs one.

        A scratch file makes it need one now. Making, closing and removing that file may each
        rewrite its folder, which takes as long, so each has a step of its own.
        """
        self.free_bytes()
        yield
        with self._open_to_write(_SCRATCH, "wb") as file:
            yield
            file.write(bytes(BLOCK_BYTES // 2))
            yield
        yield
        super().remove(_SCRATCH)
        yield

    def free_bytes(self) -> int | None:
        if self._free is None:
            self._free, self._total = self._space()
        return self._free

    def total_bytes(self) -> int | None:
        self.free_bytes()
        return self._total

    def _spend(self, count: int) -> None:
        if self._free is not None:
            self._free = max(0, self._free - count)

    def _size_or_zero(self, name: str) -> int:
        status = self._stat(name)
        return int(status[6]) if status else 0

    def _make_one_folder(self, path: str) -> None:
        super()._make_one_folder(path)
        self._spend(FOLDER_BYTES)

    def write(self, name: str, chunks: "Iterable[bytes]", append: bool = False) -> None:
        chunks, old = list(chunks), self._size_or_zero(name)
        try:
            super().write(name, chunks, append)
        except OSError as error:
            self._free = 0 if error.errno == _ENOSPC else None
            raise
        self._spend(file_bytes(old * append + sum(map(len, chunks))) - file_bytes(old))

    def remove(self, name: str) -> None:
        size = self._size_or_zero(name)
        super().remove(name)
        self._spend(-file_bytes(size))
