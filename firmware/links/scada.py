"""Runs the Modbus servers that the settings ask for. Both are off until enabled."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.modbus.server import RtuServer, TcpServer
    from ..configuration.types import PanelOptions
    from .types import Host


_RETRY_MS = 10_000


class Scada:
    def __init__(self, panel: "Host", tcp_port: int | None = None) -> None:
        """`tcp_port` starts the TCP server whatever the settings say, for the simulator."""
        self._panel = panel
        self._forced_port = tcp_port
        self._tcp: TcpServer | None = None
        self._rtu: RtuServer | None = None
        self._options: PanelOptions | None = None
        self._running: object = None
        self._retry_ms = 0

    def _read(self, start: int, count: int) -> bytes | None:
        from .registers import read

        return read(self._panel, start, count)

    async def _stop_tcp(self) -> None:
        if self._tcp:
            await self._tcp.stop()

    async def _configure(self) -> None:
        panel, board = self._panel, self._panel.board
        self._options = options = panel.settings.options
        port = self._forced_port or options["scada_port"]
        address, parity = options["scada_address"], options["scada_parity"]
        wanted = (port, address, options["scada_baud"], parity, options["scada_stop_bits"])
        if wanted == self._running:
            return
        await self._stop_tcp()
        self._rtu = self._running = None
        if address or port:
            from ...hal.modbus import server
        if address and board.scada_port:
            board.scada_port.configure(
                int(options["scada_baud"]), parity, int(options["scada_stop_bits"])
            )
            self._rtu = server.RtuServer(board.scada_port, panel.clock, address, self._read)
        if port and board.scada_host:
            self._tcp = server.TcpServer(self._read)
            await self._tcp.start(board.scada_host, port, board.sockets)
        self._running = wanted
        panel.faults["scada"] = bool(port and not board.scada_host or address and not self._rtu)

    async def step(self) -> None:
        """A port that cannot be opened is an alarm, and is tried again."""
        panel, now_ms = self._panel, self._panel.clock.uptime_ms()
        try:
            changed = panel.settings.options is not self._options
            if changed or not self._running and now_ms >= self._retry_ms:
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
            await self._stop_tcp()
