"""Lets the panel's text readers read a workbook: its sheet becomes tab-separated text."""

import io
import json
import os
import subprocess
import sys
from pathlib import Path

from ...calc.refusal import Refusal
from ...firmware.sheets.text import MAX_BYTES
from ...firmware.types import Opener
from . import workbook_worker

_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")
_TIMEOUT_S = 15


def _as_text(data: bytes, sheet: str | None) -> bytes:
    too_large = Refusal("workbook_too_large", high=workbook_worker.MOST_CELLS)
    # -P keeps this folder off the path, where its types.py and html.py would hide Python's own.
    command = [sys.executable, "-P", workbook_worker.__file__, json.dumps([sheet, MAX_BYTES])]
    quiet = os.environ | {"RUST_BACKTRACE": "0"}
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=_TIMEOUT_S, env=quiet
        )
    except subprocess.TimeoutExpired:
        raise too_large
    if done.returncode:
        last = done.stderr.decode("utf-8", "replace").strip()
        if any(sign in last.lower() for sign in ("memory", "capacity overflow")):
            raise too_large
        raise Refusal("bad_workbook", text=last.rpartition("\n")[2][:200])
    answer: dict[str, str] = json.loads(done.stdout)
    if "text" in answer:
        return answer["text"].encode("utf-8")
    if answer["refusal"] == "ask_sheet":
        raise Refusal("ask_sheet", known=answer["detail"])
    raise Refusal("bad_workbook", text=answer["detail"]) if answer["detail"] else too_large


def opener(path: Path, sheet: str | None = None) -> Opener:
    """A function that opens the file as text, whatever its name says it is."""
    with path.open("rb") as file:
        data = file.read(MAX_BYTES + 1)  # read once, so that a pipe will do as well
    if len(data) <= MAX_BYTES and data[:4] in _SIGNATURES:
        data = _as_text(data, sheet)
    return lambda: io.BytesIO(data)
