"""Turns a workbook on standard input into JSON on standard output, in a process of its own.

The library lays a sheet out as a full rectangle, so one stray cell far from the table can ask for
gigabytes, and it aborts when it cannot have them. This file imports nothing of the project's.
"""

import contextlib
import io
import json
import sys
from decimal import Decimal

from python_calamine import CalamineError, CalamineWorkbook

MEMORY_BYTES = 256 << 20
MOST_CELLS = 1_000_000


def _cell(value: object) -> str:
    if isinstance(value, float):  # a spreadsheet shows fifteen digits; the rest is binary noise
        return format(Decimal(f"{value:.15g}"), "f")
    return " ".join(str(value).replace('"', "″").split())


def read(data: bytes, sheet: str | None, most_bytes: int) -> dict[str, str]:
    """The sheet's tab-separated `text`; or else a `refusal`, and its `detail`."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if sheet not in book.sheet_names or not book.get_sheet_by_name(sheet or "").height:
            names = [name for name in book.sheet_names if book.get_sheet_by_name(name).height]
            if sheet or len(names) != 1:
                return {"refusal": "ask_sheet", "detail": ", ".join(names)}
            sheet = names[0]
        found = book.get_sheet_by_name(sheet or "")
        if found.end and (found.end[0] + 1) * (found.end[1] + 1) > MOST_CELLS:
            return {"refusal": "workbook_too_large", "detail": ""}
        rows = found.to_python(skip_empty_area=False)  # so that line numbers are the sheet's own
    except CalamineError as error:
        if "limit exceeded" in str(error):
            return {"refusal": "workbook_too_large", "detail": ""}
        return {"refusal": "bad_workbook", "detail": str(error)}
    text = "\n".join("\t".join(_cell(value) for value in row).rstrip("\t") for row in rows)
    return {"text": text[: most_bytes + 1]}


def _limit_memory() -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # not on Windows; or it is lower
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))


if __name__ == "__main__":
    _limit_memory()
    json.dump(read(sys.stdin.buffer.read(), *json.loads(sys.argv[1])), sys.stdout)
