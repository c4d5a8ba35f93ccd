"""What stands beside a simulated tank: a relay and input module, a second gauge, a flow meter."""

import struct

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .farm import SimulatedTank


class SimulatedModule:
    """Sixteen coils and as many discrete inputs, each of which is a function in `inputs`.

    With a `timeout_s`, it releases its coils when it has not been spoken to for so long.
    """

    def __init__(self, timeout_s: float | None = 10) -> None:
        self.timeout_s = timeout_s
        self.coils = [False] * 16
        self.inputs: dict[int, Callable[[], bool]] = {}
        self.is_welded = False  # it answers, and no coil is ever released
        self.fault = ""
        self._unheard_s = 0.0

    def advance(self, seconds: float) -> None:
        self._unheard_s += seconds
        if self.timeout_s and self._unheard_s > self.timeout_s and not self.is_welded:
            self.coils = [False] * 16

    def read(self, start: int, count: int) -> bytes | None:
        return None

    def respond(self, pdu: bytes) -> bytes:
        function, place, value = struct.unpack(">BHH", pdu)
        self._unheard_s = 0.0
        if function == 5 and place < 16:
            self.coils[place] = bool(value) or self.is_welded and self.coils[place]
            return pdu
        if function not in (1, 2) or place + value > 16:
            return bytes((function | 0x80, 2))
        bits = self.coils
        if function == 2:
            bits = [index in self.inputs and self.inputs[index]() for index in range(16)]
        packed = sum([bit << index for index, bit in enumerate(bits[place : place + value])])
        size = (value + 7) // 8
        return bytes((function, size)) + packed.to_bytes(size, "little")


class OneValue:
    """A device that gives a float in its first two registers, as "Generic float" has the level."""

    def __init__(self, value: "Callable[[], float]") -> None:
        self.value = value
        self.fault = ""

    def advance(self, seconds: float) -> None:
        pass

    def read(self, start: int, count: int) -> bytes | None:
        return (struct.pack(">f", self.value()) + bytes(2 * count))[2 * start : 2 * (start + count)]


class FlowMeter(OneValue):
    """It counts what the tank's pump brings, in m³, with an `error` that is a share of that."""

    def __init__(self, tank: "SimulatedTank", m3_per_mm: "Callable[[], float]") -> None:
        super().__init__(lambda: self.total_m3)
        self.total_m3, self.error = 12_000.0, 0.002
        self._tank = tank
        self._m3_per_mm = m3_per_mm

    def advance(self, seconds: float) -> None:
        came_m3 = max(0.0, self._tank.rate_mm_s) * seconds * self._m3_per_mm()
        self.total_m3 += came_m3 * (1 + self.error)
