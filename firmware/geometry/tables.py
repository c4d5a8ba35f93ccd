"""Asks for a tank's dimensions, checks that they make a tank, and tabulates its volume."""

from math import cos, radians

from ...calc.calibration import UM
from ...calc.cast import cast
from ...calc.fixed import Fixed, from_float, require, rounded, to_float
from ...calc.forms.fields import OPTIONAL, Choice, Number, Rows
from ...calc.refusal import Refusal
from ..sheets.rows import MAX_ROWS, RowBuffer
from . import shapes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from ...calc.calibration import Table
    from ...calc.types import Job
    from .types import Dimensions

    Curve = tuple[Fixed, Callable[[float], float]]  # the top level, and mm³ against mm


_VERTICAL, _HORIZONTAL = ("shape", "vertical"), ("shape", "horizontal")
_TORISPHERICAL = ("heads", "torispherical")
_WIDEST_MM = "150000"
_ROUNDING_UL = 10_000
HEADS = (
    Choice("heads", "flat conical spherical ellipsoidal torispherical", "flat", _HORIZONTAL),
    Number("head_depth_mm", "1", "10000", None, ("heads", "conical", "spherical", "ellipsoidal")),
    Number("crown_radius_mm", "1", "100000", OPTIONAL, _TORISPHERICAL),
    Number("knuckle_radius_mm", "1", "10000", OPTIONAL, _TORISPHERICAL),
)
GAUGE_POSITION = Number("gauge_position_mm", "0", "50000", OPTIONAL, _HORIZONTAL)
STEP = Number("step_mm", "0.1", "1000", "10")
BELT = (Number("height_mm", "1", "50000"), Number("diameter_mm", "100", _WIDEST_MM))
_BELTS = Rows("belts", BELT, 0, 30)
_BELTS.when = _VERTICAL
FIELDS = (
    (
        Choice("shape", "vertical horizontal sphere"),
        Number("diameter_mm", "100", _WIDEST_MM, OPTIONAL),
        Number("height_mm", "100", "50000", OPTIONAL, _VERTICAL),
        _BELTS,
        Number("cone_depth_mm", "0", "20000", "0", _VERTICAL),
        Choice("cone", "down up", "down", _VERTICAL),
        Number("length_mm", "1", "50000", None, _HORIZONTAL),
    )
    + HEADS
    + (
        Number("tilt_deg", "0", "15", "0", _HORIZONTAL),
        GAUGE_POSITION,
        Choice("dip", "square plumb", "square", _HORIZONTAL),
        Number("roll_deg", "0", "30", "0", ("dip", "square")),
        STEP,
    )
)


def _needed(given: "Dimensions", name: str) -> Fixed:
    value = cast("Mapping[str, Fixed | None]", given)[name]
    if value is None:
        raise Refusal("missing", name=name)
    return value


def _vertical(given: "Dimensions") -> "Curve":
    """With a cone down, the level is from its apex, and the belts begin at its rim."""
    if given["belts"] and (given["diameter_mm"] or given["height_mm"]):
        raise Refusal("belts_or_size")
    belts = given["belts"] or [
        {"diameter_mm": _needed(given, "diameter_mm"), "height_mm": _needed(given, "height_mm")}
    ]
    sizes = [(to_float(belt["height_mm"]), to_float(belt["diameter_mm"])) for belt in belts]
    depth_mm, top_mm = given["cone_depth_mm"] or 0, sum([belt["height_mm"] for belt in belts])
    diameter, depth = sizes[0][1], to_float(depth_mm)
    if not depth_mm:
        return top_mm, lambda h: shapes.belts(sizes, h)
    if given["cone"] == "up":
        require("cone_depth_mm", depth_mm, 0, belts[0]["height_mm"])
        return top_mm, lambda h: shapes.belts(sizes, h) - shapes.cone_up(diameter, depth, h)
    top_mm += depth_mm
    return top_mm, lambda h: shapes.cone_down(diameter, depth, h) + shapes.belts(sizes, h - depth)


def head_of(given: "Dimensions", diameter_mm: Fixed) -> shapes.Head:
    """A torispherical head's radii are by default the diameter, and a tenth of it."""
    kind, depth_mm, radius_mm = str(given["heads"]), given["head_depth_mm"] or 0, diameter_mm // 2
    crown_mm = given["crown_radius_mm"] or diameter_mm
    knuckle_mm = given["knuckle_radius_mm"] or diameter_mm // 10
    if kind == "spherical":
        require("head_depth_mm", depth_mm, 0, radius_mm)
    require("crown_radius_mm", crown_mm, radius_mm, max(crown_mm, 100 * diameter_mm))
    require("knuckle_radius_mm", knuckle_mm, 0, radius_mm)
    return shapes.Head(kind, *map(to_float, (radius_mm, depth_mm, crown_mm, knuckle_mm)))


def _horizontal(given: "Dimensions") -> "Curve":
    diameter_mm, length_mm = _needed(given, "diameter_mm"), _needed(given, "length_mm")
    tilt, roll = to_float(given["tilt_deg"] or 0), to_float(given["roll_deg"] or 0)
    gauge_mm = _needed(given, "gauge_position_mm") if tilt else 0
    require("gauge_position_mm", gauge_mm, 0, length_mm)
    head = head_of(given, diameter_mm)
    tank = shapes.Horizontal(head, to_float(length_mm), tilt, to_float(gauge_mm), roll)
    if given["dip"] == "square" or not tilt:
        return diameter_mm, tank.volume
    cosine = cos(radians(tilt))  # a plumb tape reads H·cos θ
    return rounded(from_float(to_float(diameter_mm) * cosine), 1), lambda h: tank.volume(h / cosine)


def _sphere(given: "Dimensions") -> "Curve":
    diameter_mm = _needed(given, "diameter_mm")
    return diameter_mm, lambda h: shapes.sphere(to_float(diameter_mm), h)


def tabulate(curve: "Curve", step_mm: Fixed) -> "Job[Table]":
    """A row at every step, and one at the top. Volumes are rounded to 0.01 L."""
    top_mm, volume_mm3 = curve
    top_um, step_um = top_mm // UM, step_mm // UM
    count = (top_um - 1) // step_um + 2
    if count > MAX_ROWS:
        raise Refusal("too_many_rows", high=MAX_ROWS)
    rows, volume_ul = RowBuffer(count), 0
    for index in range(count):
        level_um = min(top_um, index * step_um)
        units = int(volume_mm3(level_um / 1000) / _ROUNDING_UL + 0.5)
        volume_ul = max(volume_ul, units * _ROUNDING_UL)  # a float's last digit may fall
        rows.add(level_um, volume_ul, index + 1)
        yield index / count
    return (yield from rows.finish())


def from_dimensions(given: "Dimensions") -> "Job[Table]":
    curves = {"vertical": _vertical, "horizontal": _horizontal, "sphere": _sphere}
    curve = curves[given["shape"]](given)
    return tabulate(curve, given["step_mm"])
