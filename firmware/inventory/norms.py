"""Which norm of natural loss applies, and the masses that each has been applied to."""

from ...calc.fixed import Fixed, to_text
from ..calendar import to_calendar

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import Texts


_DAY_S = 86400
_SUMMER_MONTHS = (4, 5, 6, 7, 8, 9)


class Norms:
    """`rows` are as the settings hold them. A row that names the tank comes before one that
    names only the product, and one for the season before one for the whole year."""

    def __init__(self, rows: "Sequence[Texts]", zone_s: int) -> None:
        self._rows = sorted(rows, key=lambda row: ("tank_name" not in row, row["season"] == "all"))
        self._zone_s = zone_s
        self._masses_kg: list[Fixed] = [0] * len(rows)  # for storage, times the days

    def apply(self, norm_for: str, product: str, tank_name: str, time: int, mass_kg: Fixed) -> None:
        season = "summer" if to_calendar(time + self._zone_s)[1] in _SUMMER_MONTHS else "winter"
        for place, row in enumerate(self._rows):
            is_for_it = row["norm_for"] == norm_for and row["product"] == product
            if is_for_it and row.get("tank_name", tank_name) == tank_name:
                if row["season"] in ("all", season):
                    self._masses_kg[place] += mass_kg
                    return

    def apply_to_idle(
        self, product: str, tank_name: str, since: int, until: int, mass_kg: Fixed
    ) -> None:
        """Only full days count, each in the season in which it began."""
        for day in range((until - since) // _DAY_S if self._rows else 0):
            self.apply("storage", product, tank_name, since + day * _DAY_S, mass_kg)

    def applied_to(self, product: str) -> "list[Texts]":
        return [
            dict(row, gross_kg=to_text(mass_kg))
            for row, mass_kg in zip(self._rows, self._masses_kg)
            if mass_kg and row["product"] == product
        ]
