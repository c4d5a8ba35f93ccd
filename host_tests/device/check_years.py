"""Growing old: the accounts of days, what is exported, archives, and time zones.

On the plain tank every millimetre is 0.1 m³ and 80 kg. The rig begins at 08:00, as a day does.
"""

import json

from host_tests.device.check_corrections import HEAVIER, correct
from host_tests.device.check_depot import masses, transfer
from host_tests.device.check_operations import REASON, internal
from host_tests.device.check_records import audited
from host_tests.device.rig import PLAIN_SAMPLE, refused
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.archives import Archive
from tankpanel.firmware.balance import day_files, journal
from tankpanel.firmware.balance.lines import SUMMED
from tankpanel.firmware.balance.reckoning import draw_up
from tankpanel.firmware.exports.export_reader import ExportReader
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.movements.product_change import change_product
from tankpanel.firmware.records import KINDS
from tankpanel.firmware.storage.log import Log
from tankpanel.hal.files import Files
from tankpanel.ui.text import exports, tickets
from tankpanel.ui.text.words import Words
from tankpanel.ui.web import api

DAY_S = 86400


async def begin(rig, count=1, **settings):
    """Returns the time of the first hourly record that has every tank, at the start of a day."""
    for number in range(1, count + 1):
        await rig.plain(number, lab_valid_h="8760", **settings)
    await to_morning(rig)
    return rig.clock.now()


async def to_morning(rig, closes_books=True, step_h=4):
    """On to 08:00, with fewer records than one an hour."""
    while True:
        await rig.run(1, 3600 * step_h - (rig.clock.now() - 5 * 3600) % (3600 * step_h))
        if rig.clock.now() % DAY_S // 3600 == 5:
            break
    if closes_books:
        jobs.finish(rig.panel.days.catch_up())
    rig.log_in("installer")


def roll_off(rig, keep):
    log = rig.panel.log("snapshots")
    while log.can_retire(keep):
        log.retire()


def balance(rig, since, until=None):
    return jobs.finish(journal.balance(rig.panel, since, until))


def _same(summed, direct):
    """The bound's parts are stored to 0.1 kg."""
    for lines in ("tanks", "products"):
        assert len(summed[lines]) == len(direct[lines])
    for ours, theirs in zip(*[n["tanks"] + n["products"] + [n["depot"]] for n in (summed, direct)]):
        for name in SUMMED + ("name", "product", "finding"):
            assert ours[name] == theirs[name], (name, ours["name"], ours[name], theirs[name])
        assert abs(ours["bound_kg"] - theirs["bound_kg"]) <= 2 * ONE, (ours, theirs)
    for ours, theirs in zip(summed["tanks"], direct["tanks"]):
        assert sorted(ours["remarks"]) == sorted(theirs["remarks"]), (ours["remarks"], theirs)
    return True


async def check_a_month_is_balanced_after_its_hourly_records_have_gone(rig):
    since, tank = await begin(rig), rig.devices[1]
    for day in range(30):
        if day < 15:
            tank.level_mm -= 5  # 400 kg, which is too slow to be a movement
            await rig.run(1, 3600)
        await transfer(rig, 1, tank.level_mm + (500 if day % 2 else -400))
        await to_morning(rig)
    roll_off(rig, 24)
    assert rig.panel.log("snapshots").first() > 140
    line = balance(rig, since)["tanks"][0]
    figures = masses(line, "opening", "received", "dispatched", "unaccounted", "closing")
    assert figures[0] == 400_000 and figures[4] == 514_000
    assert figures[1:4] == [600_000, 480_000, -6000], figures
    assert (line["finding"], len(line["run"])) == ("loss", 31), "each day, and now"
    later = balance(rig, since + 15 * DAY_S + 3600, since + 20 * DAY_S)
    assert later["opening"]["time"] == since + 15 * DAY_S
    assert masses(later["depot"], "received", "unaccounted") == [120_000, 0]
    assert later["depot"]["remarks"] == []
    assert "span_shortened" in balance(rig, since - 9 * DAY_S)["depot"]["remarks"]

    for name in rig.files.walk("history-1/days")[1:2]:
        rig.files.remove(name)
    assert "days_lacking" in balance(rig, since)["depot"]["remarks"]
    for name in rig.files.walk("history-1/days"):
        rig.files.remove(name)
    found = balance(rig, since)
    assert all("span_shortened" in line["remarks"] for line in found["tanks"] + [found["depot"]])


