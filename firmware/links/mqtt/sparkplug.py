"""The tanks and the alarms as the metrics of a Sparkplug B edge node."""

import struct

from ....calc.fixed import ONE, Fixed
from .. import figures
from .session import read_varint, varint

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...measuring.tank import Tank
    from ..types import Host
    from .session import Session

    Metrics = dict[str, tuple[int, "int | str | None"]]  # by name: the type and the value


INT64, DOUBLE, BOOLEAN, STRING = 4, 10, 11, 12
REBIRTH = "Node Control/Rebirth"
_REBIRTH_MS = 3000


def _number(field: int, value: int) -> bytes:
    return bytes((field << 3,)) + varint(value + (1 << 64) if value < 0 else value)


def _bytes(field: int, data: bytes) -> bytes:
    return bytes((field << 3 | 2,)) + varint(len(data)) + data


def double(value: Fixed) -> bytes:
    """The nearest IEEE double, made in integers, since the panel's own floats have seven digits."""
    size, exponent = abs(value), 1023 + 52
    if not size:
        return bytes(8)
    while size < ONE << 52:
        step = 8 if size < ONE << 44 else 1
        size, exponent = size << step, exponent - step
    bits = (value < 0) << 63 | ((exponent - 1) << 52) + (size + ONE // 2) // ONE
    return struct.pack("<II", bits & 0xFFFFFFFF, bits >> 32)


def _metric(name: str, kind: int, value: int | str | None, time_ms: int | None) -> bytes:
    body = _bytes(1, name.encode("utf-8")) + (_number(3, time_ms) if time_ms else b"")
    body += _number(4, kind)
    if value is None:
        body += _number(7, 1)
    elif isinstance(value, str):
        body += _bytes(15, value.encode("utf-8"))
    elif kind == DOUBLE:
        body += bytes((13 << 3 | 1,)) + double(value)
    else:
        body += _number(14 if kind == BOOLEAN else 11, value)
    return _bytes(2, body)


def _fields(data: bytes) -> "Iterator[tuple[int, int | bytes]]":
    at = 0
    while at < len(data):
        key, at = read_varint(data, at)
        if key & 7 in (1, 5):
            at += 8 if key & 7 == 1 else 4
            continue
        value, at = read_varint(data, at)
        yield key >> 3, data[at : at + value] if key & 7 else value
        at += value if key & 7 else 0


def asks_for_rebirth(payload: bytes) -> bool:
    try:
        metrics = [dict(_fields(m)) for n, m in _fields(payload) if n == 2 and isinstance(m, bytes)]
    except (IndexError, OverflowError):
        return False
    return any(m.get(1) == REBIRTH.encode("utf-8") and m.get(14) for m in metrics)


def _tank_metrics(panel: "Host", tank: "Tank") -> "Metrics":
    found = figures.figures(panel, tank)
    metrics: Metrics = {
        "name": (STRING, tank.settings["name"]),
        "product": (STRING, tank.settings["product"]),
        "quality": (STRING, panel.grader.quality(tank.live)),
        "doubts": (STRING, " ".join(tank.live.doubts)),
        "alarms": (STRING, " ".join(figures.active_alarms(panel, tank.number))),
        "moving": (BOOLEAN, int(panel.activities[tank.number].moving)),
    }
    for name, places in figures.ALL_VALUES:
        value, quality = found[name]
        metrics[name] = (DOUBLE, value) if places else (INT64, value and value // ONE)
        if name in figures.READINGS:
            metrics[name + "_quality"] = (STRING, quality)
    return {f"Tank {tank.number}/{name}": metrics[name] for name in metrics}


class Sparkplug:
    """`births` is the next connection's bdSeq."""

    def __init__(self, panel: "Host", group: str, node: str, births: int) -> None:
        self._panel = panel
        self._topic = f"spBv1.0/{group}/", "/" + node
        self.births = births
        self._birth = self._sequence = 0
        self._said: dict[int, tuple[object, ...]] = {}  # by tank; the panel's own are at 0
        self._wants_birth = False
        self._born_ms = 0

    def _send(self, session: "Session", kind: str, encoded: list[bytes]) -> None:
        head = _number(1, 1000 * self._panel.clock.now())
        payload = head + b"".join(encoded) + _number(3, self._sequence)
        session.publish(kind.join(self._topic), payload, sure=False)
        self._sequence = self._sequence + 1 & 0xFF

    def _encoded(self, number: int, metrics: "Metrics", always: bool = False) -> list[bytes]:
        """Nothing, if they are as they were."""
        ordered, time_ms = sorted(metrics.items()), 1000 * self._panel.clock.now()
        known, self._said[number] = self._said.get(number), tuple([m[1] for _, m in ordered])
        if known == self._said[number] and not always:
            return []
        return [
            _metric(name, kind, value, time_ms)
            for at, (name, (kind, value)) in enumerate(ordered)
            if always or not known or known[at] != value
        ]

    def _panel_metrics(self) -> "Metrics":
        return {
            "Panel/site": (STRING, self._panel.settings.options["site_name"]),
            "Panel/alarms": (STRING, " ".join(figures.active_alarms(self._panel, 0))),
        }

    def will(self) -> tuple[str, bytes, bool]:
        self._birth, self.births = self.births, self.births + 1 & 0xFF
        return "NDEATH".join(self._topic), _metric("bdSeq", INT64, self._birth, None), False

    def begin(self, session: "Session") -> None:
        session.subscribe("NCMD".join(self._topic))
        self._announce(session)

    def _announce(self, session: "Session") -> None:
        self._said, self._sequence, self._wants_birth = {}, 0, False
        self._born_ms = self._panel.clock.uptime_ms()
        time_ms = 1000 * self._panel.clock.now()
        encoded = [
            _metric("bdSeq", INT64, self._birth, time_ms),
            _metric(REBIRTH, BOOLEAN, 0, time_ms),
        ]
        encoded += self._encoded(0, self._panel_metrics(), True)
        for tank in self._panel.scanner.in_order():
            encoded += self._encoded(tank.number, _tank_metrics(self._panel, tank), True)
        self._send(session, "NBIRTH", encoded)

    def hear(self, session: "Session", payload: bytes) -> None:
        """A rebirth is the only command. A flood of them gets one every few seconds, and no data
        is sent from the request until the birth."""
        self._wants_birth = self._wants_birth or asks_for_rebirth(payload)

    def tell_panel(self, session: "Session") -> None:
        is_due = self._wants_birth and self._panel.clock.uptime_ms() - self._born_ms >= _REBIRTH_MS
        if is_due or sorted(self._said) != [0] + sorted(self._panel.scanner.tanks):
            self._announce(session)
        elif not self._wants_birth and (encoded := self._encoded(0, self._panel_metrics())):
            self._send(session, "NDATA", encoded)

    def tell_tank(self, session: "Session", tank: "Tank") -> None:
        if tank.number in self._said and not self._wants_birth:  # or else it has yet to be born
            if encoded := self._encoded(tank.number, _tank_metrics(self._panel, tank)):
                self._send(session, "NDATA", encoded)
