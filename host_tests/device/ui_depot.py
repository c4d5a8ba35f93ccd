"""Scenarios of running a depot: a whole day, the proof test, people, and what a finger does."""

from host_tests.device import inspection
from host_tests.device.check_depot import DIESEL, PLAN
from host_tests.device.rig import PLAIN_SAMPLE
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.balance import journal
from tankpanel.firmware.configuration import schema
from tankpanel.firmware.movements import paperwork


async def _pumped(d, name, address, key, moved_mm, **papers):
    """Open a transfer by touch, pump for half an hour, let it settle, and close it."""
    tank = d.devices[address]
    await d.tap(name, "transfer")
    await d.fill(paperwork.FIELDS, papers)
    d.log_in("operator")
    await d.tap(key)
    tank.rate_mm_s = moved_mm / 1800
    await d.scan(15, 60)
    d.shot("transfer-" + str(address))
    await d.scan(15, 60)
    tank.rate_mm_s = 0
    await d.scan(10, 120)
    d.log_in("operator")
    await d.tap("close_transfer", "close_transfer")


async def a_whole_day(d):
    """On the noisy demo plant. The diesel tank loses 24 mm unseen, which is 1.7 t."""
    await d.demo(receipt=False)
    crude = d.devices[1]
    crude.rate_mm_s, crude.incoming_rho15 = 0, crude.rho15
    d.log_in("installer")
    await d.panel.editor.amend("tank/2", movement_mm="40")
    await d.start()
    # 600 mm over 408.3 m² is 210 t, and the waybill says 216.
    await _pumped(d, "РВСП-1", 1, "open_receipt", 600, document_kg="216000", target_kg="210000")
    await d.see("document.short")
    d.shot("ticket-short")
    await d.back(2)
    await _pumped(d, "РГС-3", 3, "open_dispatch", -300)
    await d.back(2)
    await _pumped(d, "РВС-2", 2, "open_dispatch", -500)
    await d.back(2)
    for _ in range(60):  # through the change of shift at 20:00
        d.devices[2].level_mm -= 0.4
        await d.run(1, 1200)
    assert sum(record["shift"] for record in d.records("snapshots")) == 2
    await d.tap("balance")
    await d.see("! РВС-2", "finding.loss")
    d.shot("balance")
    found = jobs.finish(journal.balance(d.panel, *journal.span_of(d.panel, "day")))["tanks"]
    assert [line["finding"] for line in found] == ["balanced", "loss", "balanced"]
    assert abs(found[1]["unaccounted_kg"] + 1730 * ONE) < found[1]["bound_kg"] < 1000 * ONE
    assert abs(found[0]["document_difference_kg"] + 6000 * ONE) < 1000 * ONE
    await d.tap("! РВС-2")
    d.shot("balance-tank")
    await d.back()
    await d.tap("by_product")
    await d.see("! ДТ-Л-К5")
    await d.tap("period", "period.last_shift", "export")
    assert d.t("finding.loss") in d.stick.read("balance.csv").decode("utf-8")
    await d.tap("ok")
    await d.run(50, 3600)
    await d.tap("period", "period.other", "next", "next", "! ДТ-Л-К5", "by_day")
    await d.drag((300, 250), (500, 250))
    await d.see(" ± ")
    d.shot("balance-run")
    await d.back(3)
    await d.tap("РВС-2", "trends", "span.week")
    await d.scan()
    await d.see("trend_legend")
    await d.drag((700, 250), (680, 250))
    await d.see(" · " + d.t.digits("5600")[:3])
    d.shot("trend")
    await d.drag((200, 250), (210, 250))
    await d.see("no_data")


async def a_proof_test(d):
    await d.plain(high_high_mm="9100")
    await d.start()
    await d.tap("T1", "settings", "group.overfill", "plan")
    await d.fill(schema.OVERFILL, PLAN)
    await d.tap("save")
    await d.scan()
    await d.see("plan_not_kept")
    await d.see_number("9047.5")  # 300 m³/h for 3 s and 15 min, on 100 m², under 9 800 mm
    d.shot("overfill")
    await d.tap("proof_test", "proof_witness")
    await d.text("P2")
    await d.tap("start")
    await d.scan(12)
    assert d.board.relays == [False, True]
    await d.see("proof_watch", count=1)
    d.shot("proof-test")
    await d.scan(20)
    await d.tap("pump_stopped")
    await d.see("proof_verdict.passed", "proof_due")
    await d.tap("done")
    await d.scan(6)
    await d.see("P2")
    assert d.board.relays == [True, True]
    await d.back(3)
    await d.tap("journal", "log.audit")
    await d.tap(d.t("event.proof_tested") + ":", exact=False)
    await d.see("P2")


