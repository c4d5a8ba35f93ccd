"""Which point of which gauge feeds each channel of each tank."""

from ...calc.cast import cast
from ...hal.gauges import Channel
from ..configuration import profiles, schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.gauges import Gauge
    from ...hal.points import Point
    from ..configuration.settings import Settings
    from ..configuration.types import Link, Profile, TankSettings
    from .tank import Tank


class Wiring:
    """Channels that a `previous` wiring had are taken over with their readings, so that changing
    one tank's settings does not blind the others for a scan.

    A gauge is known by its address and its profile's name, to which a device's channel is added.
    """

    def __init__(self, settings: "Settings", previous: "Wiring | None" = None) -> None:
        self.gauges: dict[tuple[int, str], Gauge] = {}  # those of the main bus
        self._by_connection = {"": self.gauges}
        self._settings = settings
        self._basis = {
            key: texts
            for key, texts in settings.sections.items()
            if key.startswith(("profile/", "connection/"))
        }
        self._previous = previous
        before = previous._basis if previous else {}
        self._changed = [
            key for key in set(before) | set(self._basis) if before.get(key) != self._basis.get(key)
        ]
        self._profiles: dict[str, Profile] = {}
        self._points: dict[tuple[str, str, str], Point | None] = {}  # shared by all tanks

    def gauges_on(self, connection: str | None) -> "dict[tuple[int, str], Gauge]":
        return self._by_connection.setdefault(connection or "", {})

    def connect(self, tank: "Tank") -> None:
        """Give each channel its link, or else the same-named point of the tank's own gauge."""
        channels: dict[str, tuple[Channel, Link | None] | None] = {}
        for name, device, source in schema.sources_of(tank.settings):
            channel = self._channel(device, source, name)
            link = None if device is tank.settings else cast("Link", device)
            channels[name] = (channel, link) if channel else None
        tank.gauges.channels = channels

    def _unchanged(self, device: "Link | TankSettings") -> "Wiring | None":
        """The previous wiring, if that device's profile and connection were the same in it."""
        for key in self._changed:
            if key in (f"profile/{device['profile']}", f"connection/{device['connection']}"):
                return None
        return self._previous

    def _channel(self, device: "Link | TankSettings", source: str, use: str) -> Channel | None:
        name = device["profile"]
        if name is None:
            return None
        if name not in self._profiles:
            self._profiles[name] = self._settings.profile(name)
        profile = self._profiles[name]
        key, old = (name, source, use), self._unchanged(device)
        if key not in self._points:
            self._points[key] = old and old._points.get(key) or profiles.point(profile, source, use)
        if (point := self._points[key]) is None:
            return None
        gauge, before = self._gauge(device, name, profile, old)
        channel = gauge.channel_of(point) or before and before.channel_of(point) or Channel(point)
        gauge.add(channel)
        return channel

    def _gauge(
        self, device: "Link | TankSettings", name: str, profile: "Profile", wiring: "Wiring | None"
    ) -> "tuple[Gauge, Gauge | None]":
        """A device's gauge, and the gauge of the earlier `wiring` that it replaces."""
        gauges, number = self.gauges_on(device["connection"]), device["device_channel"]
        key = (device["address"], name if number is None else f"{name} №{number}")
        old = wiring.gauges_on(device["connection"]).get(key) if wiring else None
        if key not in gauges:
            gauge = gauges[key] = profiles.gauge(profile, device["address"], number)
            gauge.failures, gauge.retry_at_ms = (old.failures, old.retry_at_ms) if old else (0, 0)
        return gauges[key], old

    def finish(self) -> None:
        """Let go of what only connecting needed."""
        self._previous, self._profiles = None, {}
