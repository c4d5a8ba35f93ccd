"""Losses and how they are told, a clock that cannot be trusted, and the sense of history."""

from host_tests.device.campaign import transfer
from host_tests.device.check_protection import save_backup, spoil
from host_tests.device.media import Medium, lines_of
from host_tests.device.power_cuts import restart
from host_tests.device.rig import PLAIN_SAMPLE, PLAIN_TANK, Rig, near, refused
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.backups import backup
from tankpanel.firmware.exports import export_file, media
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.links import registers
from tankpanel.firmware.records import KINDS
from tankpanel.firmware.storage import lines
from tankpanel.firmware.storage.health import RESERVE_BYTES
from tankpanel.firmware.storage.log import Log
from tankpanel.firmware.verification import inline_table

TICKETS = "history-1/tickets/000000001.log"


def on_medium(rig):
    return Rig(rig.files.root + "-m", Medium(rig.files.root + "-m/data"))


async def five_tickets(rig):
    await rig.plain()
    for level_mm in (5100, 5000, 5100, 5000, 5100):
        await transfer(rig, 1, level_mm)
    await rig.run(1)


def audited(rig, event):
    return [e["changes"] for e in rig.panel.audit.log.records() if e["event"] == event]


async def check_a_loss_is_told_once_audited_and_its_numbers_stay_used(rig):
    await five_tickets(rig)
    data = rig.files.read(TICKETS)
    kept = len(b"".join(lines_of(data)[:3]))
    rig.files.write(TICKETS, (data[:kept], bytes(len(data) - kept)))
    restart(rig)
    await rig.run(1)
    assert rig.panel.storage.problems() == [("lost", "history-1/tickets № 4–5")]
    assert rig.panel.storage_problems() == [("damaged", "history-1/tickets")]
    restart(rig)
    await rig.run(1)
    assert rig.active() == ["storage"], "a restart is no acknowledgement"
    rig.panel.annunciator.acknowledge()
    await rig.run(1)
    assert (await transfer(rig, 1, 5000))["n"] == 6
    restart(rig)
    jobs.finish(rig.panel.scrub.round())
    await rig.run(1)
    assert rig.active() == [] and rig.panel.storage.losses()
    assert audited(rig, "loss_found") == [[["storage", "lost", None, "history-1/tickets № 4–5"]]]
    assert rig.records("tickets")[-1]["prev"] == lines.checksum_of(lines_of(data)[-1])


async def check_without_the_ledger_damage_counts_as_all_that_it_could_hold(rig):
    await five_tickets(rig)
    data, saved = rig.files.read(TICKETS), rig.files.walk()
    for damaged in (
        data[:-1500] + bytes(1500),
        bytes(len(data)),
        data[:-9] + b"\xff" * 9,
        data[:-9],
    ):
        for name in rig.files.walk():
            if name not in saved or name.startswith(("ledger", "key", "rests")):
                rig.files.remove(name)
        rig.files.write(TICKETS, (damaged,))
        restart(rig)
        await rig.run(1)
        assert "storage" in rig.active()
        assert 5 < (await transfer(rig, 1, rig.devices[1].level_mm + 100))["n"] <= 16
        assert rig.files.read(TICKETS) == damaged


async def check_every_single_flip_costs_at_most_its_own_record(rig):
    log = Log(rig.files, "log", 9, None)
    for value in range(3):
        log.append({"v": value})
    data = rig.files.read("log/000000001.log")
    for at in range(len(data)):
        for byte in (data[at] ^ 1 << at % 8, 10):
            rig.files.write("log/000000001.log", (data[:at], bytes([byte]), data[at + 1 :]))
            hit = None if data[at] in (10, byte) else data[:at].count(b"\n")
            found = [record["v"] for record in Log(rig.files, "log", 9, None).records()]
            assert found == [value for value in range(3) if value != hit], (at, byte, found)


async def check_a_new_storage_fault_sounds_again(rig):
    await five_tickets(rig)
    spoil(rig.files, "tables/" + rig.panel.tank(1).settings["table"], b"TPT", b"TPU")
    restart(rig)
    await rig.run(1)
    rig.panel.annunciator.acknowledge()
    await rig.run(1)
    assert all(alarm.acknowledged for alarm in rig.panel.alarms.listed())
    spoil(rig.files, TICKETS, b"receipt", b"reCeipt")
    jobs.finish(rig.panel.scrub.round())
    await rig.run(1)
    assert [a.kind for a in rig.panel.alarms.listed() if not a.acknowledged] == ["storage"]


