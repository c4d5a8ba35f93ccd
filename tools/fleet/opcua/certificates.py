"""The server's certificate and key, and the clients that it trusts."""

from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from asyncua import ua
from asyncua.common.utils import ServiceError
from cryptography import x509
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.rsa import RSAPrivateKey

from ...cli.common import Failure


@dataclass(frozen=True)
class Keys:
    """A client is served only if its very certificate is among the `clients`, and is valid now."""

    certificate: x509.Certificate
    key: RSAPrivateKey
    uri: str
    clients: tuple[x509.Certificate, ...]

    def trusts(self, certificate: x509.Certificate) -> bool:
        starts, ends = certificate.not_valid_before_utc, certificate.not_valid_after_utc
        return certificate in self.clients and starts <= datetime.now(UTC) <= ends

    async def check_client(self, certificate: x509.Certificate, _: object) -> None:
        if not self.trusts(certificate):
            raise ServiceError(ua.StatusCodes.BadCertificateUntrusted)


def _certificate(path: Path) -> x509.Certificate:
    data = path.read_bytes()
    try:
        is_pem = b"-----BEGIN" in data
        return (x509.load_pem_x509_certificate if is_pem else x509.load_der_x509_certificate)(data)
    except ValueError:
        raise Failure(f"{path} is not a certificate in PEM or DER")


def _key(path: Path) -> RSAPrivateKey:
    data = path.read_bytes()
    is_pem = b"-----BEGIN" in data
    load = serialization.load_pem_private_key if is_pem else serialization.load_der_private_key
    try:
        key = load(data, None)
    except (ValueError, TypeError):
        key = None
    if not isinstance(key, RSAPrivateKey):
        raise Failure(f"{path} is not an RSA key without a password, in PEM or DER")
    return key


def _uri(certificate: x509.Certificate, path: Path) -> str:
    try:
        names = certificate.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
        return names.get_values_for_type(x509.UniformResourceIdentifier)[0]
    except (x509.ExtensionNotFound, IndexError):
        raise Failure(f"{path} has no URI among its alternative names, and OPC UA needs one")


def read(certificate_file: Path, key_file: Path, clients_folder: Path) -> Keys:
    certificate, key = _certificate(certificate_file), _key(key_file)
    if certificate.public_key() != key.public_key():
        raise Failure(f"{key_file} is not the key of {certificate_file}")
    if certificate.not_valid_after_utc < datetime.now(UTC):
        raise Failure(f"{certificate_file} has expired")
    clients = tuple(
        _certificate(path) for path in sorted(clients_folder.iterdir()) if path.is_file()
    )
    if not clients:
        raise Failure(f"{clients_folder} has no client's certificate")
    return Keys(certificate, key, _uri(certificate, certificate_file), clients)
