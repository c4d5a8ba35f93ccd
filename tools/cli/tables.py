"""`tankpanel table` reads a calibration table; `reduction-table` prints a density table."""

import argparse
import sys
from pathlib import Path
from typing import cast

from ...calc import methods
from ...calc.calibration import UM, Table
from ...calc.fixed import Fixed, div, to_text
from ...calc.forms import inputs
from ...calc.forms.fields import OPTIONAL, Choice, Number, parse
from ...calc.refusal import Refusal
from ...calc.types import Product
from ...firmware import jobs
from ...firmware.sheets import rows, sense
from ...firmware.sheets.calibration import Reading
from ...firmware.sheets.types import Expected
from ...firmware.storage.blobs import table_checksum
from ...ui.text import exports, reading
from ...ui.text.words import Words
from ...ui.types import Cell
from ..reports import papers
from . import table_fit
from .common import (
    Add,
    Digits,
    Failure,
    add_flags,
    add_table_questions,
    examine_table,
    print_columns,
    read_table,
    texts_of,
    to_json,
    write_file,
)
from .paper_files import LIST, add_delimiter, write_list, write_paper

_MOST_CELLS = 100_000
# Kind: where its column's density is stated (None: at the row's temperature), and what it gives.
_KINDS = {
    "53": (None, "rho15"),
    "59": (None, "rho20"),
    "54": ("15", "to_ctl"),
    "60": ("20", "to_ctl"),
    "from15": ("15", "rho_target"),
    "from20": ("20", "rho_target"),
    "beta": (None, "beta_perc"),
    "gamma": (None, "gamma_permpa"),
}
_REDUCTION = inputs.PRODUCT + (
    Choice("table_kind", " ".join(_KINDS)),
    inputs.liquid_density("density_from_kgm3"),
    inputs.liquid_density("density_to_kgm3"),
    Number("density_step_kgm3", "0.01", "1000", "2"),
    inputs.liquid_temperature("temp_from_c"),
    inputs.liquid_temperature("temp_to_c"),
    Number("temp_step_c", "0.01", "200", "1"),
    inputs.INSTRUMENT,
)
_TANK = (
    Choice("shape", "vertical horizontal", OPTIONAL),
    inputs.level("base_height_mm", OPTIONAL),
    inputs.level("high_high_mm", OPTIONAL),
    inputs.level("high_mm", OPTIONAL),
)
_LEVEL = (inputs.level("level_mm", OPTIONAL),)


class Reduction(Product):
    """Beside these, each axis has its `…_from`, `…_to` and `…_step`."""

    table_kind: str
    instrument: str


def register(add: Add) -> None:
    t = Words("en")
    parser = add("table", "Check a calibration table, look up a volume, or convert it", _table)
    parser.add_argument("file", type=Path, help="CSV, text, a workbook, .docx, HTML or PDF")
    add_flags(parser, _LEVEL, t)
    parser.add_argument(
        "--output", type=Path, metavar="FILE.csv", help="write the panel's own form"
    )
    parser.add_argument(
        "--fit", action="store_true", help="also hold it against the nearest regular tank"
    )
    parser.add_argument("--residuals", type=Path, metavar=LIST, help="write those of --fit")
    add_delimiter(parser)
    add_table_questions(parser, t)
    group = parser.add_argument_group("the tank, to hold the table against")
    add_flags(group, _TANK, t)  # type: ignore[arg-type]
    group.add_argument("--previous", type=Path, metavar="FILE", help="its table until now")
    parser = add("reduction-table", "Print a table of densities or volume factors", _reduction)
    add_flags(parser, _REDUCTION, t)
    parser.add_argument(
        "--output", type=Path, metavar="FILE", help="write .csv, .xlsx, .html or .pdf"
    )
    add_delimiter(parser)


def warnings(
    t: Words, table: Table, tank: Expected | None = None, last: Table | None = None
) -> list[str]:
    levels = jobs.finish(rows.suspicious_levels(table))
    found = [t("suspicious", level=t.decimal(to_text(n))).lstrip("! ") for n in levels]
    for doubt in sense.doubts(table, tank or {}, last):
        size = f" ({reading.size(t, table)})" * (doubt[0] == "unreal")
        found.append(reading.doubt(t, table, doubt) + size)
    return [f"{t('warning')}: {text}".replace("\u00a0", " ") for text in found]


def _how_it_was_read(found: Reading) -> dict[str, object]:
    plan = found.plan
    return {
        "level_columns": found.level_columns,
        "volume_columns": found.volume_columns,
        "level_unit": "ftin" if plan.minor and plan.level_unit == "ft" else plan.level_unit,
        "volume_unit": plan.volume_unit,
        "level_scale": Digits(to_text(plan.level_scale)),
        "volume_scale": Digits(to_text(plan.volume_scale)),
        "reference_height_mm": plan.reference_um and Digits(to_text(plan.reference_um * UM)),
        "lines_used": found.lines_used,
        "lines_not_used_count": found.lines_aside,
        "lines_not_used": [[aside["first"], aside["last"]] for aside in found.aside],
        "columns_not_used": found.unused_columns,
    }


