"""`tankpanel collect`: many panels into one database."""

import argparse
import os
import re
import signal
import time
from collections.abc import Callable
from contextlib import AbstractContextManager, closing, nullcontext
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.fixed import to_float
from ...calc.forms.fields import Number
from ...firmware.network.options import Server, host_and_port
from ...ui.text.words import Words
from .common import Add, Digits, Failure, done, print_columns, warn

if TYPE_CHECKING:
    from ..fleet.collector import Collector

_DEFAULT_FILE = "tankpanel-fleet.sqlite"
_PASSWORD = "TANKPANEL_MQTT_PASSWORD"
_FINDINGS = {
    "missing_records": "SELECT * FROM missing_records ORDER BY 1, 2, 3",
    "chain_faults": "SELECT * FROM chain_faults ORDER BY 1, 2, 3",
    "reused_numbers": "SELECT * FROM reused_numbers ORDER BY 1, 2",
    "unproved_tickets": "SELECT panel, n AS ticket, proof FROM tickets"
    " WHERE proof NOT IN ('recomputed', 'void') ORDER BY 1, 2",
    "silent_panels": "SELECT * FROM silent_panels ORDER BY 1",
    "rejected": "SELECT topic, reason, received_at FROM rejected ORDER BY 3",
}


def register(add: Add) -> None:
    parser = add("collect", "Store what panels publish by MQTT in one database", _collect)
    parser.add_argument(
        "--broker", metavar="HOST:PORT", default="localhost", help="default: localhost"
    )
    parser.add_argument(
        "--database",
        metavar="URL",
        default=_DEFAULT_FILE,
        help=f"postgresql://…, or a SQLite file; default: {_DEFAULT_FILE}",
    )
    parser.add_argument("--user", help=f"at the broker; the password is taken from {_PASSWORD}")
    parser.add_argument(
        "--authority", type=Path, metavar="FILE.pem", help="use TLS, and trust this"
    )
    parser.add_argument("--id", default="tankpanelcollector", help="its name at the broker")
    parser.add_argument("--seconds", metavar="N", help="stop after this long")
    parser.add_argument(
        "--status", action="store_true", help="collect nothing; give the stock, and what is wrong"
    )
    group = parser.add_argument_group("serving the stock by OPC UA, read-only")
    group.add_argument(
        "--opcua", metavar="[HOST:]PORT", help="such as 4840; with no HOST, on loopback alone"
    )
    group.add_argument(
        "--opcua-certificate",
        type=Path,
        metavar="FILE",
        help="its own, in PEM or DER; with one, every session is encrypted",
    )
    group.add_argument("--opcua-key", type=Path, metavar="FILE", help="that certificate's RSA key")
    group.add_argument(
        "--opcua-clients",
        type=Path,
        metavar="DIR",
        help="the certificates of the clients that it serves",
    )


def _status(arguments: argparse.Namespace) -> int:
    from ..fleet.store import Store

    if "://" not in arguments.database and not Path(arguments.database).is_file():
        is_login = re.search("@|password=", arguments.database)  # a mistyped URL
        raise Failure(f"there is no database at {'that place' if is_login else arguments.database}")
    with closing(Store(arguments.database)) as store, store.transaction():
        found = {"stock": store.table("SELECT * FROM stock ORDER BY 1, 2")}
        found |= {name: store.table(statement) for name, statement in _FINDINGS.items()}
    for row in found["stock"]:
        for name, places in (("gross_kg", 0), ("volume_m3", 3)):
            row[name] = None if row[name] is None else Digits(f"{Decimal(row[name]):.{places}f}")
    if arguments.json:
        done(arguments, "", **found)
    for name, rows in () if arguments.json else found.items():
        print(f"{name}: {len(rows) or 'none'}")
        cells = [["—" if cell is None else str(cell) for cell in row.values()] for row in rows]
        print_columns([list(row) for row in rows[:1]] + cells, "  ")
    return int(any(found[name] for name in _FINDINGS))


def _serving(
    arguments: argparse.Namespace, collector: "Collector"
) -> AbstractContextManager[Callable[[], bool]]:
    """It gives a function that says whether the OPC UA server has failed."""
    files = (arguments.opcua_certificate, arguments.opcua_key, arguments.opcua_clients)
    if any(files) and not (all(files) and arguments.opcua):
        raise Failure("give --opcua, --opcua-certificate, --opcua-key and --opcua-clients together")
    if arguments.opcua is None:
        return nullcontext(lambda: False)
    from ..fleet.opcua import certificates, server

    host, _, port = arguments.opcua.rpartition(":")
    if not (port.isascii() and port.isdigit() and 0 < int(port) < 65536):
        raise Failure(f"--opcua {arguments.opcua}: give a port from 1 to 65535, or HOST:PORT")
    keys = certificates.read(*files) if all(files) else None
    if not keys and host not in ("", "localhost", "127.0.0.1", "[::1]"):
        warn("OPC UA has no certificate, so anyone who reaches that port can read the stock")
    address = f"{host or '127.0.0.1'}:{port}"
    return server.serving(address, keys, arguments.database, lambda: collector.is_up_to_date)


def _run(arguments: argparse.Namespace) -> int:
    from ..fleet.collector import Broker, Collector
    from ..fleet.store import Store

    if not (arguments.id and arguments.id.isprintable() and len(arguments.id) <= 200):
        raise Failure("--id: give a name of 1 to 200 letters")
    if arguments.authority:
        import ssl

        try:
            ssl.create_default_context(cafile=arguments.authority)
        except OSError:
            raise Failure(f"{arguments.authority} is not a certificate in PEM")
    server = Server("server", 255).parse(arguments.broker or "?")
    host, port = host_and_port(server, 8883 if arguments.authority else 1883)
    ends = float("inf")
    if arguments.seconds:
        ends = time.monotonic() + to_float(
            Number("time_s", "0", "10000000").parse(arguments.seconds)
        )
    Store(arguments.database).close()  # a wrong one is refused now, and not tried for ever
    stops: list[int] = []
    handlers = {
        n: signal.signal(n, lambda n, _: stops.append(n)) for n in (signal.SIGINT, signal.SIGTERM)
    }
    login = (
        arguments.user,
        os.environ.get(_PASSWORD),
        arguments.authority and str(arguments.authority),
    )
    collector = Collector(Broker(host, port, arguments.id, *login), arguments.database, warn)
    try:
        with _serving(arguments, collector) as has_failed:
            collector.run(lambda: bool(stops) or has_failed() or time.monotonic() >= ends)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    text = "{records} records stored, {repeats} repeats, {rejected} messages rejected"
    done(arguments, text.format(**collector.counts), **collector.counts)
    return int(not collector.has_connected)


def _collect(arguments: argparse.Namespace, t: Words) -> int:
    from ..fleet.store import StoreError

    if arguments.status and arguments.opcua:
        raise Failure("--status collects and serves nothing, so it takes no --opcua")
    try:
        return _status(arguments) if arguments.status else _run(arguments)
    except ImportError as error:
        raise Failure(f'the collector needs {error.name}: pip install ".[fleet]"')
    except StoreError as error:
        raise Failure(f"the database: {error}")
