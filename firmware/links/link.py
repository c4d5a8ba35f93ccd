"""What every link has, and what those that listen have besides."""

from ...hal.listener import Listener

TYPE_CHECKING = False
if TYPE_CHECKING:
    import asyncio

    from ...hal.board import Board


class Link:
    """`state` names a `link_state.` phrase, and each counter a `counter.` one."""

    def __init__(self, *counters: str) -> None:
        self.state = "starting"
        self.counters = dict.fromkeys(counters, 0)
        self.names = counters  # in the order of showing
        self.address = ""  # by which its peers know the panel

    async def run(self) -> None:
        """Until it is cancelled. If it raises OSError, it is made anew after a while."""


class Server(Link):
    def __init__(self, most_clients: int, *counters: str) -> None:
        super().__init__(*counters + ("dropped", "clients"))
        self.listener = Listener(self.serve, most_clients)

    async def serve(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        """One client. It must set its own limits of time."""

    async def listen(self, board: "Board", port: int) -> None:
        if not board.scada_host:
            raise OSError(19)  # ENODEV
        await self.listener.start(board.scada_host, port)
        self.state, self.address = "listening", f":{port}"

    def count_clients(self) -> None:
        self.counters.update(dropped=self.listener.dropped, clients=len(self.listener.clients))
