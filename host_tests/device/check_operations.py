"""Every kind of transfer, its papers, the hand-over, and the faults of a transfer's figures.

On the plain tank every millimetre is 0.1 m³ and 80 kg.
"""

from host_tests.device.check_depot import DIESEL, lines, masses, transfer
from host_tests.device.check_shift import exported
from host_tests.device.rig import PLAIN_SAMPLE, POINTS, near, refused
from tankpanel.calc.fixed import ONE, fx, to_float
from tankpanel.firmware import jobs
from tankpanel.firmware.access import PERSON, people
from tankpanel.firmware.balance import journal
from tankpanel.firmware.handover import summary
from tankpanel.firmware.movements import questions
from tankpanel.firmware.movements.product_change import change_product
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.sim.plant import PlantTank

REASON = {"person": "P1", "reason": "Why"}
CAR = {"car_type": "72", "water_level_mm": "0", "temp_c": "15", "density_temp_c": "15"}


def recomputes(rig):
    found = exported(rig)
    assert not found.faults
    for record in found.logs["tickets"]:
        assert not found.differences(record), (record["n"], found.differences(record))
    return True


async def pump_across(rig, sent_mm, arrived_mm, source=1, receiver=2):
    for _ in range(10):
        rig.devices[source].level_mm -= sent_mm / 10
        rig.devices[receiver].level_mm += arrived_mm / 10
        await rig.run(1, 30)
    await rig.run(3)
    rig.log_in("operator")


async def internal(rig, sent_mm, arrived_mm):
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "internal", "to_tank": "2"})
    await pump_across(rig, sent_mm, arrived_mm)
    return rig.panel.transfers.close(2)


def products(rig):
    balance = jobs.finish(journal.balance(rig.panel, None, None))
    return {line["product"]: line for line in balance["products"]}


async def check_tank_to_tank_is_one_ticket_and_no_receipt_or_dispatch(rig):
    for number in (1, 2, 3):
        await rig.plain(number, product="A")
    await rig.run(1, 3600)
    rig.log_in("operator")
    transfers = rig.panel.transfers
    await refused("same_tank", lambda: transfers.open(1, {"kind": "internal", "to_tank": "1"}))
    await refused("missing", lambda: transfers.open(1, {"kind": "internal"}))
    await refused("not_for_this_kind", lambda: transfers.open(1, {"kind": "water", "to_tank": "2"}))
    transfers.open(3, {"kind": "dispatch"})
    await refused("transfer_open", lambda: transfers.open(1, {"kind": "internal", "to_tank": "3"}))
    assert not transfers.current(1)
    rig.panel.corrections.cancel_open(3, REASON)
    since = rig.clock.now() + 3600
    await rig.run(1, 3600)
    ticket = await internal(rig, 500, 500)
    agreed = ticket["agreement"]
    assert [agreed[name + "_kg"] for name in ("sent", "arrived", "transit")] == [
        "40000",
        "40000",
        "0",
    ]
    assert agreed["transit_verdict"] == "explained" and len(rig.records("tickets")) == 2
    assert not (transfers.current(1) or transfers.current(2) or rig.active())
    first, second, _, depot = lines(rig, since)
    names = ("received", "dispatched", "moved_in", "moved_out", "unaccounted")
    assert masses(first, *names) == [0, 0, 0, 40_000, 0]
    assert masses(second, *names) == [0, 0, 40_000, 0, 0]
    assert masses(depot, *names) == [0, 0, 40_000, 40_000, 0] and recomputes(rig)


async def check_what_is_lost_between_two_tanks_is_the_depots_loss(rig):
    for number in (1, 2):
        await rig.plain(number, product="A")
    await rig.run(1, 3600)
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "internal", "to_tank": "2"})
    await pump_across(rig, 250, 250)
    rig.boot()
    await rig.run(2)
    assert masses(lines(rig)[-1], "moved_in", "moved_out", "unaccounted") == [20_000, 20_000, 0]
    await pump_across(rig, 250, 200)
    ticket = rig.panel.transfers.close(1)
    assert (ticket["agreement"]["transit_kg"], ticket["agreement"]["transit_verdict"]) == (
        "-4000",
        "short",
    )
    first, second, depot = lines(rig)
    assert (
        first["finding"] == second["finding"] == "balanced" and "tanks_differ" in first["remarks"]
    )
    for line in (depot, products(rig)["A"]):
        assert (
            masses(line, "unaccounted", "transit") == [-4000, -4000] and line["finding"] == "loss"
        )
    # Nothing at all arrives.
    assert (await internal(rig, 100, 0))["agreement"]["transit_kg"] == "-8000" and recomputes(rig)


