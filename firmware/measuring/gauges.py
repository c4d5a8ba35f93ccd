"""The channels of one tank, and the readings that they give."""

from ...calc.fixed import ONE, Fixed
from ...calc.readings.channels import conditioned
from ...hal.points import from_loop
from ..configuration.schema import wanted_channels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.gauges import Channel
    from ..configuration.types import Link, TankSettings
    from .types import Reading


class TankGauges:
    """`Wiring` fills in `channels`. One that no gauge feeds is None."""

    def __init__(self, settings: "TankSettings") -> None:
        self._settings = settings
        self.names = wanted_channels(settings)
        self.channels: dict[str, tuple[Channel, Link | None] | None] = {}
        self.is_shared = False  # another tank is set to the same gauge
        self.witnesses: dict[str, Channel | None] = {}  # by kind
        self.wiring = ""  # a checksum of the settings that say which gauges these are

    def device_of(self, name: str) -> tuple[str | None, int, int | None]:
        """The connection, the address and the device's channel that a channel is read from."""
        wired = self.channels[name]
        device = wired[1] if wired and wired[1] else self._settings
        return device["connection"], device["address"], device["device_channel"]

    def witness(self, kind: str) -> "Reading":
        channel = self.witnesses.get(kind)
        return (channel.value, channel.quality) if channel else (None, "not_wired")

    def raw(self, name: str) -> "Reading":
        """A channel's value in its own unit, or None and its fault."""
        wired = self.channels[name]
        if wired is None:
            return None, "not_wired"
        channel, link = wired
        if channel.value is not None and link and link["signal"] == "loop":
            return from_loop(channel.value, ONE, link["at_4ma"], link["at_20ma"])
        return channel.value, channel.quality

    def condition(self, name: str, value: Fixed) -> "Reading":
        """The reading that a raw value gives, with the tank's offsets."""
        settings = self._settings
        found = conditioned(name, value, settings["level_offset_mm"], settings["water_offset_mm"])
        return found, "implausible" if found is None else "good"

    def read(self, name: str) -> "Reading":
        value, quality = self.raw(name)
        return (None, quality) if value is None else self.condition(name, value)

    def read_all(self) -> "dict[str, Reading]":
        return {name: self.read(name) for name in self.channels}

    def oldest_ms(self, now_ms: int) -> int:
        """When the oldest of the working channels was read."""
        for wired in self.channels.values():
            if wired and wired[0].value is not None:
                now_ms = min(now_ms, wired[0].at_ms)
        return now_ms
