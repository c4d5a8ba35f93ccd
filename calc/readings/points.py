"""Which temperature points count: those in the product that fit the profile of the others."""

from ..fixed import Fixed


def in_product(height_mm: Fixed, level_mm: Fixed, water_mm: Fixed) -> bool:
    """Whether a point is in the product, and not in vapour or water."""
    return height_mm < level_mm and (height_mm > water_mm or not water_mm)


def _excess(temps: list[Fixed], index: int) -> Fixed:
    """How far a point lies from any profile that layers and a heated bottom could give.

    Between other points a quarter less is allowed than at an end, so it is scaled up there.
    """
    own = temps[index]
    if 0 < index < len(temps) - 1:
        below, above = temps[:index], temps[index + 1 :]
        bump, dip = own - max(min(below), min(above)), min(max(below), max(above)) - own
        return max(bump, dip) * 4 // 3
    near, far = (temps[-2], temps[-3]) if index else (temps[1], temps[2])
    carried_on = 2 * near - far
    return max(own - max(near, carried_on), min(near, carried_on) - own)


def are_close(temps: list[Fixed], spread_c: Fixed) -> bool:
    """Whether the temperatures are so close that none can be an outlier, in any order."""
    return not temps or max(temps) - min(temps) <= spread_c * 3 // 4


def outliers(temps: list[Fixed], spread_c: Fixed) -> list[int]:
    """The indices of the points to leave out. `temps` run from the bottom up.

    Of two points that disagree neither can be named, so both are returned.
    """
    if are_close(temps, spread_c):
        return []
    if len(temps) == 2:
        return [0, 1] if abs(temps[0] - temps[1]) > spread_c else []
    kept, median = list(range(len(temps))), sorted(temps)[len(temps) // 2]
    while len(kept) >= 3:
        left = [temps[index] for index in kept]
        odd = [
            (abs(own - median), place)
            for place, own in enumerate(left)
            if _excess(left, place) > spread_c or abs(own - median) > 2 * spread_c
        ]
        if not odd:
            break
        kept.pop(max(odd)[1])
    return [index for index in range(len(temps)) if index not in kept]
