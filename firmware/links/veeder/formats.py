"""How a console writes its numbers, times and names. All is metric: mm, L, °C, kg and kg/m³."""

import binascii
import struct

from ....calc.fixed import Fixed, scaled, to_text
from ...calendar import to_calendar

SOH, ETX = b"\x01", b"\x03"
UNKNOWN = SOH + b"9999FF1B" + ETX
_MONTHS = "JANFEBMARAPRMAYJUNJULAUGSEPOCTNOVDEC"
_LATIN = "A B V G D E ZH Z I Y K L M N O P R S T U F KH TS CH SH SCH  Y  E YU YA".split(" ")  # noqa: SIM905


def litres(volume_m3: Fixed | None) -> Fixed | None:
    return None if volume_m3 is None else 1000 * volume_m3


def floats(values: "list[Fixed | None]") -> bytes:
    """Their count and their digits. A value that is not known is question marks, never a number."""
    found = [f"{len(values):02X}".encode("utf-8")]
    for value in values:
        whole, cents = divmod(scaled(value or 0, 2), 100)
        bits = binascii.hexlify(struct.pack(">f", whole + cents / 100)).upper()
        found.append(b"????????" if value is None else bits)
    return b"".join(found)


def two(number: int) -> bytes:
    return f"{number:02d}".encode("utf-8")


def tank_code(number: int) -> bytes:
    """Its number, and a product code of its own."""
    return two(number) + b"123456789ABCDEFG"[number - 1 : number]


def stamp(local: int) -> bytes:
    return b"".join([two(part % 100) for part in to_calendar(local)[:5]])


def long_date(local: int) -> str:
    year, month, day, hour, minute, _ = to_calendar(local)
    clock = f"{hour % 12 or 12:2d}:{minute:02d} {'PM' if hour >= 12 else 'AM'}"
    return f"{_MONTHS[3 * month - 3 : 3 * month]} {day:2d}, {year} {clock}"


def in_ascii(text: str) -> str:
    """Cyrillic is transliterated."""
    found = []
    for sign in text.replace("ё", "е").replace("Ё", "Е"):
        is_cyrillic = "А" <= sign <= "я"
        plain = sign.upper() if " " <= sign <= "~" else "_"
        found.append(_LATIN[(ord(sign) - ord("А")) % 32] if is_cyrillic else plain)
    return "".join(found)


def cell(value: Fixed | None, places: int, width: int) -> str:
    """At least two spaces come first, since clients split a line at them."""
    text = "?" * 4 if value is None else to_text(value, places)
    return " " * max(2, width - len(text)) + text


def reply(function: bytes, local: int, records: bytes) -> bytes:
    body = SOH + function + stamp(local) + records + b"&&"
    return body + f"{-sum(body) & 0xFFFF:04X}".encode("utf-8") + ETX
