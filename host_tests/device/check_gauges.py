"""HART, the makers' maps, the densitometer, P3, and finding a gauge. Each check takes a Rig."""

import asyncio
import binascii
import struct

from host_tests.device.check_bus import GOOD, Registers
from host_tests.device.check_shift import exported
from host_tests.device.far_gauges import HartLoop, OddBus, SharedLoop, Struna, Transmitter, sealed
from host_tests.device.rig import near, refused
from tankpanel.calc.fixed import ONE, fx
from tankpanel.firmware.measuring import finder
from tankpanel.hal.hart.units import converted
from tankpanel.hal.modbus.master import Master
from tankpanel.hal.modbus_ascii import AsciiPort
from tankpanel.hal.serial import Port

HART = {"protocol": "hart", "serial_port": "spare"}


def hexes(text):
    return binascii.unhexlify(text.replace(" ", ""))


def words(start, *values, order=">"):
    data = struct.pack(f">{len(values)}f", *values)
    found = struct.unpack(f">{2 * len(values)}H", data)
    return {start + n: found[n if order == ">" else n ^ 1] for n in range(len(found))}


def link(channel, source, address, profile="HART", **more):
    return dict(more, channel=channel, source=source, address=str(address), profile=profile)


async def rounds(rig, count=1):
    """Scan, let each connection finish its round, and measure what that brought."""
    for _ in range(count):
        await rig.run(1)
        for connection in rig.panel.scanner.connections.values():
            await asyncio.sleep(0)
            async with connection.on_the_wire:
                pass
        await rig.panel.scanner.measure()


def odd_bus(rig):
    bus = rig.board.gauge_port = rig.panel.scanner.master.port = OddBus(rig.clock, rig.devices)
    return bus


def reading(rig, name="level", number=1):
    return rig.panel.tank(number).read(name)


async def on_hart(rig, device):
    await rig.plain()
    rig.board.spare_port = loop = HartLoop({0: device})
    await rig.panel.editor.change({"connection/H": HART})
    links = [link("level", "pv", 0, connection="H"), link("temp1", "sv", 0, connection="H")]
    await rig.panel.editor.amend("tank/1", links=links, point_heights_mm="100")
    await rounds(rig)
    return loop


async def check_hart_5_by_its_published_frames(rig):
    loop = await on_hart(rig, Transmitter([(45, 6.125), (32, 9.75)], 5))
    assert loop.requests[:2] == [
        b"\xff" * 20 + hexes("02 80 00 00 82"),
        b"\xff" * 5 + hexes("82 A6 51 12 34 56 03 00 06"),
    ]
    assert (reading(rig), reading(rig, "temp1")) == ((6125 * ONE, "good"), (fx("9.75"), "good"))
    assert reading(rig, "water") == (0, "good")  # from the main bus


async def check_hart_status_becomes_quality(rig):
    device = Transmitter([(49, 5000), (33, 68)])
    loop = await on_hart(rig, device)
    near(rig.result()["gross_kg"], "400000", "0.5")
    assert device.commands == [0, 9]
    for fault, changes in (
        ("device_fault", {"status": 0x80}),
        ("at_limit", {"status": 0x01}),
        ("device_fault", {"code": 8}),
        ("exception", {"code": 32}),
        ("device_fault", {"variable_status": 0x80}),
        ("device_fault", {"variable_status": 0x40}),
        ("at_limit", {"variable_status": 0xE0}),
        ("device_fault", {"status": 0x10, "extended": 0x08}),
        ("device_fault", {"extended": 0x08}),  # in command 9 alone
        ("good", {"code": 14}),
        ("good", {"busy_answers": 3}),
        ("good", {"calls_them_unused": True}),
        ("device_fault", {"variables": [(49, float("nan")), (32, 20)]}),
        ("unknown_unit", {"variables": [(7, 5000), (32, 20)]}),  # a level in bar
        ("garbled", {"code": 0x88}),
        ("good", {"status": 0x18, "extended": 0x01}),
        ("good", {"knows_dynamic_codes": False}),
    ):
        before = {name: getattr(device, name) for name in changes}
        for name in changes:
            setattr(device, name, changes[name])
        await rounds(rig)
        assert reading(rig)[1] == fault and bool(rig.result()) == (fault == "good"), changes
        gauge = rig.panel.scanner.gauges_on("H")[0, "HART"]
        assert gauge.wants_maintenance == (changes.get("extended") == 1) or fault != "good"
        for name in changes:
            setattr(device, name, before[name])
    assert set(device.commands) == {0, 3, 9, 48}
    # A burst, and the reply to a handheld, are not ours, though they are of the same device.
    other = b"\x03\x0b\0\0" + struct.pack(">fBf", 12, 49, 77)
    loop.before = sealed(b"\x81\xe6" + device.address[1:] + other) + sealed(
        b"\x86" + device.address + other
    )
    await rounds(rig)
    assert reading(rig) == (5000 * ONE, "good")


