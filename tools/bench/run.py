"""Runs each benchmark in a fresh MicroPython, and prints the table: `make bench`."""

import json
import shutil
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from .. import runtimes
from ..cli.common import print_columns
from ..release import bundle

# Name: what is measured, and the target.
TARGETS: dict[str, tuple[str, str, float]] = {
    "scan": ("Scan of 16 gauges at 19 200 baud / wire time", "≤", 1.15),
    "dead": ("The same with 4 dead / with none dead", "≤", 1.0),
    "reductions": ("1 000 reductions: scalar time / ulab time", "≥", 10),
    "lookup": ("Look-up, 30 000 rows / 3 000", "≤", 1.3),
    "import": ("Import, 30 000 rows / 3 000", "≤", 12),
    "step": ("Longest event-loop step, a collection aside / full redraw", "≤", 1.0),
    "redraw": ("Pixels redrawn per update, %", "≤", 10),
    "still": ("Pixels redrawn when nothing changed, %", "≤", 0),
    "heap": ("Heap without screens, KB", "≤", 1536),
    "heap_links": ("The same with every link on, KB", "≤", 2560),
    "scan_links": ("A cycle with every link on and in use / with none", "≤", 1.15),
    "heap_screens": ("Heap with screens, KB", "≤", 2560),
}
# The same, for the estimates on an ESP32-S3. With no sign there is no target.
ON_THE_CHIP: dict[str, tuple[str, str, float]] = {
    "start_relays": ("Start, to the relays, s", "≤", 5),
    "start_screen": ("Start, to its progress bar, s", "", 0),
    "start_figures": ("Start, to the first masses on the screen, s", "≤", 10),
    "stall": ("Longest stall from then on, hourly records included, s", "≤", 0.3),
    "longest_cycle": ("Longest cycle, with the wire, the screen and the scrub, s", "", 0),
    "hourly_cycle": ("Longest cycle with an hourly record, s", "", 0),
    "compute_still": ("Computing a scan of 16 still tanks, s", "", 0),
    "compute_changing": ("The same with every input changing, s", "", 0),
    "cycle_still": ("The whole cycle of 16 still tanks, the wire aside, s", "≤", 0.4),
    "cycle_changing": ("The same with every input changing, s", "≤", 0.4),
    "tap_tank": ("A tap, to the tank's screen, s", "≤", 0.1),
    "tap_new_form": ("The same for the first tank of its form, s", "≤", 0.1),
    "tap_unkept": ("The same if its page has not been built ahead, s", "", 0),
    "tap_overview": ("A tap, to the overview, s", "≤", 0.1),
    "tap_trend": ("A month's trend, s", "≤", 0.5),
    "table": ("Import of 1 800 rows, s", "≤", 2),
    "verification": ("Verification, for each 400 cases, s", "≤", 15),
    "balance_day": ("A day's balance, s", "", 0),
    "balance_month": ("A month's balance, up to now, s", "≤", 5),
    "balance_past": ("A past month's balance, s", "≤", 5),
    "web_tanks": ("The web view's figures of all the tanks, s", "", 0),
    "web_trend": ("Its trend of a month, s", "", 0),
    "web_shift": ("A shift report as a page, s", "", 0),
    "web_balance": ("A month's balance as a page, s", "", 0),
    "web_inventory": ("A first inventory, drawn up and as a page, s", "", 0),
}
_ANYWHERE = ("speed.bus", "speed.tables", "screens.heap", "links.all_on")
_FULL_IMAGE = ("speed.arithmetic", "screens.drawing", "screens.steps")
_ESTIMATES = ("waits.scans", "waits.taps", "waits.long_work", "waits.web")
_HEAPS = {"waveshare_43b": "3M", "waveshare_5b": "5M"}  # as docs/reference/boards.md works them out
_ROUNDS, _START_ROUNDS = 5, 15  # a start is short, so the PC's unsteady pace shows more in it

