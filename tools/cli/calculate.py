"""One command for each method, derived from its declaration."""

import argparse
import sys
from functools import cache, partial
from pathlib import Path

from ...calc import methods
from ...calc.accuracy.budget import uncertainty_kg
from ...calc.fixed import rounded, to_text
from ...calc.forms.fields import Rows, TableName
from ...calc.methods.method import Method
from ...calc.refusal import Refusal
from ...calc.types import BudgetRow, Json, Result, Texts
from ...firmware import jobs, records
from ...firmware.records.calculations import table_names, with_calculated_table
from ...firmware.records.types import Calculation
from ...firmware.sheets.calibration import Reading
from ...firmware.verification import identity
from ...ui.papers.parts import software
from ...ui.text import budget as budgets
from ...ui.text import rail_forms, report
from ...ui.text.words import Words
from ...ui.types import Cell
from ..reports import calculation
from . import tables
from .common import (
    Add,
    Digits,
    Failure,
    add_flags,
    add_table_questions,
    examine_table,
    flag_of,
    print_columns,
    read_list,
    refuse_idle_flags,
    texts_of,
    to_json,
)
from .paper_files import LIST, PAPER, add_delimiter, write_list, write_paper

# A value, and the choice that giving it makes.
_IMPLIED = (
    ("pressure_pa", "method", "hydrostatic"),
    ("vapour_pressure_pa", "vapour_gauged", "yes"),
    ("vessel_pressure_pa", "vessel_sensor", "gauge"),
    ("pontoon_kg", "pontoon", "yes"),
    ("per_api_m3", "pontoon", "deducted"),
    ("roof_air_kg", "pontoon", "not_deducted"),
    ("air_temp_c", "shell", "bare"),
    ("gravity_api", "density_unit", "api"),
    ("density_rd", "density_unit", "rd"),
    ("pipe_bore_mm", "capacity_from", "dimensions"),
)
BUDGET_HELP = "also show the uncertainty budget, which --json and --report always have"
_CHECKS = ("proving", "meter-check", "level-check", "comparison")


def register(add: Add) -> None:
    t = Words("en")
    for name in methods.NAMES:
        method = methods.find(name)
        parser = add(name, f"{t('method.' + name)} ({t('source.' + name)})", partial(_run, name))
        add_flags(parser, method.fields, t)
        parser.add_argument("--report", type=Path, metavar=PAPER, help="write a printable protocol")
        if any(isinstance(field, TableName | Rows) for field in method.fields):
            add_table_questions(parser, t)
        if name in methods.WITH_BUDGET:
            parser.add_argument("--budget", action="store_true", help=BUDGET_HELP)
        if name == "rail":
            parser.add_argument(
                "--tables",
                type=Path,
                metavar="DIR",
                help="a table for each car type, named after it; default: beside --cars",
            )
        if name in ("rail", "weighing"):
            parser.add_argument(
                "--forms", type=Path, metavar=LIST, help="write the standard's journals"
            )
            add_delimiter(parser)


def _inputs(name: str, method: Method, arguments: argparse.Namespace) -> Texts:
    texts = texts_of(arguments, method.fields)
    for implying, choice, value in _IMPLIED:
        if implying in texts and any(field.name == choice for field in method.fields):
            texts.setdefault(choice, value)
    if name == "tank-transfer" and "gravity_ms2" in texts:  # its pressures are in the file
        texts.setdefault("method", "hydrostatic")
    if name == "tank":
        for unused in ("density_kgm3", "gravity_api", "density_rd", "density_temp_c"):
            if texts.get("method") == "hydrostatic" and unused in texts:
                raise Failure(f"give {flag_of(unused)} or --pressure-pa, not both")
    refuse_idle_flags(method.fields, texts)
    for field in method.fields:
        if isinstance(field, Rows) and field.name in texts:
            texts[field.name] = read_list(Path(texts[field.name]), field.fields, arguments)
    return texts


