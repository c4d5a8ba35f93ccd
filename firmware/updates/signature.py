"""RSASSA-PKCS1-v1_5 with SHA-256 (RFC 8017, 8.2.2), for keys of 3 072 bits and exponent 65 537."""

import binascii
import hashlib

from ...calc.refusal import Refusal
from ..storage.lines import sha256

KEY_BYTES, EXPONENT = 384, 65_537
# What stands before and after the modulus in such a key's SubjectPublicKeyInfo.
_KEY_HEAD = binascii.unhexlify("308201a2300d06092a864886f70d01010105000382018f003082018a0282018100")
_KEY_TAIL = b"\x02\x03\x01\x00\x01"
_SHA256_INFO = binascii.unhexlify("3031300d060960864801650304020105000420")


def modulus_in(pem: bytes) -> bytes:
    """Of a public key, as `tankpanel make-key` or OpenSSL writes it."""
    parts = pem.split(b"PUBLIC KEY-----")
    text = b"".join(parts[1].split(b"-")[0].split()) if len(parts) == 3 else b""
    try:
        data = binascii.a2b_base64(text)
    except ValueError:
        data = b""
    modulus = data[len(_KEY_HEAD) : -len(_KEY_TAIL)]
    if len(modulus) != KEY_BYTES or data != _KEY_HEAD + modulus + _KEY_TAIL or modulus[0] < 0x80:
        raise Refusal("not_a_public_key")
    return modulus


def fingerprint(modulus: bytes) -> str:
    """The SHA-256 of the key's DER. The settings hold this, and each update brings the key."""
    return sha256(_KEY_HEAD + modulus + _KEY_TAIL)


def is_signed(message: bytes, signature: bytes, modulus: bytes) -> bool:
    """The whole expected block is built and compared, so that nothing in it has to be parsed."""
    tail = b"\0" + _SHA256_INFO + hashlib.sha256(message).digest()
    expected = b"\0\1" + b"\xff" * (KEY_BYTES - 2 - len(tail)) + tail
    value, limit = int.from_bytes(signature, "big"), int.from_bytes(modulus, "big")
    if len(signature) != KEY_BYTES or value >= limit:
        return False
    return pow(value, EXPONENT, limit) == int.from_bytes(expected, "big")
