"""Which point of which gauge feeds each channel of each tank."""

from ...calc.cast import cast
from ...calc.fixed import ONE
from ...hal.gauges import Channel, Gauge
from ...hal.points import Point
from ..configuration import profiles, schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.modbus.relays import RelayModule
    from ..configuration.settings import Settings
    from ..configuration.types import Device, Link, ModuleSettings, Profile, Witness
    from .tank import Tank


_BIT_FUNCTIONS = {"coil": 1, "discrete": 2}
_ONE_REQUEST = 2000  # as a gap: a device's bits are read together


class Wiring:
    """Channels that a `previous` wiring had are taken over with their readings, so that changing
    one tank's settings does not blind the others for a scan.

    A gauge is known by its address and its profile's name, to which a device's channel is added.
    """

    def __init__(self, settings: "Settings", previous: "Wiring | None" = None) -> None:
        self.gauges: dict[tuple[int, str], Gauge] = {}  # those of the main bus
        self._by_connection = {"": self.gauges}
        self.modules: dict[str, RelayModule] = {}  # by name
        self.inputs: dict[int, Channel] = {}  # the board's, by number
        self._settings = settings
        self._basis = {
            key: texts
            for key, texts in settings.sections.items()
            if key.startswith(("profile/", "connection/", "module/"))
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
        rows = tank.settings["witnesses"] or ()
        tank.gauges.witnesses = {row["witness"]: self._witness(row) for row in rows}

    def _witness(self, row: "Witness") -> Channel | None:
        if row["wired_to"] == "profile":
            return self._channel(row, row["source"], "level")
        if row["wired_to"] == "input":
            number = row["input_number"]
            known = self.inputs.get(number) or self._previous and self._previous.inputs.get(number)
            self.inputs[number] = known or Channel(Point(number, "uint16", "ABCD", ONE))
            return self.inputs[number]
        gauges, key = self.gauges_on(row["connection"]), (row["address"], row["wired_to"])
        gauge = gauges.setdefault(key, Gauge(key[0], _BIT_FUNCTIONS[key[1]], _ONE_REQUEST))
        old, name = self._unchanged(row), ("", key[1], str(row["bit_address"]))
        point = old and old._points.get(name) or Point(row["bit_address"], "uint16", "ABCD", ONE)
        point = self._points[name] = self._points.get(name) or point
        before = old.gauges_on(row["connection"]).get(key) if old else None
        channel = gauge.channel_of(point) or before and before.channel_of(point) or Channel(point)
        gauge.add(channel)
        return channel

    def connect_modules(self) -> None:
        """An unchanged relay module lives on, so that its relays stay as they are."""
        for name in self._settings.names("module"):
            from ...hal.modbus.relays import RelayModule

            values = cast("ModuleSettings", self._settings.values("module/" + name))
            module = self._previous.modules.get(name) if self._previous else None
            if not module or "module/" + name in self._changed:
                module = RelayModule(values["address"], values["first_coil"])
            self.modules[name] = module
            self.gauges_on(values["connection"])[values["address"], name] = module

    def _unchanged(self, device: "Device") -> "Wiring | None":
        """The previous wiring, if that device's profile and connection were the same in it."""
        for key in self._changed:
            if key in (f"profile/{device['profile']}", f"connection/{device['connection']}"):
                return None
        return self._previous

    def _channel(self, device: "Device", source: str, use: str) -> Channel | None:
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
        self, device: "Device", name: str, profile: "Profile", wiring: "Wiring | None"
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