def _table(name: str, arguments: argparse.Namespace, t: Words, reference: str) -> Reading:
    """A table's path, or for a car its type: the file in --tables whose name is or ends in that."""
    path = Path(reference)
    if name == "rail":
        files = sorted(
            f for f in (arguments.tables or Path(arguments.cars).parent).iterdir() if f.is_file()
        )
        ending = [
            f
            for f in files
            if f.stem.endswith(reference) and not f.stem[: -len(reference)][-1:].isdigit()
        ]
        found = [f for f in ending if f.stem == reference] or ending
        if len(found) != 1:
            raise Refusal("no_such_table", text=reference)
        path = found[0]
    found_table = examine_table(path, arguments)
    for warning in tables.warnings(t, found_table.table):
        print(f"{path}: {warning}", file=sys.stderr)
    return found_table


def as_json(texts: Texts) -> dict[str, object]:
    """A stored result with its numbers as JSON numbers."""

    def convert(name: str, value: Json) -> object:
        if name in records.WORDS:
            return value
        if name in ("rows", "points"):
            return [as_json(row) for row in value]
        return [Digits(step) for step in value] if isinstance(value, list) else Digits(value)

    return {name: convert(name, value) for name, value in texts.items()}


def _budget_as_json(rows: list[BudgetRow]) -> dict[str, object]:
    def number(value: object) -> object:
        return Digits(to_text(rounded(value, 3))) if isinstance(value, int) else value

    return {
        "budget": [{name: number(value) for name, value in row.items()} for row in rows],
        "uncertainty_kg": number(uncertainty_kg(rows)),
        "expanded_uncertainty_kg": number(2 * uncertainty_kg(rows)),
    }


def _print(t: Words, name: str, method: Method, result: Result) -> None:
    parts = (
        (result.get("rows", ()), "part." + name, method.row_steps),
        (result.get("points", ()), "part.point", method.point_steps),
    )
    if name == "comparison":
        print_columns(calculation.deviations(t, result))
    for listed, heading, description in parts if name != "comparison" else ():
        for index, part in enumerate(listed, 1):
            print(t(heading, count=index))
            print_columns(
                [(label, value) for label, _, value, _ in report.steps(t, description, part)],
                "    ",
            )
    steps = report.steps(t, method.steps, result)
    print_columns(
        [(label, value, formula) for label, formula, value, _ in steps if " → " not in value]
    )
    for label, _, value, _ in steps:
        if " → " in value:
            print(f"{label}: {value}")
    for text, tone in report.remarks(t, result):
        print(("! " if tone == "warn" else "") + text)
    for text in report.status(t, name, result):
        print(text)


def _run(name: str, arguments: argparse.Namespace, t: Words) -> int:
    """A mass beyond its error limit is still a result; an instrument that fails is status 1."""
    checksum = jobs.finish(identity.installed_checksum())
    if checksum != identity.released_checksum():
        raise Refusal("software_changed")
    method = methods.find(name)
    texts = _inputs(name, method, arguments)
    reading_of = cache(partial(_table, name, arguments, t))
    named = table_names(method.fields, texts)
    is_calculated = any(reading_of(reference).certified != "yes" for reference in named)
    texts = with_calculated_table(method.fields, texts) if is_calculated else texts
    result = method.run(texts, lambda reference: reading_of(reference).table)
    if is_calculated:
        result.setdefault("conditions", []).append("table_not_certified")
    record: Calculation = {"method": name, "inputs": texts, "result": records.to_texts(result)}
    budget = result["budget"].rows() if "budget" in result else []
    if arguments.report:
        paper = calculation.protocol(t, record, {}, (), budget)
        paper.small_print = [software(t, checksum)]
        write_paper(arguments.report, t, paper)
    if getattr(arguments, "forms", None):
        rows: list[list[Cell]] = []
        for letter in rail_forms.forms_of(record):
            rows += [[t("form." + letter)], *rail_forms.form(t, letter, record), []]
        write_list(arguments.forms, t, rows, arguments.delimiter)
    if arguments.json:
        print(to_json(as_json(record["result"]) | (_budget_as_json(budget) if budget else {})))
    else:
        _print(t, name, method, result)
        if budget and arguments.budget:
            print_columns(budgets.table(t, budget))
    return int(name in _CHECKS and result["verdict"] == "exceeded")
