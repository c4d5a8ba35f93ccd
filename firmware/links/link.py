"""What every link has, and what those that listen have besides."""

import asyncio

from ...hal.network.listener import Listener

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.board import Board
    from ...hal.clock import Clock
    from .types import Counter


_RESTS = 3  # for each unit of work
_LONGEST_REST_MS = 1000


class Link:
    """`state` names a `link_state.` phrase, and each counter a `counter.` one."""

    def __init__(self, *counters: "Counter") -> None:
        self.state = "starting"
        self.counters = dict.fromkeys(counters, 0)
        self.names = counters  # in the order of showing
        self.address = ""  # by which its peers know the panel

    async def run(self) -> None:
        """Until it is cancelled. If it raises OSError, it is made anew after a while."""


class Server(Link):
    def __init__(self, clock: "Clock", most_clients: int, *counters: "Counter") -> None:
        super().__init__(*counters + ("dropped", "clients"))
        self.listener = Listener(self.serve, most_clients, clock)
        self.clock = clock
        self._resting = asyncio.Lock()

    async def rest(self, began_ms: int) -> None:
        """After work for a client. All rest in turn, so a flood gets only a share of the loop."""
        rest_ms = min(1 + _RESTS * (self.clock.uptime_ms() - began_ms), _LONGEST_REST_MS)
        async with self._resting:
            await self.clock.sleep_ms(rest_ms)

    async def serve(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        """One client. It must set its own limits of time."""

    async def listen(self, board: "Board", port: int) -> None:
        if not board.scada_host:
            raise OSError(19)  # ENODEV
        await self.listener.start(board.scada_host, port, board.sockets)
        self.state, self.address = "listening", f":{port}"

    def count_clients(self) -> None:
        self.counters["dropped"] = self.listener.dropped
        self.counters["clients"] = len(self.listener.clients)
