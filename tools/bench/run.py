"""Runs each benchmark in a fresh MicroPython, and prints the table: `make bench`."""

import json
import shutil
import sys
import tempfile
from pathlib import Path

from .. import runtimes
from ..cli.common import print_columns

# Name: what is measured, and the target.
TARGETS = {
    "scan": ("Scan of 16 gauges at 19 200 baud / wire time", "≤", 1.15),
    "dead": ("The same with 4 dead / with none dead", "≤", 1.0),
    "reductions": ("1 000 reductions: scalar time / ulab time", "≥", 10),
    "update": ("One tank's update / scalar single path", "≤", 5),
    "lookup": ("Look-up, 30 000 rows / 3 000", "≤", 1.3),
    "import": ("Import, 30 000 rows / 3 000", "≤", 12),
    "step": ("Longest event-loop step / full redraw", "≤", 1.0),
    "redraw": ("Pixels redrawn per update, %", "≤", 10),
    "still": ("Pixels redrawn when nothing changed, %", "≤", 0),
    "heap": ("Heap without screens, KB", "≤", 768),
    "heap_screens": ("Heap with screens, KB", "≤", 2560),
}
_ANYWHERE = ("speed.bus", "speed.tables", "screens.heap")
_FULL_IMAGE = ("speed.arithmetic", "screens.drawing", "screens.steps")


def _run(binary: str, name: str, folder: str) -> list[list[object]]:
    script = "import gc\ngc.threshold(256 * 1024)\n" * name.startswith("screens")  # as main.py does
    script += f"import asyncio\nfrom tankpanel.tools.bench import {name.split('.')[0]}\n"
    output = runtimes.micropython(binary, script + f"asyncio.run({name}({folder!r}))", heap="4M")
    return [json.loads(line) for line in output.splitlines()]


def main(full_image: str | None) -> None:
    binary = full_image or str(Path(sys.executable).with_name("micropython"))
    results: dict[object, list[object]] = {}
    with tempfile.TemporaryDirectory() as scratch:
        _run(binary, "depot.commission", scratch + "/start")
        for name in _ANYWHERE + (_FULL_IMAGE if full_image else ()):
            shutil.copytree(scratch + "/start", f"{scratch}/{name}")
            results |= {row[0]: row[1:] for row in _run(binary, name, f"{scratch}/{name}")}
    rows = []
    for name, (what, sign, target) in TARGETS.items():
        value, note = results.get(name, (None, "needs MICROPYTHON=/path with LVGL and ulab"))
        if isinstance(value, int | float):
            met = value <= target if sign == "≤" else value >= target
            rows.append(
                (what, f"{value:.2f}", f"{sign} {target}", "met" if met else "MISSED", str(note))
            )
        else:
            rows.append((what, "—", f"{sign} {target}", "not run", str(note)))
    print_columns(rows)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
