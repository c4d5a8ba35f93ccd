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
TARGETS = {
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
ON_THE_CHIP = {
    "start_screen": ("Start, to its progress bar, s", "", 0),
    "start_relays": ("Start, to the relays, s", "≤", 4),
    "start": ("Start, to the overview, s", "≤", 4),
    "start_figures": ("Start, to the first masses, s", "", 0),
    "start_relays_wire": ("With 16 gauges' time on the wire: to the relays, s", "", 0),
    "start_wire": ("The same, to the overview, s", "", 0),
    "start_figures_wire": ("The same, to the first masses, s", "", 0),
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
    "balance_month": ("A month's balance, s", "", 0),
}
_ANYWHERE = ("speed.bus", "speed.tables", "screens.heap", "links.all_on")
_FULL_IMAGE = ("speed.arithmetic", "screens.drawing", "screens.steps")
_ESTIMATES = (
    "chip.start",
    "chip.start_on_the_wire",
    "waits.scans",
    "waits.taps",
    "waits.long_work",
)
_ROUNDS = 5

Results = dict[str, tuple[float, str]]


def _run(binary: str, name: str, folder: Path, slot: Path) -> Results:
    """With the compiled firmware, as on a board."""
    script = f"import asyncio, sys\nsys.path.insert(0, {str(slot)!r})\n"
    script += f"from tankpanel.tools.bench import chip, {name.split('.')[0]}\n"
    script += f"asyncio.run({name}({str(folder)!r}))"
    rows = map(json.loads, runtimes.micropython(binary, script, heap="6M").splitlines())
    return {key: (value, note) for key, value, note in rows}


def _on_a_copy(binary: str, name: str, folder: Path, slot: Path) -> Results:
    with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
        return _run(binary, name, shutil.copytree(folder, Path(scratch, "copy")), slot)


def _estimate(binary: str, folder: Path, slot: Path, names: Sequence[str]) -> Results:
    """The median of several rounds."""
    rounds: dict[str, list[float]] = {}
    for name in list(names) * _ROUNDS:
        for key, (value, _) in _on_a_copy(binary, name, folder, slot).items():
            rounds.setdefault(key, []).append(value)
    return {
        key: (statistics.median(values), f"for an ESP32-S3; {min(values):.3g} to {max(values):.3g}")
        for key, values in rounds.items()
    }


def main(full_image: str | None) -> None:
    binary = full_image or str(Path(sys.executable).with_name("micropython"))
    results: Results = {}
    with tempfile.TemporaryDirectory() as scratch:
        folder, slot = Path(scratch, "depot"), Path(scratch, "slot")
        bundle.build("linux", Path(scratch))
        shutil.copytree(runtimes.ROOT / "tools", slot / "tankpanel/tools")
        _run(binary, "depot.commission", folder, slot)
        for name in _ANYWHERE + (_FULL_IMAGE if full_image else ()):
            results |= _on_a_copy(binary, name, folder, slot)
        if full_image:
            _run(binary, "waits.month", folder, slot)
            results |= _estimate(binary, folder, slot, _ESTIMATES)
    rows = []
    for name, (what, sign, target) in (TARGETS | ON_THE_CHIP).items():
        value, note = results.get(name, (None, "needs MICROPYTHON=/path with LVGL and ulab"))
        figure, verdict = "—", "not run"
        if value is not None:
            met = value <= target if sign == "≤" else value >= target
            figure, verdict = f"{value:.2f}", "" if not sign else "met" if met else "MISSED"
        rows.append((what, figure, f"{sign} {target}" if sign else "", verdict, str(note)))
    print_columns(rows)


if __name__ == "__main__":
    main(sys.argv[1] if sys.argv[1:] else None)
