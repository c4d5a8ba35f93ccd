"""Turns a workbook or a document on standard input into JSON, in a process of its own.

The library lays a sheet out as a full rectangle, so one stray cell far from the table can ask for
gigabytes, and it aborts when it cannot have them. This file imports nothing of the project's.
"""

import contextlib
import io
import json
import runpy
import sys
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path

from python_calamine import CalamineError, CalamineWorkbook

MEMORY_BYTES = 256 << 20
MOST_CELLS = 1_000_000


def _cell(value: object) -> str:
    if isinstance(value, float):  # a spreadsheet shows fifteen digits; the rest is binary noise
        return format(Decimal(f"{value:.15g}"), "f")
    return " ".join(str(value).replace('"', "″").split())


def _rows(book: CalamineWorkbook, name: str) -> Sequence[Sequence[object]]:
    """From the sheet's first cell, so that line numbers are the sheet's own."""
    found = book.get_sheet_by_name(name)
    if found.end and (found.end[0] + 1) * (found.end[1] + 1) > MOST_CELLS:
        raise MemoryError
    return found.to_python(skip_empty_area=False)


def _named(book: CalamineWorkbook, sheet: str) -> list[str]:
    """Nobody sees the spaces round a sheet's name, and Excel does not tell its capitals apart."""
    alike = [n for n in book.sheet_names if n.strip().casefold() == sheet.strip().casefold()]
    return [sheet] if sheet in alike else alike


def _table(book: CalamineWorkbook, sheet: str | None, most_bytes: int) -> dict[str, str]:
    names = _named(book, sheet) if sheet else book.sheet_names
    filled = [name for name in names if book.get_sheet_by_name(name).height]
    if len(filled) != 1:
        listed = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
        return {"refusal": "ask_sheet", "detail": ", ".join(listed)}
    rows = _rows(book, filled[0])
    text = "\n".join("\t".join(_cell(value) for value in row).rstrip("\t") for row in rows)
    return {"text": text[: most_bytes + 1]}


def _cells(book: CalamineWorkbook, sheets: list[str]) -> dict[str, str]:
    """As JSON: those sheets' cells, and the names of all the sheets. Texts stay as they are."""
    found = {
        sheet: [[v if isinstance(v, str) else _cell(v) for v in row] for row in _rows(book, name)]
        for sheet in sheets
        for name in _named(book, sheet)[:1]
    }
    return {"text": json.dumps([found, book.sheet_names])}


def read(data: bytes, sheet: str | list[str] | None, most_bytes: int) -> dict[str, str]:
    """One sheet's tab-separated `text`, or the cells of several; or a `refusal` and `detail`."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        print(json.dumps(book.sheet_names), file=sys.stderr, flush=True)  # in case it aborts
        return _cells(book, sheet) if isinstance(sheet, list) else _table(book, sheet, most_bytes)
    except CalamineError as error:
        if "limit exceeded" in str(error):
            return {"refusal": "workbook_too_large", "detail": ""}
        return {"refusal": "bad_workbook", "detail": str(error)}
    except MemoryError:
        return {"refusal": "workbook_too_large", "detail": ""}


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not on Windows; or it is lower
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


if __name__ == "__main__":
    _limit_memory()
    _kind, *_options = json.loads(sys.argv[1])
    if _kind == "workbook":
        json.dump(read(sys.stdin.buffer.read(), *_options), sys.stdout)
    else:
        _reader = runpy.run_path(str(Path(__file__).with_name("document_worker.py")))
        json.dump(_reader["read"](sys.stdin.buffer.read(), _kind, *_options), sys.stdout)
