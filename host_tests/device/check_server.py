"""The Modbus server, over real loopback sockets and over a serial line."""

import asyncio
import os
import struct

from host_tests.device.check_bus import GOOD
from tankpanel.firmware.links import registers
from tankpanel.firmware.links.scada import Scada
from tankpanel.hal.modbus.frames import frame
from tankpanel.hal.modbus.server import MAX_CLIENTS
from tankpanel.hal.serial import Port


async def _listening(rig):
    """A server enabled through the settings, on a free loopback port."""
    scada = Scada(rig.panel)
    for _ in range(20):
        port = 20_000 + int.from_bytes(os.urandom(2), "big") % 10_000
        await rig.panel.editor.amend("panel", scada_tcp="yes", scada_port=str(port))
        await scada.step()
        if not rig.panel.faults["scada"]:
            return scada, port
    raise AssertionError("no free port")


async def _ask(client, pdu):
    reader, writer = client
    writer.write(struct.pack(">HHHB", 7, 0, len(pdu) + 1, 1) + pdu)
    await writer.drain()
    head = await asyncio.wait_for(reader.readexactly(7), 10)
    assert head[:4] == b"\0\7\0\0"
    return await reader.readexactly(head[5] - 1)


async def _is_dropped(client):
    try:
        return await asyncio.wait_for(client[0].read(1), 10) == b""
    except OSError:
        return True


async def check_tcp(rig):
    await rig.plain()
    assert rig.panel.options["scada_tcp"] == rig.panel.options["scada_rtu"] == "no"
    scada, port = await _listening(rig)
    clients = []
    for _ in range(MAX_CLIENTS):
        clients.append(await asyncio.open_connection("127.0.0.1", port))
        assert await _ask(clients[-1], b"\x04\0\x80\0\x02") == b"\x04\x04" + struct.pack(
            ">i", 400_000
        )
    clients.append(await asyncio.open_connection("127.0.0.1", port))
    assert await _is_dropped(clients[-1])
    good, garbled, slow = clients[:3]
    garbled[1].write(b"GET / HTTP/1.1\r\n\r\n")
    slow[1].write(b"\0\1\0")
    await garbled[1].drain()
    await slow[1].drain()
    await rig.run(3)
    for request, reply in (
        (b"\x06\0\0\0\1", b"\x86\1"),
        (b"\x10\0\0\0\1\2\0\0", b"\x90\1"),
        (b"\x04\x06\xa3\0\2", b"\x84\2"),
        (b"\x04\0\0\0\x7e", b"\x84\3"),
        (b"\x04\0", b"\x84\3"),
        (b"\x04\0\0\0\1", b"\x04\2\0\1"),
    ):
        assert await _ask(good, request) == reply
    assert await _is_dropped(garbled) and await _is_dropped(slow)
    await rig.panel.editor.amend("panel", scada_tcp="no")
    await scada.step()
    assert await _is_dropped(good)
    for _, writer in clients:
        writer.close()


async def check_rtu(rig):
    class Line(Port):
        inbound = outbound = b""

        def read(self):
            data, self.inbound = self.inbound, b""
            return data

        def write(self, data):
            self.outbound += data

    await rig.plain()
    line = rig.board.scada_port = Line()
    scada, request = Scada(rig.panel), frame(9, b"\x04\0\x6e\0\x02")
    answer = frame(9, b"\x04\x04" + struct.pack(">i", 50_000))
    await rig.panel.editor.amend("panel", scada_rtu="yes", scada_address="9")
    for pieces, expected in (
        ((request,), answer),
        ((answer,), b""),  # its own echo
        ((request[:3], request[3:]), answer),
        ((b"\xff\x00", request), answer),
        ((request[:-1] + b"\0",), b""),
        ((frame(8, request[1:-2]),), b""),
        ((frame(9, b"\x06\0\0\0\1"),), frame(9, b"\x86\1")),
    ):
        line.outbound = b""
        for piece in pieces + (b"",) * 8:
            line.inbound = piece
            for _ in range(3):
                await scada.step()
                rig.clock.advance(5)
        assert line.outbound == expected


async def check_an_invalid_value_cannot_pass_for_a_good_one(rig):
    def read(start, layout):
        return struct.unpack(layout, registers.read(rig.panel, start, struct.calcsize(layout) // 2))

    def gross():
        return read(100, ">H")[0], read(128, ">i")[0], read(158, ">I")[0], read(179, ">H")[0]

    tank = await rig.plain()
    code = registers.QUALITY_CODES[GOOD]
    assert gross() == (code, 400_000, 0x48C35000, code)
    rig.clock.advance(16_000)
    assert gross() == (5, -(1 << 31), 0x7FC00000, 5)
    await rig.panel.editor.change({"lab/1": None})
    await rig.run(1)
    assert gross() == (6, -(1 << 31), 0x7FC00000, 6) and read(110, ">i") == (50_000,)
    tank.fault = "silent"
    await rig.run(1)
    assert read(110, ">i") == read(210, ">i") == (-(1 << 31),) and read(200, ">H") == (0,)
    assert registers.read(rig.panel, 10, 16) == bytes.fromhex(rig.panel.checksum)
    assert (
        registers.read(rig.panel, 190, 8).hex()
        == rig.panel.tank(1).parameters + rig.panel.tank(1).settings["table"]
    )
