"""Simulated devices that are not plain Modbus RTU gauges."""

import struct

from tankpanel.hal.modbus.frames import frame
from tankpanel.hal.serial import Port
from tankpanel.tools.sim.farm import SimulatedBus


def sealed(body):
    check = 0
    for byte in body:
        check ^= byte
    return b"\xff" * 5 + body + bytes((check,))


class Transmitter:
    """`variables` are PV to QV, each a unit's code and a value; their own codes are 0 to 3."""

    def __init__(self, variables, revision=7, serial=b"\x12\x34\x56"):
        self.variables, self.revision = list(variables), revision
        self.identity = b"\xfe\x26\x51\x05" + bytes((revision,)) + b"\x01\x03\x08\x00" + serial
        self.address = b"\x26\x51" + serial
        self.code = self.status = self.extended = 0
        self.variable_status = 0xC0
        self.knows_dynamic_codes = True
        self.commands = []

    def answer(self, command, data):
        self.commands.append(command)
        head = bytes((self.code, self.status))
        if command == 0:
            return b"\0\0" + self.identity
        if command == 3:
            return (
                head
                + struct.pack(">f", 12)
                + b"".join([struct.pack(">Bf", *v) for v in self.variables])
            )
        if command == 48:
            return head + bytes(6) + bytes((self.extended, 0, 0))
        if command != 9 or self.revision < 6:
            return b"\x40\0"
        if max(data) >= 246 and not self.knows_dynamic_codes:
            return b"\x02\0"
        slots = [(code, self.variables[code % 246]) for code in data]
        slots = [struct.pack(">BBBfB", c, 69, v[0], v[1], self.variable_status) for c, v in slots]
        return head + b"\0" + b"".join(slots) + b"\x52\x65\xc0\0" * (self.revision > 6)


class HartLoop(Port):
    """`devices` are by poll address. `before` is heard ahead of each reply."""

    def __init__(self, devices):
        self.devices, self.requests, self.heard, self.before = devices, [], b"", b""

    def write(self, data):
        self.requests.append(data)
        body = data.lstrip(b"\xff")
        width = 5 if body[0] & 0x80 else 1
        address, command = body[1 : 1 + width], body[1 + width]
        for poll, device in self.devices.items():
            if bytes((address[0] & 0x3F,)) + address[1:] in (bytes((poll,)), device.address):
                reply = device.answer(command, body[3 + width : -1])
                head = bytes((body[0] | 4,)) + address + bytes((command, len(reply)))
                self.heard += data + self.before + sealed(head + reply)  # the modem echoes

    def read(self):
        data, self.heard = self.heard[:9], self.heard[9:]
        return data


class Struna:
    """One unit for several tanks. Another master may be `meddling` with its channel."""

    fault = ""

    def __init__(self, levels):
        self.levels, self.channel, self.meddling = levels, 0, None

    def read(self, start, count):
        channel = self.channel if self.meddling is None else self.meddling
        data = struct.pack(">3H", channel, 0, 0)
        for value in (self.levels[channel], 0, 0, 0.8, 20, 0):
            bits = struct.pack(">f", value)
            data += bits[2:] + bits[:2] + b"\0\0"
        return data[2 * start : 2 * (start + count)] if start + count <= 21 else None

    def advance(self, seconds):
        pass


class OddBus(SimulatedBus):
    """Its devices hear only their own `line`; it takes writes, and has 32-bit `wide` registers."""

    def __init__(self, clock, devices):
        super().__init__(clock, devices)
        self.line = self.set_to = (9600, "none")
        self.wide, self.requests, self.echoes = {}, [], False

    def configure(self, baud, parity, stop_bits, data_bits=8):
        self.baud, self.set_to = baud, (baud, parity)

    def write(self, data):
        self.requests.append(data)
        address, function, register, value = struct.unpack(">BBHH", data[:6])
        if self.echoes:
            self._send(data, 0, 0)
        if self.set_to != self.line:
            return
        if function == 6 and address in self.devices:
            self.devices[address].channel = value
            self._send(data, 12, 30)
        elif address in self.wide:
            words = b"".join([self.wide[address][register + n] for n in range(value)])
            self._send(frame(address, bytes((function, len(words))) + words), 12, 0)
        else:
            super().write(data)
