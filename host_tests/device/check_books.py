"""What the panel concludes: verdicts on waybills, adjustments, LPG's vapour, and the register.

On the plain tank every millimetre is 0.1 m³ and 80 kg.
"""

import struct

from host_tests.device.check_depot import PLAN, lines, masses, transfer
from host_tests.device.check_shift import exported
from host_tests.device.rig import PLAIN_SAMPLE, near, refused
from tankpanel.calc.accuracy import budget
from tankpanel.calc.fixed import ONE, fx
from tankpanel.firmware.configuration import instruments
from tankpanel.firmware.depot import totals
from tankpanel.firmware.links import registers
from tankpanel.firmware.verification import inline_table

RADAR = {"measures": "level", "model": "R1", "serial_number": "7", "error_limit": "0.8"}
RADAR.update(certificate_number="C-1", valid_until="28.02.2027")
HYDROMETER = dict(RADAR, measures="density", model="H1", error_limit="0.3", stated_as="expanded")
HYDROMETER["valid_until"] = "2028-01-01"
TABLE = dict(HYDROMETER, measures="table", model="T1", error_limit="0.2", stated_as="limit")
PROPANE = {"density_kgm3": "511.86", "density_temp_c": "12"}


async def _idle(rig, hours=2):
    await rig.run(hours, 3600)
    rig.log_in("installer")


async def _tank(rig, table=None, sample=None, **settings):
    """A tank whose books begin after it has been set up. Returns its twin, and that time."""
    tank = await rig.plain(lab_valid_h="8760", **settings)
    if table:
        await rig.panel.setup.set_table("tank/1", inline_table(table))
    if sample:
        await rig.panel.setup.enter_lab(1, sample)
    await _idle(rig, 1)
    return tank, rig.clock.now()


def _causes(line):
    return [(each["cause"], each["adjustment_kg"] // ONE) for each in line["adjustments"]]


def _adds_up(line):
    opening, received, dispatched = masses(line, "opening", "received", "dispatched")
    return [opening + received - dispatched + sum(masses(line, "adjustment", "unaccounted"))] == (
        masses(line, "closing")
    )


def _all_recompute(rig):
    found = exported(rig)
    return not any(found.differences(record) for log in found.logs.values() for record in log)


async def check_a_waybill_is_judged_without_the_errors_that_both_stocks_share(rig):
    await _tank(rig, table_error_pct="0.25")
    result = (await transfer(rig, 1, 5500, document_kg="41600"))["result"]
    # Each state: 80 kg, 0.028 % and 0.015 %. On the 40 t alone: 0.25 %, 0.0625 % and 0.028 %.
    near(fx(result["closer_error_kg"]), "269", "1")
    near(fx(result["difference_error_kg"]), "381", "1")
    assert fx(result["gross_error_kg"]) > fx("1600") and result["document_verdict"] == "short"
    assert result["notes"] == ["shortage_within_legal_bound", "provisional_until_sampled"]

    rig.panel.transfers.open(1, {"kind": "receipt", "document_kg": "40300"})
    await rig.pump(rig.devices[1], 6000)
    rig.log_in("installer")
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)  # it reads the same, and is another sample
    result = rig.panel.transfers.close(1)["result"]
    near(fx(result["closer_error_kg"]), "567", "1")  # and so the sample counts on each whole stock
    assert result["document_verdict"] == "explained" and "notes" not in result

    rig.panel.transfers.open(1, {"kind": "dispatch", "document_kg": "40000"})
    await rig.pump(rig.devices[1], 6500)
    rig.log_in("installer")
    result = rig.panel.transfers.close(1)["result"]
    assert (result["document_verdict"], result["document_difference_kg"]) == ("short", "-80000")

    await rig.panel.editor.amend("panel", document_error_pct="5")
    rig.panel.transfers.open(1, {"kind": "dispatch", "document_kg": "41600"})
    await rig.pump(rig.devices[1], 6000)
    rig.log_in("installer")
    await rig.panel.setup.tie(1, "level", fx("6001"))
    result = rig.panel.transfers.close(1)["result"]
    assert result["document_verdict"] == "explained"
    assert result["notes"] == ["provisional_reckoning_changed"] and _all_recompute(rig)


async def check_each_change_in_the_reckoning_is_an_adjustment_of_its_own(rig):
    tank, since = await _tank(rig)
    panel = rig.panel
    await panel.setup.tie(1, "level", fx("4988"))
    await _idle(rig)
    await panel.setup.set_table("tank/1", inline_table("0:0 10000:1010"))
    await _idle(rig)
    roof = {"pontoon": "yes", "pontoon_kg": "12000", "pontoon_density_kgm3": "1000"}
    await panel.editor.amend("tank/1", pontoon_rest_mm="100", pontoon_float_mm="200", **roof)
    await _idle(rig)
    await panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="804"))
    await _idle(rig, 26)
    line, depot = lines(rig, since)
    # 4 988 mm hold 503.788 m³ by the new table; the pontoon takes 3 m³ off, and then 2.925.
    assert _causes(line) == [("tie", -960), ("table", 3990), ("roof", -2400), ("sample", 2064)]
    assert masses(line, "unaccounted", "adjustment") == [0, 2694] and _adds_up(line)
    assert (depot["finding"], depot["remarks"]) == ("balanced", ["adjusted"])
    assert line["bound_kg"] < 250 * ONE

    since = rig.clock.now()
    tank.level_mm -= 6  # a true loss, and a new tie in the same hour
    await rig.run(30, 10)
    rig.log_in("installer")
    await panel.editor.amend("tank/1", level_offset_mm="-6")
    await _idle(rig)
    line = lines(rig, since)[0]
    assert line["finding"] == "loss" and masses(line, "unaccounted", "adjustment") == [-487, 487]