async def check_a_transfer_to_another_product_is_asked_about_and_is_no_products_loss(rig):
    await rig.plain(1, product="A")
    await rig.plain(2, product="B", working_mm="5100")
    await rig.run(1, 3600)
    tanks = rig.panel.tanks()
    asked = questions.before_opening(tanks[0], "internal", {"target_kg": "9000"}, tanks[1])
    assert [question.code for question in asked] == ["will_not_fit", "other_product"]
    await internal(rig, 100, 100)
    found = products(rig)
    assert masses(found["A"], "moved_out", "unaccounted") == [8000, 0]
    assert masses(found["B"], "moved_in", "unaccounted") == [8000, 0]


async def drain(rig, water_mm, product_mm=0):
    tank = rig.devices[1]
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "water"})
    for _ in range(10):
        tank.add_water(-water_mm / 10)
        tank.level_mm -= product_mm / 10
        await rig.run(1, 30)
    await rig.run(3)
    rig.log_in("operator")
    return rig.panel.transfers.close(1)["result"]


async def check_a_draw_off_gives_the_water_and_any_product_that_went_with_it(rig):
    tank = await rig.plain()
    assert [q.code for q in questions.before_opening(rig.panel.tank(1), "water", {})] == [
        "no_water_seen"
    ]
    tank.water_mm = 90
    rig.boot()
    await rig.run(1, 3600)
    since = rig.clock.now() + 3 * 3600
    await rig.run(18, 600)
    clean = await drain(rig, 40)
    assert (clean["drawn_water_m3"], clean["change_kg"], clean["conditions"]) == ("4.000", "0", [])
    dirty = await drain(rig, 30, 20)
    assert (dirty["drawn_water_m3"], dirty["drawn_m3"], dirty["change_kg"]) == (
        "3.000",
        "5.000",
        "-1600",
    )
    assert dirty["conditions"] == ["product_drained"]
    line = lines(rig, since)[0]
    assert masses(line, "dispatched", "unaccounted", "drained", "unopened") == [0, -1600, -1600, 0]
    assert recomputes(rig)


async def check_a_change_of_product_passes_the_heel_to_the_new_product(rig):
    await rig.plain(product="A", group="products")
    for name, standard in (("A", "r50"), ("B", "r50"), ("C", "api")):
        texts = {"colour": "straw", "standard": standard, "group": "products"}
        await rig.panel.editor.change({"product/" + name: texts})
    await rig.run(1, 3600)
    await transfer(rig, 1, 1000)
    sample, panel = dict(PLAIN_SAMPLE, density_kgm3="750"), rig.panel
    await refused("same_product", lambda: change_product(panel, 1, "A", sample, {}))
    await refused("missing", lambda: change_product(panel, 1, "B", {}, {}))
    await refused("login_needed", lambda: change_product(panel, 1, "C", sample, {}))
    assert not panel.transfers.current(1)
    ticket = await change_product(panel, 1, "B", sample, {"passport": "Q7"})
    assert (ticket["from_product"], ticket["product"], ticket["passport"]) == ("A", "B", "Q7")
    assert (ticket["result"]["before_kg"], ticket["result"]["after_kg"]) == ("80000", "75000")
    await rig.run(10)
    assert not panel.tank(1).live.doubts and not panel.transfers.current(1)
    await transfer(rig, 1, 3000)
    found, names = products(rig), ("opening", "received", "dispatched", "regraded", "adjustment")
    names += ("closing", "unaccounted")
    assert masses(found["A"], *names) == [400_000, 0, 320_000, -80_000, 0, 0, 0]
    assert masses(found["B"], *names) == [0, 150_000, 0, 80_000, -5000, 225_000, 0]
    tank, depot = lines(rig)
    assert (
        masses(tank, *names)
        == masses(depot, *names)
        == [400_000, 150_000, 320_000, 0, -5000, 225_000, 0]
    )
    assert tank["product"] == "B" and recomputes(rig)


