"""Scenarios of an archive, of a long balance, and of putting a new unit in an old one's place."""

from host_tests.device import check_years
from host_tests.device.check_depot import transfer
from host_tests.device.check_protection import save_backup
from host_tests.device.rig import Rig
from tankpanel.firmware import jobs
from tankpanel.firmware.access import people
from tankpanel.tools.sim import demo


async def old_records_go_to_an_archive_and_their_month_still_balances(d):
    await check_years.old_records(d)
    d.panel.access.log_out()
    await d.start()
    await d.tap("journal", "storage")
    await d.see("unexported_tickets", "№ 1–3")
    d.shot("storage-unexported")
    await d.tap("to_archive")
    await d.pin("installer")
    await d.see("archive_intro")
    d.shot("archive-choice")
    await d.tap(d.t("older_than", count=7))
    await d.see("archive_question")
    d.shot("archive-question")
    await d.tap("move")
    await d.see("archive_written", file=f"archive-0001-{d.panel.key.panel_id}.tpx")
    d.shot("archive-done")
    assert d.panel.log("snapshots").first() == 97 and d.stick.exists("panel.tpb")
    await d.tap("ok")
    await d.home()
    await d.tap("balance", "period", "period.last_year")
    await d.see("balance.span_shortened")
    d.shot("balance-shortened")
    await d.tap("period", "period.month")
    await d.see("finding.balanced")


async def a_new_unit_takes_an_old_ones_place(d):
    old = Rig(d.files.root + "-old")
    old.clock, old.devices, old.stick = d.clock, d.devices, d.stick
    old.boot()
    await check_years.begin(old, 2)
    jobs.finish(people.add(old.panel.access, "Анна", "operator", "5555"))
    await transfer(old, 1, 5100)
    old.panel.transfers.open(1, {"kind": "receipt", "counterparty": "Acme", "vehicle": "A123"})
    old.panel.transfers.open(2, {"kind": "dispatch"})
    save_backup(old)
    jobs.finish(d.panel.access.set_pins(demo.PINS))
    await d.start()
    await d.tap("menu", "menu.panel", "backup", "replace_panel")
    await d.see("replace_intro")
    d.shot("replace-first")
    await d.tap("1. " + d.t("restore_its_backup"), "panel.tpb", "restore", "ok", "last_ticket")
    await d.number("15000")
    await d.tap("save")
    await d.see("many_skipped", count=14999)
    d.shot("replace-many")
    await d.tap("cancel", "last_ticket")
    await d.number("4")
    await d.tap("save")
    await d.scan()
    d.shot("replace-steps")
    await d.tap("T1")
    await d.see("decision_intro", "Acme")
    d.shot("replace-decision")
    await d.tap("closed_there", "←", "T2", "still_open", "←", "4. " + d.t("give_pins"))
    await d.see("no_pin")
    d.shot("people-without-pin")
    await d.tap("←", "7. " + d.t("what_is_lost"))
    await d.see("lost_after", file=d.t("log.tickets"), count=1)
    await d.see("storage.lost", file=d.t("log.tickets") + " № 2–4")
    d.shot("replace-lost")
    assert [bool(d.panel.transfers.current(number)) for number in (1, 2)] == [False, True]
    await d.tap("ok")
    await d.home()
    await d.tap("journal", "log.audit")
    await d.see("event.unit_replaced", "event.tickets_skipped", "event.transfer_dropped")
    d.shot("audit-replaced")


SCENARIOS = (
    old_records_go_to_an_archive_and_their_month_still_balances,
    a_new_unit_takes_an_old_ones_place,
)