async def a_named_person(d):
    await d.plain()
    await d.start()
    await d.tap("menu", "menu.staff", "people", "add", "person")
    await d.text("ЖЖЖЖЖЖ7Ж7Ж")
    await d.tap("next")
    for _ in range(2):
        await d.number("4821")
    await d.tap(d.t("shared_pin_of", role=d.t("role.operator")), "turn_off")
    d.shot("people")
    await d.home()
    d.panel.access.log_out()
    await d.tap("T1", "transfer", "open_receipt")
    d.shot("who")
    assert d.t("role.operator") not in d.texts()
    await d.tap("ЖЖЖЖЖЖ7Ж7Ж (", exact=False)
    await d.number("4821")
    await d.tap("papers", "document_kg")
    await d.number("1000")
    await d.tap("save", "close_transfer", "close_transfer")
    await d.see(f"ЖЖЖЖЖЖ7Ж7Ж ({d.t('role.operator')})")
    await d.back(2)
    await d.tap("journal", "log.audit")
    await d.see("event.shared_pin_off", "event.papers_changed")


async def products_and_their_totals(d):
    for number in (1, 2, 3, 4):
        await d.plain(number, working_mm="6000")
    await d.start()
    await d.tap("menu", "menu.depot", "products", "add")
    await d.text("DT")
    await d.fill(schema.fields_of("product"), DIESEL)
    await d.tap("save")
    await d.home()
    await d.tap("T1", "settings", "group.naming", "product", "DT", "save", "←", "lab")
    assert all(d.t.label(name) in d.texts() for name in ("density_kgm3", "salts_mgdm3"))
    assert "↓" not in d.texts()
    await d.fill(schema.SAMPLE, {"water_pct": PLAIN_SAMPLE["water_pct"]})
    await d.tap("save")
    await d.see("820 – 860")
    await d.tap("save_anyway", "transfer", "target_kg")
    await d.number("90000")
    await d.tap("open_receipt")
    await d.see_number("80000")
    await d.tap("cancel")
    await d.back(2)
    d.devices[3].fault = "silent"
    await d.scan(5)
    d.shot("overview-4")
    await d.tap(d.t("total_lacks", count=1), "by_product")
    await d.see(d.t("not_counted", text="T3"), d.t("counted_in_doubt", text="T1"))
    await d.see_number("1200000")
    d.shot("stock")


async def a_mark_fits_on_every_size_of_card(d):
    for number in range(1, 9):
        tank = await d.plain(number, point_heights_mm="100 300")
        if number == 1:
            await d.start()
        d.panel.transfers.open(number, {"kind": "receipt"})
        tank.rate_mm_s = 2
        await d.scan(6, 5)
        await d.see("total_doubted", count=number)
    await d.see("↑ " + d.t("tile_outside" if d.app.width == 800 else "quality.outside"))
    d.shot("overview-8")


def _tops(d):
    labels = [obj for obj, _ in inspection.visible() if inspection.is_label(obj)]
    return {inspection.text_of(obj): inspection.area_of(obj)[1] for obj in labels}


async def a_list_follows_the_finger(d):
    await d.plain()
    await d.start()
    await d.tap("calculations")
    second, last = d.t("method.tank-transfer"), d.t("method.comparison")
    before = _tops(d)[second]
    await d.hold(*[(400, y) for y in (380, 330, 280, 280)])
    assert _tops(d)[second] == before - 100
    await d.touch(400, 280)
    assert d.t("calculations") in d.texts() and d.t("method.density") not in d.texts()
    for _ in range(4):
        await d.drag((400, 390), (400, 80))
    assert last in d.texts() and "↓" not in d.texts() and d.t("car_library") in d.texts()
    for _ in range(5):
        await d.drag((400, 90), (400, 400))
    assert _tops(d)[second] == before


SCENARIOS = (
    a_whole_day,
    a_proof_test,
    a_named_person,
    products_and_their_totals,
    a_list_follows_the_finger,
    a_mark_fits_on_every_size_of_card,
)
