"""A tank is filled towards 9500 mm while its gauge lies. The relay must stop the pump."""

from host_tests.device.check_trust import WEIGHED, doubts
from host_tests.device.stories import (
    HIGH_HIGH_MM,
    METER,
    PUMP,
    SECOND,
    SWITCH,
    fill,
    guarded,
    honest,
    move,
    open_transfer,
)

IN_TIME_MM = HIGH_HIGH_MM + 30  # the alarm's delay and one scan, at 2 mm/s


async def check_the_pressure_sees_past_a_caught_float(rig):
    tank = await guarded(rig, 1000, noisy=False, **WEIGHED)
    for tank.caught_mm, from_mm in ((4000, 3500), (1500, 1000), (400, 300), (50, 30)):
        await rig.pump(tank, from_mm)
        tank.fault = "float_caught"
        assert await fill(rig, tank, step_s=10) < IN_TIME_MM, tank.caught_mm
        await rig.run(30, 10)
        assert not rig.board.relays[0]
        await rig.pump(tank, from_mm)
        tank.fault = ""
        await rig.run(10, 10)
        assert rig.board.relays[0] and not doubts(rig)


async def check_the_pressure_guards_the_last_centimetres_of_a_slow_gauge(rig):
    tank = await guarded(rig, 8000, False, {"renewal_s": 60}, **WEIGHED)
    tank.rate_mm_s = 2
    await rig.run(84, 5)  # to a renewal
    tank.fault = "level_stuck"
    assert await fill(rig, tank) < IN_TIME_MM + 2 * 60 + 25  # one renewal and one least jump


async def check_a_pressure_that_dies_does_not_clear_a_caught_float(rig):
    tank = await guarded(rig, 3900, noisy=False, **WEIGHED)
    tank.fault = "float_caught"
    await fill(rig, tank, to_mm=4200)
    assert rig.board.relays[0] and "density_moved" in doubts(rig)
    tank.fault = "pressure_dead"
    assert await fill(rig, tank) < 4600
    rig.boot()
    await rig.run(30, 10)
    assert not rig.board.relays[0]


async def check_a_dip_does_not_bring_a_frozen_gauge_to_life(rig):
    tank = await guarded(rig)
    tank.fault = "level_stuck"
    await rig.run(40, 3)
    assert doubts(rig) == ["level_frozen"] and not rig.panel.tank(1).checks.can_confirm()
    rig.log_in("installer")
    await rig.panel.trust.confirm(1)
    await rig.panel.editor.amend("tank/1", level_offset_mm="3")
    for _ in range(2):
        for _ in range(20):
            await rig.run(1, 3)
            assert doubts(rig) == ["level_frozen"] and not rig.board.relays[0]
        rig.boot()
    tank.fault = ""
    await rig.run(10, 3)
    assert not doubts(rig) and rig.board.relays[0]


async def check_a_gauge_that_is_replaced_is_learnt_anew(rig):
    tank = await guarded(rig)
    tank.noise_mm = tank.noise_c = 0  # the new one is as quiet as its last digit
    await rig.run(40, 3)
    assert "level_frozen" in doubts(rig)
    rig.log_in("installer")
    await rig.panel.trust.relearn(1)
    assert rig.panel.audit.log.newest["event"] == "habits_forgotten"
    await rig.run(1)
    rig.boot()
    await rig.run(3)
    await honest(rig, 60)


async def check_a_gauge_that_hangs_in_a_power_cut(rig):
    tank = await guarded(rig)
    tank.fault = "frozen"
    rig.boot()
    await rig.run(2)
    assert await fill(rig, tank) < 5400 and "level_frozen" in doubts(rig)


async def check_a_gauge_that_freezes_on_an_empty_tank(rig):
    tank = await guarded(rig, 900)
    await move(rig, tank, 200)
    await honest(rig, 60)
    tank.fault = "level_stuck"
    assert await fill(rig, tank) < 700 and "level_frozen" in doubts(rig)


async def check_a_whole_gauge_that_freezes_with_its_float_on_the_stop(rig):
    tank = await guarded(rig, 900, habits={"rest_mm": 250})
    await move(rig, tank, 100)
    await honest(rig, 60)
    tank.fault = "frozen"
    assert await fill(rig, tank) < 700 and "level_frozen" in doubts(rig)


async def _echo(rig, way, is_pumping, damping_s=0):
    tank = await guarded(rig, 7000, habits={"damping_s": damping_s})
    tank.echo_mm = -600
    await (move(rig, tank, 7600, 1) if is_pumping else honest(rig, 20))
    tank.rate_mm_s = 1 if is_pumping else 0
    if way:
        tank.fault = way
        await rig.run(20, 5)
    tank.fault = "false_echo"
    await rig.run(40, 5)
    assert "level_jump" in doubts(rig) and not rig.board.relays[0], (way, is_pumping)
    tank.fault = ""
    await rig.run(60, 5)
    assert not doubts(rig) and rig.board.relays[0], (way, is_pumping)


