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
        self.calls_them_unused = False  # as HART 6 may answer for the codes 246 to 249
        self.busy_answers = 0
        self.commands = []

    def answer(self, command, data):
        self.commands.append(command)
        head = bytes((self.code, self.status))
        if command == 0:
            return b"\0\0" + self.identity
        if self.busy_answers:
            self.busy_answers -= 1
            return b"\x20\0"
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
        slots = b"".join([self._slot(code) for code in data])
        return head + bytes((self.extended,)) + slots + b"\x52\x65\xc0\0" * (self.revision > 6)

    def _slot(self, code):
        if code >= 246 and self.calls_them_unused:
            return bytes((code, 0, 250)) + b"\x7f\xa0\0\0\x30"
        unit, value = self.variables[code % 246]
        return struct.pack(">BBBfB", code, 69, unit, value, self.variable_status)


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


class SharedLoop(Port):
    """One device on a loop with its real timing, at 1 200 baud. It may send bursts, and a
    hand-held may be asking it too. A frame that names one master gives the turn to the other."""

    _HOLD_MS, _GRANT_MS, _SECONDARY_QUIET_MS = 10, 73, 380

    def __init__(self, clock, device, bursts=False, handheld=False):
        self._clock, self._device, self._bursts, self._handheld = clock, device, bursts, handheld
        self._wire = []  # each byte, and when it will have arrived
        self._free_ms, self._named_primary = clock.uptime_ms(), False
        self.collisions = self.other_frames = 0

    def _send(self, data, after_ms):
        start_ms = self._free_ms + after_ms
        self._wire += [(start_ms + (n + 1) * 55 // 6, byte) for n, byte in enumerate(data)]
        self._free_ms = self._wire[-1][0]

    def _from_device(self, delimiter, address, command, data, after_ms):
        address = bytes((address[0] | 0x40 * self._bursts,)) + address[1:]
        self._send(sealed(delimiter + address + bytes((command, len(data))) + data), after_ms)
        self._named_primary = bool(address[0] & 0x80)

    def _burst(self, names_primary, after_ms):
        address = self._device.address
        address = bytes((address[0] | 0x80 * names_primary,)) + address[1:]
        self._from_device(b"\x81", address, 1, b"\0\0" + struct.pack(">Bf", 49, 77), after_ms)
        self.other_frames += 1

    def _exchange(self, request, after_ms):
        body = request.lstrip(b"\xff")
        width = 5 if body[0] & 0x80 else 1
        address, command = body[1 : 1 + width], body[1 + width]
        self._send(request, after_ms)
        reply = self._device.answer(command, body[3 + width : -1])
        self._from_device(bytes((body[0] | 4,)), address, command, reply, 40)
        if self._bursts:
            self._burst(self._named_primary, 0)

    def _live_until_now(self):
        question = sealed(b"\x82" + self._device.address + b"\x03\0")
        while self._bursts or self._handheld:
            has_turn = self._handheld and self._named_primary
            wait_ms = self._GRANT_MS if self._bursts else self._SECONDARY_QUIET_MS
            wait_ms = self._HOLD_MS if has_turn else wait_ms
            if self._free_ms + wait_ms > self._clock.uptime_ms():
                return
            if self._bursts and not has_turn:
                self._burst(not self._named_primary, wait_ms)
            else:
                self._exchange(question, wait_ms)
                self.other_frames += 1

    def write(self, data):
        self._live_until_now()
        idle_ms = self._clock.uptime_ms() - self._free_ms
        if idle_ms >= 0:
            self._exchange(data, idle_ms)
        else:
            self.collisions += 1
            self._wire = [(at_ms, byte ^ 0x55) for at_ms, byte in self._wire]

    def read(self):
        self._live_until_now()
        now_ms = self._clock.uptime_ms()
        data = bytes([byte for at_ms, byte in self._wire if at_ms <= now_ms])
        del self._wire[: len(data)]
        return data[-1024:]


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
