"""Runs the Modbus servers that the settings ask for. Both are off until enabled."""

from ..calc.hints import Any
from ..hal.modbus.server import RtuServer, TcpServer
from . import registers

_RETRY_MS = 10_000


class Scada:
    def __init__(self, panel: Any, tcp_port: int | None = None) -> None:
        """`tcp_port` starts the TCP server whatever the settings say, for the simulator."""
        self._panel = panel
        self._forced_port = tcp_port
        self._tcp = TcpServer(self._read)
        self._rtu: RtuServer | None = None
        self._options: Any = None
        self._running: Any = None
        self._retry_ms = 0

    def _read(self, start: int, count: int) -> bytes | None:
        return registers.read(self._panel, start, count)

    async def _configure(self) -> None:
        panel, board = self._panel, self._panel.board
        self._options = options = panel.options
        port = self._forced_port or options["scada_port"]
        line = [options["scada_" + name] for name in ("address", "baud", "parity", "stop_bits")]
        if (port, line) == self._running:
            return
        await self._tcp.stop()
        self._rtu = self._running = None
        if line[0] and board.scada_port:
            board.scada_port.configure(int(line[1]), line[2], int(line[3]))
            self._rtu = RtuServer(board.scada_port, panel.clock, line[0], self._read)
        if port and board.scada_host:
            await self._tcp.start(board.scada_host, port)
        self._running = (port, line)
        panel.faults["scada"] = bool(port and not board.scada_host or line[0] and not self._rtu)

    async def step(self) -> None:
        """A port that cannot be opened is an alarm, and is tried again."""
        panel, now_ms = self._panel, self._panel.clock.uptime_ms()
        try:
            if panel.options is not self._options or not self._running and now_ms >= self._retry_ms:
                await self._configure()
            if self._rtu:
                self._rtu.poll()
        except OSError:
            self._rtu = self._running = None
            panel.faults["scada"], self._retry_ms = True, now_ms + _RETRY_MS

    async def run(self) -> None:
        try:
            while True:
                await self.step()
                await self._panel.clock.sleep_ms(2 if self._rtu else 200)
        finally:
            self._options = self._running = None
            await self._tcp.stop()