async def check_a_late_sample_and_another_gauge_are_adjustments(rig):
    tank, since = await _tank(rig)
    await transfer(rig, 1, 7500)
    await _idle(rig)
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="808"))
    await _idle(rig)
    rig.devices[9] = tank
    tank.level_mm += 10
    await rig.panel.editor.amend("tank/1", address="9")
    await _idle(rig)
    line = lines(rig, since)[0]
    assert _causes(line) == [("sample", 6000), ("other", 808)] and _adds_up(line)
    assert masses(line, "received", "unaccounted") == [200_000, 0]


async def check_water_over_a_dead_volume_is_an_adjustment_as_far_as_that_volume_goes(rig):
    tank, since = await _tank(rig, "0:30 10000:1030")
    for water_mm, level_mm, causes, unaccounted in (
        (5, 5005, [("dead_volume", -24_000)], 0),
        (0, 5000, [("dead_volume", 24_000)], 0),
        (5, 4995, [("dead_volume", -24_000)], -800),
    ):
        tank.water_mm, tank.level_mm = water_mm, level_mm
        await _idle(rig, 4)
        line = lines(rig, since)[0]
        assert (_causes(line), masses(line, "unaccounted")) == (causes, [unaccounted])
        since = rig.clock.now()


async def _put_the_clock_back(rig):
    rig.log_in("installer")
    rig.panel.site_time.set(rig.clock.now() - 3600)
    await rig.run(1)


async def check_a_clock_put_back_counts_no_transfer_twice(rig):
    tank, since = await _tank(rig)
    await _idle(rig, 3)
    boundary = rig.clock.now()
    await rig.run(2, 600)
    await _put_the_clock_back(rig)
    await transfer(rig, 1, 4500)  # by the clock it is before the boundary's first record
    await rig.run(18, 600)
    spans = [lines(rig, since, boundary)[0], lines(rig, boundary)[0]]
    assert [masses(line, "dispatched", "unaccounted") for line in spans] == [[40_000, 0], [0, 0]]

    since = rig.clock.now()
    await rig.run(9, 600)
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "receipt"})
    tank.rate_mm_s = 0.25
    await rig.run(1, 600)
    await _put_the_clock_back(rig)
    await rig.run(3, 600)
    line = lines(rig, since)[0]
    near(line["received_kg"], "48020", "8")  # 600.25 mm, read to 0.1 mm
    assert masses(line, "unaccounted") == [0]


async def check_what_left_in_a_power_cut_is_ticketed_before_anything_else_is_done(rig):
    tank, _ = await _tank(rig)
    for number, is_sampled in ((1, False), (3, True)):
        await _idle(rig)
        rig.boot()
        tank.level_mm -= 40
        await rig.run(2)
        rig.log_in("operator")
        if is_sampled:
            await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
        await transfer(rig, 1, tank.level_mm - 500)
        found, opened = rig.records("tickets")[number - 1 :]
        assert (found["kind"], found["result"]["gross_kg"]) == ("unopened", "3200")
        assert "panel_was_off" in found["doubts"] and opened["result"]["gross_kg"] == "40000"


async def check_a_short_receipt_and_a_generous_dispatch_do_not_cancel(rig):
    _, since = await _tank(rig)
    await transfer(rig, 1, 6000, document_kg="83000")
    await transfer(rig, 1, 5000, document_kg="77000")
    depot = lines(rig, since)[-1]
    names = ("short_receipts", "excess_dispatches", "excess_receipts", "short_dispatches")
    assert masses(depot, "document_difference", *names) == [0, 3000, 3000, 0, 0]
    assert depot["remarks"] == ["documents_differ"]


