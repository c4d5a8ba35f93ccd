"""Runs the OPC UA server beside the collector, in a thread of its own."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import replace

from asyncua import Server, ua
from asyncua.crypto.permission_rules import User, UserRole
from cryptography import x509

from ....firmware import NAME, VERSION
from ...cli.common import Failure
from ..store import Store, StoreError
from .certificates import Keys
from .nodes import NAMESPACE, AddressSpace
from .readings import Tank, tanks_in

_PERIOD_S = 1.0
_ENCRYPTED = [
    ua.SecurityPolicyType.Basic256Sha256_SignAndEncrypt,
    ua.SecurityPolicyType.Aes128Sha256RsaOaep_SignAndEncrypt,
]


class _Readers:
    """Nobody is an administrator. With keys, the channel itself must be a trusted client's."""

    def __init__(self, keys: Keys | None) -> None:
        self._keys = keys

    def get_user(
        self,
        iserver: object,
        username: str | None = None,
        password: str | None = None,
        certificate: bytes | None = None,
    ) -> User | None:
        if self._keys:
            if not (certificate and self._keys.trusts(x509.load_der_x509_certificate(certificate))):
                return None
        return User(role=UserRole.User)


class _Database:
    """Its connection belongs to one thread, so all its work is done in that one."""

    def __init__(self, place: str) -> None:
        self._place = place
        self._store: Store | None = None
        self._tanks: list[Tank] = []

    def tanks(self, is_up_to_date: bool) -> list[Tank]:
        """While the collector or the database is cut off, no figure can be vouched for."""
        try:
            self._store = self._store or Store(self._place)
            self._tanks = tanks_in(self._store)
        except StoreError:  # the collector says why
            self.close()
            is_up_to_date = False
        return self._tanks if is_up_to_date else [replace(n, is_silent=True) for n in self._tanks]

    def close(self) -> None:
        if self._store:
            self._store.close()
        self._store = None


async def _prepared(address: str, keys: Keys | None) -> Server:
    server = Server(user_manager=_Readers(keys))  # type: ignore[arg-type]
    await server.init()
    await server.set_application_uri(keys.uri if keys else f"urn:{NAME}:collector")
    server.set_endpoint(f"opc.tcp://{address}/")
    server.set_server_name(f"{NAME} {VERSION}")
    server.set_identity_tokens([ua.AnonymousIdentityToken])
    server.set_security_policy(_ENCRYPTED if keys else [ua.SecurityPolicyType.NoSecurity])
    if keys:
        server.iserver.certificate, server.iserver.private_key = keys.certificate, keys.key
        server.set_certificate_validator(keys.check_client)
    return server


async def _keep_showing(
    space: AddressSpace, place: str, is_up_to_date: Callable[[], bool], stop: threading.Event
) -> None:
    database, loop = _Database(place), asyncio.get_running_loop()
    with ThreadPoolExecutor(1) as worker:
        try:
            while not stop.is_set():
                await space.show(
                    await loop.run_in_executor(worker, database.tanks, is_up_to_date())
                )
                await loop.run_in_executor(worker, stop.wait, _PERIOD_S)
        finally:
            worker.submit(database.close)


@contextmanager
def serving(
    address: str, keys: Keys | None, database: str, is_up_to_date: Callable[[], bool]
) -> Iterator[Callable[[], bool]]:
    """It gives a function that says whether the server has failed; the block must then end."""
    logging.getLogger("asyncua").setLevel(logging.CRITICAL)  # it logs each refused client in full
    listening: Future[None] = Future()
    stop = threading.Event()

    async def run() -> None:
        server = await _prepared(address, keys)
        space = AddressSpace(server, await server.register_namespace(NAMESPACE))
        await space.begin()
        async with server:
            listening.set_result(None)
            await _keep_showing(space, database, is_up_to_date, stop)

    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(asyncio.run, run())
        try:
            wait((listening, running), return_when=FIRST_COMPLETED)
            if not listening.done() and isinstance(
                error := running.exception(), OSError | ValueError
            ):
                raise Failure(f"OPC UA cannot listen on {address}: {error}")
            yield running.done
        finally:
            stop.set()
        running.result()
