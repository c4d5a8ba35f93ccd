"""Damages every stored file in every way, and fills the disk at every write: FOLDER [SEEDS].

What must survive is worked out from the bytes that were left, not by the firmware's own reader.
"""

import asyncio
import sys

from host_tests.device.media import FAULTS, Dice, Medium, lines_of
from host_tests.device.power_cuts import restart
from host_tests.device.rig import Rig, near, no_self_test
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.backups import backup
from tankpanel.firmware.configuration.drafts import Draft
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.records import KINDS, journal
from tankpanel.firmware.storage import lines
from tankpanel.firmware.storage.memo import Memo
from tankpanel.firmware.supervision import Supervisor
from tankpanel.firmware.verification import inline_table, reference
from tankpanel.ui.text import exports
from tankpanel.ui.text.words import Words

LEVELS = {1: 5000, 2: 5000}
WORDS = Words("en")
MASSES = {1: "400000", 2: "600000"}
GAUGING = {"standard": "r50", "group": "crude", "table": "T2", "level_mm": "5000", "temp_c": "20"}
GAUGING.update({"density_kgm3": "800", "density_temp_c": "20"})


class Quick:
    """Short segments, so that each log has several; and no self-test."""

    def __enter__(self):
        self._kept = dict(journal.RETENTION), reference.self_testing
        journal.RETENTION.update(
            {"tickets": (3, 5000), "snapshots": (3, 2160), "alarms": (8, 2000)}
        )
        reference.self_testing = no_self_test

    def __exit__(self, *_):
        journal.RETENTION.update(self._kept[0])
        reference.self_testing = self._kept[1]


def start(rig):
    """All that a real start opens, and the draft that an installer would."""
    restart(rig)
    panel = rig.panel
    supervisor = Supervisor(rig.board, panel.settings, panel.health, panel.annunciator, None, {})
    looks = Memo(rig.files, "display", panel.health)
    return supervisor, looks, Draft(rig.files, "tank/1", panel.health.ledger)


async def transfer(rig, number, level_mm):
    rig.panel.access.touch()
    kind = "receipt" if level_mm > rig.devices[number].level_mm else "dispatch"
    rig.panel.transfers.open(number, {"kind": kind})
    await rig.pump(rig.devices[number], level_mm, 15)
    return rig.panel.transfers.close(number)


async def work(rig):
    """A panel that has one of every stored file."""
    for number in LEVELS:
        await rig.plain(number, high_high_mm="5200", delay_s="0")
    panel = rig.panel
    panel.links.change("web", {"web": "yes"})
    await transfer(rig, 2, 4900)
    await panel.setup.set_table("tank/2", inline_table("0:0 10000:1500"))
    await panel.setup.set_table("car/62", inline_table("0:0 3000:73"))
    for number, level_mm in ((1, 5250), (2, 5000), (1, 4800), (1, 5000)):
        await transfer(rig, number, level_mm)
    panel.calculations.save(jobs.finish(panel.calculations.run("tank", GAUGING)))
    await rig.run(4, 3600)
    rig.devices[2].level_mm = 3000  # a leap, for a standing doubt
    await rig.run(5)
    rig.devices[2].level_mm = 5000
    await rig.run(70)
    supervisor, looks, draft = start(rig)
    supervisor.crashes.append({"task": "scan", "trace": "…"})
    looks.keep({"language": "en", "theme": "day"})
    draft.put(0, 0)
    await rig.run(2)
    rig.panel.transfers.open(2, {"kind": "receipt"})
    await rig.run(1)


def targets(saved):
    """Each file; both copies of each document; and each folder."""
    names = sorted(saved)
    both = [(name, name[:-1] + "b") for name in names if name.endswith(".a")]
    folders = sorted({name.rpartition("/")[0] for name in names} - {"", "history-1"})
    return [(name,) for name in names] + both, folders


def exported(rig):
    export = Export(rig.panel, KINDS)
    return export, evidence.Evidence(lines_of(b"".join(export.chunks())))


