"""A TCP server with room for a few clients."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ..clock import Clock


_GRACE_MS = 100  # for a new client to say what it wants
_PATIENCE_MS = 5000
_MOST_WAITING = 24


async def hang_up(writer: "asyncio.StreamWriter") -> None:
    """The last act of a client's task. CPython prints a traceback if that ends cancelled."""
    if hasattr(writer, "transport") and writer.transport.get_write_buffer_size():
        writer.transport.abort()  # CPython would wait for a peer that does not read
    writer.close()
    try:
        await writer.wait_closed()
    except (OSError, asyncio.CancelledError):
        pass


class Listener:
    """A server. When it is full, a new client waits or replaces the one that is idle longest.
    So idle ones lock nobody out, and one that is being answered is never cut off.

    `serve` must put its own time limits on a client.
    """

    def __init__(
        self,
        serve: "Callable[[asyncio.StreamReader, asyncio.StreamWriter], Awaitable[None]]",
        most: int,
        clock: "Clock",
    ) -> None:
        self._serve = serve
        self._most = most
        self._clock = clock
        self._server: asyncio.Server | None = None
        self.clients: dict[asyncio.Task[object], int | None] = {}  # and since when each is idle
        self._waiting = 0
        self.dropped = 0

    async def start(self, host: str, port: int) -> None:
        self._server = await asyncio.start_server(self._accept, host, port, backlog=16)

    async def stop(self) -> None:
        server, self._server = self._server, None
        while self.clients:
            self.clients.popitem()[0].cancel()
        if server:
            server.close()
            await server.wait_closed()

    def mark(self, is_busy: bool) -> None:
        """Whether the calling client is being answered."""
        if (task := asyncio.current_task()) in self.clients:
            self.clients[task] = None if is_busy else self._clock.uptime_ms()

    def _make_room(self, grace_ms: int) -> bool:
        idle = [(since, task) for task, since in self.clients.items() if since is not None]
        if len(self.clients) >= self._most and idle:
            since, task = min(idle, key=lambda pair: pair[0])
            if self._clock.uptime_ms() - since >= grace_ms:
                del self.clients[task]
                task.cancel()
        return len(self.clients) < self._most

    async def _admit(self) -> None:
        is_crowded, last_ms = self._waiting >= _MOST_WAITING, self._clock.uptime_ms() + _PATIENCE_MS
        self._waiting += 1
        try:
            while not self._make_room(0 if is_crowded else _GRACE_MS):
                if is_crowded or self._clock.uptime_ms() > last_ms:
                    raise OSError(16)  # EBUSY
                await self._clock.sleep_ms(20)
        finally:
            self._waiting -= 1

    async def _accept(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        task = asyncio.current_task()
        assert task
        try:
            await self._admit()
            if self._server:
                self.clients[task] = self._clock.uptime_ms()
                await self._serve(reader, writer)
        except (OSError, EOFError, ValueError, asyncio.TimeoutError, asyncio.CancelledError):
            self.dropped += 1
        finally:
            self.clients.pop(task, None)
            await hang_up(writer)