async def check_hart_takes_its_turn_beside_bursts_and_a_handheld(rig):
    device = Transmitter([(49, 5000), (32, 20)])
    await on_hart(rig, device)
    master = rig.panel.scanner.master_of("H")
    for bursts, handheld in ((True, False), (False, True), (True, True)):
        master.port = loop = SharedLoop(rig.clock, device, bursts, handheld)
        loop.configure(1200, "odd", 1)
        for number in range(8):
            device.variables[0] = (49, 5000 + number)
            rig.clock.advance(37 * number)
            await rounds(rig)
            assert reading(rig) == ((5000 + number) * ONE, "good"), (bursts, handheld, number)
        assert loop.other_frames >= 7 and not loop.collisions, (bursts, handheld)


async def check_a_vega_c_series_has_one_register_for_its_unit_and_its_status(rig):
    vega = dict.fromkeys(range(2000, 2010), 0)
    vega.update({104: 45, 2002: 0x40A0})  # metres, and 5.0
    await rig.plain()
    rig.devices[5] = Registers(vega)
    links = [link("level", "level", 5, "VEGAPULS C")]
    await rig.panel.editor.amend("tank/1", links=links)
    await rig.run(1)
    assert reading(rig) == (5000 * ONE, "good")
    vega[2000] = 1
    await rig.run(1)
    assert reading(rig) == (None, "device_fault")


async def check_hart_multidrop_and_a_dead_device(rig):
    loop = await on_hart(rig, Transmitter([(49, 5000), (32, 20)]))
    loop.devices[5] = Transmitter([(44, 10)], serial=b"\0\0\5")
    await rig.plain(2)
    await rig.panel.editor.amend("tank/2", links=[link("level", "var0", 5, connection="H")])
    await rounds(rig, 2)
    assert reading(rig, number=2) == (3048 * ONE, "good")
    del loop.devices[5]
    await rounds(rig, 3)
    assert (reading(rig)[1], reading(rig, number=2)) == ("good", (None, "timeout"))


async def check_hart_units(rig):
    for value, code, quantity, expected, tolerance in (
        ("12", 47, "length", "304.8", "0"),
        ("212", 33, "temperature", "100", "0"),
        ("671.67", 34, "temperature", "100", "0"),
        ("373.15", 35, "temperature", "100", "0"),
        ("14.695949", 6, "pressure", "101325", "0.01"),
        ("760", 5, "pressure", "101325", "0.02"),
        ("27.7296", 1, "pressure", "6894.76", "0.1"),  # a psi, in inches of water at 68 °F
        ("1000", 239, "pressure", "9806.38", "0"),
        ("1", 10, "pressure", "98066.5", "0"),
        ("10", 104, "density", "999.016", "0"),
        ("8.3454", 93, "density", "1000", "0.01"),
        ("62.428", 94, "density", "1000", "0.01"),
    ):
        near(converted(fx(value), code, quantity, ONE), expected, tolerance)


async def check_a_connection_that_hangs_delays_no_scan_and_leaves_no_old_figure(rig):
    await on_hart(rig, Transmitter([(49, 5000), (32, 20)]))
    await rig.plain(2)
    async with rig.panel.scanner.connections["H"].on_the_wire:
        await rig.run(20)
        assert (rig.quality(1), rig.quality(2)) == ("invalid", GOOD)
    await rounds(rig, 2)
    near(rig.result()["gross_kg"], "400000", "0.5")


async def check_routes_that_cannot_work_are_refused(rig):
    await rig.plain()
    editor = rig.panel.editor
    await editor.change({"connection/H": HART, "connection/N": {"server": "127.0.0.1"}})
    for code, texts in (
        ("no_such_connection", {"connection": "X"}),
        ("other_protocol", {"connection": "H"}),
        ("other_protocol", {"profile": "HART"}),
        ("out_of_range", {"address": "0"}),
        ("out_of_range", {"address": "64", "connection": "H", "profile": "HART"}),
        ("channel_wanted", {"profile": "Струна+"}),
        ("channel_unwanted", {"device_channel": "1"}),
    ):
        await refused(code, lambda texts=texts: editor.amend("tank/1", **texts))
    for code, texts in (
        ("port_taken", HART),
        ("port_taken", dict(HART, serial_port="gauge")),
        ("repeated", {"server": "127.0.0.1:502"}),
    ):
        await refused(code, lambda texts=texts: editor.change({"connection/B": texts}))
    await refused(
        "port_taken", lambda: rig.panel.links.change("veeder", {"veeder_serial": "spare"})
    )
    await editor.amend("tank/1", connection="H", profile="HART")
    await refused("no_such_connection", lambda: editor.change({"connection/H": None}))
    rig.board.set_seal(True)
    await refused("sealed", lambda: editor.amend("connection/N", server="127.0.0.2"))