async def examine(rig, saved, left, unreadable):
    """`left` has what can still be read of each damaged file."""
    for number, level_mm in LEVELS.items():
        rig.devices[number].level_mm = level_mm
    start(rig)
    panel = rig.panel
    await rig.run(1)
    jobs.finish(panel.scrub.round())
    await rig.run(1)
    told = panel.storage.problems()

    def is_hurt(name):  # a line end alone is no loss
        return name in left and saved[name].rstrip(b"\n") not in (left[name] or b"")

    assert bool(told) == ("storage" in rig.active())
    for name in left:
        where = name.rpartition("/")[0] if name.endswith(".log") else name.partition(".")[0]
        whole = all(line[:-1] in (left[name] or b"") for line in lines_of(saved[name]))
        remade = name.startswith("params") and left[name] is None and rig.files.exists(name)
        if is_hurt(name) and not (name.endswith(".log") and whole or remade):
            assert any(what.split(" ")[0] == where for _, what in told), ("not told", told)

    has_settings = not (is_hurt("settings.a") and is_hurt("settings.b"))
    assert len(panel.tanks()) == 2 * has_settings and rig.board.relays[0] == has_settings
    measuring = [t.number for t in panel.tanks() if not is_hurt("tables/" + t.settings["table"])]
    for tank in panel.tanks():
        if tank.number in measuring:
            near(rig.result(tank.number)["gross_kg"], MASSES[tank.number], "0.5")
        else:
            assert rig.quality(tank.number) == "invalid"

    export, found = exported(rig)
    blob_hurt = any(is_hurt(name) for name in left if name.startswith(("tables", "params")))
    for kind in KINDS:
        names = [name for name in sorted(saved) if name.startswith("history-1/" + kind + "/")]
        stored = [(name, line) for name in names for line in lines_of(saved[name])]
        lost = [
            lines.unpack(line)["n"]
            for name, line in stored
            if line[:-1] not in (left.get(name, line) or b"")
        ]
        numbers = [record["n"] for record in found.logs[kind]]
        assert [n for n in range(1, len(stored) + 1) if n not in numbers] == lost, (kind, numbers)
        gaps = [n for each, a, b in found.gaps if each == kind for n in range(a, b + 1)]
        assert gaps == lost and panel.log(kind).count >= len(stored), (kind, gaps, lost)
        sheet = exports.Sheet(WORDS, panel, kind)
        assert b"".join(sheet.chunks()) and bool(sheet.missing) == bool(lost or not has_settings)
        for record in found.logs[kind]:
            try:
                assert not found.differences(record)
            except Refusal:
                assert blob_hurt and export.missing
    assert all(fault.code == "records_lost" for fault in found.faults), found.faults
    if has_settings:
        assert b"".join(backup.chunks(panel))

    if 1 in measuring:  # a new ticket has a new number, and an overfill still drops the relay
        issued = sum(saved[name].count(b"\n") for name in saved if "/tickets/" in name)
        ticket = await transfer(rig, 1, 5250)
        assert ticket["n"] > issued >= 5 and not rig.board.relays[0], (ticket["n"], issued)
    rig.files.bad.clear()
    now = [rig.files.read(name) for name in rig.files.walk()]
    for name, data in left.items():
        kept = saved[name] if unreadable else data
        assert not kept or not is_hurt(name) or any(kept in each for each in now), "overwritten"