async def check_the_patrol_writes_again_what_is_still_in_memory(rig):
    await five_tickets(rig)
    tank = rig.panel.tank(1)
    names = ["settings.a", "settings.b", "key.a", "key.b", "params/" + tank.checksum]
    names.append("tables/" + tank.settings["table"])
    for name in names:
        rig.files.write(name, (b"decayed",))
    jobs.finish(rig.panel.scrub.round())
    assert [code for code, _ in rig.panel.storage.problems()] == ["repaired"] * 4
    assert len(rig.files.walk("damaged")) == len(names)
    panel_id = rig.panel.key.panel_id
    restart(rig)
    await rig.run(1)
    near(rig.result()["gross_kg"], "408000", "0.5")
    assert rig.panel.key.panel_id == panel_id


async def check_settings_of_a_later_release_do_not_stop_the_start(rig):
    await rig.plain()
    stored = lines.unpack(rig.files.read("settings.a"))
    stored["data"]["sections"]["tank/1"]["roof_kg"] = "900"
    for copy in ("settings.a", "settings.b"):
        rig.files.write(copy, (lines.pack(stored),))
    restart(rig)
    await rig.run(1)
    assert rig.panel.storage.problems() == [("newer_format", "settings")]
    assert not any(rig.board.relays) and b"roof_kg" in rig.files.read("settings.a")


async def check_deleted_pins_do_not_open_the_panel(rig):
    await rig.plain()
    for copy in ("access.a", "access.b"):
        rig.files.remove(copy)
    rig.boot()
    assert rig.panel.access.commissioned()
    await refused("damaged", lambda: rig.log_in("operator"))


async def check_a_movement_on_a_full_disk_gets_its_ticket_and_its_own_time(rig):
    rig = on_medium(rig)
    tank = await rig.plain()
    rig.files.full = True
    await rig.pump(tank, 4000)
    await rig.run(3, 700)
    ended = rig.clock.now()
    await rig.run(60, 3600)
    assert dict(rig.panel.storage.waiting())["history-1/tickets"] == 1
    rig.files.full = False
    await rig.run(2, 61)
    (ticket,) = rig.records("tickets")
    assert ticket["result"]["gross_kg"] == "80000" and ticket["time"] <= ended
    assert len(rig.records("snapshots")) == 1 + 48
    assert rig.panel.storage.problems() == [("dropped", "history-1/snapshots")]


