"""Holds each temperature point against the others, and a lone one against its own past."""

from ...calc.fixed import ONE, Fixed

_STEP_C = 5 * ONE
_STEP_MS = 60_000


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
    """So close that none can be an outlier, in whatever order they are."""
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


class LonePoints:
    """With fewer than three points in the product, only a step in their mean shows a fault."""

    def __init__(self) -> None:
        self.lost: Fixed = 0
        self._last: tuple[int, Fixed, int] | None = None

    def add(self, mask: int, count: int, temp_c: Fixed, now_ms: int) -> None:
        if count >= 3:
            self.lost, self._last = 0, None
            return
        last, self._last = self._last, (mask, temp_c, now_ms)
        if last and last[0] == mask and now_ms - last[2] <= _STEP_MS:
            if abs(temp_c - last[1]) > _STEP_C:
                self.lost += temp_c - last[1]
                self.lost = self.lost if abs(self.lost) > _STEP_C else 0
