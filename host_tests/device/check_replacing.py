"""A restore never turns back what has happened, and a new unit goes on with one history.

On the plain tank every millimetre is 0.1 m³ and 80 kg.
"""

from host_tests.device.check_depot import DIESEL, PLAN, masses, transfer
from host_tests.device.check_protection import save_backup, spoil
from host_tests.device.check_records import audited
from host_tests.device.check_years import archive, balance, begin, old_records, to_morning
from host_tests.device.rig import PLAIN_SAMPLE, Rig, refused
from tankpanel.firmware import jobs
from tankpanel.firmware.access import PERSON, people
from tankpanel.firmware.backups import adoption, backup, restored_transfers
from tankpanel.firmware.movements.product_change import change_product
from tankpanel.firmware.overfill.proof import ProofTest
from tankpanel.tools.sim import demo


async def spare_for(rig, opener, name="spare", has_pins=True):
    """It has the same tanks and the same clock."""
    spare = Rig(f"{rig.files.root}-{name}")
    spare.clock, spare.devices = rig.clock, rig.devices
    spare.boot()
    if has_pins:
        jobs.finish(spare.panel.access.set_pins(demo.PINS))
    assert await backup.restore(spare.panel, opener)
    return spare


async def _proof_test(rig, has_stopped):
    rig.log_in("installer")
    test = ProofTest(rig.panel, 1, "Post 2")
    await rig.run(12)
    test.witness(has_stopped)
    await test.conclude()
    await rig.run(6)


def _lose_settings(rig):
    for copy in ("settings.a", "settings.b"):
        spoil(rig.files, copy, b"crude", b"crudE")
    rig.boot()


async def check_a_restore_does_not_undo_a_failed_test_or_a_change_of_product(rig):
    await rig.plain(product="A", **PLAN)
    await _proof_test(rig, True)
    passed = {"compared": "1797000000", "comparison_due": "1900000000"}
    rig.log_in("metrologist")
    await rig.panel.editor.amend("upkeep/1", comparison_verdict="within", **passed)
    opener = save_backup(rig)
    rig.panel.site_time.set(rig.clock.now() - 3600)  # so the later test has the earlier time
    await _proof_test(rig, False)
    rig.log_in("metrologist")
    failed = {"compared": "1797700000", "comparison_due": "1797700000"}
    await rig.panel.editor.amend("upkeep/1", comparison_verdict="exceeded", **failed)
    await rig.panel.editor.change({"product/B": DIESEL})
    await change_product(rig.panel, 1, "B", dict(PLAIN_SAMPLE, density_kgm3="840"), {})
    await rig.panel.editor.amend("tank/1", high_mm="8000")
    for are_settings_lost in (False, True):
        if are_settings_lost:
            for copy in ("settings.a", "settings.b"):
                rig.files.write(copy, (b"rot",))
            rig.boot()
        rig.log_in("metrologist")
        await backup.restore(rig.panel, opener)
        await rig.run(10)
        upkeep, tank = rig.panel.settings.upkeep(1), rig.panel.tank(1)
        assert (upkeep["proof_verdict"], upkeep["comparison_verdict"]) == (
            "not_stopped",
            "exceeded",
        )
        assert rig.active() == ["comparison_due", "proof_due"] + ["storage"] * are_settings_lost, (
            rig.active()
        )
        assert (tank.settings["product"], tank.settings["group"]) == ("B", "products")
        assert tank.texts.get("high_mm") is None and masses(rig.result(), "gross")[0] > 419_000


async def check_lost_settings_keep_the_sample_though_the_trail_begins_in_an_archive(rig):
    await old_records(rig)
    archive(rig)
    opener = save_backup(rig)
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="850"))
    _lose_settings(rig)
    rig.log_in("installer")
    await backup.restore(rig.panel, opener)
    assert rig.panel.settings.texts("lab/1")["density_kgm3"] == "850"


async def check_a_restored_transfer_waits_for_a_decision(rig):
    await begin(rig, 4)
    rig.panel.transfers.open(1, {"kind": "receipt"})
    rig.panel.transfers.open(2, {"kind": "internal", "to_tank": "3"})
    await rig.pump(rig.devices[4], 4900, 1)  # nobody has opened this one
    opener = save_backup(rig)
    await rig.pump(rig.devices[1], 6500)
    await rig.run(60, 60)
    rig.log_in("operator")
    assert rig.panel.transfers.close(1)["result"]["gross_kg"] == "120000"
    spare = await spare_for(rig, opener)
    spare.boot()
    await spare.run(90, 60)
    panel = spare.panel
    assert spare.records("tickets") == [] and "storage" in spare.active()
    assert panel.transfers.undecided_names() == ["T1", "T2", "T3", "T4"]
    await refused("login_needed", lambda: restored_transfers.decide(panel, 1, True))
    spare.log_in("installer")
    for attempt in (
        lambda: panel.transfers.close(1),
        lambda: panel.transfers.open(4, {"kind": "receipt"}),
        lambda: panel.corrections.cancel_open(3, {"person": "P", "reason": "R"}),
    ):
        await refused("decide_first", attempt)
    await refused("last_ticket_first", lambda: restored_transfers.decide(panel, 1, False))
    backup.skip_tickets(panel, "2")
    for number, is_still_open in ((1, False), (3, True), (4, False)):
        restored_transfers.decide(panel, number, is_still_open)
    await refused("nothing_to_decide", lambda: restored_transfers.decide(panel, 2, False))
    spare.boot()
    await spare.run(90, 60)
    assert [bool(spare.panel.transfers.current(n)) for n in (1, 2, 3, 4)] == [0, 1, 1, 0]
    spare.log_in("operator")
    assert spare.panel.transfers.close(2)["n"] == 3 and len(audited(spare, "transfer_dropped")) == 2


