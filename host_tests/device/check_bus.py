"""The Modbus master and the scan, with every fault a bus can have. Each check takes a Rig."""

import asyncio
import struct

from host_tests.device.rig import near, refused
from tankpanel.calc.arrays import backend
from tankpanel.calc.fixed import ONE, fx
from tankpanel.hal import gauges, points
from tankpanel.hal.modbus.frames import frame
from tankpanel.hal.modbus.master import BusError, Master
from tankpanel.hal.serial import Port

GOOD = "good" if backend.np else "unchecked"


class Registers:
    """A device that has just these registers; any other is an exception."""

    fault = ""

    def __init__(self, words):
        self.words = words

    def read(self, start, count):
        wanted = range(start, start + count)
        return (
            b"".join(struct.pack(">H", self.words[n]) for n in wanted)
            if all(n in self.words for n in wanted)
            else None
        )

    def advance(self, seconds):
        pass


async def check_a_frame_from_the_modbus_specification(rig):
    assert frame(0x11, b"\x03\x00\x6b\x00\x03") == b"\x11\x03\x00\x6b\x00\x03\x76\x87"


async def check_decoding(rig):
    for order, words in (
        ("ABCD", (0x3F9E, 0x0652)),
        ("CDAB", (0x0652, 0x3F9E)),
        ("BADC", (0x9E3F, 0x5206)),
        ("DCBA", (0x5206, 0x9E3F)),
    ):
        near(points.decode(points.assemble(words, order), "float32", ONE), "1.2345679", "0.0000001")
    assert points.decode(0xCB189681, "float32", 1) == -10_000_001
    assert [points.decode(bits, "float32", ONE) for bits in (0x7FC00000, 0xFF800000, 0)] == [
        None,
        None,
        0,
    ]
    assert [points.decode(0xFFFE, kind, 1) for kind in ("int16", "uint16")] == [-2, 65534]
    assert gauges.plan([(4, 2), (0, 2), (2, 2), (9, 1), (200, 2)], 3) == [(0, 10), (200, 2)]
    assert gauges.plan([(n, 2) for n in range(0, 130, 2)], 0) == [(0, 124), (124, 6)]


async def check_every_fault_becomes_quality_and_heals(rig):
    tank = await rig.plain()
    faults = {"silent": "timeout", "garbled": "garbled", "exception": "exception"}
    faults.update(sensor="device_fault", partial="garbled", late="timeout")
    for index, (fault, quality) in enumerate(faults.items()):
        tank.fault = fault
        await rig.run(1)
        assert rig.quality() == "invalid" and not rig.result(), fault
        assert rig.panel.tank(1).live.refusal.details["fault"] == quality
        await rig.run(20)
        tank.fault, tank.level_mm = "", 4990 - 10 * index
        for _ in range(40):
            await rig.run(1)
            assert (
                rig.quality() == "invalid" or rig.result()["level_mm"] == int(tank.level_mm) * ONE
            )
        assert rig.quality() == GOOD, fault
    tank.fault = "echo"
    await rig.run(1)
    near(rig.result()["gross_kg"], "395200", "0.5")


async def check_a_late_reply_is_never_taken_for_the_next(rig):
    """Register n holds n, and the device is late once, by every delay in turn."""

    class Lagging(Port):
        delay_ms, due = 0, []

        def write(self, data):
            reply = frame(1, b"\x04\x02" + data[2:4])
            self.due.append(
                (
                    max([rig.clock.uptime_ms() + 20 + self.delay_ms] + [at for at, _ in self.due]),
                    reply,
                )
            )
            self.delay_ms = 0

        def read(self):
            return (
                self.due.pop(0)[1] if self.due and self.due[0][0] <= rig.clock.uptime_ms() else b""
            )

    port, answered = Lagging(), 0
    master = Master(port, rig.clock)
    for port.delay_ms in range(250, 1300, 25):
        for register in range(8):
            try:
                assert await master.read(1, 4, register, 1) == (register,)
                answered += 1
            except BusError:
                pass
    assert answered > 150


async def check_the_loop_runs_while_a_gauge_is_silent(rig):
    (await rig.plain()).fault = "silent"
    task, turns = asyncio.create_task(rig.panel.cycle()), 0
    while not task.done():
        await asyncio.sleep(0)
        turns += 1
    assert turns > 100


