"""Honest work and a sound gauge's habits trip no relay, and leave no doubt for a hand to end."""

from host_tests.device.check_trust import WEIGHED, doubts
from host_tests.device.stories import (
    METER,
    PUMP,
    SECOND,
    SWITCH,
    close_transfer,
    guarded,
    honest,
    move,
    open_transfer,
    raised,
)
from tankpanel.firmware.verification import inline_table


async def _emptied_and_refilled(rig, habits, **settings):
    tank = await guarded(rig, 1200, habits=habits, **settings)
    for _ in range(2):
        await move(rig, tank, 20, 1)
        await honest(rig, 120, 20)
        rig.boot()
        await rig.run(2)
        await honest(rig, 60)
        await move(rig, tank, 1200, 1)


async def check_a_float_rests_on_its_stop(rig):
    await _emptied_and_refilled(rig, {"rest_mm": 250})


async def check_a_radar_reads_zero_in_its_dead_zone(rig):
    await _emptied_and_refilled(rig, {"dead_mm": 80}, witnesses=[SWITCH, PUMP, SECOND, METER])


async def check_a_slow_pump_starts_on_a_small_empty_tank(rig):
    """Five cubic metres an hour need twelve minutes to lift the float."""
    tank = await guarded(rig, 20, False, {"rest_mm": 200}, witnesses=[PUMP])
    await rig.panel.setup.set_table("tank/1", inline_table("0:0 10000:55"))
    await rig.run(10, 5)
    await move(rig, tank, 400, 0.25, 10)


async def check_a_weighed_tank_is_emptied(rig):
    await _emptied_and_refilled(rig, {"rest_mm": 250}, **WEIGHED)


async def _renews_once_a_minute(rig, noisy, way):
    """Its first step may be doubted until the second, which shows the gauge's period."""
    tank = await guarded(rig, noisy=noisy, habits={"renewal_s": 60})
    tank.rate_mm_s = 2 * way
    await honest(rig, 100, 2, marks=["level_jump"])
    for level_mm in (5000 + 1000 * way, 5000):
        await move(rig, tank, level_mm, 2, 2)
        await honest(rig, 300, 2)
    return tank


async def check_a_quiet_gauge_renews_once_a_minute(rig):
    await _renews_once_a_minute(rig, False, -1)


async def check_a_noisy_gauge_renews_once_a_minute(rig):
    tank = await _renews_once_a_minute(rig, True, 1)
    await honest(rig, 200, 10)
    tank.fault = "frozen"
    await rig.run(200, 5)
    assert "level_frozen" in doubts(rig)


async def check_waves_are_not_taken_for_the_noise_of_a_slow_gauge(rig):
    tank = await guarded(rig, noisy=False, habits={"renewal_s": 40.5})
    tank.grain_mm, tank.waves_mm = 1, 10
    for level_mm in (5300, 4900, 5250, 5000, 5400, 5100):
        await move(rig, tank, level_mm, 0.3, 10)
        await honest(rig, 150, 10, marks=["level_jump"])


async def check_a_probe_leaves_the_product_under_a_float_on_its_stop(rig):
    tank = await guarded(rig, 1000, habits={"rest_mm": 200})
    tank.vapour_below_c = -15
    tank.soaking_s = 30
    await move(rig, tank, 20, 0.9, 30)
    await honest(rig, 30, 20)


async def check_a_gap_is_ridden_out_while_no_inflow_could_reach_the_limit(rig):
    plan = {"critical_high_mm": "9900", "inflow_m3h": "720", "response_min": "3"}  # 2 mm/s
    tank = await guarded(rig, **plan)
    for level_mm, least_s, most_s in ((5000, 110, 121), (8900, 40, 50), (8995, 2, 5)):
        await rig.pump(tank, level_mm, 2)
        await rig.run(30, 2)
        tank.fault, began_ms = "garbled", rig.clock.uptime_ms()
        while rig.board.relays[0]:
            await rig.run(1)
        assert least_s <= (rig.clock.uptime_ms() - began_ms) / 1000 <= most_s + 1, level_mm
        tank.fault = ""
        await rig.run(40)


