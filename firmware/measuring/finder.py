"""Finds the gauge that reads what the tape did: its line, its address and its registers.

It only reads, so it leaves out the devices that must first be told a channel. Each question takes
the wire between two scans.
"""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, fx
from ...calc.forms.fields import Number, parse
from ...hal import points
from ...hal.gauges import Channel
from ...hal.modbus.master import BusError, Master
from ..configuration import profiles, routes, schema
from .connections import line_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable, Iterator
    from typing import TypeVar

    from ...calc.types import Texts
    from ..configuration.types import Profile
    from .types import Bus, Line

    T = TypeVar("T")


TAPE = Number("tape_level_mm", "200", "50000")  # under that, too many registers would match
_NEAR_MM = 50 * ONE
_PROBE_MS = 120  # on a line that is not the one in use
_BAUDS = (9600, 19200, 38400, 4800, 115200, 57600, 2400, 1200)
_USUAL_ADDRESSES = (1, 2, 3, 4, 16, 80, 246, 247, 0, 255)
_BLOCK = 16
_BLOCKS = tuple(range(0, 128, _BLOCK)) + (192, 208, 256, 992, 1008, 1296, 2000, 2096, 3000, 4096)
_FLOAT_SCALES, _WHOLE_SCALES = "1 1000 10 25.4 304.8", "1 0.1 0.01 0.001 10 0.254 0.0254"
_FORMS = [("float32", order, _FLOAT_SCALES) for order in points.ORDERS]
_FORMS += [("int32", order, _WHOLE_SCALES) for order in points.ORDERS[:2]]
_FORMS += [("uint16", "ABCD", _WHOLE_SCALES)]
_MOST_GUESSES = 4  # for one device
_ILLEGAL_FUNCTION = 1


class Match:
    """A gauge that was found, with the name of its `profile` or the `texts` of a new one."""

    def __init__(self, level_mm: Fixed, profile: str = "", texts: "Texts | None" = None) -> None:
        self.level_mm = level_mm
        self.profile = profile
        self.texts = texts or {}
        self.address = 0
        self.line: Line | None = None  # if it is not the one in use


def _single(function: str, register: int, **point: str) -> "Texts":
    level = dict(point, source="level", register=str(register))
    return {"function": function, "gauge_points": [level]}