async def check_the_bound_of_a_balance_and_its_budget(rig):
    """80 m² of 835 kg/m³, idle before and after a receipt. The figures are GTC's."""
    tank = await rig.plain(lab_valid_h="8760", table_error_pct="0.2")
    await rig.pump(tank, 4200)
    rig.log_in("installer")
    await rig.panel.setup.set_table("tank/1", inline_table("0:0 10000:800"))
    await rig.panel.setup.enter_lab(1, dict(PLAIN_SAMPLE, density_kgm3="835"))
    await _idle(rig)
    since = rig.clock.now()
    await transfer(rig, 1, 4700)
    await rig.run(1, 3600)
    line, depot = lines(rig, since)
    assert masses(line, "received", "bound") == [33_400, 245]
    near(budget.uncertainty_kg(depot["budget"]), "127.0", "2.5")
    sources = [row["source"] for row in line["budget"]]
    assert sources == ["temp_error_c", "level_error_mm", "computer_error_pct"]


async def check_a_total_names_a_tank_that_is_marked_in_any_way(rig):
    await rig.plain(1)
    await rig.plain(2, temp_error_c="0.5")
    await rig.plain(3, table_error_pct="0.25", level_error_mm="1", density_temp_error_c="2")
    await _idle(rig)
    assert rig.result(3)["verdict"] == "exceeded" and not rig.result(3)["conditions"]
    unchecked = [1] * (rig.result(1)["check"] == "unchecked")
    assert totals.total_of(rig.panel.tanks(), rig.panel.grader)["doubtful"] == unchecked + [2, 3]
    assert lines(rig)[-1]["marked"] == ["T1"] * len(unchecked) + ["T2", "T3"]


async def _propane(rig, **settings):
    """90 m³, with 18 m³ of propane at 12 °C."""
    tank = await rig.plain(lab_valid_h="8760")
    tank.level_mm, tank.temp_c, tank.vapour_below_c = 1800, 12, 0
    await rig.panel.editor.amend("tank/1", standard="api", group="lpg", address="2", **settings)
    rig.devices[2] = rig.devices.pop(1)
    await rig.panel.setup.set_table("tank/1", inline_table("0:0 9000:90"))
    await rig.panel.setup.enter_lab(1, PROPANE)
    await _idle(rig, 1)
    return tank, rig.clock.now()


async def check_a_shut_tank_of_lpg_that_warms_loses_nothing(rig):
    tank, since = await _propane(rig)
    near(rig.result()["gross_kg"], "9211", "0.5")
    assert struct.unpack(">2iH", registers.read(rig.panel, 2000, 5))[:2] == (1053, 10_264)
    for step in range(1, 27):
        tank.temp_c, tank.level_mm = 12 + step, 1800 - 65.85 * (step / 26) ** 2
        await rig.run(1, 600)
    await rig.run(3, 600)
    line = lines(rig, since)[0]
    near(line["unaccounted_kg"], "9", "2")
    assert line["finding"] == "balanced" and masses(line, "opening") == [10_264]


async def check_a_delivery_of_lpg_counts_its_vapour_down_to_the_empty_vessel(rig):
    tank, since = await _propane(rig)
    rig.devices[1] = tank
    result = (await transfer(rig, 1, 5600, document_kg="18891"))["result"]
    assert [result[n] for n in ("gross_kg", "total_kg", "document_verdict")] == [
        "19445",
        "18889",
        "explained",
    ]
    await transfer(rig, 1, 0)
    near(rig.result()["total_kg"], "1316.5", "1")  # 89.973 m³ of 14.632 kg/m³
    line = lines(rig, since)[0]
    assert masses(line, "unaccounted", "adjustment") == [0, 0] and _adds_up(line)
    assert _all_recompute(rig)


async def check_a_sensor_in_the_vessel_takes_the_estimates_place_while_it_works(rig):
    link = {"channel": "vapour", "profile": "Generic float", "address": "3", "source": "level"}
    sensor = await rig.plain(3)
    await rig.panel.setup.remove_tank(3)
    sensor.read = lambda start, count: struct.pack(">f", 337_300)  # half of what it could be
    _, since = await _propane(rig, vessel_sensor="absolute", vessel_m3="100", links=[link])
    # Z is 1 + b − b², and b is half of the −0.12635 that the saturated vapour has.
    near(rig.result()["rho_vapour"], "6.727", "0.002")
    near(rig.result()["vapour_volume_m3"], "81.975", "0.001")
    sensor.fault = "silent"
    await _idle(rig, 3)
    assert "vapour_estimated" in rig.result()["notes"]
    line = lines(rig, since)[0]
    assert _causes(line) == [("vapour", 648)] and masses(line, "unaccounted") == [0]
    assert _all_recompute(rig)


