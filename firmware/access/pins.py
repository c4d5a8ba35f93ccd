"""What a PIN may be, and how it is hashed."""

import binascii
import hashlib

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job


def stretch(pin: str, salt: bytes, rounds: int) -> "Job[str]":
    """PBKDF2-HMAC-SHA256, one block, in steps."""
    key = pin.encode("utf-8") + bytes(64 - len(pin))
    inner, outer = bytes(b ^ 0x36 for b in key), bytes(b ^ 0x5C for b in key)
    block, total = salt + b"\0\0\0\1", 0
    for count in range(rounds):
        block = hashlib.sha256(outer + hashlib.sha256(inner + block).digest()).digest()
        total ^= int.from_bytes(block, "big")
        if not count % 16:
            yield count / rounds
    return binascii.hexlify(total.to_bytes(32, "big")).decode("utf-8")


def check_pin(pin: str) -> None:
    if not 4 <= len(pin) <= 8 or pin.strip("0123456789"):
        raise Refusal("bad_pin")
