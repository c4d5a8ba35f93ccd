"""What the commands share: flags from fields, files as sheets, and printing."""

import argparse
import json
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TypedDict, cast

from ...calc.calibration import Table
from ...calc.fixed import to_text
from ...calc.forms import units
from ...calc.forms.fields import (
    Choice,
    Field,
    Number,
    Rows,
    Series,
    TableName,
    context_of,
    dump,
    parse,
)
from ...calc.refusal import Refusal
from ...calc.types import Texts
from ...firmware import NAME, jobs
from ...firmware.sheets import calibration, records
from ...firmware.sheets.types import Answers
from ...ui.text.words import Names, Words
from ..workbooks import spreadsheets

Command = Callable[[argparse.Namespace, Words], int | None]  # gives the exit status
Add = Callable[[str, str, Command], argparse.ArgumentParser]
# These keep their unit, which tells them from a neighbour.
_FULL_FLAGS = {"pressure_pa", "pontoon_kg", "water_pct", "solids_pct", "water_error_pct", "wall_mm"}
_FULL_FLAGS |= {"solids_error_pct", "pulses_pert", "density_error_pct", "reference_kg"}
_FULL_FLAGS |= {"gravity_api", "density_rd", "table_gravity_api", "near_mm", "far_mm", "keep_days"}
_FULL_FLAGS |= {"rho15"}
_OFFICE_FORMATS = (".pdf", ".xlsx", ".xlsm", ".docx", ".ods", ".odt")


class _FlagOptions(TypedDict, total=False):
    metavar: str
    choices: list[str]
    nargs: str


class Failure(Exception):
    """A problem on the PC side, already in words."""

    def __init__(self, message: str, status: int = 2) -> None:
        super().__init__(message)
        self.status = status


def flag_of(name: str) -> str:
    """`water_level_mm` is --water-level."""
    unit = units.unit_of(name)
    stem = name if name in _FULL_FLAGS or not unit else name[: -len(unit) - 1]
    return "--" + stem.replace("_", "-")


def _variants(field: Field) -> list[str]:
    """What other flags make of its range or its default."""
    by, variants = field.variants or ("", {})
    return [
        (f"default {ends[2]}" if ends[2:] else " to ".join(ends)) + f" for {flag_of(by)} {choice}"
        for choice, ends in variants.items()
        if isinstance(choice, str)
    ]


def add_flags(parser: argparse.ArgumentParser, fields: Iterable[Field], t: Words) -> None:
    for field in fields:
        options: _FlagOptions = {"metavar": units.unit_of(field.name).upper() or "VALUE"}
        notes = [t.label(field.name)]
        if isinstance(field, Choice):
            options = {"choices": field.choices}
        elif isinstance(field, Number):
            notes.append(t.with_unit(field.name, f"{to_text(field.low)} to {to_text(field.high)}"))
            if isinstance(field, Series):
                options["nargs"] = "+"
        elif isinstance(field, TableName | Rows):
            options = {"metavar": "FILE"}
            if isinstance(field, Rows):
                notes.append(
                    "a CSV file or spreadsheet with the columns "
                    + ", ".join(f.name for f in field.fields)
                )
        if field.default != "":
            notes.append("needed" if field.default is None else f"default {field.default}")
        if field.variants:
            notes += _variants(field)
        if field.when:
            notes.append(f"with {flag_of(field.when[0])} {' or '.join(field.when[1:])}")
        summary = "; ".join(notes).replace("%", "%%")
        parser.add_argument(flag_of(field.name), dest=field.name, help=summary, **options)


def texts_of(arguments: argparse.Namespace, fields: Sequence[Field]) -> Texts:
    given = {field.name: getattr(arguments, field.name, None) for field in fields}
    for name, text in given.items():
        if text == "":  # usually an unset shell variable, which must not pass for the default
            raise Refusal("missing", name=name)
    for field in fields:
        if isinstance(field, Number) and isinstance(text := given[field.name], str):
            given[field.name] = ungrouped(text)
    return {k: " ".join(v) if isinstance(v, list) else v for k, v in given.items() if v is not None}


