"""Finds the requests in what a peer sends, and answers them over TCP and a serial port."""

import asyncio

from ....calc.cast import cast
from ... import jobs
from ..link import Server

# isort: off
from . import formats, reports, display  # the lowest first, or the imports would nest too deep

# isort: on
from .deliveries import Deliveries

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job, Values
    from ....hal.serial import Port
    from ...measuring.tank import Tank
    from ..types import Host
    from .types import VeederSettings


_MOST_CLIENTS = 4
_IDLE_S, _STALL_S = 900, 10
_PIECE = 64  # bytes to a serial port at a time, which its buffer takes without waiting
_ALARMS, _TANK_ALARMS, _LEAK_HISTORY, _LEAK_RESULT = b"101", b"205", b"207", b"251"
_STOCKS, _DELIVERIES = (b"201", b"214"), (b"202", b"215")  # by volume, and by mass
_BY_MASS = (_STOCKS[1], _DELIVERIES[1])
_REPORTS = (_ALARMS, _TANK_ALARMS, _LEAK_HISTORY, _LEAK_RESULT) + _STOCKS + _DELIVERIES


class Requests:
    """One peer's. Whatever comes before an SOH is passed over, and a new SOH starts afresh."""

    def __init__(self, code: bytes) -> None:
        self._code = code
        self._data = b""

    def take(self, data: bytes) -> list[bytes]:
        """The functions asked for; one with the wrong security code is empty."""
        parts, length = (self._data + data).split(formats.SOH)[1:], len(self._code) + 6
        self._data = formats.SOH + parts[-1] if parts and len(parts[-1]) < length else b""
        whole = [part[:length] for part in parts if len(part) >= length]
        return [part[-6:] * (part[:-6] == self._code) for part in whole]


class Console(Server):
    def __init__(self, panel: "Host", values: "Values") -> None:
        super().__init__(panel.clock, _MOST_CLIENTS, "answered", "unknown", "wrong_code")
        self._panel = panel
        self._settings = cast("VeederSettings", values)
        self._code = (self._settings["veeder_code"] or "").encode("utf-8")
        self._deliveries = Deliveries(panel)
        self._catching_up = asyncio.Lock()

    def _record(self, report: bytes, number: int, tank: "Tank | None") -> bytes:
        panel, by_mass = self._panel, report in _BY_MASS
        if report in _STOCKS:
            return reports.stock(panel, number, tank, by_mass)
        if report == _TANK_ALARMS:
            return reports.tank_alarms(panel, tank) if tank else formats.two(number) + b"??"
        if report == _LEAK_HISTORY:
            return reports.leak_history(number)
        if report == _LEAK_RESULT:
            return reports.leak_result(panel, number)
        return self._deliveries.record(tank, by_mass) if tank else formats.tank_code(number) + b"00"

    def _lines(self, report: bytes, number: int, tank: "Tank | None") -> list[str]:
        panel, by_mass = self._panel, report in _BY_MASS
        if report in _STOCKS:
            return display.stock(panel, number, tank, by_mass)
        if report == _TANK_ALARMS:
            return display.tank_alarms(panel, number, tank)
        if report == _LEAK_HISTORY:
            return display.leak_history(number, tank)
        if report == _LEAK_RESULT:
            return display.leak_result(panel, number, tank)
        return display.deliveries(number, tank, self._deliveries.of(tank), by_mass)

    def _body(self, report: bytes, asked: int, is_display: bool) -> "Job[bytes]":
        """0 asks for the tanks in use. Any other number gets its record, in use or not."""
        panel, found = self._panel, []
        if report == _ALARMS:
            if is_display:
                return display.encoded(display.all_alarms(panel))
            return reports.all_alarms(panel)
        for number in [asked] if asked else [tank.number for tank in panel.scanner.in_order()]:
            tank = panel.scanner.tanks.get(number) if number in panel.activities else None
            if is_display:
                found.append(display.encoded(self._lines(report, number, tank)))
            else:
                found.append(self._record(report, number, tank))
            yield None
        return b"".join(found)

    async def answer(self, request: bytes) -> bytes:
        panel, form, report, tank = self._panel, request[:1], request[1:4], request[4:]
        if not (form in (b"i", b"I") and report in _REPORTS and tank.isdigit() and int(tank) <= 16):
            self.counters["unknown" if request else "wrong_code"] += 1
            return formats.UNKNOWN * bool(request)
        if report in _DELIVERIES:
            async with self._catching_up:
                await jobs.run(self._deliveries.catch_up(), panel.clock, 1)
        body = await jobs.run(self._body(report, int(tank), form == b"I"), panel.clock, 1)
        self.counters["answered"] += 1
        local = panel.local_time(panel.clock.now())
        if form == b"I":
            return display.reply(request, local, panel.settings.options["site_name"] or "", body)
        return formats.reply(request, local, body)

    async def serve(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        requests = Requests(self._code)
        while data := await asyncio.wait_for(reader.read(128), _IDLE_S):
            for request in requests.take(data):
                began_ms = self.clock.uptime_ms()
                self.listener.mark(True)
                if reply := await jobs.run_as_task(self.answer(request)):
                    writer.write(reply)
                    await asyncio.wait_for(writer.drain(), _STALL_S)
                self.listener.mark(False)
                await self.rest(began_ms)
            await self.rest(self.clock.uptime_ms())

    async def _serve_serial(self, port: "Port", requests: Requests) -> None:
        for request in requests.take(port.read())[-1:]:  # it has stopped waiting for the others
            reply = await jobs.run_as_task(self.answer(request))
            for at in range(0, len(reply), _PIECE):
                port.write(reply[at : at + _PIECE])
                await self._panel.clock.sleep_ms(port.wire_ms(_PIECE))

    def _free_port(self) -> "Port | None":
        name = self._settings["veeder_serial"]
        is_free = name != "no" and not self._panel.links.user_of(name)
        return self._panel.board.serial_port(name) if is_free else None

    async def run(self) -> None:
        panel, settings, requests = self._panel, self._settings, Requests(self._code)
        port: Port | None = None
        try:
            if settings["veeder_tcp"] == "yes":
                await self.listen(panel.board, settings["veeder_port"])
            while True:
                known, port = port, self._free_port()
                try:
                    if port and port is not known:
                        stop, bits = int(settings["stop_bits"]), int(settings["data_bits"])
                        port.configure(int(settings["baud"]), settings["parity"], stop, bits)
                    if port:
                        await self._serve_serial(port, requests)
                except OSError:
                    port = None
                self.state = "listening" if port or settings["veeder_serial"] == "no" else "no_port"
                self.count_clients()
                await panel.clock.sleep_ms(20 if port else 500)
        finally:
            await self.listener.stop()