async def check_a_mistyped_last_ticket_costs_nothing_and_is_put_right(rig):
    await rig.plain()
    for _ in range(150):
        rig.panel.log("tickets").append({"time": 1}, True)
    spare = await spare_for(rig, save_backup(rig))
    jobs.finish(people.add(spare.panel.access, "Anna", "installer", "5555"))
    jobs.finish(spare.panel.access.log_in(PERSON + "Anna", "5555"))
    backup.skip_tickets(spare.panel, "15000")
    await spare.run(1)
    for number, lost in (("150", []), ("1500", [("lost", "history-2/tickets № 151–1500")])):
        spare.boot()
        spare.log_in("installer")
        backup.skip_tickets(spare.panel, number)
        await spare.run(1)
        assert spare.panel.storage.problems(True) == lost
    spare.boot()
    spare.log_in("installer")
    backup.skip_tickets(spare.panel, "15000")
    assert spare.panel.log("tickets").append({})["n"] == 15001
    assert len(spare.records("tickets")) == 151
    await refused("out_of_range", lambda: backup.skip_tickets(spare.panel, "1500"))
    entries = list(spare.panel.audit.log.records())
    who = [entry["who"] for entry in entries if entry["event"] == "tickets_skipped"]
    assert who == ["installer:Anna"] + ["installer"] * 3 and not audited(spare, "loss_found")


async def check_the_people_return_without_their_pins(rig):
    await rig.plain()
    rig.log_in("metrologist")
    for name, role in (("Анна", "operator"), ("Boris", "metrologist")):
        jobs.finish(people.add(rig.panel.access, name, role, "5555"))
    opener, secret = save_backup(rig), rig.panel.access.pins[PERSON + "Boris"]["hash"]
    assert secret.encode() not in rig.stick.read("panel.tpb")
    spare = await spare_for(rig, opener, has_pins=False)
    spare.boot()
    gate = spare.panel.access
    assert not gate.commissioned() and people.without_pin(gate) == ["Boris", "Анна"]
    await backup.restore(spare.panel, opener)  # there is no PIN to ask for
    jobs.finish(gate.set_pins(demo.PINS))
    await refused("no_pin_yet", lambda: jobs.finish(gate.log_in(PERSON + "Анна", "5555")))
    spare.log_in("metrologist")
    await refused("last_login", lambda: people.switch_shared_pin(gate, "metrologist", False))
    jobs.finish(people.set_pin(gate, "Анна", "7777"))
    jobs.finish(gate.log_in(PERSON + "Анна", "7777"))
    assert gate.who() == "operator:Анна" and people.without_pin(gate) == ["Boris"]


async def check_the_tickets_that_died_with_a_unit_hide_no_later_loss(rig):
    since = await begin(rig)
    await transfer(rig, 1, 5500)
    await to_morning(rig)
    opener, made = save_backup(rig), rig.clock.now()
    await transfer(rig, 1, 7000)
    await rig.run(1, 3600)
    spare = await spare_for(rig, opener)
    backup.skip_tickets(spare.panel, "2")
    stayed = dict([change[1::2] for change in adoption.what_stayed(spare.panel)])
    assert (stayed["backup_made"], stayed["tickets"]) == (str(made), "1")
    await to_morning(spare)
    after = spare.clock.now()
    for _ in range(3):
        spare.devices[1].level_mm -= 8
        await to_morning(spare)
    assert balance(spare, made, after)["depot"]["finding"] == "unknown"
    for start in (after, after + 2 * 86400):
        line = balance(spare, start)["depot"]
        assert (line["finding"], line["remarks"]) == ("loss", []), line
    line = balance(spare, since)["depot"]
    assert masses(line, "unaccounted", "unticketed") == [120_000 - 1920, 120_000]
    assert (line["finding"], line["remarks"]) == ("loss", ["tickets_lost"])


async def check_a_command_sees_a_lock_out_end(rig):
    await rig.plain()

    def command(pin):
        rig.boot()
        rig.panel.access.time_lock_outs_by_the_clock()
        jobs.finish(rig.panel.access.log_in("installer", pin))

    for _ in range(5):
        await refused("wrong_pin", lambda: command("0000"))
    rig.clock.advance(59_000)
    await refused("locked_out", lambda: command("2222"))
    rig.clock.advance(1000)
    await refused("wrong_pin", lambda: command("0000"))
    rig.clock.set(rig.clock.now() - 86400)  # the wait begins again, and is no longer for that
    assert (await refused("locked_out", lambda: command("2222"))).details["count"] == 2
    rig.clock.advance(120_000)
    command("2222")
