"""A TCP server with room for a few clients."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable


_TICK_S = 0.05
_GRACE_TICKS, _MOST_TICKS = 4, 100
_MOST_WAITING = 24


class Listener:
    """When it is full a newcomer waits a moment, and then the client that has been idle longest
    makes way. So idle ones lock nobody out, and one that is being answered is never cut off.

    `serve` must put its own time limits on a client.
    """

    def __init__(
        self,
        serve: "Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]",
        most: int,
    ) -> None:
        self._serve = serve
        self._most = most
        self._server: asyncio.Server | None = None
        self.clients: list[asyncio.Task[object]] = []
        self._busy: list[object] = []
        self._waiting = 0
        self.dropped = 0

    async def start(self, host: str, port: int) -> None:
        self._server = await asyncio.start_server(self._accept, host, port, backlog=16)

    async def stop(self) -> None:
        server, self._server = self._server, None
        while self.clients:
            self.clients.pop().cancel()
        if server:
            server.close()
            await server.wait_closed()

    def mark(self, is_busy: bool) -> None:
        """Whether the calling client is being answered."""
        task = asyncio.current_task()
        self._busy = [each for each in self._busy if each is not task] + [task] * is_busy
        if task in self.clients:
            self.clients.remove(task)
            self.clients.append(task)

    async def _make_room(self) -> None:
        for tick in range(_MOST_TICKS):
            idle = [task for task in self.clients if task not in self._busy]
            is_crowded = self._waiting > _MOST_WAITING
            if len(self.clients) >= self._most and idle and (tick >= _GRACE_TICKS or is_crowded):
                self.clients.remove(idle[0])
                idle[0].cancel()
            if len(self.clients) < self._most and self._server:
                return
            if is_crowded or not self._server:
                break
            await asyncio.sleep(_TICK_S)
        raise OSError(16)  # EBUSY

    async def _accept(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        task = asyncio.current_task()
        assert task
        try:
            self._waiting += 1
            try:
                await self._make_room()
            finally:
                self._waiting -= 1
            self.clients.append(task)
            await self._serve(reader, writer)
        except (OSError, EOFError, ValueError, asyncio.TimeoutError, asyncio.CancelledError):
            self.dropped += 1
        finally:
            self.mark(False)
            if task in self.clients:
                self.clients.remove(task)
            if hasattr(writer, "transport") and writer.transport.get_write_buffer_size():
                writer.transport.abort()  # CPython would wait for a peer that does not read
            writer.close()
            try:
                await writer.wait_closed()
            except OSError:
                pass
