"""Lets the panel's text readers read a workbook: its sheet becomes tab-separated text."""

import io
from decimal import Decimal
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

from ..calc.refusal import Refusal
from ..firmware.sheets.text import MAX_BYTES
from ..firmware.types import Opener

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def _cell(value: object) -> str:
    if isinstance(value, float):  # a spreadsheet shows fifteen digits; the rest is binary noise
        return format(Decimal(f"{value:.15g}"), "f")
    return " ".join(str(value).replace('"', "").split())


def _as_text(path: Path, sheet: str | None) -> bytes:
    try:
        with path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
        names = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
        if sheet not in names and (sheet or len(names) != 1):
            raise Refusal("ask_sheet", known=", ".join(names))
        found = book.get_sheet_by_name(sheet or names[0])
        if found.end and found.end[0] * found.end[1] > MAX_BYTES:
            raise Refusal("file_too_large", high=MAX_BYTES >> 20)
        rows = found.to_python(skip_empty_area=False)  # so that line numbers are the sheet's own
    except CalamineError as error:
        raise Refusal("bad_workbook", text=str(error))
    return "\n".join("\t".join(_cell(value) for value in row) for row in rows).encode("utf-8")


def opener(path: Path, sheet: str | None = None) -> Opener:
    """A function that opens the file as text, whatever its name says it is."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)  # read once, so that a pipe will do as well
    if len(data) <= MAX_BYTES and data[:4] in _SIGNATURES:
        data = _as_text(path, sheet)
    return lambda: io.BytesIO(data)
