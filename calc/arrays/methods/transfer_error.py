"""The bounds of masses that are already known, on the array path."""

from .. import bounds, reduction
from ..backend import Columns, floats, records, vector
from ..bounds import rss

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...liquids.density import Liquid
    from ...methods.types import RelativeErrors, TransferErrorInputs
    from ...types import Figures


def states(
    given: "TransferErrorInputs", theirs: "Liquid", response: tuple[float, float, float]
) -> "list[Figures]":
    """C of each state. The integer path's liquid and response give only bands and ties."""
    rows, kind = given["states"], reduction.kind_of(given)
    known, state = Columns([given] * len(rows)), Columns(rows)
    temps, sample_temps = known["temp_c"], known["density_temp_c"]
    products, bands = [given] * len(rows), [theirs.bands()] * len(rows)
    liquids = reduction.reduce(products, bands, known["density_kgm3"], sample_temps)
    if kind in ("r50", "api"):
        beta = sample_beta = bounds.oil_beta_perc(liquids, [theirs.rho15] * len(rows))
        gain = bounds.temperature_gain(beta, temps, sample_temps)
    else:
        from .. import slopes

        ties = [floats([figure] * len(rows)) for figure in response]
        beta = slopes.beta_perc(kind, liquids, temps, ties[0])
        sample_beta = slopes.beta_perc(kind, liquids, sample_temps, ties[1])
        gain = slopes.gain(kind, liquids, temps, sample_temps, ties[2])
    reading = known["density_error_kgm3"] / known["density_kgm3"]
    sample = rss(reading, sample_beta * known["density_temp_error_c"]) * gain * 100
    errors_mm = rss(
        known["level_error_mm"], known["water_error_mm"] * (state["water_level_mm"] > 0)
    )
    heights_mm = vector([row["level_mm"] - row["water_level_mm"] for row in rows])
    level = bounds.level_pct(heights_mm, errors_mm) * state["shape_factor"]
    heat = beta * known["temp_error_c"] * 100
    found = state.pick("gross_kg", "level_mm", "water_level_mm", "shape_factor")
    found["combined_pct"] = rss(level, known["table_error_pct"], sample, heat)
    if kind == "bitumen":
        from ..bitumen import column_errors_pct

        found["column_error_pct"] = column_errors_pct(temps, sample_temps)[0]
    return records(found)


def from_relative_errors(given: "RelativeErrors") -> "Figures":
    known = Columns([given])
    errors = known.pick("volume_error_pct", "density_error_pct", "temp_error_pct").values()
    pct = rss(known["computer_error_pct"], *errors) * bounds.COVERAGE
    found = records({"gross_error_pct": pct, "gross_error_kg": known["gross_kg"] * pct / 100})[0]
    return dict(found, **bounds.tank_limits("mi3242", given["gross_kg"] or 0))
