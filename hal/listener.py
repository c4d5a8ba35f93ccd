"""A TCP server with room for a few clients."""

import asyncio

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable


class Listener:
    """When it is full, the client that came first makes way, so that idle ones lock nobody out.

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
        self.dropped = 0

    async def start(self, host: str, port: int) -> None:
        self._server = await asyncio.start_server(self._accept, host, port)

    async def stop(self) -> None:
        server, self._server = self._server, None
        while self.clients:
            self.clients.pop().cancel()
        if server:
            server.close()
            await server.wait_closed()

    def favour(self) -> None:
        """The calling client has shown life, and is now the last to make way."""
        task = asyncio.current_task()
        if task in self.clients:
            self.clients.remove(task)
            self.clients.append(task)

    async def _accept(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        task = asyncio.current_task()
        assert task
        self.clients.append(task)
        if len(self.clients) > self._most:
            self.clients.pop(0).cancel()
        try:
            await self._serve(reader, writer)
        except (OSError, EOFError, ValueError, asyncio.TimeoutError, asyncio.CancelledError):
            self.dropped += 1
        finally:
            if task in self.clients:
                self.clients.remove(task)
            if hasattr(writer, "transport") and writer.transport.get_write_buffer_size():
                writer.transport.abort()  # CPython would wait for a peer that does not read
            writer.close()
            try:
                await writer.wait_closed()
            except OSError:
                pass
