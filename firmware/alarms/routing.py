"""Which relays each alarm releases: the tank's own, or else the depot's common one.

A relay is named by its number on the board, as "1", or by its module and number, as "Pumps:3".
"""

from .. import trust
from ..configuration.schema import WITH_HIGH_HIGH

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Record
    from ..measuring.tank import Tank


def relay_name(module: object, number: object) -> str:
    return f"{module}:{number}" if module else str(number)


def split(relay: str) -> tuple[str, int]:
    """A relay's module, which is empty for the board, and its number."""
    module, _, number = relay.rpartition(":")
    return module, int(number)


def horn_of(panel: "Record") -> str:
    number = panel.get("horn_relay")
    return relay_name(panel.get("horn_module"), number) if number else ""


def has_switch(tank: "Tank") -> bool:
    return "switch" in tank.gauges.witnesses


class Routing:
    """`idle` has the relays that tanks out of service keep released, each with such a tank."""

    def __init__(self, tanks: "Iterable[Tank]" = ()) -> None:
        self.own: dict[int, dict[str, list[str]]] = {}  # by tank, then by alarm
        self.idle: dict[str, int] = {}
        self.out_of_service = 0  # how many tanks are
        sharing = []  # the tanks that the common high-high relay guards
        for tank in tanks:
            self.out_of_service += bool(tank.service)
            for row in tank.settings["outputs"] or ():
                relay = relay_name(row["module"], row["relay"])
                self.own.setdefault(tank.number, {}).setdefault(row["on_alarm"], []).append(relay)
                if tank.service:
                    self.idle[relay] = tank.number
            is_guarded = tank.settings["high_high_mm"] is not None or has_switch(tank)
            if is_guarded and "high_high" not in self.own.get(tank.number, ()):
                sharing.append(tank)
        self.all_out = sharing[0].number if sharing and all(t.service for t in sharing) else 0

    def relays_of(self, panel: "Record", tank: int, kind: str) -> list[str]:
        if kind == "level_not_rising":  # or the pump that it waits for could never start
            return []
        kind = "doubt" if kind in trust.NAMES else "high_high" if kind in WITH_HIGH_HIGH else kind
        own, common = self.own.get(tank), str(panel["relay_" + kind])
        return own[kind] if own and kind in own else [common] * (common != "none")

    def in_use(self) -> list[str]:
        return [relay for own in self.own.values() for relays in own.values() for relay in relays]
