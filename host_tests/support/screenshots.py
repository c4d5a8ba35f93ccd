"""Saves the manual's pictures from the scenarios into the folder that it is given.

With `--all`, it saves every picture in both languages, both themes and both sizes.
"""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

from host_tests.device import scenarios
from tankpanel.tools.sim import png

MANUAL = {
    ("en", "day", 800): (
        "overview tank-1 working ticket alarm alarm-lines trend setup table registers"
        " case doubt network table-question comparison overview-16 ticket-short balance"
        " proof-test update-question budget adjustments instruments transfer-regular"
        " ticket-internal ticket-corrected depot-table handover inventory archive-question replace-steps"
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


def main(folder, everything):
    folder.mkdir(parents=True, exist_ok=True)
    with ProcessPoolExecutor(max_tasks_per_child=1) as pool:
        for job in [
            pool.submit(shoot, folder, everything, look, scenario)
            for look in (EVERY_LOOK if everything else MANUAL)
            for scenario in scenarios.ALL
        ]:
            job.result()


if __name__ == "__main__":
    main(Path(sys.argv[1]), "--all" in sys.argv)
