"""RTU framing."""

from array import array


def _entry(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ 0xA001 if value & 1 else value >> 1
    return value


_CRC = array("H", [_entry(byte) for byte in range(256)])


def crc(data: bytes) -> int:
    """Zero for a frame that ends in its own correct CRC."""
    value, table = 0xFFFF, _CRC
    for byte in data:
        value = value >> 8 ^ table[(value ^ byte) & 0xFF]
    return value


def frame(address: int, pdu: bytes) -> bytes:
    body = bytes((address,)) + pdu
    return body + crc(body).to_bytes(2, "little")
