"""Alarms, transfers and the journal."""

from host_tests.device.rig import PLAIN_SAMPLE, near, refused
from tankpanel.calc.arrays import backend
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs, records
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.links import registers
from tankpanel.firmware.records import journal
from tankpanel.firmware.verification import inline_table


def exported(rig):
    data = b"".join(evidence.export(rig.panel, ("tickets", "snapshots", "audit")))
    return evidence.Evidence([line + b"\n" for line in data.split(b"\n")[:-1]])


async def check_an_alarm_has_delay_hysteresis_acknowledgement_and_a_relay(rig):
    tank = await rig.plain(high_high_mm="5002", delay_s="5", hysteresis_mm="3", movement_mm="500")
    assert rig.board.relays == [True, True]
    for level, cycles, active in (
        (5003, 3, False),
        (5000, 1, False),
        (5003, 7, True),
        (5000, 9, True),
        (4998, 7, False),
    ):
        tank.level_mm = level
        await rig.run(cycles)
        assert rig.active() == ["high_high"] * active and rig.board.relays == [not active, True]
    assert len(rig.panel.alarms.listed()) == 1  # cleared, and still unseen
    rig.panel.annunciator.acknowledge()
    await rig.run(1)
    assert not rig.panel.alarms.listed()
    assert [event["event"] for event in rig.records("alarms")][2:] == [
        "raised",
        "released",
        "cleared",
        "energised",
        "acknowledged",
    ]


async def check_each_limit_raises_its_own_alarm(rig):
    limits = {
        "low_mm": "2000",
        "low_low_mm": "1500",
        "water_high_mm": "50",
        "temp_high_c": "40",
        "temp_low_c": "0",
    }
    tank = await rig.plain(delay_s="0", lab_valid_h="2", **limits)
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    for level, water, temp, expected in (
        (1900, 0, 20, ["low"]),
        (1400, 0, 20, ["low", "low_low"]),
        (5000, 0, 41, ["temp"]),
        (5000, 0, -1, ["temp"]),
        (5000, 60, 20, ["water"]),
    ):
        tank.level_mm, tank.water_mm, tank.temp_c = level, water, temp
        await rig.run(1)
        assert [kind for kind in rig.active() if not kind.endswith("_jump")] == expected
    await rig.panel.editor.amend("tank/1", water_high_mm="")
    await rig.run(4, 1900)
    assert rig.active() == ["lab_stale"]
    rig.clock.set(0)
    await rig.run(1)
    assert rig.active() == ["clock", "lab_stale"]


async def check_level_alarms_outlive_the_mass_and_relays_fail_safe(rig):
    tank = await rig.plain(high_high_mm="6000", delay_s="0", movement_mm="500")
    await rig.panel.editor.change({"lab/1": None})
    tank.level_mm = 6100
    await rig.run(1)
    assert rig.quality() == "invalid" and "high_high" in rig.active() and "no_mass" in rig.active()
    tank.level_mm = 5000
    await rig.run(1)
    assert rig.board.relays[0]
    tank.fault = "silent"
    await rig.run(120)
    assert not rig.board.relays[0]
    await rig.panel.editor.change({"manual/1": {"level_mm": "5000"}})
    await rig.run(1)
    assert not rig.board.relays[0], "a typed level must not arm an overfill relay"


async def check_a_mass_is_good_only_where_the_array_path_can_run(rig):
    await rig.plain()
    assert rig.quality() == ("unchecked" if backend.np is None else "good")


async def check_with_ulab_a_disagreement_of_the_paths_is_an_alarm(rig):
    from tankpanel.calc.arrays import oils

    await rig.plain()
    await rig.panel.setup.enter_lab(1, {"density_kgm3": "800", "density_temp_c": "50"})
    bands = oils._BANDS["r50"]
    sound, bands["crude"] = bands["crude"], (611.2, 1163.8, 620.0, 0, 0)
    try:
        await rig.run(1)
    finally:
        bands["crude"] = sound
    assert rig.quality() == "invalid" and rig.active() == ["crosscheck"]


async def check_a_dispatch_survives_a_restart_and_recomputes(rig):
    tank = await rig.plain()
    rig.panel.transfers.open(1, {"kind": "dispatch", "note": "=1+1"})
    await refused("transfer_open", lambda: rig.panel.transfers.open(1, {"kind": "receipt"}))
    await refused("transfer_open", lambda: rig.panel.setup.remove_tank(1))
    tank.level_mm = 1000
    rig.boot()
    rig.log_in("operator")
    await refused("not_read", lambda: rig.panel.transfers.close(1))
    await rig.run(1)
    result = rig.panel.transfers.close(1)["result"]
    assert (result["gross_kg"], result["net_kg"], result["verdict"]) == (
        "320000",
        "318400",
        "within",
    )
    # C² is 0.1² + (100/H)² + (50/800)² + 2·(100·0.00094·0.3)², for H of 5000 and 1000 mm.
    near(records.from_texts(result)["gross_error_pct"], "0.179597", "0.000001")
    assert result["conditions"] == []
    found = exported(rig)
    assert not found.faults and not any(
        found.differences(r) for log in found.logs.values() for r in log
    )
    ticket = found.logs["tickets"][0]
    ticket["result"]["gross_kg"] = "320001"
    assert found.differences(ticket) == ["gross_kg"]


