"""One program at a time writes to a panel's data folder. The lock ends with its process."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .cli.common import Failure

_PATIENCE_S = 2.0  # for a command that is just ending


@contextmanager
def if_free(folder: Path) -> Iterator[bool]:
    """Hold the lock, if nobody else does."""
    if sys.platform == "win32":  # it cannot lock a folder, so a file in it stands for that
        import msvcrt

        with (folder / "lock").open("ab") as file:
            try:
                msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
                is_free = True
            except OSError:
                is_free = False
            yield is_free
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            is_free = True
        except BlockingIOError:
            is_free = False
        yield is_free
    finally:
        os.close(descriptor)


@contextmanager
def for_writing(folder: Path) -> Iterator[None]:
    """Make the folder if need be, and hold its lock, or fail."""
    folder.mkdir(parents=True, exist_ok=True)
    deadline = time.monotonic() + _PATIENCE_S
    while time.monotonic() < deadline:
        with if_free(folder) as is_free:
            if is_free:
                yield None
                return
        time.sleep(0.1)
    raise Failure(f"{folder} is in use by a running panel or another command; stop that first")
