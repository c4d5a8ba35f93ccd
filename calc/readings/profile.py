"""Densities that are read down through a tank: VEKTOR §12.1.5.3; МИ 3242 §11.2.3."""

from ..fixed import Fixed, fx

_LEAST_STEP_MM = fx("500")
_SPLIT_MM = fx("5000")  # over this level, VEKTOR reads every metre


def readings_needed(document: str, level_mm: Fixed, water_mm: Fixed) -> int:
    """One at the surface, and one at each step down that is still in the product."""
    step_mm = _LEAST_STEP_MM * (2 if document == "vektor" and level_mm > _SPLIT_MM else 1)
    return -((water_mm - level_mm) // step_mm)