async def check_a_receipt_records_its_settling_time_whatever_the_clock_does(rig):
    tank = await rig.plain()
    for minutes, conditions in ((121, []), (119, ["not_settled"])):
        rig.panel.transfers.open(1, {"kind": "receipt"})
        await rig.pump(tank, tank.level_mm + 2000)
        rig.log_in("installer")
        rig.panel.site_time.set(rig.clock.now() - 86_400)
        await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
        await rig.run(1, 60 * minutes)
        rig.log_in("installer")
        ticket = rig.panel.transfers.close(1)
        assert (ticket["settled_min"], ticket["result"]["conditions"]) == (minutes, conditions)
        assert rig.result()["conditions"] == conditions


async def check_odd_transfers_say_so(rig):
    tank = await rig.plain()
    transfers = rig.panel.transfers
    transfers.open(1, {"kind": "receipt"})
    assert transfers.close(1)["void"][0] == "zero_transfer"
    transfers.open(1, {"kind": "receipt"})
    await rig.pump(tank, 4000)
    await rig.panel.setup.set_table("tank/1", inline_table("0:0 10000:1001"))
    await rig.run(1)
    assert transfers.close(1)["result"]["conditions"] == ["wrong_direction", "settings_changed"]
    found = exported(rig)
    assert not found.differences(found.logs["tickets"][1])  # with each state's own table


async def check_a_movement_that_nobody_opened_is_recorded(rig):
    tank = await rig.plain()
    for _ in range(72):  # twelve hours of warming by 10 °C is not a movement
        tank.heat(10 / 72)
        await rig.run(2, 300)
    assert rig.active() == []
    before = rig.result()["gross_kg"]
    tank.rate_mm_s = -1
    await rig.run(10, 30)
    assert rig.active() == ["movement"]
    rig.boot()
    await rig.run(10, 30)
    tank.rate_mm_s = 0
    await rig.run(50, 30)
    (ticket,) = rig.records("tickets")
    assert ticket["kind"] == "unopened" and ticket["result"]["direction"] == "dispatch"
    assert abs(int(ticket["result"]["gross_kg"]) * ONE - (before - rig.result()["gross_kg"])) <= ONE
    assert rig.active() == []


async def check_snapshots_are_hourly_and_bounded(rig):
    assert journal.RETENTION["snapshots"][1] >= 90 * 24 and journal.RETENTION["tickets"][1] >= 5000
    kept, journal.RETENTION["snapshots"] = journal.RETENTION["snapshots"], (6, 24)
    try:
        rig.boot()
        await rig.plain()
        await rig.run(3 * 60, 1200)
    finally:
        journal.RETENTION["snapshots"] = kept
    found = rig.records("snapshots")
    assert 24 <= len(found) <= 30 and found[-1]["n"] == 61
    assert {rig.panel.local_time(r["time"]) // 3600 % 24 for r in found if r["shift"]} == {8, 20}
    assert jobs.finish(rig.panel.journal.trend(1, "gross_kg", 24)) == [400_000 * ONE] * 24
    rig.boot()
    await rig.run(1)
    assert rig.panel.journal.logs["snapshots"].count == 61


async def check_test_mode_stays_out_of_the_record(rig):
    await rig.plain(high_mm="6000", delay_s="0")
    rig.log_in("metrologist")
    typed = dict.fromkeys(rig.panel.tank(1).channel_names, 20 * ONE)
    await rig.run(1, 3400)
    rig.log_in("metrologist")
    await rig.panel.trials.start(1, dict(typed, level=9000 * ONE, water=0))
    await rig.run(1, 300)
    near(rig.panel.tank(1).shown.result["gross_kg"], "720000", "0.5")
    assert rig.panel.quality(rig.panel.tank(1).shown) == "test" and rig.active() == []
    assert [
        records.State(r["states"][0]).figures["gross_kg"] for r in rig.records("snapshots")
    ] == ["400000"] * 2
    assert registers.read(rig.panel, 128, 2) == (400_000).to_bytes(4, "big")
    assert registers.read(rig.panel, 102, 1) == b"\0\x08"