async def damage(rig, seeds, share=(0, 1)):
    """Returns how many cases were tried. `share` takes every so-manieth of them."""
    files = rig.files
    await work(rig)
    saved = files.snapshot()
    for kind in ("settings", "access", "alarms", "doubts", "rests", "ledger", "key", "display"):
        assert kind + ".a" in saved, kind
    groups, folders = targets(saved)
    cases = [(names, fault, seed) for names in groups for fault in FAULTS for seed in range(seeds)]
    cases += [((folder,), fault, 0) for folder in folders for fault in ("unlisted", "removed")]
    cases = [c for c in enumerate(cases) if c[0] % share[1] == share[0]]
    for index, (names, fault, seed) in cases:
        files.bad.clear()
        files.revert(saved)
        dice = Dice(1000 * index + seed)
        inside = [name for name in saved if name.startswith(names[0] + "/")]
        if fault == "removed":
            left = {name: files.spoil(name, "deletion", dice) for name in inside}
        elif fault == "unlisted":
            files.bad.update(dict.fromkeys(inside + [names[0]]))
            left = dict.fromkeys(inside, b"")
        else:
            left = {name: files.spoil(name, fault, dice) for name in names}
        try:
            await examine(rig, saved, left, fault in ("unreadable", "unlisted"))
        except Exception:
            print("in", names, fault, seed, file=sys.stderr)
            raise
    return len(cases)


async def _busy_hour(rig):
    """A dispatch, two movements that nobody opened, and a new setting: 4 000 kg out in all."""
    panel, tank = rig.panel, rig.devices[1]

    def attempt(action):
        try:
            action()
        except Refusal as refusal:
            assert refusal.code in ("storage_failed", "no_transfer"), refusal

    attempt(lambda: panel.transfers.open(1, {"kind": "dispatch"}))
    await rig.pump(tank, 4850)
    attempt(lambda: panel.transfers.close(1))
    for level_mm in (5250, 4950):
        await rig.pump(tank, level_mm)
        await rig.run(3, 700)
        assert rig.board.relays[0] == (level_mm < 5200)
    near(rig.result()["gross_kg"], "396000", "0.5")
    try:
        panel.access._role, panel.access._touched_ms = "installer", rig.clock.uptime_ms()
        await panel.editor.amend("tank/1", high_mm="5100")
    except Refusal as refusal:
        assert refusal.code == "storage_failed"
    await rig.run(1)


async def fill(rig, restarted):
    """The disk is full from each write in turn until the hour is over. Returns how many."""
    files = rig.files
    await rig.plain(high_high_mm="5200", delay_s="0")
    await rig.run(3, 700)
    saved, step = files.snapshot(), 0
    while True:
        files.revert(saved)
        rig.devices[1].level_mm = 5000
        rig.clock.advance(3_600_000 - rig.clock.now() % 3600 * 1000)
        restart(rig)
        files.writes_left = step
        await rig.run(1)
        await _busy_hour(rig)
        was_full, files.full, files.writes_left = files.full, False, None
        if not was_full:
            return step
        assert "storage" in rig.active(), step
        if restarted:
            restart(rig)
        await rig.run(4, 15)
        await rig.run(8, 700)
        running = rig.panel.transfers.current(1)
        restart(rig)
        await rig.run(1)
        if running:
            assert running["kind"] == "dispatch", step
            rig.panel.transfers.close(1)
        results = [ticket["result"] for ticket in rig.records("tickets")]
        moved = [int(r["gross_kg"]) * (1 if r["direction"] == "receipt" else -1) for r in results]
        assert sum(moved) == -4000, (step, moved)
        assert restarted or running or sum(map(abs, moved)) >= 44_000, (step, moved)
        problems = [p for p in rig.panel.storage.problems() if p[0] != "repaired"]
        assert not problems, (step, problems)
        export, found = exported(rig)
        assert not export.missing and not found.faults, step
        assert not any(found.differences(r) for log in found.logs.values() for r in log)
        step += 1


def run(folder, name, *arguments):
    with Quick():
        rig = Rig(folder, Medium(folder + "/data"))
        return asyncio.run((damage if name == "damage" else fill)(rig, *arguments))


if __name__ == "__main__":
    _folder, _seeds = sys.argv[1], int((sys.argv[2:] or [1])[0])
    print(run(_folder + "/damage", "damage", _seeds), "kinds of damage")
    for _restarted in (False, True):
        print(run(f"{_folder}/fill-{_restarted}", "fill", _restarted), "full disks")
