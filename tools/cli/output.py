"""Standard output and error, which may be closed, full, or unable to show a letter."""

import errno
import io
import os
from typing import TextIO

_READER_GONE = (errno.EPIPE, errno.EBADF, errno.EINVAL)  # Windows gives the last


class Output(io.TextIOBase):
    """A command runs to its end whatever becomes of its output, so that its status is true.

    A reader that has gone away, such as `head`, is no fault. Any other is kept as `failure`.
    """

    def __init__(self, stream: TextIO | None) -> None:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # a console that lacks ρ or ³ is not an error
        self._stream = stream
        self.failure: OSError | None = None

    def _give_up(self, stream: TextIO, error: OSError) -> None:
        self._stream, self.failure = None, None if error.errno in _READER_GONE else error
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # Python flushes it as it exits

    def write(self, text: str) -> int:
        if stream := self._stream:
            try:
                stream.write(text)
            except OSError as error:
                self._give_up(stream, error)
        return len(text)

    def flush(self) -> None:
        if (stream := self._stream) and not stream.closed:
            try:
                stream.flush()
            except OSError as error:
                self._give_up(stream, error)
