"""A panel made from a support file: its settings and tables, and gauges that say what they said."""

import base64
import hashlib
import json
from collections import deque
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.forms.fields import parse
from ...calc.refusal import Refusal
from ...firmware import jobs, support
from ...firmware.access import Access
from ...firmware.configuration import schema
from ...firmware.configuration.settings import Settings
from ...firmware.measuring.scanner import Scanner
from ...firmware.storage.shapes import TEXTS, fits, whole
from ...hal.hart.master import LINE, HartMaster
from ...hal.modbus.master import Master
from ...hal.serial import Port
from ..cli.common import Failure
from . import demo
from .board import SimulatedBoard

if TYPE_CHECKING:
    from ...firmware.configuration.types import Sections
    from ...firmware.storage.types import Shape

_MOST_BYTES = 32 << 20
_SELECT = 6  # the Modbus function that tells a device which tank the next read is of
_LATEST = 4_102_444_800  # 2100-01-01
_PARTS: "dict[str, Shape]" = {
    "time": lambda time: whole(time) and time < _LATEST,
    "settings": {"*": TEXTS},
    "tables": {"*": str},
}


class ReplayPort(Port):
    """It answers each request as it was answered, in order, and then repeats the last answer."""

    def __init__(self, exchanges: list[tuple[bytes, bytes]]) -> None:
        self._selections: dict[int, bytes] = {}  # by address
        self._answers: dict[bytes, deque[bytes]] = {}
        for sent, heard in exchanges:
            self._answers.setdefault(self._question(sent), deque()).append(heard)
        self._selections, self._heard = {}, b""

    def _question(self, request: bytes) -> bytes:
        """The same read means another tank after another selection."""
        if request[1] == _SELECT:
            self._selections[request[0]] = request
        return self._selections.get(request[0], b"") + request

    def write(self, data: bytes) -> None:
        if answers := self._answers.get(self._question(data)):
            self._heard = answers.popleft() if len(answers) > 1 else answers[0]

    def read(self) -> bytes:
        heard, self._heard = self._heard, b""
        return heard


def _port(frames: list[tuple[int, str, str]]) -> ReplayPort:
    return ReplayPort([(bytes.fromhex(sent), bytes.fromhex(heard)) for _, sent, heard in frames])


class Replay:
    """The links and the network's settings are left out, so a replay reaches no other machine."""

    def __init__(self, path: Path) -> None:
        with path.open("rb") as file:
            data = file.read(_MOST_BYTES)
        try:
            found = json.loads(data)
            if found["support"] > support.FORMAT:
                raise Refusal("newer_format", value=str(found["support"]))
            if not all(fits(found[name], shape) for name, shape in _PARTS.items()):
                raise ValueError
            self._time: int = found["time"]
            self._sections: Sections = found["settings"]
            self._inputs = [each and bool(each) for each in found["state"]["inputs"]]
            self._tables = {name: base64.b64decode(text) for name, text in found["tables"].items()}
            self._ports = {name: _port(bus["frames"]) for name, bus in found["buses"].items()}
            for key, texts in self._sections.items():
                parse(schema.fields_of(key), texts)
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            raise Failure(f"{path} is not a support file, or it is damaged or cut short")

    def prepare(self, board: SimulatedBoard) -> None:
        """Before the panel is made. A table that was damaged on the panel is so here too."""
        board.clock.set(self._time)
        board.inputs[: len(self._inputs)] = self._inputs
        board.pin_hint = " / ".join(demo.PINS.values())
        for checksum, data in self._tables.items():
            if hashlib.sha256(data).hexdigest()[:16] == checksum:
                board.files.write("tables/" + checksum, (data,))
        sections = {
            key: dict(texts, server=f"replay-{index}.invalid") if "server" in texts else texts
            for index, (key, texts) in enumerate(self._sections.items())
        }
        settings = Settings(board.files)
        settings.document.save({"sections": sections, "history": settings.history})
        jobs.finish(Access(board, lambda *_: None).set_pins(demo.PINS))

    def attach(self, scanner: Scanner, board: SimulatedBoard) -> None:
        """Before the first scan."""
        scanner.master.port = board.gauge_port = self._ports.get("") or Port()
        for name, connection in scanner.connections.items():
            port = self._ports.get(name) or Port()
            is_hart = connection.settings["protocol"] == "hart"
            if is_hart:
                port.configure(*LINE)
            connection.master = (HartMaster if is_hart else Master)(port, board.clock)
            connection.master.timeout_ms = connection.settings["timeout_ms"]