async def check_retention_fits_the_room_and_keeps_the_reserve(rig):
    rig = on_medium(rig)
    await five_tickets(rig)
    await rig.run(24, 3600)  # until the trend has its file
    retention, log = rig.panel.history.retention, rig.panel.log("snapshots")
    assert retention.days(1) == 90
    rig.files.quota = 10**7
    rig.files.quota += RESERVE_BYTES + 128 * 1024 + 30_000 - rig.files.free_bytes()
    await rig.run(1, 3600)
    promised = retention.days(1)
    assert promised == (26 + 30_000 // len(lines.pack(log.newest))) // 24 == 5
    await rig.run(24 * 8, 3600)
    assert promised - 1 <= (log.count - log.first() + 1) // 24 <= promised
    assert rig.panel.storage.problems() == [("shortened", log.folder)]
    restart(rig)
    assert jobs.finish(rig.panel.log("snapshots").verify()) == log.count

    rig.files.write("something-else", (bytes(rig.files.free_bytes() - 100_000),))
    await rig.run(3, 3600)
    assert rig.panel.log("snapshots").count == log.count and rig.panel.log("tickets").first() == 1
    restart(rig)
    await rig.run(1)
    await refused(
        "storage_failed", lambda: rig.panel.setup.set_table("tank/1", inline_table("0:0 9:9"))
    )
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
    assert (await transfer(rig, 1, 5000))["n"] == 6
    assert ("space_low", "") in rig.panel.storage.problems()


async def check_a_dead_clock_marks_records_and_keeps_their_order(rig):
    await five_tickets(rig)
    right = rig.clock.now()
    for _ in range(2):  # each start begins at the same wrong time
        rig.clock.set(946_684_800)
        restart(rig)
        await rig.run(3, 1500)
        restart(rig)
        await rig.run(1)
        ticket = await transfer(rig, 1, rig.devices[1].level_mm - 100)
        assert ticket["untimed"] and ticket["opened_untimed"] and "clock" in rig.active()
    rig.panel.site_time.set(right + 86_400)
    await rig.run(1)
    assert "untimed" not in await transfer(rig, 1, 5100) and "clock" not in rig.active()
    assert [bool(r.get("untimed")) for r in rig.records("snapshots")] == [False] + [True] * 6 + [
        False
    ]
    orders = [[r["order"] for r in rig.panel.log(kind).records()] for kind in KINDS]
    assert all(each == sorted(each) for each in orders)
    assert len({order for each in orders for order in each}) == sum(map(len, orders))
    assert jobs.finish(rig.panel.journal.trend(1, "level_mm", 2)) == [None, 4900 * ONE]


async def check_a_clock_that_goes_back_by_itself_is_not_trusted(rig):
    await rig.plain()
    right = rig.clock.now()
    rig.clock.set(right - 7200)
    await rig.run(4, 3600)
    restart(rig)
    await rig.run(1)
    assert "clock" in rig.active(), "passing its old time does not make it right"
    assert registers.read(rig.panel, 8, 2) == bytes(4)
    assert audited(rig, "clock_stepped") == [[["clock", "time", right + 3600, right - 3600]]]
    rig.panel.site_time.set(right - 86_400)  # whoever sets it may set it back
    restart(rig)
    await rig.run(1)
    assert "clock" not in rig.active()
    rig.clock.set(right - 40 * 86_400)  # as a Linux panel with no battery starts
    restart(rig)
    await rig.run(1)
    assert "clock" in rig.active()
    rig.clock.set(right)  # and finds its time server
    await rig.run(1)
    assert "clock" not in rig.active()


async def check_a_restore_keeps_a_newer_sample_and_brings_back_no_manual_value(rig):
    await rig.plain()
    await rig.panel.editor.change({"manual/1": {"temp_c": "5"}})
    opener = save_backup(rig)
    await rig.panel.editor.change({"manual/1": None})
    rig.panel.site_time.set(rig.clock.now() - 86_400)  # so the newer sample has the older time
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="850"))
    await rig.plain(2)
    for settings_lost in (False, True):
        for copy in ("settings.a", "settings.b") * settings_lost:
            spoil(rig.files, copy, b"crude", b"crudE")
        restart(rig)
        plan = jobs.finish(backup.plan(rig.panel, jobs.finish(backup.Backup(opener).verify())))
        assert (plan.kept, plan.undone, plan.removed) == (["T1"], [], ["T2"] * (not settings_lost))
        await backup.restore(rig.panel, opener)
        await rig.run(1)
        near(rig.result()["gross_kg"], "425000", "0.5")
        assert "manual/1" not in rig.panel.settings.sections


async def check_a_sample_is_not_given_to_another_tank_by_a_restore(rig):
    await rig.plain()
    opener = save_backup(rig)
    await rig.run(3, 3600)
    restart(rig)
    await rig.panel.setup.remove_tank(1)
    tank = await rig.plain(name="Other")
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="850"))
    await rig.run(2, 3600)
    assert (
        jobs.finish(rig.panel.journal.trend(1, "gross_kg", 6)) == [None] * 4 + [425_000 * ONE] * 2
    )
    restart(rig)
    plan = jobs.finish(backup.plan(rig.panel, jobs.finish(backup.Backup(opener).verify())))
    assert (plan.kept, plan.undone) == ([], ["Other"]) and tank
    await backup.restore(rig.panel, opener)
    assert (
        jobs.finish(rig.panel.journal.trend(1, "gross_kg", 6)) == [400_000 * ONE] * 4 + [None] * 2
    )


async def check_a_new_tank_of_the_same_name_and_number_has_no_past(rig):
    await rig.plain()
    await rig.run(2, 3600)
    restart(rig)
    await rig.panel.editor.amend("tank/1", name="Renamed")
    assert None not in jobs.finish(rig.panel.journal.trend(1, "level_mm", 3))
    await rig.panel.setup.remove_tank(1)
    await rig.plain(name="Renamed")
    restart(rig)
    assert jobs.finish(rig.panel.journal.trend(1, "level_mm", 3)) == [None] * 3


