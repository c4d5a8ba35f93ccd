"""Long runs: `soak FOLDER DAYS` and `taps FOLDER COUNT`. Each prints what it measured, as JSON."""

import asyncio
import gc
import json
import os
import sys

from host_tests.device.rig import Rig
from tankpanel.calc import methods
from tankpanel.calc.fixed import ONE
from tankpanel.firmware.links import registers
from tankpanel.firmware.records import journal
from tankpanel.hal.modbus.server import respond
from tankpanel.tools.sim.farm import FAULTS

_STEP_S = 30


class Dice:
    """The same throws on every runtime."""

    def __init__(self, seed):
        self._state = seed

    def below(self, count):
        self._state = (self._state * 6364136223846793005 + 1442695040888963407) % (1 << 64)
        return (self._state >> 33) % count


def heap():
    gc.collect()
    return gc.mem_alloc() if hasattr(gc, "mem_alloc") else 0


async def _shift_work(rig, dice, tanks, step):
    """Every four hours a transfer opens, to close three hours on, while the bus misbehaves."""
    phase, number = step % 480, step // 480 % len(tanks) + 1
    tank, transfers = tanks[number - 1], rig.panel.transfers
    if phase in (20, 380):
        rig.log_in("operator")
    if phase == 20:
        await rig.panel.setup.enter_lab(number, {"density_kgm3": "800", "density_temp_c": "20"})
        transfers.open(number, {"kind": "receipt" if tank.level_mm < 5000 else "dispatch"})
        tank.rate_mm_s = 1 if tank.level_mm < 5000 else -1
    elif phase == 120:
        tank.rate_mm_s = 0
    elif phase == 380:
        assert transfers.close(number)["result"]["gross_kg"] == "240000"
        rig.panel.annunciator.acknowledge()
    if phase == 350:
        for each in tanks:
            each.fault = ""
    elif 30 < phase < 340 and not dice.below(8):
        tanks[dice.below(len(tanks))].fault = (
            FAULTS[dice.below(len(FAULTS))] if dice.below(2) else ""
        )


async def soak(folder, days):
    journal.RETENTION.update(snapshots=(6, 12), tickets=(2, 3), alarms=(10, 20))  # roll over daily
    rig, dice, good, heaps = Rig(folder), Dice(1), 0, []
    tanks = []
    for number in range(1, 5):
        tanks.append(await rig.plain(number, high_mm="7000", leak_lh="100"))
    for step in range(days * 86_400 // _STEP_S):
        await _shift_work(rig, dice, tanks, step)
        await rig.run(1, _STEP_S)
        number = step % len(tanks) + 1
        reply = respond(
            bytes((4, number * 100 >> 8, number * 100 & 255, 0, 100)),
            lambda a, b: registers.read(rig.panel, a, b),
        )
        for index, tank in enumerate(tanks, 1):
            if rig.quality(index) not in ("invalid", "stale"):
                good += 1
                assert abs(rig.result(index)["gross_kg"] - int(tank.level_mm) * 80 * ONE) < ONE, (
                    step
                )
        gross = int.from_bytes(reply[58:62], "big")
        assert gross == (1 << 31 if reply[3] >= 5 else int(tanks[number - 1].level_mm) * 80)
        if (step + 1) * _STEP_S % 86_400 == 0:
            heaps.append(heap())
    assert rig.panel.journal.logs["snapshots"].first() > 1 and "leak" not in rig.active()
    tickets = rig.panel.journal.logs["tickets"].count
    return {
        "good": good,
        "tickets": tickets,
        "heaps": heaps,
        "uptime_days": rig.clock.uptime_ms() // 86_400_000,
    }


def _load_what_loads_on_demand():
    """So that code which is first opened late in the run is not taken for a leak."""
    from tankpanel.ui import screens

    for name in (
        "sheets.calibration",
        "sheets.records",
        "configuration.makers",
        "links.mqtt",
        "links.veeder",
        "links.web",
    ):
        __import__("tankpanel.firmware." + name)
    for name in methods.NAMES:
        methods.find(name)
    for name in os.listdir(screens.__file__.rpartition("/")[0]):
        if name.endswith(".py") and not name.startswith("_"):
            getattr(screens, name[:-3])


def _empty_the_kept_pages():
    """They are a cache of bounded size, and how full it is depends on the last taps."""
    from tankpanel.ui.toolkit import stage

    stage.forget()
    for screen in stage._screens[:-1]:
        screen.obj.clean()
        screen.taps = []


async def taps(folder, count):
    from host_tests.device import inspection
    from host_tests.device.driver import Driver

    d, dice, titles, heaps, widgets = Driver(folder), Dice(2), set(), [], []
    tanks = []
    await d.demo()
    d.stick.write("t.csv", (b"level mm;volume l\n0;0\n9000;50000\n",))
    await d.start()
    _load_what_loads_on_demand()
    for tap in range(count):
        d.inspecting = not tap % 10
        if tap % 500 == 0:
            d.log_in("metrologist") if dice.below(4) else d.panel.access.log_out()
        if tap % 5 == 0:
            await d.scan()
        targets = [obj for obj, target in inspection.visible() if target is obj]
        assert len(targets) > 0, d.texts()
        titles.add(d.app.page.header.title.text)
        if dice.below(10):
            await d._press(targets[dice.below(len(targets))])
        else:
            await d.touch(dice.below(800), dice.below(480))
        if (tap + 1) % (count // 10) == 0:
            for _ in range(40):  # there is always a way home
                if not d.app.page.can_go_back:
                    break
                await d.tap("discard" if d.t("discard") in d.texts() else "←")
            assert not d.app.page.can_go_back, d.texts()
            d.app.remembered.clear()  # half-typed calculations are data, not a leak
            if d.t.language != "ru":  # the two languages differ in size
                await d.tap("RU")
            d._inspector._widths = {}
            await d.tap("menu")
            has_banner = bool(d.panel.alarms.listed() or d.panel.scanner.trials)
            widgets.append(len(inspection.visible()) - 4 * has_banner)
            _empty_the_kept_pages()
            heaps.append(heap())
            tanks.append(len(d.panel.tanks()))
    await d.stop()
    return {"screens": len(titles), "widgets": widgets, "heaps": heaps, "tanks": tanks}


def run(name, folder, amount):
    return asyncio.run({"soak": soak, "taps": taps}[name](folder, int(amount)))


if __name__ == "__main__":
    print(json.dumps(run(*sys.argv[1:])))