async def _busy_days(rig):
    """Every kind of event, some of them across the start of a day."""
    panel, devices = rig.panel, rig.devices
    await transfer(rig, 1, 6000, document_kg="81000")
    await internal(rig, 500, 490)
    await to_morning(rig)
    await panel.setup.enter_lab(1, HEAVIER)
    panel.transfers.open(2, {"kind": "dispatch"})
    await rig.pump(devices[2], 5000)
    await to_morning(rig)
    await rig.pump(devices[2], 4500)
    rig.log_in("installer")
    panel.transfers.close(2)
    await panel.setup.tie(1, "level", 5488 * ONE)
    devices[3].fault = "silent"
    await rig.run(3)
    devices[3].level_mm -= 4
    await to_morning(rig)
    await to_morning(rig)
    devices[3].fault = ""
    await rig.run(30, 10)
    rig.log_in("installer")
    await change_product(panel, 2, "B", dict(PLAIN_SAMPLE, density_kgm3="820"), {})
    await to_morning(rig)
    await rig.pump(devices[1], 5200)
    await rig.run(30, 60)
    await to_morning(rig)
    await transfer(rig, 3, 4000)
    await rig.run(2, 3600)


async def check_the_accounts_of_days_add_up_to_the_balance_of_their_hours(rig):
    since = await begin(rig, 3, product="A")
    await _busy_days(rig)
    for start, until in ((since, None), (since + 8 * 3600, since + 5 * DAY_S + 4 * 3600)):
        summed = jobs.finish(rig.panel.days.bookkeeper().balance(start, until))
        assert _same(summed, jobs.finish(draw_up(journal.PanelBooks(rig.panel), start, until)))
    found = balance(rig, since)
    assert masses(found["tanks"][2], "unaccounted") == [-320], "lost while its gauge was silent"
    assert masses(found["depot"], "transit") == [-800]
    rig.boot()
    await rig.run(1)
    roll_off(rig, 1)
    assert _same(balance(rig, since), found)


async def check_a_late_correction_reaches_the_account_of_its_day(rig):
    since = await begin(rig)
    await transfer(rig, 1, 6000)
    await transfer(rig, 1, 5500)
    for _ in range(3):
        await to_morning(rig)
    correct(rig, "cancel", 2, REASON, role="installer")
    for _ in range(2):  # before the day is drawn up again, and after
        assert masses(balance(rig, since)["depot"], "dispatched", "unaccounted") == [0, -40_000]
        jobs.finish(rig.panel.days.catch_up())
    for _ in range(5):
        await to_morning(rig)
    roll_off(rig, 1)
    line = balance(rig, since)["depot"]
    assert masses(line, "received", "unaccounted") == [80_000, -40_000] and not line["remarks"]
    correct(rig, "cancel", 1, REASON, role="installer")
    for _ in range(2):
        line = balance(rig, since)["depot"]
        assert masses(line, "received") == [80_000] and line["remarks"] == ["corrected_later"]
        jobs.finish(rig.panel.days.catch_up())


async def check_a_torn_account_is_made_again_and_old_ones_give_way(rig):
    since = await begin(rig)
    for _ in range(3):
        await to_morning(rig)
    name = rig.files.walk("history-1/days")[-1]
    rig.files.write(name, (rig.files.read(name)[:-40],))
    await to_morning(rig)
    await to_morning(rig)
    roll_off(rig, 1)
    line = balance(rig, since)["tanks"][0]
    assert (len(line["run"]), line["remarks"]) == (6, [])
    files = day_files.DayFiles(rig.files, "history-1")
    files.add(dict(files.newest(), day=7 + day_files.KEPT_DAYS))
    assert rig.files.exists(name)
    files.add(dict(files.newest(), day=8 + day_files.KEPT_DAYS))
    assert not rig.files.exists(name)


def _problems(rig):
    rig.panel.history.settle()
    return rig.panel.storage.problems()


async def check_tickets_that_nobody_has_exported_do_not_go_unseen(rig):
    await rig.plain()
    log = rig.panel.log("tickets")

    def add(last):
        while log.count < last:
            log.append({"time": 1}, log.count < last - 1)

    add(3999)
    assert _problems(rig) == []
    add(4000)
    assert _problems(rig) == [("export_due", "")]
    rig.panel.history.retention.note_exported(20)
    assert _problems(rig) == []
    add(5050)
    assert _problems(rig) == [("unexported", "history-1/tickets № 21–50"), ("export_due", "")]
    assert audited(rig, "loss_found")[-1][0][1:] == ["unexported", None, _problems(rig)[0][1]]
    export = Export(rig.panel, ["tickets"])
    assert sum([len(chunk) for chunk in export.chunks()])
    export.note_delivered()
    rig.panel.annunciator.acknowledge()
    add(5200)
    assert _problems(rig) == []


class _Filling(Files):
    free = 8 << 20

    def _space(self):
        return self.free, 12 << 20


async def check_a_filling_flash_asks_for_an_archive_while_there_is_still_room(rig):
    rig.files = _Filling(rig.files.root)
    rig.boot()
    await rig.plain()
    for _ in range(1000):
        rig.panel.audit.log.append({"time": 1, "event": "changed"}, True)
    for rig.files.free, expected in ((1_500_000, []), (1_400_000, [("archive_due", "")])):
        await rig.run(1, 3600)
        assert _problems(rig) == expected


