"""The owner's key, and the signed update file that a panel takes from a card."""

import getpass
import json
import os
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import padding, rsa

from ...firmware.storage import lines
from ...firmware.updates import signature, update_file
from ..cli.common import Failure, write_file

_BITS = 8 * signature.KEY_BYTES
_MOST_BYTES = 64 * 1024


def _modulus(key: rsa.RSAPrivateKey) -> bytes:
    return key.public_key().public_numbers().n.to_bytes(signature.KEY_BYTES, "big")


def make_key(private: Path) -> tuple[Path, str]:
    """Returns the file of its public half, and its fingerprint. No file is ever replaced."""
    if os.path.isdir(private):
        raise Failure(f"{private} is a folder; name the private key FILE.pem")
    public, pem = private.with_suffix(".pub"), serialization.Encoding.PEM
    if public == private:
        raise Failure("name the private key FILE.pem; FILE.pub is made beside it")
    for path in (private, public):
        if path.exists():
            raise Failure(f"{path} exists, and panels may depend on it; give another name")
    key = rsa.generate_private_key(signature.EXPONENT, _BITS)
    secret = key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
    with open(private, "xb", opener=lambda path, flags: os.open(path, flags, 0o600)) as file:
        file.write(secret)
    public.write_bytes(
        key.public_key().public_bytes(pem, serialization.PublicFormat.SubjectPublicKeyInfo)
    )
    return public, signature.fingerprint(_modulus(key))


def load_key(path: Path) -> rsa.RSAPrivateKey:
    """It asks for the pass phrase of a key that has one."""
    with path.open("rb") as file:
        pem = file.read(_MOST_BYTES)
    try:
        phrase = getpass.getpass(f"Pass phrase of {path}: ") if b"ENCRYPTED" in pem else ""
        key = serialization.load_pem_private_key(pem, phrase.encode("utf-8") or None)
    except (ValueError, TypeError, EOFError, UnsupportedAlgorithm):
        raise Failure(f"{path} is not a private key, or its pass phrase is wrong")
    if not isinstance(key, rsa.RSAPrivateKey) or key.key_size != _BITS:
        raise Failure(f"{path} is not an RSA key of {_BITS} bits; `tankpanel make-key` makes one")
    if key.public_key().public_numbers().e != signature.EXPONENT:
        raise Failure(f"the exponent of {path} is not {signature.EXPONENT}")
    return key


def write_update(bundle: Path, key: rsa.RSAPrivateKey) -> Path:
    """Of a bundle that has been built. The file is put into its folder."""
    text = (bundle / "slot/release.json").read_text(encoding="utf-8")
    release = json.loads(text)
    signed = key.sign(text.encode("utf-8"), padding.PKCS1v15(), hashes.SHA256())
    header = {
        "update": update_file.FORMAT,
        "key": _modulus(key).hex(),
        "signature": signed.hex(),
        "release": text,
    }
    files = [(bundle / "slot" / name).read_bytes() for name in sorted(release["files"])]
    path = bundle / f"tankpanel-{release['version']}-{release['board']}{update_file.ENDING}"
    write_file(path, [lines.pack(header), *files])
    return path
