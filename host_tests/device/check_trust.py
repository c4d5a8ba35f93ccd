"""Gauges that lie. The plain tank is 100 m² of 800 kg/m³, so a millimetre is 80 kg."""

import struct

from host_tests.device.check_bus import GOOD, Registers
from host_tests.device.rig import PLAIN_SAMPLE, PLAIN_TANK, POINTS, near, refused
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import records
from tankpanel.firmware.links import registers
from tankpanel.firmware.verification import inline_table
from tankpanel.hal.modbus.frames import frame
from tankpanel.hal.modbus.master import BusError, Master
from tankpanel.hal.serial import Port
from tankpanel.tools.sim.plant import PlantTank

WEIGHED = {"method": "hydrostatic", "gravity_ms2": "9.8156"}


async def plant(rig, noisy=False, level_mm=5000, **settings):
    """The plain tank, on a gauge that can lie."""
    await rig.plain(**settings)
    tank = rig.devices[1] = PlantTank(10000, level_mm, 803.8, POINTS)
    tank.temp_c = 20
    if noisy:
        tank.noise_mm, tank.grain_mm, tank.noise_c, tank.grain_c = 0.4, 0.1, 0.03, 0.01
    await rig.run(1, 3600)
    await rig.run(60)
    rig.log_in("installer")
    return tank


def doubts(rig, number=1):
    return rig.panel.tank(number).live.doubts


def register(rig, address):
    return struct.unpack(">H", registers.read(rig.panel, address, 1))[0]


async def _temperatures(rig, temps):
    rig.devices[1].values = lambda: [5000, 0, 0] + temps
    await rig.run(1)


async def check_a_spike_never_reaches_the_mass(rig):
    tank = await plant(rig)
    for tank.echo_mm in (4500, -500, -5000, 60):
        tank.fault = "false_echo"
        await rig.run(1)
        assert rig.quality() == "outside" and doubts(rig) == ["level_jump"]
        near(rig.result()["gross_kg"], "400000", "0.5")
        assert [register(rig, n) for n in (100, 104, 170, 172)] == [2, 1, 2, 1]
        tank.fault = ""
        await rig.run(20)
        assert rig.quality() == GOOD and not rig.panel.alarms.listed()


async def check_a_false_echo_stays_in_doubt_until_it_ends_or_is_checked(rig):
    tank = await plant(rig, high_high_mm="9000")
    tank.fault = "false_echo"
    await rig.run(40, 30)
    assert "level_jump" in rig.active() and register(rig, 101) >> 12 == 1
    assert not rig.board.relays[0], "the true level may be anywhere above it"
    rig.boot()
    await rig.run(1, 3600)
    assert doubts(rig) == ["level_jump"]
    assert "level_jump" in records.State(rig.records("snapshots")[-1]["states"][0]).notes
    await rig.run(2)
    tank.fault = ""
    await rig.run(3)
    assert rig.quality() == GOOD and rig.board.relays[0]
    tank.level_mm = 7000
    await rig.run(5)
    await refused("login_needed", lambda: rig.panel.trust.confirm(1))
    rig.log_in("operator")
    await rig.panel.trust.confirm(1)
    assert not doubts(rig)
    assert list(rig.panel.audit.log.records())[-1]["changes"][0][2] == "level_jump"


async def check_level_and_pressure_are_held_against_each_other(rig):
    tank = await plant(rig, **WEIGHED)
    for lie in ("pressure_stuck", "level_stuck", "gas_pressure", "pressure_zero"):
        await rig.pump(tank, 1000 if lie == "pressure_zero" else 5000)
        await rig.run(12, 60)
        assert not doubts(rig), lie
        tank.fault, tank.rate_mm_s = lie, 1 if lie.endswith("stuck") else 0
        await rig.run(120)
        assert "density_moved" in doubts(rig) and "density_moved" in rig.active(), lie
        rig.boot()
        await rig.run(100, 10)
        assert rig.quality() == "outside" and "density_moved" in doubts(rig), lie
        tank.fault, tank.rate_mm_s = "", 0
        await rig.run(10)
        assert rig.result()["conditions"] in ([], ["not_settled"]), (lie, doubts(rig))


async def check_a_zero_that_was_always_off_shows_against_the_sample(rig):
    await rig.plain(**WEIGHED)
    tank = rig.devices[2] = PlantTank(10000, 1000, 803.8, POINTS)
    tank.temp_c, tank.fault = 20, "pressure_zero"
    await rig.panel.editor.amend("tank/1", address="2")
    await rig.run(2)
    assert doubts(rig) == ["density_off_sample"]


async def check_lighter_product_coming_in_is_no_doubt(rig):
    tank = await plant(rig, level_mm=1500, **WEIGHED)
    tank.incoming_rho15, tank.rate_mm_s = 730, 2
    for _ in range(120):
        await rig.run(1, 30)
        assert not doubts(rig)
    assert rig.result()["rho15"] < 750 * ONE


