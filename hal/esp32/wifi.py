"""An ESP32's Wi-Fi station, which joins again by itself."""

from ..network import Network
from ..network.background import in_thread

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Addresses, Wlan


# The driver's reasons, which `status` passes on.
_NOT_FOUND = (201, 210, 211, 212)
_REFUSED = (15, 202, 204)
_NO_ADDRESS = "0.0.0.0"
_RETRY_MS = 30_000  # the driver tries by itself meanwhile


class Wifi(Network):
    """The station. Until it is given a name it only watches, since boot.py may have joined one."""

    is_managed = True
    state = "off"

    def __init__(self, wlan: "Wlan") -> None:
        self._wlan = wlan
        self._wanted: tuple[str, str, Addresses | None] = ("", "", None)
        self._retry_ms: int | None = None
        self._scanning = False
        wlan.active(True)

    def configure(self, name: str, password: str, fixed: "Addresses | None") -> None:
        if (name, password, fixed) != self._wanted:
            self._wanted, self._retry_ms = (name, password, fixed), None
            self.name, self.state = name, "joining" if name else "off"
            self._leave()

    def _leave(self) -> None:
        try:
            self._wlan.disconnect()
        except OSError:
            pass

    def _join(self, now_ms: int) -> None:
        name, password, fixed = self._wanted
        self._retry_ms = now_ms + _RETRY_MS
        self._leave()  # the driver refuses to connect while it is connecting
        if fixed and fixed[3] == _NO_ADDRESS:  # `ifconfig` refuses to go without a name server
            self._wlan.ipconfig(addr4=(fixed[0], fixed[1]), gw4=fixed[2])
        elif fixed:
            self._wlan.ifconfig(fixed)
        else:
            self._wlan.ipconfig(dhcp4=True)
        self._wlan.connect(name, password)

    def poll(self, now_ms: int) -> None:
        wlan, was = self._wlan, self.state
        try:
            if wlan.isconnected() and (self._retry_ms is not None or not self.name):
                self.address, self.signal_dbm = wlan.ifconfig()[0], wlan.status("rssi")
                self.state, self._retry_ms = "online", now_ms + _RETRY_MS
                return
            self.address, self.signal_dbm = "", None
            self.drops += was == "online"
            reason = wlan.status()
            if not self.name:
                self.state = "off"
            elif self._retry_ms is not None and reason in _NOT_FOUND + _REFUSED:
                self.state = "not_found" if reason in _NOT_FOUND else "refused"
            elif was == "online":
                self.state = "lost"
            if self.name and not self._scanning and now_ms >= (self._retry_ms or 0):
                self._join(now_ms)
        except (OSError, RuntimeError):  # the driver raises either
            self.state = "lost" if self.name else "off"

    async def scan(self) -> list[tuple[str, int, bool]]:
        self._scanning = True
        try:
            if self.name and self.state != "online":  # nor will it scan while it is connecting
                self._leave()
                self._retry_ms = None
            heard = await in_thread(self._wlan.scan)
        finally:
            self._scanning = False
        found: dict[str, tuple[str, int, bool]] = {}
        for raw, _, _, signal_dbm, security, _ in sorted(heard, key=lambda point: point[3]):
            try:
                name = raw.decode("utf-8")
            except UnicodeError:
                continue
            if name and min(name) >= " ":
                found[name] = (name, signal_dbm, security > 0)
        return sorted(found.values(), key=lambda point: -point[1])
