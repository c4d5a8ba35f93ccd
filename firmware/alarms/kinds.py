"""What each kind of alarm is: how urgent, and which other alarms it causes."""

from .. import trust
from ..configuration.schema import PANEL_ALARMS, TANK_ALARMS

URGENT, PROMPT, ROUTINE = 1, 2, 3  # act at once; within minutes; within the shift
LIMITS = TANK_ALARMS[:6] + ("high_switch",)  # a restart remembers that these stand

_URGENT = (
    "high_high",
    "high_switch",
    "service_rise",
    "inflow_unseen",
    "level_frozen",
    "low_low",
    "task",
    "module",
)
_PROMPT = (
    "software",
    "crosscheck",
    "high",
    "low",
    "water",
    "temp",
    "gauge",
    "level_jump",
    "leak",
    "movement",
    "target",
    "fast_inflow",
    "density_moved",
    "shared_gauge",
    "gauges_disagree",
    "switch_disagrees",
    "witness",
    "storage",
)
_ROUTINE = [k for k in trust.NAMES + TANK_ALARMS + PANEL_ALARMS if k not in _URGENT + _PROMPT]
ORDER = _URGENT + _PROMPT + tuple(_ROUTINE)

_OF_A_WRONG_LEVEL = "density_moved density_off_sample gauges_disagree switch_disagrees movement"
_OF_A_WRONG_LEVEL += " level_not_rising no_mass leak water_at_level"
# Each cause, and what it brings with it on the same tank. The first cause that stands takes them.
_CONSEQUENCES = (
    ("high_high", "high_switch high target"),
    ("high_switch", "high target"),
    ("service_rise", "movement"),
    ("level_frozen", _OF_A_WRONG_LEVEL + " inflow_unseen temp_frozen pressure_frozen"),
    ("level_frozen", "density_frozen vapour_frozen level_jump"),
    ("inflow_unseen", _OF_A_WRONG_LEVEL + " level_jump"),
    ("low_low", "low"),
    ("gauge", "no_mass level_not_rising"),
    ("level_jump", _OF_A_WRONG_LEVEL + " fast_inflow"),
    ("water_jump", "water_at_level no_mass"),
    ("pressure_frozen", "density_moved density_off_sample no_mass"),
    ("density_moved", "density_off_sample level_not_rising no_mass"),
    ("density_frozen", "density_disagrees"),
    ("temp_jump", "temp_outlier no_mass"),
    ("leak", "movement"),
)


def priority_of(kind: str) -> int:
    return URGENT if kind in _URGENT else PROMPT if kind in _PROMPT else ROUTINE


def causes_of(kind: str) -> list[str]:
    """The alarms that this one is listed under, if one of them stands."""
    return [cause for cause, brings in _CONSEQUENCES if kind in brings.split()]