async def old_records(rig, days=9):
    """Over 50 audit entries, and for each of three days a ticket and other settings."""
    since = await begin(rig)
    for day in range(days):
        for _ in range(8):
            rig.panel.history.record("installer", "changed", [])
        if day < 3:
            await rig.panel.editor.amend("tank/1", high_mm=str(9000 + day))
            await transfer(rig, 1, 5100 + 100 * day)
        await to_morning(rig, False, 2)
    await rig.run(2, 7 * DAY_S // 2 + 60)
    rig.log_in("installer")
    return since


def archive(rig, stick=None):
    planned = jobs.finish(Archive(rig.panel).plan(7))
    return planned, jobs.finish(planned.move(stick or rig.stick))


class _Spoiling(Files):
    def write(self, name, chunks, append=False):
        Files.write(self, name, [chunk.replace(b"5100", b"5101") for chunk in chunks], append)


async def check_old_records_leave_only_for_an_archive_that_reads_back(rig):
    since = await old_records(rig)
    panel, before = rig.panel, rig.files.walk("history-1/snapshots")
    await refused("archive_unverified", lambda: archive(rig, _Spoiling(rig.stick.root + "2")))
    rig.log_in("operator")
    await refused("login_needed", lambda: archive(rig))
    assert rig.files.walk("history-1/snapshots") == before and not audited(rig, "archived")
    rig.log_in("installer")
    moved, name = archive(rig)
    assert moved.spans == {"snapshots": [1, 96], "audit": [1, 50]}
    with rig.stick.open(name) as file:
        found = ExportReader(file)
        assert len(list(found.records())) == 146 and not found.faults
    for kind, (_, last) in moved.spans.items():
        assert next(iter(panel.log(kind).records()))["prev"] == found.heads[kind]
        assert panel.log(kind).first() == last + 1
    assert ["archive", "code", None, found.code] in audited(rig, "archived")[0]
    assert len(rig.files.names("params")) == 3, "those of the tickets, which have stayed"
    await refused("nothing_to_archive", lambda: archive(rig))
    rig.boot()
    await rig.run(1)
    jobs.finish(rig.panel.scrub.round())
    assert rig.panel.storage.problems() == []
    assert masses(balance(rig, since)["depot"], "received", "unaccounted") == [24_000, 0]
    assert not Export(rig.panel, KINDS).missing


class _Full(Files):
    is_full = True

    def write(self, name, chunks, append=False):
        if self.is_full:
            raise OSError(28)
        Files.write(self, name, chunks, append)

    def remove(self, name):
        self.is_full = self.is_full and not self.exists(name)
        Files.remove(self, name)


async def check_a_panel_whose_flash_is_full_can_still_be_archived(rig):
    await old_records(rig)
    rig.files = _Full(rig.files.root)
    rig.boot()
    rig.log_in("installer")
    await refused("storage_failed", lambda: rig.panel.setup.enter_lab(1, HEAVIER))
    archive(rig)
    await rig.panel.setup.enter_lab(1, HEAVIER)
    rig.boot()
    jobs.finish(rig.panel.scrub.round())
    assert rig.panel.log("audit").first() == 51 and rig.panel.storage.losses() == []


async def check_two_records_with_one_number_are_told(rig):
    await rig.plain()
    other = Log(rig.files, "history-1/audit", 50, None)
    rig.panel.history.record("installer", "changed", [])
    number = other.append({"time": 1, "event": "changed", "changes": []})["n"]
    jobs.finish(rig.panel.scrub.round())
    assert rig.panel.storage.problems() == [("doubled", f"history-1/audit № {number}")]


def _shown(rig):
    """The tickets' times of closing on the screen, in a file and on the web."""
    t, panel = Words("en"), rig.panel
    screen = [tickets.times(t, n, n, panel.record_time)[1][1] for n in rig.records("tickets")]
    text = b"".join(exports.Sheet(t, panel, "tickets").chunks()).decode("utf-8")
    rows = [row.split(";") for row in text.split("\r\n")[1:-1]]
    web = json.loads(b"".join(api.tickets(panel, 0)))["tickets"][::-1]
    return (
        [line[11:22] for line in screen],
        [row[1][11:16] + " " + row[-1].strip('"') for row in rows],
        [each["utc_offset_s"] for each in web],
    )


async def check_a_record_keeps_its_time_zone(rig):
    await rig.plain()
    await transfer(rig, 1, 5100)
    rig.log_in("installer")
    await rig.panel.editor.amend("panel", utc_offset_h="5")
    await transfer(rig, 1, 5200)
    correct(rig, "amend", 1, {"vehicle": "V"}, REASON)
    times = ["08:00 UTC+3", "10:00 UTC+5", "08:00 UTC+3"]
    assert _shown(rig) == (times, times, [10_800, 18_000])