async def check_a_stuck_level_cannot_hide_an_overfill_from_the_pressure(rig):
    tank = await plant(rig, high_high_mm="5500", **WEIGHED)
    tank.fault, tank.rate_mm_s = "level_stuck", 2
    await rig.run(24, 10)
    assert rig.board.relays[0]
    await rig.run(3, 10)
    assert "high_high" in rig.active() and not rig.board.relays[0]


async def check_an_odd_temperature_point_is_left_out(rig):
    await rig.plain()
    for point in range(5):
        for wrong in (85, 50, -10, -127):
            await _temperatures(rig, [wrong if n == point else 20 for n in range(5)])
            near(rig.result()["gross_kg"], "400000", "0.5")
            mark = "point_failed" if wrong == -127 else "temp_outlier"
            assert mark in rig.result()["conditions"] and rig.panel.tank(1).live.readings
    for temps in ([85, 85, 20, 20, 20], [50, 20, 20, 20, 50], [20, 50, 50, 20, 20]):
        await _temperatures(rig, temps)
        assert rig.result()["temp_c"] == 20 * ONE and register(rig, 172) == 2
    for honest in (
        [10, 14, 18, 22, 26],
        [10, 10, 10, 25, 25],
        [55, 35, 28, 26, 25],
        [38] + [20] * 4,
    ):
        await _temperatures(rig, honest)
        assert rig.quality() == GOOD, honest


async def check_one_or_two_points_are_questioned_too(rig):
    await rig.plain(point_heights_mm="100 6000")
    await _temperatures(rig, [85, 20])
    await rig.run(100)
    assert doubts(rig) == ["temp_jump"]
    await _temperatures(rig, [21, 20])
    assert not doubts(rig)
    await rig.panel.editor.amend("tank/1", point_heights_mm="100 300")
    await _temperatures(rig, [20, 50])
    assert "temp_outlier" in doubts(rig)


async def check_bits_that_are_no_measurement(rig):
    tank = await plant(rig, high_high_mm="9000")
    floats = list(struct.unpack(">16H", tank.read(0, 16)))
    integers = [0, 5000, 0, 0, 0, 0] + [0, 200] * 5
    for words in (integers, [floats[n ^ 1] for n in range(16)], floats[1:] + [0]):
        rig.devices[1] = Registers(dict(enumerate(words)))
        await rig.run(1)
        assert rig.quality() == "invalid" and register(rig, 170) == 6 and not rig.board.relays[0]
        assert rig.panel.tank(1).live.refusal.details["fault"] == "wrong_format"
    for kind, word in (("uint16", 0xFFFF), ("int16", 0x7FFF), ("int16", 0x8000), ("int16", 0xFFFF)):
        point = {"source": "level", "register": "0", "data_type": kind, "scale": "0.1"}
        profile = {"gauge_points": [point, dict(point, source="water", register="1")]}
        await rig.panel.editor.change({"profile/P": profile})
        await rig.panel.editor.amend("tank/1", profile="P")
        rig.devices[1] = Registers({0: word, 1: word})
        await rig.run(1)
        assert rig.panel.tank(1).live.readings["level"] == (None, "device_fault"), (kind, word)


async def check_water_that_leaps_or_reaches_the_surface(rig):
    tank = await plant(rig)
    tank.water_mm = 30  # its float lifts off
    await rig.run(5)
    assert rig.quality() == GOOD
    tank.water_mm = 5000
    for _ in range(5):
        await rig.run(1)
        assert "water_jump" in doubts(rig)
    assert "water_at_level" in doubts(rig) and rig.quality() == "outside"


async def check_two_tanks_cannot_share_a_gauge(rig):
    await rig.plain()
    editor, twin = rig.panel.editor, dict(PLAIN_TANK, name="T2")
    await refused("same_registers", lambda: editor.change({"tank/2": twin}))
    link = {"channel": "water", "profile": "Generic float", "address": "1", "source": "level"}
    await refused("same_registers", lambda: editor.amend("tank/1", links=[link]))
    settings, audit = rig.panel.settings, rig.panel.audit  # as the first release could store it
    sections, who, changes = settings.review({"tank/2": twin}, rig.panel.access.require)
    settings.commit(sections, audit.entry(who, "changed", changes), audit, settings.history)
    await editor.amend("tank/1", high_mm="9000")
    await rig.run(1)
    assert doubts(rig, 1) == doubts(rig, 2) == ["shared_gauge"]
    await editor.amend("tank/2", address="2")
    assert rig.quality() == GOOD


