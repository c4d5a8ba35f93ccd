"""Lets the panel's text readers read a workbook or a document, by turning it into text."""

import io
import json
import os
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

from ...calc.refusal import Refusal
from ...firmware.sheets.text import MAX_BYTES, is_markup
from ...firmware.types import Opener
from . import workbook_worker

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_TIMEOUT_S = 15


def _kind_of(data: bytes) -> str | None:
    """By its contents, since HTML is often saved under the name of a workbook."""
    if data.startswith(_ZIP):
        return "word" if b"word/document.xml" in data else "workbook"
    if data.startswith(_OLE) and "WordDocument".encode("utf-16-le") in data:
        raise Refusal("is_old_word")
    if data.startswith(_OLE):
        return "workbook"
    return "pdf" if data.startswith(b"%PDF") else "page" if is_markup(data[:512]) else None


def _too_large(kind: str, sheet: str | list[str] | None, told: bytes) -> Refusal:
    """With no sheet named, the large one may be another than the table's."""
    if kind != "workbook":
        return Refusal("document_too_large")
    with suppress(ValueError):
        names = json.loads(told.partition(b"\n")[0])
        if not sheet and len(names) > 1:
            return Refusal("ask_sheet", known=", ".join(names), text="")
    return Refusal("workbook_too_large", high=workbook_worker.MOST_CELLS)


def _as_text(data: bytes, kind: str, sheet: str | list[str] | None) -> bytes:
    options = [kind, sheet, MAX_BYTES] if kind == "workbook" else [kind, MAX_BYTES]
    # -P keeps this folder off the path, where its types.py and html.py would hide Python's own.
    command = [sys.executable, "-P", workbook_worker.__file__, json.dumps(options)]
    quiet = os.environ | {"RUST_BACKTRACE": "0", "OPENBLAS_NUM_THREADS": "1"}
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_TIMEOUT_S, env=quiet
        )
    except subprocess.TimeoutExpired as late:
        raise _too_large(kind, sheet, late.stderr or b"")
    if done.returncode:
        last = done.stderr.decode("utf-8", "replace").strip()
        if any(sign in last.lower() for sign in ("memory", "capacity overflow")):
            raise _too_large(kind, sheet, done.stderr)
        code = "bad_workbook" if kind == "workbook" else "bad_document"
        raise Refusal(code, text=last.rpartition("\n")[2][:200])
    answer: dict[str, str] = json.loads(done.stdout)
    if "text" in answer:
        return answer["text"].encode("utf-8", "replace")
    if answer["refusal"] == "ask_sheet":
        raise Refusal("ask_sheet", known=answer["detail"])
    if answer["refusal"].endswith("too_large"):
        raise _too_large(kind, sheet, done.stderr)
    raise Refusal(answer["refusal"], text=answer["detail"])


def _read(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(MAX_BYTES + 1)  # read once, so that a pipe will do as well


def opener(path: Path, sheet: str | None = None) -> Opener:
    """A function that opens the file as text, whatever its name says it is."""
    data = _read(path)
    if len(data) <= MAX_BYTES and (kind := _kind_of(data)):
        data = _as_text(data, kind, sheet)
    return lambda: io.BytesIO(data)


def cells(path: Path, sheets: list[str]) -> tuple[dict[str, list[list[str]]], list[str]]:
    """The rows of each of these sheets that the workbook has, and the names of all its sheets."""
    data = _read(path)
    if len(data) > MAX_BYTES:
        raise Refusal("file_too_large", high=MAX_BYTES >> 20)
    found, names = json.loads(_as_text(data, "workbook", sheets))
    return found, names
