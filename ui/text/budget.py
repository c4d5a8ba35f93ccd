"""An uncertainty budget in words, for the screen, the terminal and print."""

from ...calc.accuracy.budget import uncertainty_kg
from ...calc.fixed import ONE, Fixed, to_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import BudgetRow
    from .words import Words


# The quantity that each limit is an error of.
_QUANTITIES = {
    "table_error_pct": "volume_m3",
    "level_error_mm": "level_mm",
    "water_error_mm": "water_level_mm",
    "temp_error_c": "temp_c",
    "density_error_kgm3": "density_kgm3",
    "density_temp_error_c": "density_temp_c",
    "computer_error_pct": "gross_kg",
    "pressure_error_pct": "pressure_pa",
    "vapour_error_pa": "vapour_pressure_pa",
    "sensor_height_error_mm": "sensor_height_mm",
    "gas_density_error_kgm3": "gas_density_kgm3",
    "vapour_error_pct": "vapour_kg",
    "column_error_pct": "rho15",
}


def source(t: "Words", row: "BudgetRow") -> str:
    state = row.get("state")
    return t("error_of." + row["source"]) + (f" · {t(state)}" if state else "")


def _kg(t: "Words", mass_kg: Fixed) -> str:
    return t.rough(mass_kg, 1 if abs(mass_kg) < 1000 * ONE else 0, t.unit("gross_kg"))


def contribution(t: "Words", row: "BudgetRow") -> str:
    return _kg(t, row["uncertainty_kg"])


def share(t: "Words", row: "BudgetRow") -> str:
    return t.rough(row["share_pct"], 1, "%")


def details(t: "Words", row: "BudgetRow") -> list[str]:
    """The value, the limit, the distribution and the sensitivity, if it is of one reading."""
    if "limit" not in row:
        return []
    name, unit = row["source"], t.unit(row["source"])
    limit = t.digits(to_text(row["limit"])) if name != "column_error_pct" else t.rough(row["limit"])
    per_unit = t.unit("gross_kg") + "/" + (f"({unit})" if "/" in unit else unit)
    return [
        t.quantity(_QUANTITIES[name], row["value"]),
        "±" + t.with_unit(name, limit),
        t("distribution." + row["distribution"]),
        t.rough(row["sensitivity"], None, per_unit),
    ]


def summary(t: "Words", rows: "Sequence[BudgetRow]") -> list[tuple[str, str]]:
    combined_kg = uncertainty_kg(rows)
    return [(t("standard_u"), _kg(t, combined_kg)), (t("expanded_u"), _kg(t, 2 * combined_kg))]


def table(t: "Words", rows: "Sequence[BudgetRow]") -> list[list[str]]:
    """A heading, the sources with the largest first, and then u and U."""
    more = ["value", "error_limit", "distribution", "sensitivity"] * ("limit" in rows[0])
    found = [[t(key) for key in ["error_source"] + more + ["contribution", "share_of_variance"]]]
    found += [
        [source(t, row)] + details(t, row) + [contribution(t, row), share(t, row)] for row in rows
    ]
    return found + [[label] + [""] * len(more) + [text, ""] for label, text in summary(t, rows)]
