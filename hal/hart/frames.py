"""HART framing."""

_LONG, _BURST, _REQUEST, _REPLY = 0x80, 0x01, 0x02, 0x06
PRIMARY_MASTER, _BURST_MODE = 0x80, 0x40


def _check(data: bytes) -> int:
    value = 0
    for byte in data:
        value ^= byte
    return value


def request(address: bytes, command: int, data: bytes, preambles: int) -> bytes:
    """`address` is one byte or five, with the master's bit."""
    body = bytes((_REQUEST | _LONG * (len(address) > 1),)) + address
    body += bytes((command, len(data))) + data
    return b"\xff" * preambles + body + bytes((_check(body),))


def _from_devices(heard: bytes) -> list[tuple[bytes, int]]:
    """Each whole reply and burst, from its delimiter to its check, and where it ends."""
    found, at = [], heard.find(b"\xff\xff")
    while 0 <= at < len(heard) - 2:
        delimiter = heard[at + 2]
        count_at = at + (9 if delimiter & _LONG else 5)
        if delimiter & ~_LONG in (_BURST, _REPLY) and count_at < len(heard):
            end = count_at + heard[count_at] + 2
            if heard[count_at] >= 2 and end <= len(heard) and not _check(heard[at + 2 : end]):
                found.append((heard[at + 2 : end], end))
        at = heard.find(b"\xff\xff", at + 1)
    return found


def find_reply(heard: bytes, address: bytes, command: int) -> bytes | None:
    """Its two status bytes and its data, among echoes, bursts and the other master's frames."""
    head = bytes((_REPLY | _LONG * (len(address) > 1),)) + address + bytes((command,))
    for frame, _ in _from_devices(heard):
        if bytes((frame[0], frame[1] & ~_BURST_MODE)) + frame[2 : len(head)] == head:
            return frame[len(head) + 1 : -1]
    return None


def next_speaker(heard: bytes) -> str:
    """If it ends with a device's frame: "primary", "secondary" or "burst". Otherwise "".

    A frame that names one master gives the turn to the other. But a bursting device follows each
    of its replies with a burst.
    """
    found = _from_devices(heard)
    if not found or found[-1][1] < len(heard) - 1:  # a modem may add a byte as the carrier dies
        return ""
    delimiter, address = found[-1][0][0], found[-1][0][1]
    if delimiter & ~_LONG == _REPLY and address & _BURST_MODE:
        return "burst"
    return "secondary" if address & PRIMARY_MASTER else "primary"
