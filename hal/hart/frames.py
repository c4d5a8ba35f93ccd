"""HART framing."""

_LONG, _REQUEST, _REPLY = 0x80, 0x02, 0x06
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


def find_reply(heard: bytes, address: bytes, command: int) -> bytes | None:
    """Its two status bytes and its data, among echoes, bursts and the other master's frames."""
    opening = b"\xff\xff" + bytes((_REPLY | _LONG * (len(address) > 1),))
    at, head = heard.find(opening), len(address) + 3
    while at >= 0:
        body = heard[at + 2 :]
        if len(body) > head and 2 <= body[head - 1] < len(body) - head:
            body = body[: head + body[head - 1] + 1]
            sender = bytes((body[1] & ~_BURST_MODE,)) + body[2 : head - 2]
            if sender == address and body[head - 2] == command and not _check(body):
                return body[head:-1]
        at = heard.find(opening, at + 1)
    return None
