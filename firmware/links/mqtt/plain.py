"""The tanks and the alarms as retained JSON."""

from ... import VERSION
from .. import figures
from ..figures import to_json
from .outbox import KINDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...measuring.tank import Tank
    from ..types import Host
    from .session import Session


_RENEW_MS = 60_000  # what has not changed is said again, since its time shows that it still holds


class Plain:
    """`numbers` are the tanks that the broker holds a state of."""

    def __init__(self, panel: "Host", root: str, numbers: list[int]) -> None:
        self._panel = panel
        self._root = root
        self.numbers = numbers
        self._said: dict[str, tuple[object, int]] = {}

    def will(self) -> tuple[str, bytes, bool]:
        return self._root + "status", b"offline", True

    def begin(self, session: "Session") -> None:
        self._said = {}
        session.publish(self._root + "status", b"online", True)

    def hear(self, session: "Session", payload: bytes) -> None:
        """It has subscribed to nothing."""

    def _say(self, session: "Session", topic: str, about: dict[str, object]) -> None:
        now_ms, text = self._panel.clock.uptime_ms(), to_json(about)
        if (
            topic not in self._said
            or self._said[topic][0] != text
            or now_ms >= self._said[topic][1]
        ):
            self._said[topic] = text, now_ms + _RENEW_MS
            time = to_json(figures.time_of(self._panel))
            session.publish(self._root + topic, text[:-1] + b',"time":' + time + b"}", True)

    def tell_tank(self, session: "Session", tank: "Tank") -> None:
        if tank.number not in self.numbers:
            self.numbers = sorted(self.numbers + [tank.number])
        self._say(session, f"tank/{tank.number}", figures.tank_object(self._panel, tank))

    def tell_panel(self, session: "Session") -> None:
        panel = self._panel
        for number in [number for number in self.numbers if number not in panel.scanner.tanks]:
            session.publish(f"{self._root}tank/{number}", b"", True)
            self.numbers = [each for each in self.numbers if each != number]
            self._said.pop(f"tank/{number}", None)
        self._say(session, "alarms", {"alarms": figures.alarm_objects(panel)})
        about: dict[str, object] = {
            "site": panel.settings.options["site_name"],
            "version": VERSION,
            "checksum": panel.checksum,
            "tanks": sorted(panel.scanner.tanks),
            "logs": {kind: panel.history.log(kind).count for kind in KINDS},
        }
        self._say(session, "panel", about)