async def check_an_echo_through_damping_at_rest(rig):
    await _echo(rig, "", False, 30)


async def check_an_echo_through_long_damping_during_a_receipt(rig):
    await _echo(rig, "", True, 60)


async def check_an_echo_after_a_silence(rig):
    await _echo(rig, "silent", True)


async def check_an_echo_after_a_restart_of_the_gauge(rig):
    await _echo(rig, "restarting", False)


async def check_an_echo_that_the_gauge_wakes_on_after_a_power_cut(rig):
    tank = await guarded(rig, 8000)
    await rig.run(5, 300)
    tank.fault, tank.echo_mm = "false_echo", -600
    for _ in range(2):
        rig.clock.advance(600_000)
        rig.boot()
        await rig.run(2)
        await honest(rig, 20)  # as far as can be told, product has left
    assert await fill(rig, tank) < IN_TIME_MM and doubts(rig) == ["level_jump"]


async def check_a_receipt_that_does_not_rise_is_a_doubt_and_no_more(rig):
    tank = await guarded(rig, noisy=False)
    await rig.panel.editor.amend("panel", relay_doubt="1")
    open_transfer(rig, "receipt")
    await honest(rig, 19, 30)
    await honest(rig, 20, 30, marks=["level_not_rising"])
    assert rig.active() == ["level_not_rising"]
    tank.rate_mm_s = 1
    await rig.run(4, 10)
    assert not doubts(rig)


async def check_a_switch_stops_what_the_gauge_does_not_see(rig):
    tank = await guarded(rig, 8500, noisy=False, witnesses=[SWITCH])
    tank.fault = "level_stuck"
    assert 9100 <= await fill(rig, tank, step_s=1) < 9106
    await rig.run(20)
    assert {"high_switch", "switch_disagrees"} <= set(rig.active())
    await rig.pump(tank, 8500)
    tank.fault = ""
    await rig.run(10, 5)
    assert rig.board.relays[0] and doubts(rig) == ["switch_disagrees"]


async def check_a_switch_is_held_against_the_gauge_at_each_passing(rig):
    tank = await guarded(rig, 8400, witnesses=[dict(SWITCH, switch_mm="8500")])
    for rig.contacts.switch_mm, found in ((8510, []), (8700, ["switch_disagrees"]), (8490, [])):
        for level_mm in (8800, 8400):
            await rig.pump(tank, level_mm, 1, 5)
        await rig.run(10, 5)
        assert doubts(rig) == found


async def check_a_second_gauge_guards_and_stands_in(rig):
    tank = await guarded(rig, 8000, noisy=False, witnesses=[SECOND])
    tank.fault = "silent"
    await honest(rig, 60)
    assert rig.active() == ["gauge"]
    tank.fault = ""
    await rig.run(10, 5)
    tank.fault = "level_stuck"
    assert HIGH_HIGH_MM <= await fill(rig, tank) < IN_TIME_MM
    assert doubts(rig) == ["gauges_disagree"]


async def _inflow_is_witnessed(rig, witness, within_mm):
    tank = await guarded(rig, 3000, noisy=False, habits={"damping_s": 30}, witnesses=[witness])
    for level_mm in (3600, 3200, 4000):
        await move(rig, tank, level_mm)
        await honest(rig, 60)
    tank.fault = "level_stuck"
    assert await fill(rig, tank) < 4000 + within_mm and doubts(rig) == ["inflow_unseen"]
    rig.boot()
    await rig.run(40, 30)
    assert not rig.board.relays[0], "or the pump would start again"
    tank.fault = ""
    await rig.run(10, 5)
    rig.log_in("operator")
    await rig.panel.trust.confirm(1)
    await rig.run(2)
    await honest(rig, 20)


async def check_a_pump_that_runs_in_vain(rig):
    await _inflow_is_witnessed(rig, PUMP, 2 * 130)


async def check_a_pump_runs_in_vain_while_a_float_sticks_to_its_stop(rig):
    tank = await guarded(rig, 400, False, {"rest_mm": 400}, witnesses=[PUMP], pump_m3h="720")
    tank.fault = "level_stuck"
    assert await fill(rig, tank, step_s=20) < HIGH_HIGH_MM and "inflow_unseen" in doubts(rig)


async def check_a_meter_that_counts_in_vain(rig):
    await _inflow_is_witnessed(rig, METER, 200)


async def check_witnesses_of_inflow_guard_the_last_centimetres(rig):
    tank = await guarded(rig, 8500, noisy=False, witnesses=[PUMP, METER])
    await move(rig, tank, 8950)
    tank.fault = "level_stuck"
    assert await fill(rig, tank) < IN_TIME_MM + 10


async def check_a_witness_that_fails_is_an_alarm_and_no_trip(rig):
    await guarded(rig, witnesses=[SWITCH, SECOND, METER])
    rig.devices[21].fault = rig.devices[22].fault = "silent"
    await honest(rig, 20)
    assert "witness" in rig.active()
    assert rig.panel.tank(1).live.failed_witnesses == ("second_level", "meter")
