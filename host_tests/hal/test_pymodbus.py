"""Our Modbus against pymodbus, an independent one, over pseudo-terminals and loopback."""

import asyncio
import json
import os
import select
import struct
import subprocess
import threading
import time
import tty
from contextlib import contextmanager

import pytest
from pymodbus.client import AsyncModbusSerialClient, AsyncModbusTcpClient, ModbusTcpClient
from pymodbus.server import ModbusSerialServer
from pymodbus.simulator import DataType, SimData, SimDevice

from host_tests.device.driver import Driver
from host_tests.device.rig import Rig
from host_tests.support import runtimes
from host_tests.support.peers import free_port
from tankpanel.firmware.links.scada import Scada
from tankpanel.hal.clock import Clock
from tankpanel.hal.modbus.master import Master
from tankpanel.hal.modbus.relays import RelayModule
from tankpanel.hal.serial import TtyPort
from tankpanel.tools.serial_port import SerialPort

pytestmark = pytest.mark.slow

MASTER = """
import asyncio
from tankpanel.hal.clock import Clock
from tankpanel.hal.modbus.master import BusError, Master
async def main(port):
    port.configure(19200, "none", 1)
    master = Master(port, Clock())
    master.timeout_ms = 5000
    print(await master.read(7, 4, 10, 3), await master.read(7, 3, 11, 1))
    try:
        await master.read(7, 4, 500, 1)
    except BusError as error:
        print(error.fault, error.code)
from tankpanel.%s import %s as Port
asyncio.run(main(Port("%s")))
"""


@contextmanager
def null_modem():
    """Two serial devices joined back to back."""
    (a, a_end), (b, b_end), done = os.openpty(), os.openpty(), threading.Event()
    for end in (a_end, b_end):
        tty.setraw(end)

    def carry():
        while not done.is_set():
            for source in select.select([a, b], [], [], 0.05)[0]:
                os.write(a + b - source, os.read(source, 512))

    thread = threading.Thread(target=carry)
    thread.start()
    try:
        yield os.ttyname(a_end), os.ttyname(b_end)
    finally:
        done.set()
        thread.join()
        for descriptor in (a, a_end, b, b_end):
            os.close(descriptor)


@pytest.mark.parametrize("where", ["pc", *runtimes.EVERY_UNIX])
def test_the_master_reads_a_pymodbus_server(where):
    def ask(name):
        if where != "pc":
            return runtimes.unix(where, "-c", MASTER % ("hal.serial", "TtyPort", name))
        script = MASTER % ("tools.serial_port", "SerialPort", name)
        return subprocess.check_output([runtimes.BIN / "python", "-c", script], text=True)

    async def story(ours, theirs):
        device = SimDevice(
            7, [SimData(10, values=[0x0D0A, 0x1113, 0xFFFF], datatype=DataType.REGISTERS)]
        )
        server = ModbusSerialServer(device, port=theirs, baudrate=19200)
        await server.serve_forever(background=True)
        try:
            return await asyncio.to_thread(ask, ours)
        finally:
            await server.shutdown()

    with null_modem() as ends:
        assert asyncio.run(story(*ends)) == "(3338, 4371, 65535) (4371,)\nexception 2\n"


def test_pymodbus_reads_the_figures_on_the_screen(tmp_path):
    async def story():
        d, port = Driver(str(tmp_path), "en"), free_port()
        await d.demo()
        await d.start()
        await d.tap("РВСП-1")
        scada = Scada(d.panel, port)
        await scada.step()
        async with AsyncModbusTcpClient("127.0.0.1", port=port) as client:
            words = (await client.read_input_registers(100, count=100)).registers
            assert (await client.write_register(0, 1)).exception_code == 1
        assert words[0] == 1
        for index, places in enumerate((1, 1, 2, 3, 3, 3, 2, 2, 2, 0, 0, 3, 3)):
            count = client.convert_from_registers(
                words[10 + 2 * index :][:2], client.DATATYPE.INT32
            )
            number = client.convert_from_registers(
                words[40 + 2 * index :][:2], client.DATATYPE.FLOAT32
            )
            await d.see_number(f"{count / 10**places:.{places}f}")
            assert number == pytest.approx(count / 10**places, rel=1e-7)
        await scada._tcp.stop()
        await d.stop()

    asyncio.run(story())


def test_pymodbus_reads_the_rtu_server(tmp_path):
    async def story(ours, theirs):
        rig = Rig(str(tmp_path))
        await rig.plain()
        await rig.panel.editor.amend("panel", scada_rtu="yes", scada_address="9")
        rig.board.scada_port, scada = TtyPort(ours), Scada(rig.panel)
        await scada.step()
        async with AsyncModbusSerialClient(theirs, baudrate=9600) as client:
            request = asyncio.create_task(client.read_input_registers(128, count=2, device_id=9))
            while not request.done():
                await scada.step()
                rig.clock.advance(1)
                await asyncio.sleep(0.002)
        return struct.unpack(">i", struct.pack(">2H", *request.result().registers))[0]

    with null_modem() as ends:
        assert asyncio.run(story(*ends)) == 400_000


def test_the_simulator_serves_modbus(tmp_path):
    port = free_port()
    command = [runtimes.BIN / "tankpanel", "sim", "--headless", "--seconds", "4", "--json"]
    command += ["--modbus-port", str(port), "--screenshot", tmp_path / "s.png"]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        client = ModbusTcpClient("127.0.0.1", port=port)
        while not client.connect() and process.poll() is None:
            time.sleep(0.2)
        version, words = (client.read_input_registers(a, count=2).registers for a in (0, 328))
        client.close()
        tanks = json.load(process.stdout)["tanks"]
    assert (process.returncode, version[0]) == (0, 1)
    assert words[0] << 16 | words[1] == tanks[2]["gross_kg"]


def test_a_relay_module_and_its_inputs_on_a_pymodbus_server():
    async def story(ours, theirs):
        coils = [SimData(0, values=[False] * 32, datatype=DataType.BITS)]
        inputs = [SimData(0, values=[n in (1, 9) for n in range(16)], datatype=DataType.BITS)]
        words = [[SimData(0, values=[0], datatype=DataType.REGISTERS)] for _ in range(2)]
        server = ModbusSerialServer(SimDevice(7, (coils, inputs, *words)), port=theirs)
        await server.serve_forever(background=True)
        port, clock = SerialPort(ours), Clock()
        port.configure(19200, "none", 1)
        master, module = Master(port, clock), RelayModule(7, 4)
        master.timeout_ms = 5000
        try:
            assert await master.read(7, 2, 1, 10) == (1, 0, 0, 0, 0, 0, 0, 0, 1, 0)
            for module.wanted, on in (({1: True, 9: True}, [4, 12]), ({1: False, 9: True}, [12])):
                await module.poll(master, clock)
                bits = await master.read(7, 1, 0, 16)
                assert not module.fault and [n for n in range(16) if bits[n]] == on
        finally:
            await server.shutdown()

    with null_modem() as ends:
        asyncio.run(story(*ends))