async def check_replies_behind_a_modem_never_swap(rig):
    """Register n holds n. Replies keep their order, but any may be late or lost."""

    class Modem(Port):
        due, delays, sent = [], (), 0

        def write(self, data):
            start, count = struct.unpack(">HH", data[2:6])
            words = struct.pack(f">{count}H", *range(start, start + count))
            self.sent += 1
            delay_ms = self.delays[self.sent % len(self.delays)]
            if delay_ms:
                at_ms = max([rig.clock.uptime_ms() + delay_ms] + [at + 15 for at, _ in self.due])
                self.due.append((at_ms, frame(1, bytes((4, 2 * count)) + words)))

        def read(self):
            ready = self.due and self.due[0][0] <= rig.clock.uptime_ms()
            return self.due.pop(0)[1] if ready else b""

    port, answered = Modem(), 0
    master = Master(port, rig.clock)
    steady = [(delay,) for delay in range(320, 2000, 170)]
    for port.delays in steady + [
        (20,) * 8 + (700,),
        (20, 0, 20, 20, 20, 20, 950),
        (20,) * 12 + (5000,),
    ]:
        for turn in range(6):
            rig.clock.advance(turn % 2 * 6000)  # between scans
            for start, count in ((0, 2), (10, 2), (20, 1), (30, 1)):
                try:
                    assert await master.read(1, 4, start, count) == tuple(
                        range(start, start + count)
                    )
                    answered += 1
                except BusError:
                    pass
    port.delays = (20,)
    rig.clock.advance(6000)
    assert answered > 10 and await master.read(1, 4, 10, 2) == (10, 11)


async def check_a_frozen_gauge_marks_the_figure_and_the_ticket(rig):
    tank = await plant(rig, noisy=True, level_mm=2000, high_high_mm="9000")
    rig.panel.transfers.open(1, {"kind": "receipt"})
    tank.rate_mm_s = 5
    await rig.run(100)
    assert not doubts(rig) and rig.board.relays[0]
    tank.fault = "frozen"
    await rig.run(40)
    assert "level_frozen" in rig.active() and not rig.board.relays[0]
    rig.boot()
    await rig.run(5)
    rig.log_in("operator")
    assert "level_frozen" in rig.panel.transfers.close(1)["result"]["conditions"]
    tank.fault, tank.rate_mm_s = "", 0
    await rig.run(5)
    assert not doubts(rig)
    near(rig.result()["level_mm"], "2725", "2")


async def check_a_still_tank_on_a_coarse_gauge_is_not_frozen(rig):
    tank = await plant(rig)
    tank.noise_mm, tank.grain_mm, tank.grain_c = 0.1, 1, 0.1
    for tank.level_mm in (5000.5, 5000.0):  # it flickers, and then it does not
        for _ in range(200):
            await rig.run(1, 5)
            assert rig.quality() == GOOD


async def check_an_old_sample_marks_the_mass(rig):
    await rig.plain()
    await rig.run(10, 24 * 3600)
    assert rig.result()["conditions"] == ["lab_stale"] and register(rig, 179) == 2
    rig.log_in("operator")
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
    assert rig.quality() == GOOD


async def check_a_dead_volume_and_its_first_water(rig):
    tank = await rig.plain()
    await rig.panel.setup.set_table("tank/1", inline_table("0:30 10000:1030"))
    await rig.run(1)
    near(rig.result()["gross_kg"], "424000", "0.5")
    rig.panel.transfers.open(1, {"kind": "dispatch"})
    tank.water_mm = 0.1
    await rig.run(1)
    assert rig.result()["conditions"] == ["dead_volume"]
    tank.water_mm = 70
    await rig.pump(tank, 3000)
    rig.log_in("installer")
    assert "dead_volume_crossed" in rig.panel.transfers.close(1)["result"]["conditions"]
    tank.water_mm = 0
    await rig.run(4)
    await rig.panel.trust.confirm(1)
    await rig.panel.editor.amend("tank/1", bottom="water")
    await rig.panel.setup.enter_lab(1, PLAIN_SAMPLE)
    for tank.water_mm, gross_kg in ((0, "240000"), (0.1, "239992")):
        await rig.run(1)
        near(rig.result()["gross_kg"], gross_kg, "0.5")
        assert rig.quality() == GOOD


async def check_under_the_lowest_point_the_figure_is_marked(rig):
    tank = await rig.plain(temp_high_c="40")
    await rig.pump(tank, 80)
    near(rig.result()["volume_m3"], "7.9982", "0.0001")  # 8 m³, with the wall at the vapour's 14 °C
    assert "temp_estimated" in rig.result()["conditions"] and register(rig, 172) == 2
    rig.log_in("operator")
    await rig.panel.editor.change({"manual/1": {"temp_c": "20"}})
    near(rig.result()["gross_kg"], "6400", "0.5")
