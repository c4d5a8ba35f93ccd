"""Scenarios of damaged records, a dead clock, and the codes of tickets and exports."""

import asyncio

from host_tests.device import inspection
from host_tests.device.campaign import transfer
from host_tests.device.check_protection import spoil
from host_tests.device.check_records import TICKETS
from host_tests.device.rig import PLAIN_SAMPLE
from tankpanel.ui.screens.codes import TICKET


async def a_lost_ticket_a_dead_clock_and_codes(d):
    await d.plain()
    await transfer(d, 1, 5100)
    await transfer(d, 1, 5300)
    await d.start()
    await d.tap("menu", "menu.panel", "backup", "make_backup", "ok", "←", "←")
    await d.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, water_pct="0.4"))
    spoil(d.files, TICKETS, b"16000", b"16001")
    d.clock.set(946_684_800)
    await d.restart()
    d.log_in("installer")
    await transfer(d, 1, 5000)
    await d.settle()

    lost = d.t("storage.lost", file=d.t("log.tickets") + " № 2")
    await d.tap("alarms")
    await d.see(lost)
    d.shot("alarms-storage")
    await d.tap("alarm.clock")
    await d.see("advice.clock")
    await d.tap("←", "alarm.storage", "particulars")
    await d.see("days_count", count=90)
    await d.tap("check_all")
    await d.see(lost)
    d.shot("storage")
    await d.tap("←", "acknowledge", "←", "journal", "log.tickets")
    await d.see("untimed", d.t("record_damaged", count=2))
    d.shot("tickets-damaged")
    await d.tap("check_chain")
    await d.see(lost)
    await d.tap("ok", "export")
    await d.see("done_in_part", lost, "export_code")
    d.shot("export-in-part")
    await d.tap("ok", "←", "log.audit")
    await d.see("event.loss_found")
    d.shot("audit-loss")

    await d.tap("←", "check_code", "export_file", "tickets.tpx")
    await d.see("export_genuine")
    d.shot("export-genuine")
    await d.tap("ok", "printed_ticket")
    code = d.panel.key.code_of(d.records("tickets")[-1])
    await d.fill(TICKET, {"ticket_number": "3", "gross_kg": "24000", "ticket_code": code})
    await d.tap("check_chain")
    await d.see("refusal.ticket_code_wrong")
    await d.tap("ok")
    await d.fill(TICKET, {"net_kg": "23904"})
    d.shot("ticket-code")
    await d.tap("check_chain")
    await d.see("ticket_genuine")
    await d.tap("ok")
    await d.see("untimed", code[:4] + " " + code[4:8])
    d.shot("ticket-untimed")

    await d.back(4)
    await d.tap("menu", "menu.panel", "backup", "restore", "panel.tpb")
    await d.see("sample_kept", text="T1")
    d.shot("restore-question")
    await d.tap("cancel", "ticket_numbers", "last_ticket")
    await d.number("7")
    d.shot("ticket-numbers")
    await d.tap("save")
    assert d.panel.log("tickets").count == 7


async def long_work_shows_its_progress_and_is_cancelled(d):
    await d.plain()
    for _ in range(600):
        d.panel.journal.add(
            "snapshots", {"states": [d.panel.state_of(d.panel.tank(1))], "shift": False}
        )
    await d.start()
    await d.tap("journal", "log.snapshots")

    async def press(key):
        x1, y1, x2, y2 = inspection.area_of(d._targets(d.phrase(key), True)[-1])
        for down in (True, False):
            d.display.finger = ((x1 + x2) // 2, (y1 + y2) // 2, down)
            d.frame()

    await press("export")
    while not d.stick.exists("snapshots.csv"):
        await asyncio.sleep(0)
    assert d.t("working") not in d.texts()
    for _ in range(20):
        await asyncio.sleep(0)
        d.frame()
    assert [text for text in d.texts() if text.endswith(" %") and 0 < int(text[:-2]) < 100]
    d.shot("progress")
    await press("cancel")
    await d.settle()
    await d.see("log.snapshots")
    assert d.stick.walk() == [], "half an export must not be left"


SCENARIOS = (a_lost_ticket_a_dead_clock_and_codes, long_work_shows_its_progress_and_is_cancelled)