def _table(arguments: argparse.Namespace, t: Words) -> None:
    source = examine_table(arguments.file, arguments)
    table, last = source.table, None
    if arguments.previous:  # the answers are those of the new file
        last = read_table(arguments.previous, argparse.Namespace(sheet=None))[0]
    tank = cast("Expected", parse(_TANK, texts_of(arguments, _TANK)))
    level_mm = cast("Fixed | None", parse(_LEVEL, texts_of(arguments, _LEVEL))["level_mm"])
    volume_m3 = table.volume_m3(table.top_mm if level_mm is None else level_mm)
    checksum, doubts = jobs.finish(table_checksum(table)), warnings(t, table, tank, last)
    if arguments.output:
        if arguments.output.resolve() == arguments.file.resolve():
            raise Failure("--output would overwrite the table that was read")
        write_file(arguments.output, rows.as_csv(table, source.certified))
    fitted = table_fit.report(arguments, t, table)
    doubts += fitted.warnings
    for warning in doubts:
        print(warning, file=sys.stderr)
    if arguments.json:
        figures = {"volume_m3": volume_m3, "bottom_mm": table.bottom_mm, "top_mm": table.top_mm}
        found = {name: Digits(to_text(value)) for name, value in figures.items()}
        found["capacity_m3"] = Digits(to_text(sense.capacity_m3(table)))
        found["diameter_mm"] = Digits(to_text(sense.diameter_mm(table), 1))
        facts = {"rows": len(table), **found, "checksum": checksum, "warnings": doubts}
        facts |= {"calculated": source.certified != "yes", **fitted.facts}
        print(to_json(facts | _how_it_was_read(source)))
        return
    steps = [
        div(1000 * (b[1] - a[1]), b[0] - a[0])
        for a, b in ((table.row(n), table.row(n + 1)) for n in range(len(table) - 1))
    ]
    lines = [
        (t("table_rows"), str(len(table))),
        (
            t("level_mm"),
            f"{t.number('level_mm', table.bottom_mm)} … {t.quantity('level_mm', table.top_mm)}",
        ),
        (
            t("volume_m3"),
            t.number("volume_m3", table.row(0)[1])
            + " … "
            + t.quantity("volume_m3", table.volume_m3(table.top_mm)),
        ),
        (
            t("increments"),
            " … ".join(t.digits(to_text(step, 2)) for step in (min(steps), max(steps))),
        ),
        (t("implied_diameter"), t.quantity("diameter_mm", sense.diameter_mm(table))),
        (t("checksum"), checksum),
    ]
    if level_mm is not None:
        lines.append(
            (
                t("volume_at", level=t.quantity("level_mm", level_mm)),
                t.quantity("volume_m3", volume_m3),
            )
        )
    lines += [(t("group.table"), t("not_certified"))] * (source.certified != "yes")
    print_columns(lines)
    if fitted.lines:
        print("\n" + t("nearest_tank"))
        print_columns(fitted.lines, "  ")
    print("\n" + t("how_read"))
    print_columns([*reading.facts(t, source), (t("lines_not_used"), str(source.lines_aside))], "  ")
    print_columns([(reading.span(aside), aside["text"]) for aside in source.aside], "    ")


def _span(given: Reduction, name: str, unit: str) -> range:
    numbers = cast("dict[str, Fixed]", given)
    low, high = (numbers[f"{name}_{end}_{unit}"] for end in ("from", "to"))
    if low > high:
        raise Refusal("order", name=f"{name}_from_{unit}", other=f"{name}_to_{unit}")
    return range(low, high + 1, numbers[f"{name}_step_{unit}"])


def _cell(given: Reduction, density: Fixed, temp_c: Fixed) -> str | None:
    """None outside the standard's range, where the paper tables are blank too."""
    base, name = _KINDS[given["table_kind"]]
    texts = {
        "standard": given["standard"],
        "group": given["group"],
        "density_kgm3": to_text(density),
    }
    if given["alpha_perc"]:
        texts["alpha_perc"] = to_text(given["alpha_perc"])
    if base:
        texts |= {"temp_c": base, "base": base + "C", "to_temp_c": to_text(temp_c)}
    else:
        texts |= {"temp_c": to_text(temp_c), "instrument": given["instrument"]}
    try:
        value = cast("dict[str, Fixed]", methods.find("density").run(texts)).get(name)
    except Refusal as refusal:
        if refusal.code not in ("out_of_range", "near_critical"):
            raise
        return None
    if value is None:
        raise Refusal("no_pressure_factor", name=name)
    return (
        to_text(1000 * value, 3) if "_per" in name else to_text(value, 5 if name == "to_ctl" else 1)
    )


def _reduction(arguments: argparse.Namespace, t: Words) -> None:
    given = cast("Reduction", parse(_REDUCTION, texts_of(arguments, _REDUCTION)))
    densities, temps = _span(given, "density", "kgm3"), _span(given, "temp", "c")
    if len(densities) * len(temps) > _MOST_CELLS:
        raise Failure(
            f"that is more than {_MOST_CELLS} cells: narrow the ranges or widen the steps"
        )
    cells = [[_cell(given, density, temp_c) for density in densities] for temp_c in temps]
    title = " · ".join(t.choice(name, given[name]) for name in ("table_kind", "standard", "group"))
    grid: list[list[Cell]] = [["t, °C", *(exports.Figure(to_text(d)) for d in densities)]]
    grid += [
        [exports.Figure(c) for c in (to_text(temp_c), *row)] for temp_c, row in zip(temps, cells)
    ]
    if arguments.output and arguments.output.suffix.lower() in (".html", ".htm", ".pdf"):
        write_paper(arguments.output, t, papers.grid(title, grid))
    elif arguments.output:
        write_list(arguments.output, t, [[title], *grid], arguments.delimiter)
    if arguments.json:
        axes = {"densities_kgm3": densities, "temps_c": temps}
        found = {name: [Digits(to_text(value)) for value in axis] for name, axis in axes.items()}
        print(
            to_json({**found, "cells": [[cell and Digits(cell) for cell in row] for row in cells]})
        )
    elif not arguments.output:
        print(title)
        print_columns(
            [[c if isinstance(c, str) else t.decimal(c.text) or "—" for c in row] for row in grid]
        )
