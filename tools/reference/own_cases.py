"""A metrologist's own cases: a row each, with inputs and `expect_…` columns."""

import re
from collections.abc import Sequence
from pathlib import Path

from ...calc import methods
from ...calc.fixed import fx, to_text
from ...calc.forms.fields import OPTIONAL, Field, Number, Rows, TableName, Text
from ...calc.methods.method import step_names
from ...calc.refusal import Refusal
from ...calc.types import Texts
from ...firmware import jobs
from ...firmware.sheets import calibration, records
from ...firmware.verification.types import Case
from ...ui.text.words import Names
from ..workbooks import spreadsheets


class _Figure(Number):
    """Any number: a value out of range fails its own row, and does not refuse the file."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "-1e12", "1e12", OPTIONAL)


def _columns() -> list[Field]:
    columns: dict[str, Field] = {
        name: Text(name, 4000) for name in ("id", "calculation", "refused")
    }
    columns["tolerance"] = _Figure("tolerance")
    for name in methods.NAMES:
        method = methods.find(name)
        for field in method.fields:
            columns.setdefault(field.name, _Figure(field.name) if type(field) is Number else field)
        for output in step_names(method.steps):
            columns["expect_" + output] = Text("expect_" + output, 40)
    columns |= {
        name: Text(name, 4000) for name, field in columns.items() if isinstance(field, Rows)
    }
    return list(columns.values())


def _inline(path: Path) -> str:
    table = jobs.finish(calibration.read(spreadsheets.opener(path), {}))[0]
    return " ".join(":".join(map(to_text, table.row(n))) for n in range(len(table)))


def _resolve(fields: Sequence[Field], texts: Texts, folder: Path, names: Names) -> None:
    """A case takes its tables and lists along, so that it runs the same on a board."""
    for field in fields:
        text = texts.get(field.name)
        if text and isinstance(field, Rows):
            texts[field.name] = jobs.finish(
                records.read(spreadsheets.opener(folder / text), field.fields, names)
            )
            for row in texts[field.name]:
                _resolve(field.fields, row, folder, names)
        elif text and isinstance(field, TableName) and not re.match(r"[\d.]+:", text):
            texts[field.name] = _inline(folder / text)


def _half_a_digit(text: str) -> str:
    return f"5e-{len(text.replace(',', '.').partition('.')[2]) + 1}"


def read(path: Path, sheet: str | None, comma: str | None) -> list[Case]:
    """The cases in a file. With no `tolerance`, a figure must agree to half its last digit."""
    names, cases = Names(), []
    rows = jobs.finish(
        records.read(spreadsheets.opener(path, sheet), _columns(), names, comma or "")
    )
    for number, row in enumerate(rows, 1):
        name = row.pop("calculation", "density")
        case: Case = {
            "id": row.pop("id", f"{path.name} #{number}"),
            "method": name,
            "basis": "own",
            "source": path.name,
        }
        tolerance, refused = row.pop("tolerance", None), row.pop("refused", None)
        expected = {
            key[len("expect_") :]: row.pop(key).replace(" ", "")
            for key in list(row)
            if key.startswith("expect_")
        }
        try:
            if not expected and not refused:
                raise Refusal("nothing_expected")
            _resolve(methods.find(name).fields, row, path.parent, names)
        except Refusal as refusal:
            raise refusal.at(row=number)
        case["expect"] = {
            k: [v.replace(",", "."), tolerance or to_text(fx(_half_a_digit(v)))]
            for k, v in expected.items()
        }
        case["inputs"], case["refused"] = row, refused
        cases.append(case)
    if not cases:
        raise Refusal("nothing_expected")
    return cases
