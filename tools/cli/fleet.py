"""`tankpanel collect`: many panels into one database."""

import argparse
import os
import re
import signal
import time
from contextlib import closing
from decimal import Decimal
from pathlib import Path

from ...calc.fixed import to_float
from ...calc.forms.fields import Number
from ...firmware.network.options import Server, host_and_port
from ...ui.text.words import Words
from .common import Add, Digits, Failure, done, print_columns, warn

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
        collector.run(lambda: bool(stops) or time.monotonic() >= ends)
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
    text = "{records} records stored, {repeats} repeats, {rejected} messages rejected"
    done(arguments, text.format(**collector.counts), **collector.counts)
    return int(not collector.has_connected)


def _collect(arguments: argparse.Namespace, t: Words) -> int:
    from ..fleet.store import StoreError

    try:
        return _status(arguments) if arguments.status else _run(arguments)
    except ImportError as error:
        raise Failure(f'the collector needs {error.name}: pip install ".[fleet]"')
    except StoreError as error:
        raise Failure(f"the database: {error}")
