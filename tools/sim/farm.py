"""Simulated tanks behind real Modbus frames, on a bus that takes as long as a wire would."""

import struct

from ...hal.modbus.frames import crc, frame
from ...hal.modbus.server import respond
from ...hal.serial import Port

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping, Sequence
    from typing import Protocol

    from ...hal.clock import Clock

    class Device(Protocol):
        fault: str

        def read(self, start: int, count: int) -> bytes | None: ...


FAULTS = ("", "silent", "garbled", "exception", "sensor", "partial", "late", "echo", "modem")
_MODEM_MS = (40, 40, 700, 40, 2300, 40, 40, 350, 40, 40, 40)  # the delays of a radio link
_BETA = 0.00085
_GRAVITY = 9.8156


class SimulatedTank:
    """A gauge of the "Generic float" profile, on a tank that can be filled, heated and broken."""

    def __init__(
        self, height_mm: float, level_mm: float, rho15: float, points_mm: "Sequence[float]"
    ) -> None:
        self.height_mm = height_mm
        self.level_mm = level_mm
        self.rho15 = rho15
        self.points_mm = points_mm
        self.water_mm = 0.0
        self.temp_c = 15.0
        self.vapour_below_c = 6.0  # how much colder than the product its vapour is
        self.sensor_mm = 0.0
        self.vapour_pa = 0.0
        self.rate_mm_s = 0.0
        self.fault = ""

    def advance(self, seconds: float) -> None:
        """The pump stops by itself just short of the top, and of the water."""
        level_mm = self.level_mm + self.rate_mm_s * seconds
        self.level_mm = max(self.water_mm, min(0.99 * self.height_mm, level_mm))
        if self.level_mm != level_mm:
            self.rate_mm_s = 0.0

    def heat(self, degrees: float) -> None:
        self.temp_c += degrees
        self.level_mm += (self.level_mm - self.water_mm) * _BETA * degrees

    def add_water(self, height_mm: float) -> None:
        height_mm = max(height_mm, -self.water_mm)
        self.water_mm += height_mm
        self.level_mm += height_mm

    def values(self) -> list[float]:
        floor_mm = max(self.water_mm, self.sensor_mm)
        density = self.rho15 / (1 + _BETA * (self.temp_c - 15))
        head = density * max(0.0, self.level_mm - floor_mm) + 1000 * (floor_mm - self.sensor_mm)
        temps = [self.temp_c - self.vapour_below_c * (mm >= self.level_mm) for mm in self.points_mm]
        level_mm = float("nan") if self.fault == "sensor" else self.level_mm
        return [level_mm, self.water_mm, head * _GRAVITY / 1000 + self.vapour_pa] + temps

    def density_and_vapour(self) -> list[float]:
        return [self.rho15 / (1 + _BETA * (self.temp_c - 15)), self.vapour_pa]

    def read(self, start: int, count: int) -> bytes | None:
        values = self.values()
        data = struct.pack(f">{len(values)}f", *values) + bytes(4 * (15 - len(values)))
        if start + count > 30:
            data += struct.pack(">2f", *self.density_and_vapour())
        return data[2 * start : 2 * (start + count)] if start + count <= 34 else None


class SimulatedBus(Port):
    """`devices` are by their addresses."""

    def __init__(self, clock: "Clock", devices: "Mapping[int, Device]") -> None:
        self.devices = devices
        self.frames = 0
        self.bytes = 0
        self.now_ms: Callable[[], float] = clock.uptime_ms
        self._arriving: list[tuple[float, bytes]] = []

    def write(self, data: bytes) -> None:
        self._send(data, 0, 0, heard=False)
        device = self.devices.get(data[0])
        if device is None or crc(data) or device.fault == "silent":
            return
        fault = device.fault
        read = (lambda *_: None) if fault == "exception" else device.read
        answer = getattr(device, "respond", None)  # one that has more than registers
        reply = frame(data[0], answer(data[1:-2]) if answer else respond(data[1:-2], read))
        if fault == "garbled":
            reply = reply[:4] + bytes((reply[4] ^ 0x40,)) + reply[5:]
        if fault == "echo":
            self._arriving.append((self.now_ms(), data))
        self._send(
            reply[: len(reply) // 2] if fault == "partial" else reply,
            len(data) + 3.5,
            _MODEM_MS[self.frames // 2 % len(_MODEM_MS)]
            if fault == "modem"
            else 1000 * (fault == "late"),
        )

    def _send(
        self, data: bytes, after_characters: float, delay_ms: int, heard: bool = True
    ) -> None:
        self.frames += 1
        self.bytes += len(data)
        if heard:
            wire_ms = (after_characters + len(data)) * 11_000 / self.baud
            self._arriving.append((self.now_ms() + delay_ms + int(wire_ms + 0.5), data))

    def read(self) -> bytes:
        if not self._arriving:
            return b""
        now_ms, arrived, waiting = self.now_ms(), b"", []
        for entry in self._arriving:
            if entry[0] <= now_ms:
                arrived += entry[1]
            else:
                waiting.append(entry)
        self._arriving = waiting
        return arrived