async def check_ascii_frames(rig):
    class Line(Port):
        sent, heard = b"", b""

        def write(self, data):
            self.sent += data
            self.heard = b"noise:0104:01040445BF68008C\r\n:01040445bf68008B\r\n"

        def read(self):
            data, self.heard = self.heard[:5], self.heard[5:]
            return data

    line = Line()
    assert await Master(AsciiPort(line), rig.clock).read(1, 4, 0, 2) == (0x45BF, 0x6800)
    assert line.sent == b":010400000002F9\r\n"


async def check_one_unit_for_two_tanks(rig):
    for number in (1, 2):
        await rig.plain(number)
    bus = odd_bus(rig)
    unit = rig.devices[80] = Struna([2000, 7000])
    for number in (1, 2):
        own = {"profile": "Струна+", "device_channel": str(number - 1)}
        links = [link("temp1", "mean_temp", 80, **own)]
        await rig.panel.editor.amend(
            f"tank/{number}", address="80", links=links, point_heights_mm="100", **own
        )
    for bus.echoes in (False, True, True):
        await rig.run(2)
    assert hexes("50 06 00 00 00 01 45 8B") in bus.requests
    assert [reading(rig, number=n)[0] for n in (1, 2)] == [2000 * ONE, 7000 * ONE]
    unit.meddling = 1
    await rig.run(1)
    assert [reading(rig, number=n)[1] for n in (1, 2)] == ["other_channel", "good"]
    assert rig.panel.setup.copy_of(2)["device_channel"] == "2"


async def check_the_makers_maps(rig):
    await rig.plain()
    bus = odd_bus(rig)
    enraf = dict.fromkeys(range(4096, 4122), 0)
    for at, value in ((4096, 6.125), (4100, 0.25), (4103, 9.75), (4112, 300), (4119, 801.5)):
        enraf.update(words(at, value))
    enraf.update({4098: 0x2D, 4102: 0x2D, 4105: 0x2D})
    rosemount = words(2000, 0, 6.125, 0, 0, 0)
    rig.devices[2], rig.devices[246] = Registers(enraf), Registers(rosemount)
    rig.devices[4] = Registers(words(48, 0.8125, 0))
    bus.wide[3] = {3: struct.pack(">I", 91), 257: struct.pack(">f", 0.8125)}

    async def read(channel, address, profile):
        texts = dict(
            rig.panel.settings.texts("tank/1"), density_gauged="check", density_height_mm="500"
        )
        found = await rig.panel.scanner.test_read(
            dict(texts, links=[link(channel, channel, address, profile)])
        )
        return found[channel]

    assert await read("level", 2, "Enraf FlexLine") == (6125 * ONE, "good")
    assert await read("water", 2, "Enraf FlexLine") == (250 * ONE, "good")
    for sign in "FCBM?\0":
        enraf[4098] = ord(sign)
        assert await read("level", 2, "Enraf FlexLine") == (None, "device_fault")
    assert await read("level", 246, "Rosemount 5300") == (6125 * ONE, "good")
    for status in ((1, 0), (0, 1), (0x8000, 0), (0, 0x8000)):
        rosemount[2000], rosemount[2001] = status
        assert await read("level", 246, "Rosemount 5300") == (None, "device_fault")
    assert await read("density", 4, "Rheonics") == (fx("812.5"), "good")
    assert await read("density", 3, "Solartron 7828") == (fx("812.5"), "good")
    assert hexes("03 03 01 01 00 01") in [request[:6] for request in bus.requests]
    bus.wide[3][3] = struct.pack(">I", 45)
    assert await read("density", 3, "Solartron 7828") == (None, "unknown_unit")


async def with_densitometer(rig, use):
    links = [link("density", "density", 9, "Generic float")]
    meter = rig.devices[9] = Registers(words(30, 801))
    tank = await rig.plain(density_gauged=use, density_height_mm="600", links=links)
    return tank, meter


