"""What still keeps each tank's mass from being Good, and where it is mended.

A measurement stops at its first refusal. This lists everything that is lacking at once.
"""

from ...calc.accuracy import limits
from ...calc.methods import tank as _tank  # noqa: F401  # or its imports would nest
from ...calc.refusal import Refusal
from ..configuration.schema import sources_of
from ..measuring.measurement import constants

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.fixed import Fixed
    from ...hal.board import Board
    from ..configuration.types import TankSettings
    from ..measuring.grader import Grader
    from ..measuring.tank import Tank
    from .types import Lack


LEAST_POINTS = 5  # VEKTOR
# Each screen, and the starts or the ends of the codes that it mends. Any other is the tank's own.
_PLACES = (
    ("table", "no_calibration table_damaged table_not_certified under_first_row"),
    ("errors", "_coarse"),
    ("points", "few_points temp_estimated"),
    ("lab", "no_density lab_stale sample_ _high"),
    ("construction", "method_not_covered pressure_vessel dead_volume"),
    ("instruments", "certificate_expired"),
    ("gauge", "channel_failed shared_gauge point_failed"),
)


def _place_of(code: str) -> str:
    for place, codes in _PLACES if code != "shape_factor_high" else ():
        if any(code.startswith(each) or code.endswith(each) for each in codes.split()):
            return place
    return "tank"


def _unmet(code: str) -> "Lack":
    return "unmet." + code, _place_of(code), True


def of_points(heights_mm: "Sequence[Fixed] | None", document: str) -> "list[Lack]":
    if not heights_mm:
        return [("lack.no_points", "points", True)]
    is_few = document == "vektor" and len(heights_mm) < LEAST_POINTS
    return [_unmet("few_points")] * is_few


def of_settings(tank: "TankSettings") -> "list[Lack]":
    """What can be told with no gauge, and so at a desk too."""
    found: list[Lack] = []
    if not tank["table"]:
        found.append((Refusal("no_calibration"), "table", True))
    elif tank["certified"] != "yes":
        found.append(_unmet("table_not_certified"))
    if not sources_of(tank)[0][1]["profile"]:
        found.append(("lack.no_gauge", "gauge", True))
    given = constants(tank)
    found += of_points(tank["point_heights_mm"], limits.document_of(given))
    found += [_unmet(code) for code in limits.unmet_by_inputs(given)]
    if tank["high_high_mm"] is None:
        found.append(("lack.no_high_high", "alarms", False))
    return found


def _of_readings(tank: "Tank") -> "list[Lack]":
    """A gauge that is silent is one fault, and not one for each of its channels."""
    found: dict[str, Lack] = {}
    for channel, device, _ in sources_of(tank.settings):
        value, fault = tank.live.readings.get(channel, (None, "not_read"))
        if value is None and device["profile"] and fault not in found:
            found[fault] = Refusal("channel_failed", channel=channel, fault=fault), "gauge", True
    return [found[fault] for fault in sorted(found)]


def of_tank(tank: "Tank", grader: "Grader") -> "list[Lack]":
    settings, live = tank.settings, tank.live
    found = of_settings(settings) + _of_readings(tank)
    is_sampled = settings["method"] == "static" and settings["density_gauged"] != "use"
    if is_sampled and tank.lab["density_kgm3"] is None:
        found.append((Refusal("no_density"), "lab", True))
    codes = [why.code for why, _, _ in found if isinstance(why, Refusal)]
    if live.refusal and live.refusal.code not in codes:
        is_explained = live.refusal.code == "channel_failed" and any(lack[2] for lack in found)
        is_of_table = live.refusal.details.get("name") in ("level_mm", "water_level_mm")
        place = "table" if is_of_table else _place_of(live.refusal.code)
        found += [(live.refusal, place, True)] * (not is_explained)
    for code in live.result.get("conditions", ()):
        found += [_unmet(code)] * (_unmet(code) not in found)
    if live.result.get("verdict") == "exceeded":
        found.append(("verdict.exceeded", "errors", True))
    quality = grader.quality(live)
    if quality in ("manual", "stale") or quality != "good" and not any(n[2] for n in found):
        found.append(("quality." + quality, "tank", True))
    if settings["base_height_mm"] is None:
        found.append(("lack.not_tied", "tie", False))
    if quality == "good":  # such as a failed point that is out of the product
        found = [(why, place, False) for why, place, _ in found]
    return [lack for blocks in (True, False) for lack in found if lack[2] == blocks]


def of_panel(board: "Board") -> "list[Lack]":
    found: list[Lack] = []
    if not board.clock.is_set():
        found.append(("lack.no_clock", "clock", False))
    if not board.sealed():
        found.append(("lack.not_sealed", "", False))
    return found
