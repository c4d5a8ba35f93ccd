"""A depot's day on twelve noisy tanks and three products, by taps alone.

The simulated tanks know their true masses, and the tickets and the balance are held against those.
"""

from math import acos, sqrt

from host_tests.device.rig import POINTS
from tankpanel.calc import methods
from tankpanel.calc.fixed import ONE, to_float
from tankpanel.firmware import jobs
from tankpanel.firmware.balance import journal
from tankpanel.firmware.configuration import schema
from tankpanel.firmware.movements import paperwork
from tankpanel.firmware.records import versions
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.plant import PlantTank

# Each product's group, and its density at 20 °C, which is the temperature of every tank.
PRODUCTS = {"ДТ": ("products", 840), "АИ-92": ("products", 740), "Нефть": ("crude", 860)}
NAMES = ("ДТ", "АИ-92", "Нефть")  # MicroPython keeps no order in a dict
RADIUS_M, LENGTH_M, AREA_M2 = 1.38, 8.5, 40
TANKS = [("РВС-" + str(n + 1), NAMES[n // 2], 4000) for n in range(6)]
TANKS += [("РГС-" + str(n + 7), NAMES[n % 2], 1500) for n in range(6)]
_TANK = {"standard": "r50", "profile": "Generic float", "table_error_pct": "0.1"}
_TANK["point_heights_mm"] = " ".join([str(height) for height in POINTS])


def volume_m3(number, level_mm):
    if number <= 6:
        return AREA_M2 * level_mm / 1000
    below = RADIUS_M - level_mm / 1000
    half_chord = sqrt(max(0.0, RADIUS_M**2 - below**2))
    return LENGTH_M * (RADIUS_M**2 * acos(below / RADIUS_M) - below * half_chord)


def level_mm(number, m3):
    low, high = 0.0, 10000.0 if number <= 6 else 2750.0
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if volume_m3(number, middle) < m3 else (low, middle)
    return low


async def commission(d):
    """A horizontal tank's table starts at 1 mm, as many do."""
    jobs.finish(d.panel.access.set_pins(demo.PINS))
    levels = [1, 5] + list(range(10, 2751, 20))
    lying = inline_table(" ".join([f"{mm}:{volume_m3(7, mm):.5f}" for mm in levels]))
    standing, sections = inline_table(f"0:0 10000:{10 * AREA_M2}"), {}
    for name, (group, _) in PRODUCTS.items():
        sections["product/" + name] = {"standard": "r50", "group": group}
    for number, (name, product, at_mm) in enumerate(TANKS, 1):
        group, density = PRODUCTS[product]
        twin = d.devices[number] = PlantTank(10000, at_mm, density + 3.6, POINTS, number)
        twin.temp_c, twin.noise_mm, twin.grain_mm, twin.horizontal = 20, 0.2, 0.1, number > 6
        twin.water_mm, twin.vapour_below_c = 70.0 * (number == 5), 0.0
        texts = dict(_TANK, name=name, product=product, group=group, address=str(number))
        texts["shape"] = "horizontal" if number > 6 else "vertical"
        texts["table"] = jobs.finish(d.panel.blobs.put_table(lying if number > 6 else standing))
        sections[f"tank/{number}"] = texts
        sample = {"density_kgm3": str(density), "density_temp_c": "20"}
        sections[f"lab/{number}"] = dict(sample, entered=str(d.clock.now()))
    sections["car/72"] = {
        "table": jobs.finish(d.panel.blobs.put_table(inline_table("0:0 3000:75")))
    }
    await d.panel.editor.change(sections)
    d.panel.access.log_out()
    await d.run(4, 2)


async def pump(d, *moves):
    """Each move is a tank and the cubic metres that it gains. It takes a quarter of an hour."""
    starts = [volume_m3(number, d.devices[number].level_mm) for number, _ in moves]
    for step in range(1, 11):
        for (number, gain_m3), start_m3 in zip(moves, starts):
            d.devices[number].level_mm = level_mm(number, start_m3 + gain_m3 * step / 10)
        await d.run(1, 90)
    await d.scan(4, 15)
    d.log_in("operator")


def newest(d):
    return versions.ticket_of(d.panel.log("tickets").newest)


def is_about(text, expected_kg, within_kg=40):
    assert abs(int(text) - expected_kg) <= within_kg, (text, expected_kg)
    return True


async def close(d):
    await d.tap("close_transfer", "close_transfer")
    return newest(d)


async def sign(d, action):
    """The name is typed once, and offered after that."""
    await d.tap("person")
    await (d.tap("ИВ") if "ИВ" in d.texts() else d.text("ИВ"))
    await d.tap("reason", d.t("reasons." + action).split("; ")[0])
    d.shot("correction")
    await d.tap("confirm_correction")
    return newest(d)


async def open_ticket(d, number):
    await d.home()
    await d.tap("journal", "log.tickets")
    rows = await d._search(lambda: d._targets(f"№ {number} · ", False))
    await d._press(rows[0])


async def trucks(d):
    """The first is typed in full. The second is a regular, in eight taps."""
    await d.tap("РГС-7", "transfer")
    papers = {"counterparty": "ТК", "vehicle": "А123", "document_number": "Н-099", "passport": "П7"}
    await d.fill(paperwork.FIELDS, papers)
    await d.tap("open_dispatch")
    await d.pin("operator")
    await pump(d, (7, -10))
    assert is_about((await close(d))["result"]["gross_kg"], 8400)
    await d.home()
    d.taps = 0
    await d.tap("РГС-9", "transfer")
    d.shot("transfer-regular")
    await d.tap("А123 · ТК", "document_number", "Н-100", "open_dispatch")
    await pump(d, (9, -10))
    ticket = await close(d)
    assert d.taps == 8 and (ticket["vehicle"], ticket["passport"], ticket["product"]) == (
        "А123",
        "П7",
        "ДТ",
    )
    await d.home()


async def deliveries(d):
    """A truck of two compartments, and then the same truck with one waybill."""
    await d.tap("РГС-8", "transfer", "vehicle", "type_another")
    await d.text("В7")
    rows = [{"compartment": n, "document_kg": "3700"} for n in "12"]
    await d.fill(paperwork.FIELDS, {"waybills": rows})
    await d.tap("open_receipt")
    await pump(d, (8, 10))
    await d.tap("close_transfer")
    await d.see(d.t("refusal.sample_before_closing", text="РГС-8"))
    d.shot("closing")
    await d.tap("lab", "save")
    assert "sample_before_receipt" not in d.panel.transfers.doubts_of_sample(d.panel.tank(8))
    await d.tap("close_transfer")
    await d.see("document.explained", d.t("compartment") + " 2")
    await d.home()
    d.taps = 0
    await d.tap("РГС-10", "transfer", "В7")
    await d.number("11100")
    await d.tap("open_receipt")
    await pump(d, (10, 15))
    assert (await close(d))["result"]["document_verdict"] == "explained" and d.taps == 12
    await d.home()


async def tank_to_tank(d):
    d.taps = 0
    await d.tap("РВС-1", "transfer", "other_operation")
    d.shot("other-operations")
    await d.tap("choice.internal", "РГС-7 · ДТ", "open_transfer")
    await pump(d, (1, -20), (7, 20))
    d.shot("transfer-internal")
    ticket = await close(d)
    assert d.taps == 8 and is_about(ticket["agreement"]["arrived_kg"], 16_800)
    await d.see("transit.explained")
    d.shot("ticket-internal")
    await d.tap("to_tank")
    await d.read_all()
    await d.home()


async def water(d):
    await d.tap("РВС-5", "transfer", "other_operation", "choice.water", "open_transfer")
    for _ in range(6):
        d.devices[5].add_water(-5)
        await d.scan(1, 60)
    await d.scan(4, 15)
    d.shot("transfer-water")
    d.log_in("operator")
    assert abs(float((await close(d))["result"]["drawn_water_m3"]) - 1.2) < 0.02
    await d.see("note.no_product_drained")
    d.shot("ticket-water")
    await d.home()


async def rail_cars_and_a_late_sample(d):
    """60 m³ of 850 kg/m³ go on top of 160 m³ of 840, and the mixture has 842.73."""
    await d.tap("РВС-2", "transfer", "rail_calculation", "new_rail_calculation")
    car = {"car_type": "72", "level_mm": "2400", "temp_c": "20", "density_kgm3": "850"}
    train = {"grade": "diesel", "cars": [dict(car, density_temp_c="20")]}
    await d.fill(methods.find("rail").fields, dict(train, water_pct="0", solids_pct="0"))
    await d.tap("calculate", "to_journal", "←", "←")
    await d.tap("№ 1 · ", exact=False)
    await d.tap("open_receipt")
    await pump(d, (2, 60))
    first = await close(d)
    await d.see(d.t("unmet.not_fuel_oil"), "document.short", "note.provisional_until_sampled")
    await d.home()
    await d.scan(4, 1800)
    d.log_in("operator")
    await open_ticket(d, first["n"])
    await d.tap("correct")
    d.shot("corrections")
    await d.tap("correction.resample", "sample.new")
    await d.fill(schema.SAMPLE, {"density_kgm3": "842.73"})
    await d.tap("save")
    assert is_about((await sign(d, "resample"))["result"]["gross_kg"], 51_000)
    await d.see("document.explained")
    await d._search(lambda: not d._targets("↑", True))
    d.shot("ticket-corrected")
    await d.tap("earlier_version")
    await d.see("replaced_by", count=newest(d)["n"])
    await d.tap("latest_version")
    await d.home()


async def both_ways(d):
    await d.tap("РВС-3", "transfer")
    await d.fill(paperwork.FIELDS, {"document_kg": "29600"})
    await d.tap("open_receipt", "both_ways", "both_ways", "papers")
    rows = [{"direction": "dispatch", "document_kg": "7400"}]
    await d.fill(paperwork.fields_for("through"), {"waybills": rows})
    await d.tap("save")
    await pump(d, (3, 40 - 10))
    d.shot("transfer-through")
    assert is_about((await close(d))["result"]["change_kg"], 22_200)
    await d.see("note.not_separated", "document.explained")
    await d.home()


async def mistakes(d):
    """One dispatch is opened on the wrong tank. Another is opened late, with a wrong mass."""
    await d.tap("РВС-6", "transfer", "open_dispatch")
    await pump(d, (4, -12))
    await d.tap("cancel_transfer")
    await sign(d, "cancel")
    await d.see("refusal.transfer_cancelled")
    await d.home()
    await d.scan(8, 240)
    d.log_in("operator")
    assert newest(d)["kind"] == "unopened"
    await open_ticket(d, newest(d)["n"])
    await d.tap("correct", "correction.claim", "choice.dispatch", "next")
    assert is_about((await sign(d, "claim"))["result"]["gross_kg"], 8880)
    await d.home()
    await pump(d, (6, -8))
    await d.tap("РВС-6", "transfer")
    d.shot("transfer-unopened")
    await d.tap("open_transfer")
    await d.fill(paperwork.FIELDS, {"document_kg": "1720"})
    await d.tap("open_dispatch")
    await pump(d, (6, -12))
    await close(d)
    await d.tap("correct", "correction.join")
    await d.tap(d.t("choice.unopened"), exact=False)
    assert is_about((await sign(d, "join"))["result"]["gross_kg"], 17_200)
    await d.tap("correct", "correction.papers")
    await d.fill(paperwork.FIELDS, {"document_kg": "17200"})
    await d.tap("next")
    assert (await sign(d, "papers"))["result"]["document_verdict"] == "explained"
    await d.home()


async def emptied_and_changed(d):
    await d.tap("РГС-11", "transfer", "open_dispatch")
    held_m3 = volume_m3(11, 1500)
    await pump(d, (11, -held_m3))
    assert is_about((await close(d))["result"]["gross_kg"], 840 * held_m3)
    await d.home()
    await d.tap("РГС-11", "transfer", "other_operation", "choice.product_change", "АИ-92")
    await d.fill(schema.SAMPLE, {"density_kgm3": "740", "density_temp_c": "20"})
    await d.tap("next", "change_product")
    await d.see("from_product")
    assert d.panel.tank(11).settings["product"] == "АИ-92"
    await d.home()
    return held_m3


async def hand_over(d):
    await d.tap("РВС-4", "transfer", "open_dispatch")
    await pump(d, (4, -5))
    await d.home()
    d.devices[12].fault = "silent"
    await d.scan(6, 2)
    await d.tap("РГС-12")
    await d.tap(d.t("quality.invalid"), exact=False)
    await d.tap("manual_values")
    await d.fill(schema.MANUAL_FIELDS, {"level_mm": "1500", "water_level_mm": "0", "temp_c": "20"})
    await d.tap("save", "←")
    await d.scan(2, 90)
    await d.see("age_min", count=3)
    d.shot("tank-typed")
    await d.home()
    await d.tap(d.t("total_doubted", count=0)[:5], exact=False)
    d.shot("depot-table")
    await d.see("↓ " + d.t("column.dispatch"), "РГС-12")
    await d.home()
    await d.tap("menu", "handover")
    d.shot("handover")
    await d.see("handover.open", "handover.alarms", "handover.typed", "handover.due")
    for verb, person in (("hand_over", "ИВ"), ("take_over", "ПЕ")):
        await d.tap(verb, "person")
        await d.text(person)
        await d.tap("note")
        await d.text("ОК")
        await d.tap("sign_with_pin")
        await d.pin("operator")
    await d.see("handover_number", count=1)
    await d.home()
    await d.tap("journal", "log.handovers", "ИВ → ПЕ")
    await d.read_all()
    await d.tap("←", "export", "ok")
    await d.home()


async def a_depots_day(d):
    await commission(d)
    await d.start()
    for job in (trucks, deliveries, tank_to_tank, water, rail_cars_and_a_late_sample, both_ways):
        await job(d)
    await mistakes(d)
    emptied_m3 = await emptied_and_changed(d)
    await hand_over(d)
    await d.tap("journal", "log.tickets")
    d.shot("tickets")
    await d.tap("filter", "filter.product", "ДТ", "filter.kind", "choice.dispatch", "filter.day")
    await d.tap(d.app.date(d.clock.now()))
    d.shot("ticket-filter")
    await d.tap("find_tickets")
    assert len([text for text in d.texts() if text.startswith("№ ")]) == 3
    await d.home()
    await d.tap("balance", "whole_depot")
    await d.see("finding.balanced", "moved_in_kg")
    d.shot("balance-day")

    balance = jobs.finish(journal.balance(d.panel, *journal.span_of(d.panel, "day")))
    for line in balance["tanks"] + balance["products"] + [balance["depot"]]:
        assert line["finding"] == "balanced" and not line["unopened_kg"], line
        gained_kg = line["received_kg"] - line["dispatched_kg"] + line["regraded_kg"]
        gained_kg += line["moved_in_kg"] - line["moved_out_kg"] - line["transit_kg"]
        gained_kg += line["adjustment_kg"] + line["unaccounted_kg"]
        assert line["opening_kg"] + gained_kg == line["closing_kg"]
    depot = balance["depot"]
    assert is_about(depot["received_kg"] // ONE, 740 * (10 + 15 + 40) + 51_000, 80)
    sent_kg = 840 * (20 + emptied_m3) + 740 * (10 + 12 + 5) + 860 * 20
    assert is_about(depot["dispatched_kg"] // ONE, sent_kg, 80)
    assert (
        abs(to_float(depot["adjustment_kg"])) < 5 and abs(to_float(depot["unaccounted_kg"])) < 100
    )


SCENARIOS = (a_depots_day,)
