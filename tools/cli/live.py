"""What `run` and `sim` share: the flags of ports and links, and the table of the tanks."""

import argparse
import socket
from typing import cast

from ...calc.fixed import Fixed, to_float
from ...calc.forms.fields import Number, Whole, parse
from ...calc.types import Texts
from ...firmware import records
from ...firmware.depot.room import room_of
from ...firmware.links import mqtt
from ...firmware.panel import Panel
from ...ui.text import report
from ...ui.text.words import Words
from .calculate import as_json
from .common import Failure, in_columns

LOOPBACK = "127.0.0.1"
_SHOWN = ("level_mm", "temp_c", "volume_m3", "rho15", "gross_kg", "gross_error_pct")


def add_port_flags(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--serial", metavar="PORT", help="read real gauges on this serial port")
    parser.add_argument("--spare-serial", metavar="PORT", help="the panel's spare serial port")
    parser.add_argument("--scada-serial", metavar="PORT", help="the port for the Modbus RTU server")
    parser.add_argument("--modbus-port", metavar="N", help="serve Modbus TCP")
    parser.add_argument("--veeder-port", metavar="N", help="serve Veeder-Root TLS")
    parser.add_argument("--web-port", metavar="N", help="serve the web view")
    parser.add_argument("--mqtt", metavar="HOST:PORT", help="publish to this broker, with no login")
    parser.add_argument("--size", choices=("800x480", "1024x600"), default="800x480")


def size_of(arguments: argparse.Namespace) -> tuple[int, int]:
    width, height = arguments.size.split("x")
    return int(width), int(height)


def seconds_of(arguments: argparse.Namespace) -> float | None:
    if not arguments.seconds:
        return None
    return to_float(Number("time_s", "0", "10000000").parse(arguments.seconds))


def server_ports(arguments: argparse.Namespace) -> dict[str, int]:
    """Those that were asked for, by the name of the link."""
    texts = {name: getattr(arguments, name + "_port") for name in ("modbus", "veeder", "web")}
    field = Whole("scada_port", "1", "65535")
    ports = {name: int(field.parse(text)) for name, text in texts.items() if text is not None}
    if len(set(ports.values())) < len(ports):
        raise Failure("each server needs a port of its own")
    return ports


def require_free(ports: dict[str, int], host: str = LOOPBACK) -> None:
    for name, port in ports.items():
        try:
            socket.create_server((host, port)).close()
        except OSError as error:
            raise Failure(f"--{name}-port {port}: {error.strerror}")


def forced_links(arguments: argparse.Namespace, ports: dict[str, int]) -> dict[str, Texts]:
    """They take the place of the links' stored settings."""
    links: dict[str, Texts] = {}
    if "veeder" in ports:
        links["veeder"] = {"veeder_tcp": "yes", "veeder_port": str(ports["veeder"])}
    if "web" in ports:
        links["web"] = {"web": "yes", "web_port": str(ports["web"])}
    if arguments.mqtt:
        links["mqtt"] = {"mqtt": "json", "mqtt_server": arguments.mqtt, "mqtt_period_s": "1"}
        parse(mqtt.FIELDS, links["mqtt"])
    return links


def storage_problems(t: Words, panel: Panel) -> list[str]:
    return [report.problem(t, *problem) for problem in panel.storage.problems()]


def tank_objects(panel: Panel) -> list[dict[str, object]]:
    found = []
    for tank in panel.tanks():
        live = tank.live
        figures = records.to_texts(dict(live.result) | dict(room_of(tank, live)))
        grade = {"name": tank.settings["name"], "quality": panel.quality(live)}
        room = {"fill_pct": None, "free_m3": None}
        found.append({**grade, "doubts": live.doubts, **room, **as_json(figures)})
    return found


def tank_table(t: Words, panel: Panel) -> str:
    """With the storage's problems under it."""
    rows = [[t("name"), *(t.label(name) for name in _SHOWN), t("quality")]]
    for tank in panel.tanks():
        live = tank.live
        figures = cast("dict[str, Fixed]", live.result)
        reasons = [t.refusal(live.refusal)] if live.refusal else []
        reasons += [t("alarm." + doubt) for doubt in live.doubts]
        quality = report.quality(t, panel.quality(live), live.doubts)
        rows.append(
            [
                tank.settings["name"],
                *(t.quantity(name, figures.get(name)) for name in _SHOWN),
                quality + ": " * bool(reasons) + "; ".join(reasons),
            ]
        )
    return "\n".join(in_columns(rows) + storage_problems(t, panel))
