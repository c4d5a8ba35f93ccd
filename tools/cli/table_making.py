"""`tankpanel make-table` and `fit-table`: a table from dimensions, or from metered doses."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import cast

from ...calc.calibration import Table
from ...calc.fixed import ONE, Fixed, from_float, to_float, to_text
from ...calc.forms import inputs
from ...calc.forms.fields import OPTIONAL, Choice, Field, Number, parse
from ...calc.liquids.density import Liquid
from ...calc.products import liquid_of
from ...calc.types import Product, Texts
from ...firmware import jobs
from ...firmware.geometry import tables
from ...firmware.geometry.types import Dimensions
from ...firmware.sheets import rows, sense
from ...ui.text.words import Words
from .common import (
    Add,
    Digits,
    Failure,
    add_flags,
    done,
    in_columns,
    naming,
    read_list,
    read_table,
    refuse_idle_flags,
    texts_of,
    write_file,
)

_HORIZONTAL = {"shape": "horizontal"}
_FITTED = (
    Number("diameter_mm", "100", "10000"),
    *tables.HEADS,
    Number("gauge_position_mm", "0", "50000"),
    tables.STEP,
)
_LIQUID = (
    Choice("standard", "r50 api", "r50"),
    Choice("group", "crude products lube", "products"),
    inputs.density("rho15", OPTIONAL),
)


def register(add: Add) -> None:
    t = Words("en")
    making = add("make-table", "Calculate a table from a tank's inside dimensions", _make)
    add_flags(making, tables.FIELDS, t)
    fitting = add("fit-table", "Fit a horizontal tank's table to metered doses or sales", _fit)
    fitting.add_argument(
        "file", type=Path, help="columns: level, dose, and perhaps meter_temp and temp"
    )
    add_flags(fitting, (*_FITTED, *_LIQUID), t)
    fitting.add_argument("--previous", type=Path, metavar="FILE", help="the tank's present table")
    for parser in (making, fitting):
        parser.add_argument("--output", type=Path, metavar="FILE.csv", required=True)
        parser.add_argument("--sheet", metavar="NAME", help="of a workbook that has several")


def figure(value: float, places: int = 1) -> Digits:
    return Digits(to_text(from_float(value), places))


def _given(arguments: argparse.Namespace, fields: Sequence[Field], shared: Texts) -> Dimensions:
    texts = texts_of(arguments, fields)
    refuse_idle_flags(fields, texts, shared)
    if "belts" in texts:
        texts["belts"] = read_list(Path(texts["belts"]), tables.BELT, arguments)
    return cast("Dimensions", parse(fields, texts, shared))


def _written(
    arguments: argparse.Namespace, t: Words, table: Table, certified: str
) -> tuple[list[tuple[str, str]], dict[str, object]]:
    """What is said of the new table, and the same for JSON."""
    write_file(arguments.output, rows.as_csv(table, certified), "FILE.csv")
    capacity_m3 = sense.capacity_m3(table)
    lines = [
        (t("table_rows"), str(len(table))),
        (t("volume_m3"), t.quantity("volume_m3", capacity_m3)),
        (t("group.table"), t("not_certified")),
    ]
    return lines, {"rows": len(table), "capacity_m3": Digits(to_text(capacity_m3))}


def _make(arguments: argparse.Namespace, t: Words) -> None:
    table = jobs.finish(tables.from_dimensions(_given(arguments, tables.FIELDS, {})))
    lines, facts = _written(arguments, t, table, "no")
    done(arguments, "\n".join(in_columns(lines)), **facts)


def _liquid(arguments: argparse.Namespace, has_temperatures: bool) -> Liquid | None:
    given = parse(_LIQUID, texts_of(arguments, _LIQUID))
    if has_temperatures != bool(given["rho15"]):
        raise Failure("--rho15 and the columns meter_temp and temp are needed together")
    if not has_temperatures:
        return None
    return liquid_of(cast("Product", given), cast("Fixed", given["rho15"]), 15 * ONE)


def _largest_gap(new: Table, old: Table) -> tuple[Fixed, Fixed]:
    """The old table less the new one, in m³, where that is most; and the level there."""
    levels = [new.row(n)[0] for n in range(len(new))]
    shared = [mm for mm in levels if old.bottom_mm <= mm <= old.top_mm]
    if not shared:
        raise Failure("the --previous table has no level in common with this tank")
    gaps = [(old.volume_m3(mm) - new.volume_m3(mm), mm) for mm in shared]
    return max(gaps, key=lambda gap: abs(gap[0]))


def _fit(arguments: argparse.Namespace, t: Words) -> None:
    from ..fitting import model, to_doses  # SciPy takes a while to load

    given = _given(arguments, _FITTED, _HORIZONTAL)
    if arguments.output.resolve() in (
        p.resolve() for p in (arguments.file, arguments.previous) if p
    ):
        raise Failure("--output would overwrite a file that was read")
    old = arguments.previous and read_table(arguments.previous, argparse.Namespace(sheet=None))[0]
    listed = read_list(arguments.file, to_doses.COLUMNS, arguments)
    liquid = _liquid(arguments, any("temp_c" in row or "meter_temp_c" in row for row in listed))
    nominal_mm, gauge_mm = (to_float(given[n] or 0) for n in ("diameter_mm", "gauge_position_mm"))
    with naming(arguments.file):
        points = cast("list[to_doses.Point]", to_doses.POINTS.parse(listed))
        runs = to_doses.Runs(points, liquid)
        found = to_doses.fit(runs, partial(tables.head_of, given), nominal_mm, gauge_mm)
    curve = to_doses.top_mm(found), found.tank.volume
    table = jobs.finish(tables.tabulate(curve, given["step_mm"]))
    gap = _largest_gap(table, old) if old else None
    sizes = {"diameter_mm": found.diameter_mm, "length_mm": found.length_mm}
    sizes |= {"tilt_deg": found.tilt_deg, "first_volume_l": found.first_volume_l}
    sizes |= {"residual_rms_l": model.rms(found.residuals_l), "fit_spread_l": found.spread_l}
    if gap:
        sizes |= {"previous_gap_l": 1000 * to_float(gap[0]), "previous_gap_mm": to_float(gap[1])}
    lines, facts = _written(arguments, t, table, "fitted")
    lines += [(t(name), t.quantity(name, from_float(value))) for name, value in sizes.items()]
    residuals = [(figure(mm), figure(left)) for mm, left in zip(runs.levels_mm, found.residuals_l)]
    heading = (
        t.with_unit("level_mm", t("level_mm") + ","),
        t.with_unit("residual_l", t("residual_l") + ","),
    )
    text = [*in_columns([heading, *[(t.decimal(a), t.decimal(b)) for a, b in residuals]]), ""]
    text += [*in_columns(lines), t("fitted_note")]
    facts |= {name: figure(value, 3) for name, value in sizes.items()}
    done(arguments, "\n".join(text), **facts, residuals_l=[left for _, left in residuals])
