"""Finds the requests in what a peer sends, and answers them over TCP and a serial port."""

import asyncio

from ....calc.cast import cast
from ... import jobs
from ..link import Server
from . import formats, reports
from .deliveries import Deliveries

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job, Values
    from ....hal.serial import Port
    from ..types import Host
    from .types import VeederSettings


_MOST_CLIENTS = 4
_IDLE_S, _STALL_S = 900, 10
_PIECE = 64  # bytes to a serial port at a time, which its buffer takes without waiting
_FOR_EACH_TANK = {
    b"i201": reports.inventory,
    b"I201": reports.inventory_line,
    b"i214": reports.mass_inventory,
    b"i205": reports.tank_alarms,
}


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

    def _records(self, function: bytes, number: int) -> "Job[bytes]":
        panel, found = self._panel, []
        for tank in [tank for tank in panel.scanner.in_order() if number in (0, tank.number)]:
            if tank.number in panel.activities:  # it may have gone meanwhile
                if function in _FOR_EACH_TANK:
                    found.append(_FOR_EACH_TANK[function](panel, tank))
                else:
                    found.append(self._deliveries.record(tank, function == b"i215"))
            yield None
        return b"".join(found)

    async def answer(self, request: bytes) -> bytes:
        panel, function, tank = self._panel, request[:4], request[4:]
        is_known = function in _FOR_EACH_TANK or function in (b"i101", b"i202", b"i215")
        if not (is_known and tank.isdigit() and int(tank) <= 16):
            self.counters["unknown" if request else "wrong_code"] += 1
            return formats.UNKNOWN * bool(request)
        if function in (b"i202", b"i215"):
            async with self._catching_up:
                await jobs.run(self._deliveries.catch_up(), panel.clock, 1)
        if function == b"i101":
            records = reports.all_alarms(panel)
        else:
            records = await jobs.run(self._records(function, int(tank)), panel.clock, 1)
        self.counters["answered"] += 1
        local = panel.local_time(panel.clock.now())
        if function == b"I201":
            return reports.displayed(
                request, local, panel.settings.options["site_name"] or "", records
            )
        return formats.reply(request, local, records)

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
