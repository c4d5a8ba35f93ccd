"""A TCP server with room for a few clients."""

import asyncio
import select
import socket
import sys

from .sockets import SocketBudget

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ..clock import Clock


_GRACE_MS = 100  # for a new client to say what it wants
_POLL_S = 0.02
# Callers that wait their turn hold no socket. On an ESP32 they do hold one of twelve connections.
_WAITING, _WAITING_ON_A_BUDGET = 64, 1


async def hang_up(writer: "asyncio.StreamWriter") -> None:
    """The last act of a client's task. CPython prints a traceback if that ends cancelled."""
    if hasattr(writer, "transport") and writer.transport.get_write_buffer_size():
        writer.transport.abort()  # CPython would wait for a peer that does not read
    writer.close()
    try:
        await writer.wait_closed()
    except (OSError, asyncio.CancelledError):
        pass


def _has_caller(link: socket.socket) -> bool:
    if not hasattr(select, "poll"):  # Windows
        return bool(select.select([link], [], [], 0)[0])
    poller = select.poll()
    poller.register(link, select.POLLIN)
    return bool(poller.poll(0))


async def _streams(link: socket.socket) -> "tuple[asyncio.StreamReader, asyncio.StreamWriter]":
    """Accept a caller. asyncio's own server would accept them all, however few sockets are left."""
    client, peer = link.accept()
    client.setblocking(False)
    if sys.implementation.name != "micropython":
        return await asyncio.open_connection(sock=client)
    stream = asyncio.StreamReader(client, {"peername": peer})  # type: ignore[arg-type]
    return stream, stream  # type: ignore[return-value]


class Listener:
    """A server. When it is full, a new client waits or replaces the one that is idle longest.
    So idle ones lock nobody out, and one that is being answered is cut off only for a gauge's sake.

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
        self._budget = SocketBudget()
        self._link: socket.socket | None = None
        self._admitting: asyncio.Task[None] | None = None
        self._sockets = 0  # of the clients, and of those that are still hanging up
        self.clients: dict[asyncio.Task[object], int | None] = {}  # and since when each is idle
        self.dropped = 0

    async def start(self, host: str, port: int, budget: SocketBudget | None = None) -> None:
        self._budget = budget or self._budget
        found = socket.getaddrinfo(host, port, 0, socket.SOCK_STREAM)[0]
        link = socket.socket(found[0], socket.SOCK_STREAM)
        try:
            if sys.platform != "win32":  # where it would let two servers have one port
                link.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            link.bind(found[-1])
            link.listen(_WAITING if self._budget.total is None else _WAITING_ON_A_BUDGET)
        except OSError:
            link.close()
            raise
        link.setblocking(False)
        self._link, self._admitting = link, asyncio.create_task(self._admit(link))

    async def stop(self) -> None:
        link, self._link = self._link, None
        while self.clients:
            self.clients.popitem()[0].cancel()
        if link and self._admitting:
            self._admitting.cancel()
            link.close()
        await asyncio.sleep(0)  # in which the clients hang up

    def mark(self, is_busy: bool) -> None:
        """Whether the calling client is being answered."""
        if (task := asyncio.current_task()) in self.clients:
            self.clients[task] = None if is_busy else self._clock.uptime_ms()

    def _has_room(self) -> bool:
        return not self._sockets or self._sockets < self._most and self._budget.spare() > 0

    def _drop(self, task: "asyncio.Task[object]") -> None:
        del self.clients[task]
        task.cancel()

    def _drop_the_idlest(self) -> None:
        idle = [(since, task) for task, since in self.clients.items() if since is not None]
        if idle:
            since, task = min(idle, key=lambda pair: pair[0])
            if self._clock.uptime_ms() - since >= _GRACE_MS:
                self._drop(task)

    async def _admit(self, link: socket.socket) -> None:
        while True:
            pause_s = _POLL_S
            try:
                if self._budget.spare() < 0 and len(self.clients) > 1:
                    self._drop(list(self.clients)[-1])
                elif _has_caller(link) and self._has_room():
                    asyncio.create_task(self._attend(*await _streams(link)))
                    pause_s = 0
                elif _has_caller(link):
                    self._drop_the_idlest()
            except OSError:
                self.dropped += 1  # it has hung up already
            await asyncio.sleep(pause_s)

    def _count_socket(self, change: int) -> None:
        self._sockets += change
        self._budget.note(self, self._sockets)

    async def _attend(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        task = asyncio.current_task()
        assert task
        self._count_socket(1)
        try:
            if self._link:
                self.clients[task] = self._clock.uptime_ms()
                await self._serve(reader, writer)
        except (OSError, EOFError, ValueError, asyncio.TimeoutError, asyncio.CancelledError):
            self.dropped += 1
        finally:
            self.clients.pop(task, None)
            await hang_up(writer)
            self._count_socket(-1)