# The tools are not in a bundle, so they are read from here. The stopwatch must run before the
# package is imported, so it is loaded under its folder's name, and then given the package's.
_PREAMBLE = """
import asyncio, sys
sys.path.append({root!r})
from tools.bench import chip, flash
for name in [name for name in sys.modules if name.startswith("tools")]:
    sys.modules["tankpanel." + name] = sys.modules[name]
    sys.modules[name].__name__ = "tankpanel." + name
"""
_RUN = """
chip.watch.start()
sys.path.insert(0, home)
import slots
slots.activate()
from tankpanel.tools.bench import {module}
asyncio.run({name}(folder))
"""

Results = dict[str, tuple[float, str]]


def _run(binary: str, name: str, place: Path, built: Path, heap: str = "6M") -> Results:
    """With the compiled firmware, as on a board. `place` is a folder, or an image of the flash."""
    script = _PREAMBLE.format(root=str(runtimes.ROOT))
    if place.is_file():
        script += f"flash.mount({str(place)!r})\nfolder = home = flash.ROOT\n"
    else:
        script += f"folder, home = {str(place)!r}, {str(built)!r}\n"
    script += _RUN.format(module=name.split(".")[0], name=name)
    rows = map(json.loads, runtimes.micropython(binary, script, heap=heap).splitlines())
    return {key: (value, note) for key, value, note in rows}


def _on_a_copy(binary: str, name: str, place: Path, built: Path, heap: str = "6M") -> Results:
    with tempfile.TemporaryDirectory(dir=place.parent) as scratch:
        copy = Path(scratch, "copy")
        (shutil.copyfile if place.is_file() else shutil.copytree)(place, copy)
        return _run(binary, name, copy, built, heap)


def _month_old_image(binary: str, image: Path, built: Path) -> None:
    script = _PREAMBLE.format(root=str(runtimes.ROOT))
    runtimes.micropython(binary, script + f"flash.make({str(image)!r}, {str(built)!r})")
    for name in ("depot.commission", "waits.month"):
        _run(binary, name, image, built)


def _estimate(binary: str, image: Path, built: Path, names: Sequence[str], heap: str) -> Results:
    """The median of several rounds."""
    rounds: dict[str, list[float]] = {}
    notes = {}
    for name in names:
        for key, (value, notes[key]) in _on_a_copy(binary, name, image, built, heap).items():
            rounds.setdefault(key, []).append(value)
    return {
        key: (statistics.median(found), f"{min(found):.3g} to {max(found):.3g} {notes[key]}")
        for key, found in rounds.items()
    }


def _print(title: str, targets: dict[str, tuple[str, str, float]], results: Results) -> None:
    rows = []
    for name, (what, sign, target) in targets.items():
        value, note = results.get(name, (None, "needs MICROPYTHON=/path with LVGL and ulab"))
        figure, verdict = "—", "not run"
        if value is not None:
            met = value <= target if sign == "≤" else value >= target
            figure, verdict = f"{value:.2f}", "" if not sign else "met" if met else "MISSED"
        rows.append((what, figure, f"{sign} {target}" if sign else "", verdict, str(note)))
    print(f"\n{title}")
    print_columns(rows)
    sys.stdout.flush()


def main(full_image: str | None) -> None:
    binary = full_image or str(Path(sys.executable).with_name("micropython"))
    results: Results = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder, built, image = (Path(scratch, name) for name in ("depot", "bundle", "flash"))
        bundle.build("linux", built)
        _run(binary, "depot.commission", folder, built)
        for name in _ANYWHERE + (_FULL_IMAGE if full_image else ()):
            results |= _on_a_copy(binary, name, folder, built)
        _print("On this machine", TARGETS, results)
        if full_image:
            _month_old_image(binary, image, built)
        for board, heap in _HEAPS.items():
            names = ("starting.running",) * _START_ROUNDS + _ESTIMATES * _ROUNDS
            names = names if full_image else ()
            results = _estimate(binary, image, built, names, heap)
            _print(f"Estimates for {board}, with {heap}B of heap", ON_THE_CHIP, results)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