class Finder:
    def __init__(self, panel: "Bus", connection: str | None, tape_mm: Fixed) -> None:
        self._panel = panel
        self._tape_mm = tape_mm
        way = panel.scanner.connections[connection] if connection else None
        self._wire = (way or panel.scanner).on_the_wire
        self._master = panel.scanner.master_of(connection)
        self._protocol = way.settings["protocol"] if way else "rtu"
        self._own: Line | None = None
        if self._protocol in schema.SERIAL_MODBUS:
            options = panel.settings.options
            main = int(options["baud"]), options["parity"], int(options["stop_bits"]), 8
            self._own = line_of(way.settings) if way else main
        self._lines: list[Line | None] = [None]
        for baud in _BAUDS if self._own else ():
            for parity in ("none", "even", "odd"):
                if self._own and (baud, parity) != self._own[:2]:
                    self._lines.append((baud, parity, 1, self._own[3]))
        low, high = routes.addresses_of(self._protocol)
        self._addresses = range(low, high + 1)
        self.total = len(self._lines) * len(self._addresses)
        self.tried = 0
        self.answering: list[tuple[Line | None, int]] = []
        self.matches: list[Match] = []

    def _places(self) -> "Iterator[tuple[Line | None, int]]":
        """The usual addresses on every line; then the rest, first on lines that had an answer."""
        usual = [address for address in _USUAL_ADDRESSES if address in self._addresses]
        for line in self._lines:
            for address in usual:
                yield line, address
        heard = [line for line in self._lines if line in [place[0] for place in self.answering]]
        for line in heard + [line for line in self._lines if line not in heard]:
            for address in self._addresses:
                if address not in usual:
                    yield line, address

    async def _ask(self, line: "Line | None", question: "Callable[[Master], Awaitable[T]]") -> "T":
        self._panel.access.require("installer")
        self._panel.access.touch()
        async with self._wire:
            if not (line and self._own):
                return await question(self._master)
            port = self._master.port
            stranger = Master(port, self._panel.clock)
            stranger.timeout_ms = _PROBE_MS
            port.configure(*line)
            try:
                return await question(stranger)
            finally:
                port.configure(*self._own)

    async def _answers(self, line: "Line | None", address: int) -> bool:
        identify = getattr(self._master, "identify", None)
        try:
            await self._ask(
                line, lambda m: identify(address) if identify else m.read(address, 4, 0, 2)
            )
        except BusError as error:
            return error.fault == "exception"
        return True

    async def _level_by(
        self, line: "Line | None", address: int, profile: "Profile"
    ) -> Fixed | None:
        """The level that a profile gives, if it is near the tape's."""
        point, is_hart = profiles.point(profile, "level"), profile["function"] == "hart"
        if (
            not point
            or profile["select_register"] is not None
            or is_hart != (self._protocol == "hart")
        ):
            return None
        gauge, channel = profiles.gauge(profile, address), Channel(point)
        gauge.add(channel)
        await self._ask(line, lambda master: gauge.poll(master, self._panel.clock))
        return channel.value if self._is_near(channel.value) else None

    def _is_near(self, level_mm: Fixed | None) -> bool:
        return level_mm is not None and abs(level_mm - self._tape_mm) <= _NEAR_MM

    async def _words(
        self, line: "Line | None", address: int, function: int, start: int
    ) -> dict[int, int] | None:
        """What can be read of a block, and one register more. None if the function is unknown."""
        words: dict[int, int] = {}
        for at, count in [(start, _BLOCK + 1)] + [(start + n, 2) for n in range(_BLOCK)]:
            try:
                read = await self._ask(line, lambda m: m.read(address, function, at, count))  # noqa: B023
            except BusError as error:
                if error.code == _ILLEGAL_FUNCTION:
                    return None
                if error.fault != "exception":
                    break
            else:
                words.update(zip(range(at, at + count), read))
                if count > 2:
                    break
        return words

    def _guesses_in(self, function: str, words: dict[int, int]) -> "Iterator[tuple[int, Match]]":
        """Each with its rank. A float that is read one register off, in the other order, gives
        nearly the same level; so those at even registers, which are the usual, come first."""
        for kind, order, scales in _FORMS:
            for at in [at for at in words if at + points.width(kind) - 1 in words]:
                pair = [words[at + n] for n in range(points.width(kind))]
                value = points.decode(points.assemble(pair, order), kind, ONE)
                for scale in scales.split() if value else ():
                    level_mm = (value or 0) * fx(scale) // ONE
                    if self._is_near(level_mm):
                        texts = _single(function, at, data_type=kind, word_order=order, scale=scale)
                        yield 2 * (kind != "float32") + at % 2, Match(level_mm, texts=texts)

    async def _guess(self, line: "Line | None", address: int) -> list[Match]:
        found: dict[str, tuple[int, Match]] = {}
        if self._protocol == "hart":
            for texts in [_single("hart", code) for code in (247, 248, 249, 0, 1, 2, 3)]:
                profile = cast("Profile", parse(schema.fields_of("profile"), texts))
                if level_mm := await self._level_by(line, address, profile):
                    return [Match(level_mm, texts=texts)]
            return []
        for function in (4, 3):
            for start in _BLOCKS:
                words = await self._words(line, address, function, start)
                if words is None:
                    break
                for rank, match in self._guesses_in(str(function), words):
                    found[repr(match.texts)] = rank, match
            if found:  # most devices give the same registers by both
                break
        ranked = sorted(found.values(), key=lambda f: (f[0], abs(f[1].level_mm - self._tape_mm)))
        return [match for _, match in ranked[:_MOST_GUESSES]]

    async def _examine(self, line: "Line | None", address: int) -> None:
        settings, found = self._panel.settings, []
        for name in settings.names("profile") + sorted(profiles.BUILT_IN):
            if level_mm := await self._level_by(line, address, settings.profile(name)):
                found.append(Match(level_mm, name))
        for match in found or await self._guess(line, address):
            match.address, match.line = address, line
            self.matches.append(match)

    async def run(self) -> None:
        """Search until every line and address has been tried, or the search is cancelled."""
        for line, address in self._places():
            is_known = address in self._master.counters
            try:
                if await self._answers(line, address):
                    self.answering.append((line, address))
                    await self._examine(line, address)
            finally:
                if not is_known:
                    self._master.forget(address)
            self.tried += 1


async def adopt(panel: "Bus", match: Match, tank: "Texts") -> None:
    """Store the profile and the line that it needs, and put it into a tank's unsaved `texts`."""
    settings, name, number = panel.settings, match.profile, 1
    updates: dict[str, Texts] = {}
    if not name:
        while (name := f"Gauge {number}") in settings.names("profile"):
            number += 1
        updates["profile/" + name] = match.texts
    if match.line:
        key = "connection/" + tank["connection"] if tank.get("connection") else "panel"
        line = zip(("baud", "parity", "stop_bits"), map(str, match.line))
        updates[key] = dict(settings.texts(key), **dict(line))
    if updates:
        await panel.editor.change(updates)
    tank.pop("device_channel", None)
    tank.update(profile=name, address=str(match.address))
