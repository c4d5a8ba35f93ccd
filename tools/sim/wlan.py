"""A Wi-Fi station that behaves as MicroPython's on an ESP32 does, among made-up networks."""

_IDLE, _GOT_IP, _NO_AP, _WRONG_PASSWORD = 1000, 1010, 201, 202
_LEASE = ("192.0.2.17", "255.255.255.0", "192.0.2.1", "192.0.2.1")  # kept for examples: RFC 5737


class SimulatedWlan:
    """`points` has each network's password and signal. Take one away, and the link drops."""

    def __init__(self) -> None:
        self.points = {"Depot": ("depot-2026", -58), "Guest": ("", -77)}
        self._joining: tuple[str, str] | None = None
        self._fixed: tuple[str, str, str, str] | None = None
        self._active = False

    def active(self, on: bool) -> None:
        self._active = on

    def connect(self, name: str, password: str) -> None:
        if not self._active or self._joining and not self.isconnected():
            raise OSError("Wifi Internal State Error")
        self._joining = (name, password)

    def disconnect(self) -> None:
        self._joining = None

    def isconnected(self) -> bool:
        return self.status() == _GOT_IP

    def status(self, what: str = "") -> int:
        if not self._joining:
            return _IDLE
        name, password = self._joining
        if name not in self.points:
            return _NO_AP
        if what == "rssi":
            return self.points[name][1]
        return _GOT_IP if password == self.points[name][0] else _WRONG_PASSWORD

    def ifconfig(self, fixed: tuple[str, str, str, str] | None = None) -> tuple[str, str, str, str]:
        if fixed and fixed[3] == "0.0.0.0":
            raise OSError("Wifi Invalid Argument")
        self._fixed = fixed or self._fixed
        return self._fixed or _LEASE

    def ipconfig(
        self, dhcp4: bool = False, addr4: tuple[str, str] | None = None, gw4: str = "0.0.0.0"
    ) -> None:
        if dhcp4 or addr4:
            self._fixed = addr4 and (addr4[0], addr4[1], gw4, "0.0.0.0")

    def scan(self) -> list[tuple[bytes, bytes, int, int, int, bool]]:
        if self._joining and not self.isconnected():
            return []  # the driver does not scan while it is connecting
        return [
            (name.encode("utf-8"), bytes(6), 6, signal_dbm, 3 if password else 0, False)
            for name, (password, signal_dbm) in self.points.items()
        ]
