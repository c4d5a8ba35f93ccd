"""A change of settings meets a scan, at every await of each. The scan sees the old or the new."""

import asyncio

from host_tests.device.check_protection import save_backup
from host_tests.device.rig import PLAIN_SAMPLE, PLAIN_TANK, POINTS, near
from tankpanel.firmware.backups import backup
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.sim.farm import SimulatedTank


def _amending(key, name, *values):
    return lambda rig, turn: rig.panel.editor.amend(key, **{name: values[turn]})


def _second_tank(rig, turn):
    texts = dict(PLAIN_TANK, name="T3", address="3", high_high_mm="9000")
    return rig.panel.editor.change({"tank/3": None if turn else texts})


def _table(rig, turn):
    rows = "0:0 10000:1000" if turn else "0:0 5000:500 10000:1000"
    return rig.panel.setup.set_table("tank/1", inline_table(rows))


def _sample(rig, turn):
    return rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, water_pct=str(turn)))


def _product(rig, turn):
    product = {"standard": "r50", "group": "crude", "usual_least_kgm3": str(700 + turn)}
    return rig.panel.editor.change({"product/Urals": product})


async def _restore(rig, turn):
    if turn:
        await backup.restore(rig.panel, rig.saved)
    else:
        await rig.panel.editor.amend("tank/1", name="T9")


# Each kind of change goes there in turn 0 and back in turn 1. None moves tank 1's mass.
KINDS = {
    "name": _amending("tank/1", "name", "T9", "T1"),
    "limit": _amending("tank/1", "high_high_mm", "8000", "9000"),
    "constant": _amending("tank/1", "table_error_pct", "0.2", "0.1"),
    "address": _amending("tank/1", "address", "4", "1"),
    "typed_value": _amending("manual/1", "temp_c", "30", "31"),
    "line": _amending("panel", "baud", "9600", "19200"),
    "relay": _amending("panel", "relay_high_high", "2", "1"),
    "tanks": _second_tank,
    "table": _table,
    "sample": _sample,
    "product": _product,
    "restore": _restore,
}


def _watch_judging(rig):
    """Each time that the alarms are judged, every tank must be that of the stored settings."""
    panel, judge, judged = rig.panel, rig.panel.annunciator.watching, []

    def watch():
        assert sorted(panel.scanner.tanks) == sorted(map(int, panel.settings.names("tank")))
        for tank in panel.tanks():
            assert tank.texts == panel.settings.sections[f"tank/{tank.number}"]
            assert tank.live.given["table_error_pct"] == tank.settings["table_error_pct"]
            assert tank.live.given["water_pct"] == panel.settings.lab(tank.number)["water_pct"]
        near(rig.result()["gross_kg"], "400000", "1")
        yield from judge()
        judged.append(rig.board.relays[:])

    panel.annunciator.watching = watch
    return judged


async def _meet(first, second, turns):
    """Start `second` when `first` has had so many turns. Returns whether `first` still ran."""
    task = asyncio.create_task(first())
    for _ in range(turns):
        await asyncio.sleep(0)
    was_running = not task.done()
    await second()
    await task
    return was_running


async def sweep(rig, kind):
    """Returns the number of moments that were tried."""
    for number in (1, 2):
        await rig.plain(number, high_high_mm="9000")
    for address in (3, 4):
        rig.devices[address] = SimulatedTank(10000, 5000, 803.6, POINTS)
        rig.devices[address].temp_c = 20
    rig.saved, judged, tried = save_backup(rig), _watch_judging(rig), 0

    def change():
        rig.log_in("installer") if not tried % 50 else rig.panel.access.touch()
        return KINDS[kind](rig, tried % 2)

    def cycle():
        return rig.run(1)

    for order in ((cycle, change), (change, cycle)):
        turns, was_running = 0, True
        while was_running:
            for _ in range(2):  # there and back
                was_running = await _meet(order[0], order[1], turns)
                tried += 1
            turns += 1
    assert len(judged) == tried and judged == [[True, True]] * tried
    assert [r for r in rig.records("alarms") if r.get("alarm") == "high_high"] == []
    return tried


async def check_renaming_a_tank_during_a_scan_keeps_its_relay(rig):
    assert await sweep(rig, "name") > 20


async def check_a_new_address_is_read_before_its_tank_is_judged(rig):
    assert await sweep(rig, "address") > 20