async def check_several_waybills_add_up_to_the_document(rig):
    await rig.plain(product="A")
    rows = [{"document_number": "W1", "compartment": n, "document_kg": "4010"} for n in "12"]
    papers = {"counterparty": "C", "vehicle": "V", "passport": "Q", "waybills": rows}
    wrong = dict(papers, kind="receipt", document_kg="8000")
    await refused("waybills_differ", lambda: rig.panel.transfers.open(1, wrong))
    ticket = await transfer(rig, 1, 5100, **papers)
    assert [ticket[name] for name in ("product", "counterparty", "vehicle", "passport")] == list(
        "ACVQ"
    )
    assert (ticket["document_kg"], ticket["result"]["document_difference_kg"]) == ("8020", "-20")
    assert recomputes(rig)


async def save_a_train(rig):
    """Two cars of 60 and 40 m³ at 15 °C. Formula 9 takes 5·50e-6 off each volume."""
    rig.log_in("installer")
    await rig.panel.setup.set_table("car/72", inline_table("0:0 3000:75"))
    cars = [
        dict(CAR, car_number=number, level_mm=level_mm, density_kgm3="840")
        for number, level_mm in (("511", "2400"), ("512", "1600"))
    ]
    texts = {"grade": "diesel", "cars": cars, "water_pct": "0", "solids_pct": "0"}
    return rig.panel.calculations.save(jobs.finish(rig.panel.calculations.run("rail", texts)))


async def check_rail_cars_are_the_document_of_their_receipt(rig):
    await rig.plain()
    saved = await save_a_train(rig)
    wrong = {"kind": "receipt", "rail_calculation": "9"}
    await refused("no_rail_calculation", lambda: rig.panel.transfers.open(1, wrong))
    ticket = await transfer(rig, 1, 6050, rail_calculation=str(saved["n"]))
    cars = [(row["document_number"], row["document_kg"]) for row in ticket["waybills"]]
    assert cars == [("511", "50387"), ("512", "33592")] and ticket["document_kg"] == "83979"
    assert ticket["rail_conditions"] == ["not_fuel_oil"]
    assert ticket["document_error_pct"] == saved["result"]["gross_error_pct"]
    assert ticket["result"]["document_verdict"] == "explained" and recomputes(rig)


async def check_a_receipt_and_a_dispatch_at_once_are_split_by_their_documents(rig):
    tank = await rig.plain()
    await rig.run(1, 3600)
    rig.log_in("operator")
    transfers = rig.panel.transfers
    transfers.open(1, {"kind": "receipt", "document_number": "IN", "document_kg": "50000"})
    await rig.pump(tank, 5625)
    transfers.go_both_ways(1)
    rows = transfers.current(1)["waybills"] + [{"direction": "dispatch", "document_kg": "18000"}]
    transfers.amend(1, {"waybills": rows})
    await rig.pump(tank, 5400)
    rig.log_in("operator")
    result = transfers.close(1)["result"]
    names = ("change_kg", "incoming_kg", "outgoing_kg", "document_difference_kg")
    assert [result[name] for name in names] == ["32000", "50000", "18000", "0"]
    assert "not_separated" in result["notes"] and "moved_backwards" not in result["conditions"]
    line = lines(rig)[0]
    assert masses(line, "received", "dispatched", "unaccounted") == [50_000, 18_000, 0]
    assert "not_separated" in line["remarks"]
    transfers.open(1, {"kind": "through"})  # as much goes out as comes in
    assert transfers.close(1)["result"]["change_kg"] == "0" and recomputes(rig)


