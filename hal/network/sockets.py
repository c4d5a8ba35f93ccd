"""Shares out a board's sockets. An ESP32 has ten in all, listening ones included."""


class SocketBudget:
    """Each gauge connection, each link that calls out, and each server with its first client has
    its sockets `reserved`. Further clients share what is left, so none can starve a gauge."""

    def __init__(self, total: int | None = None) -> None:
        self.total = total  # None: there are plenty
        self.reserved = 0
        self._clients: dict[object, int] = {}  # by server

    def note(self, server: object, clients: int) -> None:
        self._clients[server] = clients
        if not clients:
            del self._clients[server]

    def spare(self) -> int:
        """Below zero if more has been reserved since the clients came."""
        if self.total is None:
            return 1
        return self.total - self.reserved - sum([count - 1 for count in self._clients.values()])
