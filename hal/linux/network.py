"""On Linux the system owns the network and the clock. This only reads their state."""

import os

from ..network import Network
from ..network.background import in_thread

_PERIOD_MS = 5000
_SYNCHRONISED = """
answer=$(timedatectl show --property=NTPSynchronized --value 2>/dev/null)
[ "$answer" = yes ] && exit 0; [ "$answer" = no ] && exit 1; exit 2
"""


class SystemNetwork(Network):
    def __init__(self, proc: str = "/proc/net") -> None:
        self._proc = proc
        self._due_ms = 0

    def _rows(self, name: str) -> list[list[str]]:
        try:
            with open(f"{self._proc}/{name}") as file:
                return [line.split() for line in file.read().split("\n") if line.strip()]
        except OSError:
            return []

    def poll(self, now_ms: int) -> None:
        if now_ms < self._due_ms:
            return
        self._due_ms, trie = now_ms + _PERIOD_MS, self._rows("fib_trie")
        own = {above[-1] for above, row in zip(trie, trie[1:]) if row[-2:] == ["host", "LOCAL"]}
        self.address = ", ".join(sorted([each for each in own if not each.startswith("127.")]))
        routes = sorted([(row[1], row[0]) for row in self._rows("route")[1:]])  # the default first
        self.name, self.signal_dbm = routes[0][1] if routes else "", None
        for row in self._rows("wireless")[2:]:
            if row[0] == self.name + ":":
                self.signal_dbm = int(row[3].rstrip("."))
        self.drops += self.state == "online" and not (routes and self.address)
        self.state = "online" if routes and self.address else "lost"

    async def is_time_kept(self) -> bool | None:
        try:
            status = await in_thread(lambda: os.system(_SYNCHRONISED))
        except OSError:
            return None
        return {0: True, 1: False}.get(status >> 8)
