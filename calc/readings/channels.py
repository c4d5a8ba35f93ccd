"""A gauge's value as an input of the calculation: its offset, its range and its rounding."""

from ..fixed import ONE, Fixed, rounded

# Channel: the decimals that are kept, and the lowest and the highest believable value.
_RULES = {
    "level": (1, -100 * ONE, 50_000 * ONE),
    "water": (1, -100 * ONE, 50_000 * ONE),
    "pressure": (2, -1000 * ONE, 1_000_000 * ONE),
    "vapour": (2, -100_000 * ONE, 5_000_000 * ONE),
    "density": (2, 190 * ONE, 1300 * ONE),
}
_TEMPERATURE = (2, -100 * ONE, 300 * ONE)  # a one-wire sensor that is cut off gives −127


def conditioned(
    channel: str, value: Fixed, level_offset_mm: Fixed, water_offset_mm: Fixed
) -> Fixed | None:
    """A raw value with its offset, rounded; None if no working gauge could have given it.

    A level just under zero is zero. A water gauge at zero has found no water, and gets no offset.
    """
    places, lowest, highest = _RULES.get(channel, _TEMPERATURE)
    if channel == "level":
        value += level_offset_mm
    elif channel == "water" and value:
        value += water_offset_mm
    if not lowest <= value <= highest:
        return None
    return 0 if value < 0 and channel in ("level", "water") else rounded(value, places)
