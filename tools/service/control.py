"""The socket through which commands reach the running service: one line of JSON each way.

It is a file in the data folder, so only this machine can reach it, and only those who may write
to that folder.
"""

import asyncio
import json
import os
import socket
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ..cli.common import Failure

if TYPE_CHECKING:
    from ...calc.types import Json

NAME = "control.sock"
_MOST_REQUEST_BYTES = 256 * 1024
_REQUEST_S, _ANSWER_S = 5, 120


@contextmanager
def _address(folder: Path) -> Iterator[str]:
    """A socket's path may have 107 bytes at most, so the folder goes by its descriptor."""
    descriptor = os.open(folder, os.O_RDONLY | os.O_DIRECTORY)
    try:
        yield f"/proc/self/fd/{descriptor}/{NAME}"
    finally:
        os.close(descriptor)


@asynccontextmanager
async def serving(folder: Path, answer: "Callable[[Json], Awaitable[Json]]") -> AsyncIterator[None]:
    """Answer requests, one at a time. The caller must hold the folder's lock."""
    turn = asyncio.Lock()

    async def serve(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        try:
            request = json.loads(await asyncio.wait_for(reader.readline(), _REQUEST_S))
            async with turn:
                writer.write(json.dumps(await answer(request)).encode() + b"\n")
            await writer.drain()
        except (OSError, ValueError, RecursionError):
            pass  # it was not one of our commands, or it did not wait
        finally:
            writer.close()

    (folder / NAME).unlink(missing_ok=True)
    with _address(folder) as address:
        listener = socket.socket(socket.AF_UNIX)
        listener.bind(address)
    (folder / NAME).chmod(0o660)
    server = await asyncio.start_unix_server(serve, sock=listener, limit=_MOST_REQUEST_BYTES)
    try:
        yield None
    finally:
        server.close()
        (folder / NAME).unlink(missing_ok=True)


def ask(folder: Path, request: "Json") -> "Json":
    with socket.socket(socket.AF_UNIX) as link:
        link.settimeout(_ANSWER_S)
        try:
            with _address(folder) as address:
                link.connect(address)
        except (FileNotFoundError, ConnectionRefusedError):
            raise Failure(f"no panel is running on {folder}; `tankpanel run` starts one")
        try:
            link.sendall(json.dumps(request).encode() + b"\n")
            with link.makefile("rb") as lines:
                return json.loads(lines.readline())
        except (OSError, ValueError):
            raise Failure("the panel did not answer; `control status` shows what it has done", 1)
