"""The figures of a depot's stock."""

from typing import TypedDict

from ...calc.fixed import Fixed


class Room(TypedDict, total=False):
    """What cannot be known is left out."""

    fill_pct: Fixed
    free_m3: Fixed
    free_kg: Fixed
    pumpable_m3: Fixed
    pumpable_kg: Fixed


class Total(TypedDict):
    product: str  # its name, or for tanks that have none, "" and their `group`
    group: str
    tanks: list[int]
    missing: list[int]  # those of them that have no figure, and are not in the sums
    doubtful: list[int]  # those that are counted, though their quality is not good
    gross_kg: Fixed
    vapour_kg: Fixed  # over LPG, beside the gross mass
    volume_m3: Fixed
