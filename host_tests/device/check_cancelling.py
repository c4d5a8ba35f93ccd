"""Long work is cancelled at each of its pauses in turn. It leaves nothing half done."""

import asyncio

from host_tests.device.check_protection import save_backup
from host_tests.device.rig import Rig, near
from tankpanel.calc.calibration import Table
from tankpanel.firmware import jobs
from tankpanel.firmware.backups import backup
from tankpanel.firmware.exports import media
from tankpanel.firmware.movements.recent import Recent
from tankpanel.tools.sim import demo

# 100 m² like the plain table, with rows enough to be stored in several writes.
LONG_TABLE = Table(range(0, 10_000_001, 5000), range(0, 1_000_001, 500), 10**6)


def cut_short(make_job):
    """Close a new job after none of its steps, after one, and so on. It yields after each."""
    steps = 0
    while True:
        job = make_job()
        try:
            for _ in range(steps):
                next(job)
        except StopIteration:
            return
        job.close()
        yield steps
        steps += 1


async def cancelled(work, turns):
    """Cancel work after so many turns of the loop. Returns False if it had ended by then."""
    task = asyncio.create_task(work)
    for _ in range(turns + 1):
        await asyncio.sleep(0)
    was_running = not task.done()
    task.cancel()
    try:
        await task
    except asyncio.CancelledError:
        pass
    return was_running


async def check_a_trend_that_is_left_while_it_loads_loses_and_doubles_no_transfer(rig):
    tank = await rig.plain()
    early = Recent(rig.panel.log("tickets"))  # it meets the tickets as new ones
    for number in range(4):
        rig.panel.transfers.open(1, {"kind": "dispatch"})
        await rig.pump(tank, 4900 - 100 * number)
        rig.panel.transfers.close(1)
    expected = sorted([(each["opened"], each["time"], 0) for each in rig.records("tickets")])
    assert len(expected) == 4
    for recent in (early, Recent(rig.panel.log("tickets"))):
        assert len(list(cut_short(lambda: recent.spans(1, 0)))) >= 4  # noqa: B023
        assert sorted(jobs.finish(recent.spans(1, 0))) == expected


async def check_two_readers_of_the_latest_transfers_double_none(rig):
    tank = await rig.plain()
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    await rig.pump(tank, 4900)
    rig.panel.transfers.close(1)
    recent = Recent(rig.panel.log("tickets"))
    paused = recent.spans(1, 0)
    next(paused)
    assert len(jobs.finish(recent.spans(1, 0))) == len(jobs.finish(paused)) == 1


async def check_a_cancelled_write_leaves_no_part_of_a_file(rig):
    await rig.plain()
    before = sorted(rig.files.walk())
    for _ in cut_short(lambda: rig.panel.blobs.put_table(LONG_TABLE)):
        assert sorted(rig.files.walk()) == before
    for _ in cut_short(lambda: media.write(rig.stick, "x.csv", [b"x" * 5000] * 5)):
        assert not rig.stick.exists("x.csv")


async def check_a_cancelled_login_is_no_wrong_guess(rig):
    await rig.plain()
    access = rig.panel.access
    for _ in range(8):
        job = access.log_in("operator", demo.PINS["operator"])
        next(job)
        job.close()
    assert access.pins["operator"]["failures"] == 0
    rig.log_in("operator")


async def check_a_cancelled_change_is_in_effect_whole_or_not_at_all(rig):
    for number in (1, 2):
        await rig.plain(number)
    panel, turns = rig.panel, 0
    while await cancelled(panel.editor.amend("tank/2", name=f"N{turns}"), turns):
        assert panel.tank(2).texts == panel.settings.sections["tank/2"]
        near(rig.result(2)["gross_kg"], "400000", "1")
        assert not (panel.editor.lock.locked() or panel.scanner.lock.locked())
        turns += 1
    assert turns > 4 and panel.tank(2).settings["name"] == f"N{turns}"


async def check_a_cancelled_restore_leaves_the_unit_as_it_was_or_restored(rig):
    tank = await rig.plain()
    await rig.panel.setup.set_table("tank/1", LONG_TABLE)
    opener, turns = save_backup(rig), 0
    spare = Rig(rig.files.root + "-spare")
    spare.devices[1], spare.clock.slice_us = tank, 0  # a job pauses after every step
    while not spare.panel.tanks():
        await cancelled(backup.restore(spare.panel, opener), turns)
        assert len(spare.panel.tanks()) == len(spare.panel.settings.names("tank"))
        for name in spare.files.walk():
            if name.startswith(("tables/", "params/")):
                assert spare.files.read(name) == rig.files.read(name), name
            assert spare.panel.tanks() or not name.startswith("history-2"), name
        turns += 1
    await spare.run(1)
    near(spare.result()["gross_kg"], "400000", "1")
    assert turns > 10 and spare.panel.storage_problems() == []