async def check_a_tank_whose_table_starts_at_a_millimetre_can_be_emptied(rig):
    tank = await rig.plain(shape="horizontal")
    await rig.panel.setup.set_table("tank/1", inline_table("1:0.001 10:0.02 10000:1000"))
    await rig.run(1, 3600)
    ticket = await transfer(rig, 1, 0)
    assert ticket["result"]["after_kg"] == "0" and rig.result()["verdict"] == "empty"
    assert rig.quality() == "good"
    tank.level_mm = 0.4
    await rig.run(30)
    near(rig.result()["total_volume_m3"], "0.0004", "0.0001")
    assert "under_first_row" in rig.result()["conditions"]
    assert "result" in await transfer(rig, 1, 300)
    assert lines(rig)[0]["finding"] == "balanced" and recomputes(rig)


async def check_a_transfer_that_ends_under_the_table_counts_to_its_first_row(rig):
    await rig.plain()
    await rig.panel.setup.set_table("tank/1", inline_table("600:60 10000:1000"))
    await rig.run(1)
    result = (await transfer(rig, 1, 550))["result"]
    assert rig.quality() == "invalid" and result["gross_kg"] == "352000"
    assert "under_the_table" in result["conditions"]
    assert (await transfer(rig, 1, 700))["result"]["gross_kg"] == "8000" and recomputes(rig)


