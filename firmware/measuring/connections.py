"""A way to gauges beside the main bus. It is polled by a task of its own, so the scan never waits
for it, and takes whatever its channels hold."""

import asyncio

from ...calc.cast import cast
from ...calc.forms.fields import parse
from ...hal.gauges import scan
from ...hal.modbus.master import Master
from ...hal.serial import Port
from ..configuration import schema
from ..network.options import host_and_port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...hal.board import Board
    from ...hal.gauges import Gauge
    from ..configuration.types import ConnectionSettings


class _Absent(Port):
    """A serial port that this board does not have."""

    def read(self) -> bytes:
        raise OSError(19)  # ENODEV


def _framed(protocol: str, port: Port) -> Port:
    if protocol.startswith("ascii"):
        from ...hal.modbus_ascii import AsciiPort

        return AsciiPort(port)
    if protocol == "tcp":
        from ...hal.modbus_tcp import HeaderPort

        return HeaderPort(port)
    return port


def _master(settings: "ConnectionSettings", board: "Board") -> Master:
    protocol = settings["protocol"]
    if settings["server"]:
        from ...hal.modbus_tcp import PORT, NetworkMaster

        host, number = host_and_port(settings["server"], PORT)
        return NetworkMaster(host, number, lambda port: _framed(protocol, port), board.clock)
    port = board.serial_port(settings["serial_port"]) or _Absent()
    if protocol == "hart":
        from ...hal.hart.master import LINE, HartMaster

        port.configure(*LINE)
        return HartMaster(port, board.clock)
    port.configure(*line_of(settings))
    return Master(_framed(protocol, port), board.clock)


def line_of(settings: "ConnectionSettings") -> tuple[int, str, int, int]:
    bits = int(settings["data_bits"] or 8)
    return int(settings["baud"]), settings["parity"], int(settings["stop_bits"]), bits


class Connection:
    def __init__(self, texts: "Texts", board: "Board") -> None:
        self.texts = texts
        self.settings = cast("ConnectionSettings", parse(schema.fields_of("connection"), texts))
        self.master = _master(self.settings, board)
        self.master.timeout_ms = self.settings["timeout_ms"]
        self.on_the_wire = asyncio.Lock()  # held for a round
        self.is_starting = True
        self.round_ms: int | None = None
        self._clock = board.clock
        self._task: asyncio.Task[None] | None = None
        self._error: Exception | None = None

    async def _round(self, gauges: "list[Gauge]") -> None:
        try:
            async with self.on_the_wire:
                began_ms = self._clock.uptime_ms()
                await scan(gauges, self.master, self._clock)
                self.round_ms = self._clock.uptime_ms() - began_ms
        except Exception as error:
            self._error = error

    def tend(self, gauges: "list[Gauge]", stale_ms: int) -> None:
        """Begin a round, unless the last is still going. If the last crashed, raise its error."""
        error, self._error = self._error, None
        if error:
            raise error
        for gauge in gauges:
            gauge.expire(self._clock.uptime_ms() - stale_ms)
        if not self._task or self._task.done():
            self.is_starting = not self._task and bool(gauges)
            self._task = asyncio.create_task(self._round(gauges))

    def close(self) -> None:
        if self._task:
            self._task.cancel()
        self.master.close()
