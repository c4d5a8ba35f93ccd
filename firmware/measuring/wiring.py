"""Which point of which gauge feeds each channel of each tank."""

from ...hal.gauges import Channel, Gauge
from ..configuration import profiles

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.points import Point
    from ..configuration.settings import Settings
    from ..configuration.types import Link, Profile
    from .tank import Tank


class Wiring:
    """Channels that a `previous` wiring had are taken over with their readings, so that changing
    one tank's settings does not blind the others for a scan."""

    def __init__(self, settings: "Settings", previous: "Wiring | None" = None) -> None:
        self.gauges: dict[tuple[int, str], Gauge] = {}
        self._settings = settings
        self._own_profiles = {n: settings.texts("profile/" + n) for n in settings.names("profile")}
        self._channels: dict[tuple[int, str, str], Channel] = {}
        self._previous = (
            previous if previous and previous._own_profiles == self._own_profiles else None
        )
        self._profiles: dict[str, Profile] = {}
        self._points: dict[tuple[str, str], Point | None] = {}  # shared by all tanks of one profile

    def connect(self, tank: "Tank") -> None:
        """Give each channel its link, or else the same-named point of the tank's own gauge."""
        links = {link["channel"]: link for link in tank.settings["links"] or ()}
        channels: dict[str, tuple[Channel, Link | None] | None] = {}
        for name in tank.channel_names:
            link = links.get(name)
            owner = link or tank.settings
            channel = self._channel(
                owner["address"], owner["profile"], link["source"] if link else name
            )
            channels[name] = (channel, link) if channel else None
        tank.channels = channels

    def _channel(self, address: int, name: str | None, source: str) -> Channel | None:
        if name is None:
            return None
        if name not in self._profiles:
            self._profiles[name] = self._settings.profile(name)
        profile, key = self._profiles[name], (address, name, source)
        if (name, source) not in self._points:
            self._points[name, source] = profiles.point(profile, source)
        point = self._points[name, source]
        if point is None:
            return None
        if (address, name) not in self.gauges:
            gauge = self.gauges[address, name] = Gauge(
                address, int(profile["function"]), profile["gap"]
            )
            old = self._previous.gauges.get((address, name)) if self._previous else None
            gauge.failures, gauge.retry_at_ms = (old.failures, old.retry_at_ms) if old else (0, 0)
        if key not in self._channels:
            kept = self._previous._channels.get(key) if self._previous else None
            self._channels[key] = kept or Channel(point)
        self.gauges[address, name].add(self._channels[key])
        return self._channels[key]

    def finish(self) -> None:
        """Let go of what only connecting needed."""
        self._previous, self._profiles, self._points = None, {}, {}