async def check_a_densitometer_stands_in_for_the_sample(rig):
    tank, meter = await with_densitometer(rig, "use")
    near(rig.result()["gross_kg"], "400500", "0.5")
    rig.panel.transfers.open(1, {"kind": "receipt"})
    await rig.pump(tank, 7000)
    rig.log_in("operator")
    ticket = rig.panel.transfers.close(1)
    assert (ticket["result"]["gross_kg"], ticket["doubts"]) == ("160200", [])
    assert not exported(rig).differences(ticket)
    meter.words.update(words(30, 1.2))
    await rig.run(5)
    near(rig.result()["gross_kg"], "560000", "0.5")
    assert "density_from_sample" in rig.result()["conditions"] and "gauge" in rig.active()
    await rig.pump(tank, 500)
    await rig.run(4)
    assert "gauge" not in rig.active()  # it reads air, as it should
    rig.log_in("operator")
    await rig.panel.editor.change({"lab/1": None})
    assert rig.panel.tank(1).live.refusal.details == {"channel": "density", "fault": "not_immersed"}


async def check_a_densitometer_checks_the_sample(rig):
    _, meter = await with_densitometer(rig, "check")
    assert rig.quality() == GOOD
    meter.words.update(words(30, 802.5))
    await rig.run(5)
    near(rig.result()["gross_kg"], "400000", "0.5")
    assert rig.panel.tank(1).live.doubts == rig.active() == ["density_disagrees"]


async def check_vapour_pressure_comes_off_and_is_recorded(rig):
    device = rig.devices[9] = Registers(words(4, 49539) | words(32, 2000))
    links = [link(name, name, 9, "Generic float") for name in ("pressure", "vapour")]
    settings = {"method": "hydrostatic", "gravity_ms2": "9.81", "sensor_height_mm": "300"}
    settings.update(gas_density_kgm3="2.5", vapour_gauged="yes", vapour_error_pa="15")
    tank = await rig.plain(links=links, vapour_height_mm="12000", **settings)
    await rig.pump(tank, 6000)
    near(rig.result()["rho_tank"], "850.002", "0.0005")
    await rig.run(1, 3600)
    found = exported(rig)
    record = found.logs["snapshots"][-1]
    assert record["states"][0].endswith(";2000") and not found.differences(record)
    record["states"][0] = record["states"][0][:-4] + "2100"
    assert "gross_kg" in found.differences(record)
    del device.words[32]
    await rig.run(1)
    assert rig.panel.tank(1).live.refusal.details["channel"] == "vapour"


async def first_matches(rig, tape_mm, connection=None):
    search = finder.Finder(rig.panel, connection, tape_mm * ONE)
    task = asyncio.create_task(search.run())
    while not (search.matches or task.done()):
        await asyncio.sleep(0)
    task.cancel()
    await asyncio.sleep(0)
    return search.matches


async def check_a_gauge_is_found_on_another_line_in_unknown_registers(rig):
    await rig.plain()
    bus = odd_bus(rig)
    registers = dict.fromkeys(range(98, 104), 1234)
    registers.update(words(100, 612.5, order="<"))
    rig.devices.clear()
    rig.devices[77] = Registers(registers)
    rig.devices[3] = Registers({0: 0, 1: 0})
    bus.line = (19200, "even")
    match = (await first_matches(rig, 6110))[0]
    assert (match.address, match.line, match.level_mm) == (77, (19200, "even", 1, 8), 6125 * ONE)
    assert bus.set_to == (9600, "none") and {data[1] for data in bus.requests} <= {3, 4}
    texts = rig.panel.settings.texts("tank/1")
    await finder.adopt(rig.panel, match, texts)
    assert (await rig.panel.scanner.test_read(texts))["level"] == (6125 * ONE, "good")


async def check_a_gauge_is_found_by_its_profile_and_on_hart(rig):
    await rig.plain()
    rig.devices[246] = Registers(words(2000, 0, 3.5, 0, 0, 0))
    assert [(m.address, m.profile) for m in await first_matches(rig, 3480)] == [
        (246, "Rosemount 5300")
    ]
    rig.board.spare_port = HartLoop({7: Transmitter([(45, 8.5), (45, 3.5)], 5)})
    await rig.panel.editor.change({"connection/H": HART})
    (match,) = await first_matches(rig, 3480, "H")
    assert (match.address, match.texts["gauge_points"][0]["register"]) == (7, "247")
    rig.panel.access.log_out()
    await refused("login_needed", finder.Finder(rig.panel, None, 3480 * ONE).run)
