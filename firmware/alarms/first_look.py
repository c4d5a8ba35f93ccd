"""Energises a relay at the start, before there are masses or screens, if it is sure to be right.

It raises and clears no alarm. A relay that it is not sure of stays released until the first scan.
"""

from ...hal.gauges import scan
from ..configuration.schema import PANEL_ALARMS, TANK_RELAYS
from .limits import LEVELS, is_limited

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Record
    from ...hal.clock import Clock
    from ..measuring.scanner import Scanner
    from ..measuring.tank import Tank
    from . import Alarms


_LONGEST_MS = 2000  # no gauge is asked after that, since the screens are waiting
_NOT_LEVELS = [kind for kind in TANK_RELAYS + PANEL_ALARMS if kind not in LEVELS]


def _is_kept(tank: "Tank", kind: str) -> bool:
    """By more than its hysteresis, on a reading that no check can yet have a word to say about."""
    channel, name, sign = LEVELS[kind]
    limit_mm = tank.settings[name]
    if limit_mm is None or channel not in tank.gauges.channels:
        return False
    level_mm, is_weighed = tank.gauges.read(channel)[0], tank.settings["method"] == "hydrostatic"
    if level_mm is None or is_weighed or tank.gauges.is_shared or tank.checks.has_findings():
        return False
    return sign * (limit_mm - level_mm) > tank.settings["hysteresis_mm"]


async def _read(scanner: "Scanner", clock: "Clock", watched: "list[tuple[Tank, str]]") -> None:
    """The main bus's gauges that those limits depend on, as far as the first that is silent."""
    wired = [tank.gauges.channels.get(LEVELS[kind][0]) for tank, kind in watched]
    channels, until_ms = [each[0] for each in wired if each], clock.uptime_ms() + _LONGEST_MS
    async with scanner.on_the_wire:
        for gauge in list(scanner.gauges.values()):
            if gauge.gives_any(channels):
                await scan((gauge,), scanner.master, clock)
                if gauge.failures or clock.uptime_ms() > until_ms:
                    return


async def look(scanner: "Scanner", clock: "Clock", alarms: "Alarms", panel: "Record") -> None:
    relays_of, tanks = alarms.routing.relays_of, scanner.in_order()
    unsure = {str(panel["relay_" + kind]) for kind in _NOT_LEVELS}
    for tank in tanks:
        for kind, relays in alarms.routing.own.get(tank.number, {}).items():
            unsure.update([] if kind in LEVELS else relays)
        if tank.service or tank.gauges.witnesses:
            unsure.update(relays_of(panel, tank.number, "high_high"))
    watched = [
        (tank, kind)
        for tank in tanks
        for kind in LEVELS
        if is_limited(tank, kind) and set(relays_of(panel, tank.number, kind)) - unsure
    ]
    await _read(scanner, clock, watched)
    for tank, kind in watched:
        if not _is_kept(tank, kind):
            unsure.update(relays_of(panel, tank.number, kind))
    alarms.drive_relays(panel, True, unsure)
