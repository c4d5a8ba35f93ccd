"""One request's stream as microdot wants it, with the limits that microdot lacks."""

import asyncio
import binascii

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.links.link import Server


_LONGEST_HEAD = 8192
_LONGEST_BODY = 16_384  # it is read only so that the refusal is not lost in a reset
_STALL_S = 10


def _decodable(query: bytes) -> bytes:
    """microdot raises on an escape that is not one, or that gives no UTF-8. Those lose their %."""
    parts = query.split(b"%")
    try:
        data = b"".join([binascii.unhexlify((part + b"  ")[:2]) + part[2:] for part in parts[1:]])
        data.decode("utf-8")
    except ValueError:
        return b"".join(parts)
    return query


class Exchange:
    """microdot is shown the request's first line and its password, and nothing else."""

    def __init__(
        self, server: "Server", reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter"
    ) -> None:
        self._server = server
        self._began_ms = 0  # of the work in hand
        self._reader = reader
        self._writer = writer
        self._lines: list[bytes] = []
        self._head: bytes | None = b""  # of the response, until it is sent

    async def _more(self) -> bytes:
        if data := await self._reader.read(512):
            self._began_ms = self._server.clock.uptime_ms()
            return data
        raise EOFError

    async def take_request(self) -> None:
        """Raises ValueError for what is not HTTP."""
        data = b""
        while b"\n\r\n" not in data and b"\n\n" not in data:
            if len(data) > _LONGEST_HEAD:
                raise ValueError("too long")
            data += await self._more()
        head, _, body = data.replace(b"\r\n", b"\n").partition(b"\n\n")
        first, *headers = head.split(b"\n")
        parts = first.split()
        is_plain = len(parts) == 3 and len(first) < 512 and max(first) < 127
        if not (is_plain and parts[2].startswith(b"HTTP/")):
            raise ValueError("not HTTP")
        path, mark, query = first.partition(b"?")
        self._lines = [path.replace(b"%", b"") + mark + _decodable(query)]
        for line in headers:
            if line.lower().startswith(b"authorization:") and len(line) < 512 and max(line) < 127:
                self._lines[1:] = [line]
            elif line.lower().startswith(b"content-length:"):
                left = min(int(line[len(b"content-length:") :]), _LONGEST_BODY) - len(body)
                while left > 0:
                    left -= len(await self._more())

    async def readline(self) -> bytes:
        return self._lines.pop(0) if self._lines else b""

    def get_extra_info(self, name: str) -> None:
        pass

    def leave_out(self, waited_ms: int) -> None:
        """Waiting is no work. To rest after it would only hold up the other clients."""
        self._began_ms += waited_ms

    async def awrite(self, data: bytes) -> None:
        """The head comes a line at a time, and goes out as one."""
        if self._head is not None:
            self._head += data
            if data != b"\r\n":
                return
            data, self._head = self._head, None
        if data:
            self._writer.write(data)
        await self._server.rest(self._began_ms)
        if data:
            await asyncio.wait_for(self._writer.drain(), _STALL_S)
        self._began_ms = self._server.clock.uptime_ms()

    async def aclose(self) -> None:
        """The listener closes it."""