def refuse_idle_flags(fields: Sequence[Field], texts: Texts, shared: Texts | None = None) -> None:
    context = context_of(fields, texts, shared)
    for field in [field for field in fields if field.name in texts]:
        flag = flag_of(field.name)
        if not field.applies(context):
            choices = " or ".join(field.when[1:])
            raise Failure(f"{flag} has no effect without {flag_of(field.when[0])} {choices}")
        if field.is_overruled(context):
            raise Failure(f"{flag} has no effect with {flag_of(field.unless[0])}")


def ungrouped(text: str) -> str:
    """A number without the spaces between its thousands. Any other text stays as it is."""
    is_grouped = re.fullmatch(r"[-+]?\d{1,3}(\s\d{3})+([.,]\d+)?", text.strip())
    return "".join(text.split()) if is_grouped else text


def add_table_questions(parser: argparse.ArgumentParser, t: Words) -> None:
    group = parser.add_argument_group("reading files, where they do not say")
    add_flags(group, calibration.QUESTIONS, t)  # type: ignore[arg-type]
    group.add_argument("--sheet", metavar="NAME", help="the sheet of a workbook that has several")


@contextmanager
def naming(path: Path | str) -> Iterator[None]:
    """A refusal inside this block names the file."""
    try:
        yield None
    except Refusal as refusal:
        raise refusal.at(source=refusal.details.get("source", str(path)))


def examine_table(path: Path | str, arguments: argparse.Namespace) -> calibration.Reading:
    questions = calibration.QUESTIONS
    answers = cast("Answers", dump(questions, parse(questions, texts_of(arguments, questions))))
    with naming(path):
        return jobs.finish(
            calibration.examine(spreadsheets.opener(Path(path), arguments.sheet), answers)
        )


def read_list(path: Path, fields: Sequence[Field], arguments: argparse.Namespace) -> list[Texts]:
    """With the command's --sheet, --comma and --dot, if it has them."""
    sheet, comma, dot = (getattr(arguments, name, None) for name in ("sheet", "comma", "dot"))
    with naming(path):
        opener = spreadsheets.opener(path, sheet)
        return jobs.finish(records.read(opener, fields, Names(), comma or "", dot or ""))


def read_table(path: Path | str, arguments: argparse.Namespace) -> tuple[Table, str, str]:
    found = examine_table(path, arguments)
    return found.table, found.plan.level_unit, found.plan.volume_unit


class Digits(str):
    """Decimal text that goes into JSON as a number, with exactly these digits."""


def to_json(value: object) -> str:
    if isinstance(value, Digits):
        return str(value)
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(k)}: {to_json(v)}" for k, v in value.items()) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(to_json(item) for item in value) + "]"
    return json.dumps(value)


def in_columns(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    widths = [max(len(row[n]) for row in rows) for n in range(len(rows[0]))] if rows else []
    lines = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)) for row in rows]
    return [(indent + line).rstrip().replace("\u00a0", " ") for line in lines]


def print_columns(rows: Sequence[Sequence[str]], indent: str = "") -> None:
    for line in in_columns(rows, indent):
        print(line)


def require_plain_name(path: Path, names: str = "another name") -> None:
    """Refuse a name that promises a format which the file will not have."""
    if path.suffix.lower() in _OFFICE_FORMATS:
        raise Failure(f"cannot write {path}: this is not made as {path.suffix}; give {names}")


def write_file(path: Path, chunks: Iterable[bytes], names: str = "another name") -> None:
    """Of any format but an office's. `names` are those that the command does take."""
    require_plain_name(path, names)
    write_bytes(path, chunks)


def write_bytes(path: Path, chunks: Iterable[bytes]) -> None:
    """Whole or not at all, so that a failure leaves what was there before."""
    if os.path.isdir(path) or not path.name:
        raise Failure(f"cannot write {path}: it is a folder; give a file's name")
    if os.path.exists(path) and not os.path.isfile(path):  # a device or a pipe must stay one
        with path.open("wb") as file:
            file.writelines(chunks)
        return
    partial = path.with_name(path.name + ".part")
    try:
        with partial.open("wb") as file:
            file.writelines(chunks)
        partial.replace(path)
    except OSError as error:
        raise Failure(f"cannot write {path}: {error.strerror}")
    finally:
        if os.path.isfile(partial):
            partial.unlink()


def warn(text: str) -> None:
    print(f"{NAME}: {text}".replace("\u00a0", " "), file=sys.stderr)


def done(arguments: argparse.Namespace, text: str, **facts: object) -> None:
    print(to_json(facts) if arguments.json else text)