async def check_a_dead_gauge_backs_off(rig):
    await rig.plain(1)
    (await rig.plain(2)).fault = "silent"
    await rig.run(120)
    counters = rig.panel.scanner.master.counters
    assert counters[1]["good"] >= 120 and 25 <= counters[2]["timeout"] <= 35
    assert rig.quality(1) == GOOD and "gauge" in rig.active()


async def check_a_stalled_scan_is_stale_and_a_tick_wrap_is_not(rig):
    await rig.plain(lab_valid_h="8760")
    for _ in range(5):  # thirteen days: the ticks wrap on the way
        rig.clock.advance(230_000_000)
        assert rig.quality() == "stale"
        await refused(
            "stale",
            lambda: rig.log_in("operator") or rig.panel.transfers.open(1, {"kind": "receipt"}),
        )
        await rig.run(1)
        assert rig.quality() == GOOD


async def check_channels_from_several_devices(rig):
    """A VEGA radar in metres, and a 4–20 mA thermometer on an ОВЕН input."""
    vega = dict.fromkeys(range(2000, 2010), 0)
    vega.update({104: 0, 105: 45, 2002: 0x40A0})  # 5.0
    owen = {8: 0, 9: 0, 10: 0x4140, 11: 0}  # 12.0
    await rig.plain()
    rig.devices.update({5: Registers(vega), 6: Registers(owen)})
    link = {"channel": "temp1", "profile": "ОВЕН МВ110-8А", "address": "6", "source": "input2"}
    link.update(signal="loop", at_4ma="-30", at_20ma="70")
    wiring = {
        "profile": "VEGA level",
        "address": "5",
        "water_gauged": "no",
        "point_heights_mm": "500",
    }
    await rig.panel.editor.amend("tank/1", links=[link], **wiring)
    await rig.run(1)
    near(rig.result()["gross_kg"], "400000", "0.5")
    assert rig.result()["conditions"] == ["few_points"]
    for words, register, value, fault in (
        (vega, 2001, 1, "device_fault"),
        (vega, 105, 47, "unknown_unit"),
        (vega, 104, 45, "unknown_unit"),
        (owen, 8, 0xF00D, "device_fault"),
        (owen, 10, 0x4060, "loop_fault"),  # 3.5 mA
        (owen, 10, 0x41A8, "loop_fault"),  # 21 mA
        (owen, 10, 0x41A4, "loop_saturated"),  # 20.5 mA
    ):
        before, words[register] = words[register], value
        await rig.run(1)
        assert rig.panel.tank(1).live.refusal.details["fault"] == fault
        words[register] = before


async def check_the_mts_and_sens_profiles(rig):
    mts = dict.fromkeys(range(199, 207), 0)
    mts.update({199: 0x4C, 200: 0x4B40, 205: 0x3, 206: 0xD40})  # 5 000 000 and 200 000
    sens = {1000: 0, 1001: 0x40A0, 1014: 0, 1015: 0, 2600: 0, 2601: 0x41A0}
    await rig.plain(point_heights_mm="500")
    for profile, words in (("СЕНС ПМП-201Е", sens), ("MTS Level Plus", mts)):
        rig.devices[1] = Registers(words)
        await rig.panel.editor.amend("tank/1", profile=profile)
        await rig.run(1)
        near(rig.result()["gross_kg"], "400000", "0.5")
    mts.update({199: 0x8000, 200: 0})
    await rig.run(1)
    assert rig.quality() == "invalid"


async def check_the_hydrostatic_density_is_held_at_low_level(rig):
    tank = await rig.plain(method="hydrostatic", gravity_ms2="9.8156")
    density = rig.result()["rho_tank"]
    await rig.pump(tank, 400)
    tank.rho15 = 700  # the pressure now says nonsense
    await rig.run(1)
    assert abs(rig.result()["rho_tank"] - density) < fx("0.002")
    assert rig.quality() == "outside" and "density_held" in rig.result()["conditions"]
    rig.boot()  # nothing is held now, so the sample stands in
    await rig.run(1)
    near(rig.result()["gross_kg"], "32000", "0.5")


async def check_changing_one_tank_does_not_blind_another(rig):
    await rig.plain(1)
    await rig.plain(2)
    await rig.panel.editor.amend("tank/2", address="9")
    assert (rig.quality(1), rig.quality(2)) == (GOOD, "invalid")
