"""One connection to a broker. Nothing here waits: `poll` takes what has come."""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....hal.clock import Clock
    from ....hal.network.tcp import Connection


KEEP_ALIVE_S = 30
_ANSWER_MS = 30_000
_LONGEST_PACKET = 4096  # that comes in
_CONNACK, _PUBLISH, _PUBACK = 2, 3, 4


class SessionError(Exception):
    """`fault` is "wrong_login", "refused", "no_answer" or "garbled"."""

    def __init__(self, fault: str) -> None:
        super().__init__(fault)
        self.fault = fault


def varint(number: int) -> bytes:
    """Seven bits to a byte, the lowest first, as in Protobuf too."""
    found = bytearray()
    while number > 0x7F:
        found.append(number & 0x7F | 0x80)
        number >>= 7
    found.append(number)
    return bytes(found)


def read_varint(data: bytes, at: int) -> tuple[int, int]:
    """Its value, and where it ends. Raises IndexError if it has not ended yet."""
    value = shift = 0
    while data[at] & 0x80 and shift < 70:
        value, shift, at = value | (data[at] & 0x7F) << shift, shift + 7, at + 1
    return value | data[at] << shift, at + 1


def _string(text: str | bytes) -> bytes:
    data = text.encode("utf-8") if isinstance(text, str) else text
    return struct.pack(">H", len(data)) + data


class Session:
    """It is a clean session, with a will at QoS 1: its topic, its payload, and whether retained."""

    def __init__(
        self,
        connection: "Connection",
        clock: "Clock",
        client_id: str,
        will: tuple[str, bytes, bool],
        login: tuple[str | None, str | None] = (None, None),
    ) -> None:
        self._connection = connection
        self._clock = clock
        self._data = b""
        self._id = 0
        self.is_accepted = False
        self.unacknowledged: list[int] = []
        self._sent_ms = self._heard_ms = self._owed_ms = clock.uptime_ms()
        self._is_pinging = False
        given = [text for text in login if text] if login[0] else []
        flags = 0x0E | 0x20 * will[2] | (0, 0x80, 0xC0)[len(given)]
        head = _string("MQTT") + struct.pack(">BBH", 4, flags, KEEP_ALIVE_S)
        tail = _string(client_id) + _string(will[0]) + _string(will[1])
        self._send(0x10, head + tail + b"".join([_string(text) for text in given]))

    def _send(self, kind: int, body: bytes) -> None:
        self._sent_ms = self._clock.uptime_ms()
        self._connection.write(bytes((kind,)) + varint(len(body)) + body)

    def _is_owed(self) -> bool:
        return self._is_pinging or bool(self.unacknowledged) or not self.is_accepted

    def _expect(self) -> None:
        if not self._is_owed():
            self._owed_ms = self._clock.uptime_ms()

    def _next_id(self) -> bytes:
        self._id = self._id % 0xFFFF + 1
        return struct.pack(">H", self._id)

    def publish(self, topic: str, payload: bytes, retain: bool = False, sure: bool = True) -> int:
        """A `sure` one goes at QoS 1, and its id stays in `unacknowledged` until it has arrived."""
        number = self._next_id() if sure else b""
        if sure:
            self._expect()
            self.unacknowledged.append(self._id)
        self._send(0x30 | 2 * sure | retain, _string(topic) + number + payload)
        return self._id

    def subscribe(self, topic: str) -> None:
        self._send(0x82, self._next_id() + _string(topic) + b"\1")

    def has_room(self, most: int) -> bool:
        return self._connection.flush() and len(self.unacknowledged) < most

    def _take(self, kind: int, body: bytes) -> bytes | None:
        """Returns the payload of a message."""
        if kind >> 4 == _CONNACK and len(body) == 2:
            if body[1]:
                raise SessionError("wrong_login" if body[1] in (4, 5) else "refused")
            self.is_accepted = True
        elif not self.is_accepted:
            raise SessionError("garbled")
        elif (
            kind >> 4 == _PUBACK and (number := int.from_bytes(body, "big")) in self.unacknowledged
        ):
            self.unacknowledged.remove(number)
            self._owed_ms = self._clock.uptime_ms()
        elif kind >> 4 == _PUBLISH:
            start = 2 + int.from_bytes(body[:2], "big")
            if kind & 6:
                self._send(0x40, body[start : start + 2])
            return body[start + 2 * bool(kind & 6) :]
        elif kind == 0xD0:
            self._is_pinging = False
        return None

    def poll(self) -> list[bytes]:
        """The payloads that have come. Raises OSError or SessionError when it is over."""
        self._connection.flush()
        data, now_ms, messages = self._data + self._connection.read(), self._clock.uptime_ms(), []
        while len(data) >= 2:
            try:
                length, start = read_varint(data, 1)
            except IndexError:
                break
            if length > _LONGEST_PACKET:
                raise SessionError("garbled")
            if len(data) < start + length:
                break
            if payload := self._take(data[0], data[start : start + length]):
                messages.append(payload)
            data, self._heard_ms = data[start + length :], now_ms
        self._data = data
        if self._is_owed() and now_ms - self._owed_ms > _ANSWER_MS:
            raise SessionError("no_answer")
        is_quiet = now_ms - min(self._sent_ms, self._heard_ms) >= 500 * KEEP_ALIVE_S
        if is_quiet and not self._is_owed():
            self._expect()
            self._is_pinging = True
            self._send(0xC0, b"")
        return messages

    def close(self) -> None:
        """With no DISCONNECT, so that the broker publishes the will."""
        self._connection.close()
