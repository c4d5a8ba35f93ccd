"""Saves the manual's pictures from the scenarios into the folder that it is given.

With `--all`, it saves every picture in both languages, both themes and both sizes.
"""

import asyncio
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pypdfium2

from host_tests.device import scenarios
from host_tests.device.rig import Rig
from host_tests.support import big_depot
from tankpanel.tools.cli.main import main as command
from tankpanel.tools.sim import png

MANUAL = {
    ("en", "day", 800): (
        "overview tank-1 working ticket alarm alarm-lines trend setup table registers"
        " case doubt network table-question comparison overview-16 ticket-short balance"
        " proof-test update-question budget adjustments instruments transfer-regular"
        " ticket-internal ticket-corrected depot-table handover archive-question replace-steps"
        " inventory site-changes commissioning-tank"
    ),
    ("ru", "day", 800): "tank-1 overview laboratory",
    ("ru", "night", 800): "tank-3",
}
EVERY_LOOK = [(a, b, c) for a in ("ru", "en") for b in ("day", "night") for c in (800, 1024)]


def shoot(folder, everything, look, scenario):
    def save(name, display):
        if everything or name in MANUAL[look].split():
            suffix = "-".join(map(str, look if everything else look[:1]))
            png.save(folder / f"{name}-{suffix}.png", png.to_rgb(display.pixels, display.size))

    with tempfile.TemporaryDirectory() as data:
        scenarios.play(scenario, data, *look, on_shot=save)


def shoot_papers(folder):
    """The first pages of two PDF files."""
    with tempfile.TemporaryDirectory() as scratch:
        asyncio.run(big_depot.a_day(Rig(scratch)))
        command(["export", "--data", scratch + "/data", scratch + "/all.tpx"])
        for name, words in (
            ("act-ru", "ticket --number 2 --lang ru"),
            ("inventory-en", "inventory"),
        ):
            command([*words.split(), scratch + "/all.tpx", "--report", scratch + "/p.pdf"])
            page = pypdfium2.PdfDocument(Path(scratch, "p.pdf").read_bytes())[0].render(1.5)
            page.to_pil().quantize(16).save(folder / f"paper-{name}.png", optimize=True)


def main(folder, everything):
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        for job in [
            pool.submit(shoot, folder, everything, look, scenario)
            for look in (EVERY_LOOK if everything else MANUAL)
            for scenario in scenarios.ALL
        ]:
            job.result()
    shoot_papers(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--all" in sys.argv)
