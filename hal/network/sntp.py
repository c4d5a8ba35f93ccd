"""Asks a time server (RFC 4330) without blocking, and believes only a proper answer."""

import os
import select
import socket
import struct

from .background import address_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..clock import Clock


PORT = 123
_SINCE_1900_S = 2_208_988_800
_TIMEOUT_MS = 3000
_POLL_MS = 5


class TimeError(Exception):
    """`fault` is "unknown_host", "timeout", "unsynchronised", "denied" or "rate"."""

    def __init__(self, fault: str) -> None:
        super().__init__(fault)
        self.fault = fault


def _unix_ms(reply: bytes, at: int) -> int:
    """The seconds wrap in 2036; with the top bit clear they are taken as later, until 2104."""
    seconds, fraction = struct.unpack_from(">II", reply, at)
    seconds += 0 if seconds >> 31 else 1 << 32
    return int((seconds - _SINCE_1900_S) * 1000 + (fraction * 1000 >> 32))


def time_in(reply: bytes, nonce: bytes, round_trip_ms: int) -> int | None:
    """Milliseconds since 1970 at the reply's arrival; None if it does not answer that request."""
    if len(reply) < 48 or reply[0] & 7 != 4 or reply[24:32] != nonce:
        return None
    if not reply[1] and reply[12:16] in (b"DENY", b"RSTR", b"RATE"):
        raise TimeError("rate" if reply[12:16] == b"RATE" else "denied")
    if reply[0] >> 6 == 3 or not 1 <= reply[1] <= 15 or not any(reply[40:48]):
        raise TimeError("unsynchronised")
    sent_ms = _unix_ms(reply, 40)
    held_ms = min(max(0, sent_ms - _unix_ms(reply, 32)), round_trip_ms)
    return sent_ms + (round_trip_ms - held_ms) // 2


async def ask(host: str, port: int, clock: "Clock") -> tuple[int, int]:
    """The server's time in milliseconds since 1970, and the uptime at which it held."""
    try:
        address = await address_of(host, port)
    except OSError:
        raise TimeError("unknown_host")
    link, nonce = None, b"\1" + os.urandom(7)
    try:
        link = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        link.connect(address)  # so that only the server's own datagrams come in
        link.setblocking(False)
        poller, sent_ms = select.poll(), clock.uptime_ms()
        poller.register(link, select.POLLIN)
        link.send(b"\x23" + bytes(39) + nonce)
        while (now_ms := clock.uptime_ms()) - sent_ms < _TIMEOUT_MS:
            if poller.poll(0) and (found := time_in(link.recv(68), nonce, now_ms - sent_ms)):
                return found, now_ms
            await clock.sleep_ms(_POLL_MS)
    except OSError:
        pass
    finally:
        if link:
            link.close()
    raise TimeError("timeout")