async def check_the_seal_holds_a_name_to_its_tank(rig):
    await rig.plain(1)
    await rig.plain(2)
    await rig.panel.setup.set_table("tank/2", inline_table("0:0 10000:1500"))
    rig.board.set_seal(True)
    first, second = (rig.panel.tank(number).texts for number in (1, 2))
    swapped = {"tank/1": dict(first, name="T2"), "tank/2": dict(second, name="T1")}
    await refused("sealed", lambda: rig.panel.editor.change(swapped))
    await rig.panel.editor.amend("tank/1", name="Aside")
    restart(rig)
    await refused("sealed", lambda: rig.panel.editor.amend("tank/2", name="T1"))
    await rig.panel.editor.amend("tank/1", name="T1")
    assert rig.panel.calculations.table_checksum("T1") == first["table"]
    rig.board.set_seal(False)
    await rig.panel.editor.change(swapped)
    assert PLAIN_TANK["name"] == rig.panel.tank(2).settings["name"]


async def check_a_seal_found_changed_at_a_start_is_audited_once(rig):
    rig = on_medium(rig)
    await rig.plain()
    for closed, forgotten in ((True, False), (False, False), (True, True), (False, True)):
        rig.board.set_seal(closed)
        for name in ("ledger.a", "ledger.b", "key.a", "key.b") * forgotten:  # as the first release
            rig.files.remove(name)
        for _ in range(2):
            rig.boot()
            await rig.run(1)
    found = [[["seal", "found_at_start", None, None]]] * 2
    assert audited(rig, "seal_closed") == audited(rig, "seal_opened") == found
    rig.board.set_seal(True)
    rig.files.full = True
    await rig.run(1)
    rig.files.full = False
    await rig.run(1)
    assert audited(rig, "seal_closed") == found + [[]]


async def check_only_its_own_panel_vouches_for_an_export_or_a_ticket(rig):
    await five_tickets(rig)
    key, ticket = rig.panel.key, rig.records("tickets")[0]
    code = key.code_of(ticket)
    key.check_ticket(1, "8000", "7960", code)
    for wrong in ((2, "8000", "7960"), (1, "8001", "7960"), (1, "8000", "")):
        await refused("ticket_code_wrong", lambda wrong=wrong: key.check_ticket(*wrong, code))

    def authenticate(panel, name):
        return jobs.finish(export_file.authenticate(panel.key, lambda: rig.stick.open(name)))

    name = jobs.finish(media.write(rig.stick, "a.tpx", Export(rig.panel, KINDS).chunks()))
    restart(rig)
    assert authenticate(rig.panel, name)["covers"]["tickets"] == [1, 5]
    opener, secret = save_backup(rig), lines.unpack(rig.files.read("key.a"))["data"]["secret"]
    assert all(secret.encode() not in rig.stick.read(each) for each in rig.stick.walk())
    spare = Rig(rig.files.root + "-spare")
    await backup.restore(spare.panel, opener)
    await refused("other_panel", lambda: authenticate(spare.panel, name))


async def check_a_key_that_cannot_be_read_is_not_replaced_unasked(rig):
    rig = on_medium(rig)
    await rig.plain()
    panel_id = rig.panel.key.panel_id
    rig.files.bad.update({"key.a": None, "key.b": None})
    restart(rig)
    await rig.run(2)
    assert Export(rig.panel, KINDS).unsigned.code == "no_key" and "storage" in rig.active()
    rig.panel.annunciator.acknowledge()
    await rig.run(1)
    assert rig.panel.key.panel_id not in ("", panel_id) and len(rig.files.walk("damaged")) == 2


async def check_a_backup_carries_the_numbers_that_were_used(rig):
    await five_tickets(rig)
    rig.files.write(TICKETS, lines_of(rig.files.read(TICKETS))[:2])
    rig.files.write("tables/Thumbs.db", (b"left by Windows",))
    spare = Rig(rig.files.root + "-spare")
    await backup.restore(spare.panel, save_backup(rig))
    assert spare.panel.log("tickets").count == 5
    assert spare.panel.storage.problems() == [("lost", "history-2/tickets № 3–5")]
    await refused("out_of_range", lambda: backup.skip_tickets(spare.panel, "4"))
    backup.skip_tickets(spare.panel, "9")  # the failed unit went on after its backup
    spare.boot()
    assert spare.panel.log("tickets").append({})["n"] == 10
