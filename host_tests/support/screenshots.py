"""Saves the reference pages' pictures into the folder that it is given, and the guides' in theirs.

With `--all`, it saves only the scenarios' pictures, but in both languages, themes and sizes.
"""

import asyncio
import itertools
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pypdfium2

from host_tests.device import scenarios
from host_tests.device.rig import Rig
from host_tests.manual import reader
from host_tests.support import big_depot
from tankpanel.tools.cli.main import main as command
from tankpanel.tools.sim import png
from tankpanel.ui.text.words import LANGUAGES

REFERENCE_LOOK = ("en", "day", 800)
IN_THE_REFERENCE = "overview-16 trend adjustments registers table-question ticket-internal"
EVERY_LOOK = [(a, b, c) for a in ("ru", "en") for b in ("day", "night") for c in (800, 1024)]


def shoot(folder, everything, look, scenario):
    def save(name, display):
        if everything or name in IN_THE_REFERENCE.split():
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


def shoot_guide(language, guide):
    with tempfile.TemporaryDirectory() as folder:
        reader.read(language, guide, folder, takes_pictures=True)


def main(folder, everything):
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        jobs = [
            pool.submit(shoot, folder, everything, look, scenario)
            for look in (EVERY_LOOK if everything else [REFERENCE_LOOK])
            for scenario in scenarios.ALL
        ]
        if not everything:
            guides = itertools.product(LANGUAGES, reader.GUIDES)
            jobs += [pool.submit(shoot_guide, language, guide) for language, guide in guides]
        for job in jobs:
            job.result()
    shoot_papers(folder)


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--all" in sys.argv)
