"""A TCP connection, with or without TLS, on which nothing waits but `open`."""

import errno
import select
import socket
import sys

from .background import address_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock


_IS_MICROPYTHON = sys.implementation.name == "micropython"
_NOT_YET = ("BlockingIOError", "SSLWantReadError", "SSLWantWriteError")  # CPython's ways to say so
_PIECE = 1400


class NoLink(OSError):
    """`fault` is "unknown_host", "unreachable" or "no_tls"."""

    def __init__(self, fault: str) -> None:
        self.fault = fault


def _has_connected(link: socket.socket) -> bool:
    if not hasattr(select, "poll"):  # Windows
        return any(select.select([], [link], [link], 0))
    poller = select.poll()
    poller.register(link, select.POLLOUT)
    events = poller.poll(0)
    if events and events[0][1] & (select.POLLERR | select.POLLHUP):
        raise NoLink("unreachable")
    return bool(events)


def _secured(link: socket.socket, host: str, authority: bytes) -> socket.socket:
    """The handshake goes on within the first reads and writes."""
    try:
        ssl = __import__("tls" if _IS_MICROPYTHON else "ssl")
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        context.verify_mode = ssl.CERT_REQUIRED
        if _IS_MICROPYTHON:
            context.load_verify_locations(authority)
        else:
            context.load_verify_locations(cadata=authority)
        secure: socket.socket = context.wrap_socket(
            link, server_hostname=host, do_handshake_on_connect=False
        )
    except (ImportError, AttributeError, ValueError, OSError):
        raise NoLink("no_tls")
    secure.setblocking(False)
    return secure


class Connection:
    """`read`, `write` and `flush` raise OSError once it has failed or the peer has closed it."""

    def __init__(self, link: socket.socket) -> None:
        self._link = link
        self._outgoing: list[bytes] = []  # TLS wants a piece that did not go to be offered again

    @staticmethod
    async def open(
        host: str, port: int, clock: "Clock", timeout_ms: int, authority: bytes = b""
    ) -> "Connection":
        """Connect. With an `authority`, a DER certificate, the peer must prove its name by TLS."""
        try:
            address = await address_of(host, port)
        except OSError:
            raise NoLink("unknown_host")
        link, deadline_ms = socket.socket(), clock.uptime_ms() + timeout_ms
        try:
            link.setblocking(False)
            try:
                link.connect(address)
            except OSError as error:
                if error.errno != errno.EINPROGRESS and type(error).__name__ not in _NOT_YET:
                    raise NoLink("unreachable")
            while not _has_connected(link):
                if clock.uptime_ms() >= deadline_ms:
                    raise NoLink("unreachable")
                await clock.sleep_ms(5)
            return Connection(_secured(link, host, authority) if authority else link)
        except BaseException:
            link.close()
            raise

    def _attempt(self, data: bytes | None) -> "bytes | int | None":
        """Write the data, or read. None if it would have to wait."""
        link = self._link
        try:
            if _IS_MICROPYTHON:
                return link.write(data) if data else link.read(_PIECE)  # type: ignore[attr-defined,no-any-return]
            return link.send(data) if data else link.recv(_PIECE)
        except ValueError as error:  # a certificate that does not hold
            raise OSError(errno.EACCES, str(error))
        except OSError as error:
            if type(error).__name__ in _NOT_YET:
                return None
            raise

    def read(self) -> bytes:
        """Some of what has arrived."""
        data = self._attempt(None)
        if data == b"":
            raise OSError(errno.ECONNRESET)
        return data if isinstance(data, bytes) else b""

    def write(self, data: bytes) -> None:
        self._outgoing += [data[at : at + _PIECE] for at in range(0, len(data), _PIECE)]
        self.flush()

    def flush(self) -> bool:
        """Send what the network will take. Returns whether that was all."""
        outgoing = self._outgoing
        while outgoing and isinstance(count := self._attempt(outgoing[0]), int) and count:
            outgoing[:1] = [outgoing[0][count:]] * (count < len(outgoing[0]))
        return not outgoing

    def close(self) -> None:
        try:
            self._link.close()
        except OSError:
            pass