async def check_a_road_tanker_fills_a_small_tank(rig):
    """10 m³ stand 2 m high, so 60 m³/h are 3.3 mm/s; and a narrow tank's are 33 mm/s."""
    tank = await guarded(rig, 500)
    for table, mm_s in (("0:0 10000:50", 3.3), ("0:0 10000:5", 33)):
        rig.log_in("installer")
        await rig.panel.setup.set_table("tank/1", inline_table(table))
        for level_mm in (8000, 500):
            await move(rig, tank, level_mm, mm_s, 2)
            await honest(rig, 30)


async def check_a_weighed_tank_changes_its_product(rig):
    tank = await guarded(rig, 6000, **WEIGHED)
    for low_mm, tank.incoming_rho15 in ((100, 730), (600, 845), (1500, 730)):
        await move(rig, tank, low_mm, 2, 10)
        await honest(rig, 30, 30)
        await move(rig, tank, 8500, 2, 10)
        await honest(rig, 30, 30)


async def check_layered_product(rig):
    tank = await guarded(rig, 3000, **WEIGHED)
    tank.is_layered, tank.incoming_rho15 = True, 880
    for level_mm in (7000, 2000):
        await move(rig, tank, level_mm, 2, 10)
        await honest(rig, 30, 30)


async def check_a_running_tank(rig):
    tank = await guarded(rig, flow_through="yes", **WEIGHED)
    tank.through_mm_s, tank.incoming_rho15 = 1, 850
    await honest(rig, 500, 20)
    assert tank.rho15 > 840


async def check_a_level_that_is_damped_more_than_the_pressure(rig):
    tank = await guarded(rig, 1500, habits={"damping_s": 60}, **WEIGHED)
    for level_mm in (3000, 1200):
        await move(rig, tank, level_mm, 3)
        await honest(rig, 80)


async def check_probes_that_go_under_hot_or_cold_product(rig):
    tank = await guarded(rig, 200)
    tank.soaking_s = 240
    for tank.vapour_below_c in (45, -30):
        await move(rig, tank, 1500, 0.5, 10)
        await honest(rig, 60, 30)
        assert not set(rig.result()["conditions"]) - {"not_settled", "sample_before_receipt"}
        await move(rig, tank, 200, 2, 10)


async def check_sun_on_the_roof_is_no_leak(rig):
    tank = await guarded(rig, leak_lh="5", lab_valid_h="8760")
    tank.sun_mm = 2
    await honest(rig, 3 * 360, 240)
    assert not raised(rig, "leak") and not rig.records("tickets")


async def check_a_seiche_moves_no_product(rig):
    tank = await guarded(rig)
    for tank.seiche_mm, tank.seiche_s in ((8, 300), (12, 120), (6, 600)):
        await honest(rig, 360, 10)
    tank.seiche_mm = 0
    await honest(rig, 60, 30)
    assert not rig.records("tickets")


async def check_rain_that_lifts_the_water_float_is_no_receipt(rig):
    tank = await guarded(rig, habits={"water_lift_mm": 25})
    for _ in range(400):
        tank.add_water(0.1)
        await honest(rig, 1, 30)
    await honest(rig, 120, 30)
    assert not rig.records("tickets")


async def check_water_that_is_drawn_off(rig):
    tank = await guarded(rig, habits={"water_lift_mm": 25})
    for step_mm in [0.5] * 200 + [-1] * 100:
        tank.add_water(step_mm)
        await honest(rig, 1)


async def check_waves_under_a_limit_raise_it_once(rig):
    tank = await guarded(rig, 7900, high_mm="8000")
    tank.waves_mm = 15
    open_transfer(rig, "receipt")
    await move(rig, tank, 7992, 0.5, 1)
    tank.rate_mm_s = 1e-6  # the pump goes on stirring
    await honest(rig, 1500, 1)
    assert len(raised(rig, "high")) == 1
    close_transfer(rig)
