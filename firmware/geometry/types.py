"""What `tables.FIELDS` gives. A figure that does not apply to the shape is None."""

from typing import TypedDict

from ...calc.fixed import Fixed


class Belt(TypedDict):
    height_mm: Fixed
    diameter_mm: Fixed


class Dimensions(TypedDict):
    shape: str
    diameter_mm: Fixed | None
    height_mm: Fixed | None
    belts: list[Belt] | None
    cone_depth_mm: Fixed | None
    cone: str | None
    length_mm: Fixed | None
    heads: str | None
    head_depth_mm: Fixed | None
    crown_radius_mm: Fixed | None
    knuckle_radius_mm: Fixed | None
    tilt_deg: Fixed | None
    gauge_position_mm: Fixed | None
    dip: str | None
    roll_deg: Fixed | None
    step_mm: Fixed