async def _flows_th(rig, seed, step_s, rate_mm_s):
    twin = PlantTank(10000, 3000, 803.6, POINTS, seed)
    twin.noise_mm, twin.grain_mm, twin.waves_mm = 0.5, 1.0, 3.0
    await rig.plain(seed, twin)
    await rig.panel.setup.set_table(f"tank/{seed}", inline_table("0:0 10000:4000"))
    await rig.run(2)
    rig.panel.transfers.open(seed, {"kind": "receipt"})
    found = []
    for rate in (rate_mm_s, 0):
        twin.rate_mm_s, flows = rate, []
        for _ in range(480 // step_s):
            rig.clock.advance(1000 * step_s - rig.clock.uptime_ms() % 1000)  # less the bus's time
            twin.advance(step_s)
            await rig.panel.cycle()
            flows.append(to_float(rig.panel.activities[seed].mass_rate_kgh or 0) / 1000)
        found.append(flows[180 // step_s :])
    rig.log_in("installer")
    return found


async def check_a_steady_flow_is_shown_steady_and_a_stop_is_seen(rig):
    """400 m² at 800 kg/m³ is 320 kg a millimetre, so 0.434 mm/s is 500 t/h."""
    for seed, step_s in ((1, 2), (2, 5)):
        pumping, stopped = await _flows_th(rig, seed, step_s, 0.434)
        assert min(pumping) > 480 and max(pumping) < 520, (min(pumping), max(pumping))
        assert max([abs(flow) for flow in stopped]) < 30, stopped


async def check_no_more_is_asked_to_move_than_there_is_room_for(rig):
    tank = await rig.plain(working_mm="9900")
    await transfer(rig, 1, 1000)
    rig.log_in("installer")
    rig.panel.transfers.open(1, {"kind": "receipt"})
    await rig.pump(tank, 1100)
    needed_kg = rig.panel.transfers.progress(1)["shortfall_kg"]
    assert fx("20000") < needed_kg < fx("704000")
    await rig.panel.editor.amend("tank/1", working_mm="1300")
    assert "shortfall_kg" not in rig.panel.transfers.progress(1)


async def check_a_hand_dip_has_an_age_and_gives_no_false_settling(rig):
    tank = await rig.plain()
    tank.fault, typed = "silent", {"level_mm": "5000", "water_level_mm": "0", "temp_c": "20"}
    await rig.panel.typed_values.enter(1, typed)
    await rig.run(3)
    rig.panel.transfers.open(1, {"kind": "receipt"})
    first_time = rig.panel.typed_values.typed_at(1, "level_mm")
    await rig.run(5, 3600)
    rig.log_in("operator")
    dipped = rig.clock.now()
    await rig.panel.typed_values.enter(1, dict(typed, level_mm="6000"), ["level_mm"])
    await rig.run(1)
    assert rig.panel.transfers.progress(1)["settled_min"] == 0
    rig.boot()
    await rig.run(3)
    values = rig.panel.typed_values
    assert [jobs.finish(values.finding(1, n)) for n in ("level_mm", "temp_c")] == [
        dipped,
        first_time,
    ]
    rig.log_in("operator")
    await values.enter(1, dict(typed, level_mm="6000"), ["temp_c"])
    assert values.typed_at(1, "temp_c") > dipped == values.typed_at(1, "level_mm")
    await refused("out_of_range", lambda: rig.panel.transfers.close(1, 400))
    ticket = rig.panel.transfers.close(1, 150)
    assert ticket["settled_by_hand"] and "not_settled" not in ticket["result"]["conditions"]
    assert ticket["result"]["settled_min"] == "150" and recomputes(rig)


async def check_an_old_sample_is_mentioned_while_it_can_be_mended(rig):
    tank = await rig.plain(lab_valid_h="2")
    transfers = rig.panel.transfers

    def before_closing():
        return [question.code for question in questions.before_closing(transfers, 1)]

    await rig.run(3, 3600)
    asked = questions.before_opening(rig.panel.tank(1), "dispatch", {})
    assert [question.code for question in asked] == ["opens_on_old_sample"]
    rig.log_in("operator")
    transfers.open(1, {"kind": "dispatch"})
    await rig.pump(tank, 4900)
    assert before_closing() == ["recompute_after_closing"]
    transfers.close(1)
    transfers.open(1, {"kind": "receipt"})
    await rig.pump(tank, 5900)
    assert before_closing() == ["sample_before_closing", "closes_early"]
    await rig.run(13, 600)
    rig.log_in("operator")
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
    assert before_closing() == []


async def check_a_hand_over_needs_two_people_and_becomes_a_record(rig):
    await rig.plain(1, product="A", high_mm="4000", lab_valid_h="20")
    await rig.plain(2, product="A", low_mm="6000")
    await rig.plain(3, product="B")
    await rig.panel.editor.change({"product/D": DIESEL})
    jobs.finish(people.add(rig.panel.access, "Own", "operator", "4821"))
    rig.devices[3].fault = "silent"
    await rig.panel.typed_values.enter(
        3, {"level_mm": "1000", "water_level_mm": "0", "temp_c": "20"}
    )
    await rig.run(8)
    low = [alarm for alarm in rig.panel.alarms.listed() if alarm.kind == "low"][0]
    rig.panel.shelves.shelve(low, REASON)
    rig.panel.transfers.open(1, {"kind": "dispatch", "vehicle": "V1"})
    await rig.pump(rig.devices[1], 4900)
    shown = jobs.finish(summary.gather(rig.panel))
    told = {
        name: [(i["name"], i["what"]) for i in shown[name]] for name in ("open", "shelved", "due")
    }
    assert told == {
        "open": [("T1", "dispatch")],
        "shelved": [("T2", "low")],
        "due": [("T1", "sample")],
    }
    assert shown["open"][0]["value"] == "8000" and len(shown["typed"]) == 3
    assert sorted([(i["name"], i["what"]) for i in shown["alarms"]]) == [
        ("T1", "high"),
        ("T3", "gauge"),
    ]

    def sign(step, login, pin, **texts):
        return jobs.finish(getattr(rig.panel.handover, step)(login, pin, texts))

    await refused("not_handed_over", lambda: sign("take_over", "operator", "1111", person="B"))
    await refused("wrong_pin", lambda: sign("hand_over", "operator", "9999", person="A"))
    await refused("missing", lambda: sign("hand_over", "operator", "1111", person=" "))
    sign("hand_over", "operator", "1111", person="A", note="Valve 3 drips")
    await refused("same_person", lambda: sign("take_over", "operator", "1111", person="A"))
    await rig.run(1, 1900)
    await refused("not_handed_over", lambda: sign("take_over", "operator", "1111", person="B"))
    sign("hand_over", "operator", "1111", person="A", note="Valve 3 drips")
    sign("take_over", PERSON + "Own", "4821", person="Somebody else")
    assert rig.panel.access.who() == "operator:Own" and not rig.panel.handover.pending()
    rig.boot()
    (record,) = rig.records("handovers")
    assert (record["outgoing"]["note"], record["incoming"]["person"]) == ("Valve 3 drips", "Own")
    assert record["names"][2] == ["T3", "B"] and ";392000;" in record["states"][0]
    assert fx(record["open"][0]["value"]) == 8000 * ONE
