"""Gauges beside the main bus, against independent counterparts: pymodbus and hart-protocol."""

import asyncio
import io
import struct

import hart_protocol
import pytest
from pymodbus import FramerType
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from host_tests.device.check_gauges import link, on_hart, reading, rounds
from host_tests.device.far_gauges import HartLoop, Transmitter
from host_tests.device.rig import Rig, near
from host_tests.hal.test_pymodbus import null_modem
from host_tests.support import runtimes
from host_tests.support.peers import EVERY_RUNTIME, free_port
from tankpanel.calc.fixed import ONE
from tankpanel.hal.clock import Clock

pytestmark = pytest.mark.slow

FRAMERS = {"tcp": FramerType.SOCKET, "rtu_tcp": FramerType.RTU, "ascii_tcp": FramerType.ASCII}
MIXED = """
import asyncio
from host_tests.device.check_gauges import link, rounds
from host_tests.device.rig import Rig
from tankpanel.hal.clock import Clock
from tankpanel.hal.serial import TtyPort
async def main(folder, ports, line):
    rig = Rig(folder)
    await rig.plain()
    rig.board.clock, rig.board.spare_port = Clock(), TtyPort(line)
    ways = {name: {"protocol": name, "server": "localhost:%%d" %% ports[name]} for name in ports}
    ways["ascii"] = {"protocol": "ascii", "serial_port": "spare", "data_bits": "8"}
    for name, way in ways.items():
        await rig.panel.editor.change({"connection/" + name: dict(way, timeout_ms="5000")})
    channels = zip(("level", "temp1", "temp2", "temp3"), ("tcp", "rtu_tcp", "ascii_tcp", "ascii"))
    links = [link(name, name, 1, "Generic float", connection=way) for name, way in channels]
    await rig.panel.editor.amend("tank/1", links=links)
    await rounds(rig)
    print([rig.panel.tank(1).read(name)[0] // 10**10 for name in rig.panel.tank(1).channel_names])
asyncio.run(main(%r, %r, %r))
"""


def device(*values):
    words = struct.unpack(f">{2 * len(values)}H", struct.pack(f">{len(values)}f", *values))
    return SimDevice(1, [SimData(0, values=list(words), datatype=DataType.REGISTERS)])


async def tcp_server(port, protocol, *values):
    server = ModbusTcpServer(device(*values), framer=FRAMERS[protocol], address=("127.0.0.1", port))
    await server.serve_forever(background=True)
    return server


@pytest.mark.parametrize("runtime", EVERY_RUNTIME)
def test_one_tank_on_five_framings(runtime, tmp_path):
    async def story(ours, theirs):
        ports, values = {name: free_port() for name in FRAMERS}, (6125, 0, 0, 9.75, 10.5, 11.25)
        servers = [await tcp_server(ports[name], name, *values) for name in ports]
        servers.append(ModbusSerialServer(device(*values), framer=FramerType.ASCII, port=theirs))
        await servers[-1].serve_forever(background=True)
        run = runtimes.cpython if runtime == "cpython" else lambda *a: runtimes.unix(runtime, *a)
        try:
            return await asyncio.to_thread(run, "-c", MIXED % (str(tmp_path), ports, ours))
        finally:
            for server in servers:
                await server.shutdown()

    with null_modem() as ends:
        assert asyncio.run(story(*ends)) == "[612500, 0, 975, 1050, 1125, 2000, 2000]\n"


async def on_a_network(folder, port, protocol, address=1):
    rig = Rig(str(folder))
    await rig.plain()
    way = {"protocol": protocol, "server": f"127.0.0.1:{port}", "timeout_ms": "300"}
    rig.board.clock = Clock()
    await rig.panel.editor.change({"connection/N": way})
    await rig.panel.editor.amend(
        "tank/1", links=[link("level", "level", address, "Generic float", connection="N")]
    )
    return rig


async def until_it_reads(rig, expected):
    async with asyncio.timeout(20):
        while reading(rig) != expected:
            await rounds(rig)
            await asyncio.sleep(0.01)


@pytest.mark.parametrize("protocol", FRAMERS)
def test_it_comes_back_by_itself_and_a_gateway_s_exception_is_silence(protocol, tmp_path):
    async def story():
        port = free_port()
        rig = await on_a_network(tmp_path, port, protocol)
        server = await tcp_server(port, protocol, 5000)
        await until_it_reads(rig, (5000 * ONE, "good"))
        await server.shutdown()
        await until_it_reads(rig, (None, "no_link"))
        assert rig.quality() == "invalid"
        server = await tcp_server(port, protocol, 5001)
        await until_it_reads(rig, (5001 * ONE, "good"))
        await rig.panel.editor.amend(
            "tank/1", links=[link("level", "level", 9, "Generic float", connection="N")]
        )
        await rounds(rig, 3)
        assert reading(rig) == (None, "timeout")
        assert rig.panel.scanner.gauges_on("N")[9, "Generic float"].backing_off()
        await server.shutdown()

    asyncio.run(story())


def test_a_late_reply_and_a_bad_header_give_no_figure(tmp_path):
    plan, connections = ["late", "both", "nonsense", "right"], []

    async def serve(reader, writer):
        connections.append(writer)
        late = b""
        while request := await reader.read(12):
            reply = request[:4] + b"\0\7\1\4\4" + struct.pack(">f", 1000 * len(plan))
            step = plan.pop(0)
            writer.write(
                {"late": b"", "both": late + reply, "nonsense": b"HTTP/1.1 400", "right": reply}[
                    step
                ]
            )
            late = reply

    async def story():
        port = free_port()
        server = await asyncio.start_server(serve, "127.0.0.1", port)
        rig, found = await on_a_network(tmp_path, port, "tcp"), []
        for _ in range(4):
            await rounds(rig)
            found.append(rig.panel.tank(1).raw("level"))
        server.close()
        return found

    assert asyncio.run(story()) == [
        (None, "timeout"),
        (3000 * ONE, "good"),
        (None, "no_link"),
        (1000 * ONE, "good"),
    ]
    assert len(connections) == 2


class Heard(io.BytesIO):
    in_waiting = property(lambda self: len(self.getvalue()) - self.tell())


def test_hart_protocol_builds_our_requests_and_reads_what_we_read(tmp_path):
    """It has no device side. So it vouches for our requests, and for our simulated device."""

    async def story(folder, transmitter):
        rig = Rig(str(tmp_path / folder))
        loop = await on_hart(rig, transmitter)
        near(rig.result()["level_mm"], "6125")
        return loop.requests

    old = Transmitter([(45, 6.125), (32, 9.75)], 5)
    address = hart_protocol.tools.calculate_long_address(0x26, 0x51, b"\x12\x34\x56")
    old.status = 0x10
    assert asyncio.run(story("old", old))[1:] == [
        hart_protocol.universal.read_dynamic_variables_and_loop_current(address),
        hart_protocol.common.read_additional_transmitter_status(address),
    ]
    new = asyncio.run(story("new", Transmitter(old.variables)))
    assert new[1] == hart_protocol.tools.pack_command(address, 9, bytes((246, 247)))
    loop = HartLoop({0: old})
    for build, expected in (
        (hart_protocol.universal.read_unique_identifier, {"device_id": 0x123456}),
        (
            hart_protocol.universal.read_dynamic_variables_and_loop_current,
            {"primary_variable": 6.125, "secondary_variable": 9.75},
        ),
    ):
        loop.heard = b""
        loop.write(build(address))
        assert next(hart_protocol.Unpacker(Heard(loop.heard)))._asdict().items() >= expected.items()
