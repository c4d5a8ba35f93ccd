"""Tickets, movements and relays on gauges that lie. A millimetre is 80 kg."""

from host_tests.device.check_shift import exported
from host_tests.device.check_trust import plant
from host_tests.device.rig import PLAIN_SAMPLE, near
from tankpanel.calc.fixed import fx


def tickets(rig):
    found = exported(rig)
    assert not any(found.differences(ticket) for ticket in found.logs["tickets"])
    return [ticket["result"] for ticket in rig.records("tickets")]


def relay_events(rig):
    return [(e["event"], e["cause"]) for e in rig.records("alarms") if e.get("relay") == 1]


async def _close(rig):
    rig.log_in("operator")
    return rig.panel.transfers.close(1)["result"]


async def check_an_echo_at_opening_or_closing_does_not_move_a_ticket(rig):
    tank = await plant(rig)
    for step_s, at_opening in ((1, True), (1, False), (30, True), (30, False)):
        await rig.pump(tank, 5000)
        tank.fault = "false_echo" * at_opening
        await rig.run(1, step_s)
        rig.log_in("operator")
        rig.panel.transfers.open(1, {"kind": "dispatch"})
        tank.fault = ""
        await rig.run(2)
        await rig.pump(tank, 3000)
        tank.fault = "false_echo" * (not at_opening)
        await rig.run(1, step_s)
        result, tank.fault = await _close(rig), ""
        assert result["gross_kg"] == "160000" and "level_unsettled" in result["conditions"]
        await rig.run(2)


async def check_a_ticket_is_taken_between_the_waves(rig):
    tank = await plant(rig, noisy=True)
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    tank.waves_mm, tank.rate_mm_s = 4, -5
    await rig.run(400)
    tank.rate_mm_s = 0
    await rig.run(90)
    result = await _close(rig)
    near(fx(result["gross_kg"]), "160000", "80")
    assert not result["conditions"]


async def check_a_sample_out_of_turn_marks_the_ticket(rig):
    tank, other = await plant(rig), dict(PLAIN_SAMPLE, density_kgm3="805")
    for kind, sampled_at, end_mm, mark in (
        ("dispatch", 4000, 3000, ["sample_changed"]),
        ("receipt", None, 5000, ["sample_before_receipt"]),
        ("receipt", 5100, 7000, ["sample_before_receipt"]),
        ("receipt", 8000, 8000, ["sample_before_receipt"]),  # that of its opening stock
        ("receipt", 9000, 9000, []),
        ("dispatch", None, 5000, []),
        ("receipt", None, 6000, ["sample_before_receipt"]),
    ):
        rig.panel.transfers.open(1, {"kind": kind})
        if sampled_at:
            await rig.pump(tank, sampled_at)
            rig.log_in("operator")
            await rig.panel.setup.enter_lab(1, other)
        await rig.pump(tank, end_mm)
        await rig.run(1, 7200)
        assert (await _close(rig))["conditions"] == mark
    assert len(tickets(rig)) == 7


async def check_what_is_no_movement(rig):
    tank = await plant(rig)
    tank.noise_mm = 1.5
    await rig.run(300)
    tank.noise_mm = 0.3
    for _ in range(300):
        tank._waves_mm = 3
        await rig.run(1)
    tank.fault = "spike"
    await rig.run(15)
    tank.fault, tank.heating_ch = "", 10
    await rig.run(120, 30)
    tank.heating_ch = 0
    await rig.run(100, 30)
    assert not rig.panel.alarms.listed() and not rig.records("tickets")


async def check_a_slow_outflow_is_one_movement(rig):
    tank = await plant(rig, noisy=True)
    tank.fault = "outflow"
    await rig.run(50, 30)
    assert rig.active() == ["movement"]
    await rig.run(430, 30)
    tank.fault = ""
    await rig.run(240, 30)
    (ticket,) = tickets(rig)
    near(fx(ticket["gross_kg"]), "8000", "200")  # four hours of 25 mm
    assert rig.active() == []


async def check_a_movement_with_the_panel_off_gets_its_ticket_once(rig):
    tank = await plant(rig)
    tank.level_mm = 4000
    rig.clock.advance(7_200_000)
    for _ in range(2):
        rig.boot()
        await rig.run(30, 30)
    (ticket,) = tickets(rig)
    assert (ticket["gross_kg"], ticket["conditions"]) == ("80000", ["panel_was_off"])
    assert [alarm.kind for alarm in rig.panel.alarms.listed()] == ["movement"]
    tank.heat(10)
    rig.boot()
    await rig.run(30, 30)
    assert len(tickets(rig)) == 1


async def check_out_and_in_are_two_movements(rig):
    tank = await plant(rig)
    await rig.pump(tank, 4000)
    await rig.pump(tank, 4900)
    await rig.run(30, 30)
    found = [(ticket["direction"], ticket["gross_kg"]) for ticket in tickets(rig)]
    assert found == [("dispatch", "80000"), ("receipt", "72000")]
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    await rig.pump(tank, 3900)
    await rig.pump(tank, 4800)
    marks = sorted((await _close(rig))["conditions"])
    assert marks == ["moved_backwards", "not_settled", "sample_before_receipt"]


async def check_a_relay_is_never_safe_above_its_limit_after_a_restart(rig):
    tank = await plant(rig, high_high_mm="6000", delay_s="30")
    tank.level_mm = 6100  # while the panel is off
    for tank.fault in ("", "dips"):  # the second time, the first reading is low
        rig.boot()
        for _ in range(10):
            await rig.run(1)
            assert not rig.board.relays[0]


async def check_low_readings_do_not_hold_off_an_overfill(rig):
    tank = await plant(rig, high_high_mm="5100")
    for step_s in (1, 30):
        tank.fault, tank.rate_mm_s = "dips", 2 / step_s
        await rig.run(57, step_s)
        for _ in range(30):
            await rig.run(1, step_s)
            assert "high_high" in rig.active() and not rig.board.relays[0]
        tank.fault, tank.rate_mm_s = "", 0
        await rig.pump(tank, 5000)
        await rig.run(5)
        assert rig.board.relays[0]


async def check_a_relay_rides_out_a_frame_and_every_change_is_recorded(rig):
    tank = await plant(rig, high_high_mm="6000")
    for fault in ("garbled", "silent") * 3:
        for tank.fault in (fault, ""):
            await rig.run(1)
            assert rig.board.relays[0]
    tank.fault = "silent"
    await rig.run(120)
    assert not rig.board.relays[0]
    tank.fault = ""
    await rig.run(40)
    assert relay_events(rig) == [("energised", ""), ("released", "unwatched"), ("energised", "")]


async def check_an_alarm_nobody_saw_outlives_a_restart(rig):
    tank = await plant(rig, high_mm="5100", movement_mm="500")
    await rig.pump(tank, 5200)
    await rig.pump(tank, 5000)
    since = rig.panel.alarms.listed()[0].since
    rig.boot()
    await rig.run(5)
    (alarm,) = rig.panel.alarms.listed()
    assert (alarm.kind, alarm.active, alarm.acknowledged, alarm.since) == (
        "high",
        False,
        False,
        since,
    )
    rig.log_in("operator")
    rig.panel.annunciator.acknowledge()
    await rig.run(1)
    rig.boot()
    assert not rig.panel.alarms.listed()