async def check_a_stock_is_marked_for_two_hours_after_a_receipt_and_through_a_restart(rig):
    await _tank(rig)
    await transfer(rig, 1, 6000)
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
    await rig.run(3, 600)
    rig.boot()
    await rig.run(1)
    live = rig.panel.tank(1).live
    assert (live.marks, live.settled_min, live.quality()) == (["not_settled"], 30, "outside")
    ticket = await transfer(rig, 1, 5500)
    assert "not_settled" in ticket["result"]["conditions"] and ticket["states"][0].endswith(";30")
    await rig.run(9, 600)
    assert rig.result()["conditions"] == []
    assert (await transfer(rig, 1, 5000))["result"]["conditions"] == []


async def check_a_restart_in_a_receipt_marks_the_stock_only_if_product_has_come(rig):
    tank = await rig.plain()
    rig.panel.transfers.open(1, {"kind": "receipt"})
    for settled_min in (None, 0):
        rig.boot()
        await rig.run(1)
        assert rig.panel.tank(1).live.settled_min == settled_min
        await rig.pump(tank, tank.level_mm + 300)


async def check_a_sample_may_be_densities_down_the_tank(rig):
    await rig.plain()
    setup, sample = rig.panel.setup, {"profile_kgm3": "799 801 803", "density_temp_c": "20"}
    assert setup.question_lab(1, sample).details == {"count": 3, "high": 10}
    sample["profile_kgm3"] = "800 802 " * 5
    assert setup.question_lab(1, sample) is None
    await setup.enter_lab(1, sample)
    near(rig.result()["gross_kg"], "400500", "0.5")


async def check_the_register_gives_the_limits_warns_and_marks(rig):
    await _tank(rig)
    await rig.plain(2, lab_valid_h="8760", instruments=[HYDROMETER])
    editor, limits = rig.panel.editor, ("level_error_mm", "density_error_kgm3", "table_error_pct")
    await instruments.save(editor, 1, [RADAR, dict(RADAR, error_limit="0.5"), HYDROMETER, TABLE])
    assert [rig.panel.tank(1).texts[name] for name in limits] == ["0.8", "0.3", "0.2"]
    for code, change in (
        ("limit_in_register", {"level_error_mm": "1"}),
        ("not_a_date", {"instruments": [dict(RADAR, valid_until="1.2.27")]}),
        ("no_such_date", {"instruments": [dict(RADAR, valid_until="29.02.2027")]}),
        ("out_of_range", {"instruments": [dict(TABLE, error_limit="11")]}),
        ("table_valid_too_long", {"instruments": [dict(TABLE, valid_until="21.12.2031")]}),
    ):
        await refused(code, lambda change=change: editor.amend("tank/1", **change))

    await rig.run(1, 39 * 86400)  # 28 January
    assert rig.active() == []
    await rig.run(1, 86400)
    assert rig.active() == ["certificate_due"] and rig.result()["conditions"] == []
    await rig.run(1, 30 * 86400 + 14 * 3600)  # 23:00 on the last day
    assert rig.result()["conditions"] == []
    await rig.run(1, 3600)
    assert "certificate_expired" in (await transfer(rig, 1, 4000))["result"]["conditions"]

    rig.log_in("installer")
    rig.board.set_seal(True)
    renewed = [dict(RADAR, valid_until="2029-01-01"), dict(HYDROMETER, certificate_number="C-2")]
    await refused("sealed", lambda: instruments.save(editor, 1, [dict(RADAR, error_limit="1")]))
    await instruments.save(editor, 1, renewed + [TABLE])
    await rig.run(1)
    assert rig.active() == [] and rig.result()["conditions"] == []
    assert rig.panel.tank(2).settings["instruments"][0]["certificate_number"] == "C-2"
    rig.board.set_seal(False)
    await rig.panel.setup.set_table("tank/1", inline_table("0:0 10000:1010"))
    assert [row["model"] for row in rig.panel.tank(1).settings["instruments"]] == ["R1", "H1"]
    assert _all_recompute(rig)


async def check_the_plan_leaves_room_for_the_alarms_delay(rig):
    """240 m³/h into 80 m², for five minutes and then two more, is 350 mm."""
    await _tank(
        rig, "0:0 10000:800", delay_s="120", **dict(PLAN, inflow_m3h="240", response_min="5")
    )
    near(rig.panel.tank(1).plan.highest_mm, "9450")
