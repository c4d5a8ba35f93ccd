"""Runs `host_tests.device.decade`, follows its archives, and times the panel in two of its years.

It takes TANKS DAYS. MICROPYTHON names the runtime in which the times are estimated.
"""

import json
import shutil
import statistics
import sys
import tempfile
from pathlib import Path

from host_tests.support import runtimes
from tankpanel.tools.reports.chain import Chain
from tankpanel.ui.text.words import Words

_ROUNDS = 5
# The code is loaded first, since that takes the same time in any year.
_TIMING = """
import asyncio, json
from tankpanel.tools.bench import chip, flash
from tankpanel.firmware import jobs, panel
from host_tests.device.rig import POINTS
from tankpanel.firmware.archives import Archive
from tankpanel.firmware.balance import journal
from tankpanel.calc.fixed import ONE
from tankpanel.firmware.records import State
from tankpanel.hal.files import Files
from tankpanel.hal.flash import FlashFiles
from tankpanel.hal.memory import prepare_to_run
from tankpanel.tools.sim.board import SimulatedBoard, VirtualClock
from tankpanel.tools.sim.farm import SimulatedTank

async def timed(name, work, found):
    reads = flash.device.reads
    chip.watch.start()
    await work()
    found[name + "_s"], found[name + "_reads"] = chip.watch.seconds(), flash.device.reads - reads

async def main():
    prepare_to_run()
    flash.mount({image!r})
    clock, found, panels = VirtualClock({now} + 60), dict(), []
    board = SimulatedBoard(FlashFiles("/flash/data"), clock)
    for state in map(State, panel.Panel(board).journal.last("snapshots")["states"]):
        level_mm = state.value("level_mm") // ONE
        board.devices[state.tank] = SimulatedTank(10000, level_mm, 803.6, POINTS)
        board.devices[state.tank].temp_c = 20

    async def start():
        panels.append(panel.Panel(board))
        await panels[0].cycle()

    async def hours():
        for _ in range(6):
            clock.advance(3_600_000)
            await panels[0].cycle()

    async def month():
        for count, _ in enumerate(journal.balance(panels[0], {now} - 30 * 86400, None)):
            if not count % 16:
                board.tidy_heap()

    if {archives}:
        await start()
        jobs.finish(panels[0].access.log_in("installer", "2222"))
        jobs.finish(jobs.finish(Archive(panels[0]).plan(7)).move(Files({image!r} + "-stick")))
        flash.device._file.flush()
        return
    for name, work in (("start", start), ("six_hours", hours), ("", month), ("month", month)):
        await timed(name, work, found)
    print(json.dumps(found))

asyncio.run(main())
"""


def times(folder, year, now):
    """Just after an archive: the medians of an ESP32-S3's seconds, and of the flash's reads."""

    def run(image, archives):
        script = _TIMING.format(image=str(image), now=now, archives=archives)
        return runtimes.unix(runtimes.BEST, "-c", script, heap="5M")

    archived = shutil.copyfile(folder / f"year-{year}", folder / "archived")
    run(archived, True)
    rounds = [
        json.loads(run(shutil.copyfile(archived, folder / "copy"), False)) for _ in range(_ROUNDS)
    ]
    names = sorted(name for name in rounds[0] if not name.startswith("_"))
    return {name: round(statistics.median(each[name] for each in rounds), 2) for name in names}


def judge(folder, said):
    *years, ending = map(json.loads, said.splitlines())
    chain = Chain(sorted(folder.glob("stick/*.tpx")), Words("en"))
    assert not chain.problems and not any(chain.repeated.values()), (chain.problems, chain.repeated)
    assert list(map(list, chain.lost["tickets"])) == ending["lost_tickets"]
    for kind, count in ending["counts"].items():
        held, lost = (sum(b - a + 1 for a, b in n[kind]) for n in (chain.held, chain.lost))
        assert held + lost == count
        print(f"{kind}: {count} given, {held} held once, {lost} named as lost")
    print(len(list(folder.glob("stick/archive-*"))), "archives")
    for figures in (years[min(1, len(years) - 1)], years[min(9, len(years) - 1)]):
        print(figures, times(folder, (figures["day"] + 364) // 365, figures["now"]))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        output = runtimes.unix(
            runtimes.UNIX, "-m", "host_tests.device.decade", scratch, *sys.argv[1:]
        )
        judge(Path(scratch), output)
