"""A point is one quantity in a gauge's registers. Decoding it uses no floats."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


TYPES = ("float32", "int32", "uint32", "int16", "uint16")
ORDERS = ("ABCD", "CDAB", "BADC", "DCBA")
# The ends of an integer's range, which devices send for "no value".
_UNSET = {
    "uint16": (0xFFFF,),
    "int16": (0x7FFF, 0x8000),
    "uint32": (0xFFFFFFFF,),
    "int32": (0x7FFFFFFF, 0x80000000),
}
_LEAST_EXPONENT, _MOST_EXPONENT = 127 - 30, 127 + 30


def width(kind: str) -> int:
    return 2 if kind.endswith("32") else 1


def assemble(words: "Sequence[int]", order: str) -> int:
    """The bits of one or two registers; A is the most significant byte."""
    bits = 0
    for word in words if order in ("ABCD", "BADC") else reversed(words):
        bits = bits << 16 | (word if order in ("ABCD", "CDAB") else word >> 8 | (word & 255) << 8)
    return bits


def decode(bits: int, kind: str, scale: int) -> int | None:
    """The number times `scale`; None for a NaN or an infinity."""
    if kind != "float32":
        sign_bit = 1 << (16 * width(kind) - 1)
        return (bits - 2 * sign_bit if kind[0] == "i" and bits & sign_bit else bits) * scale
    exponent, mantissa = bits >> 23 & 0xFF, bits & 0x7FFFFF
    if exponent == 0xFF:
        return None
    value = (mantissa | 0x800000 if exponent else 0) * scale
    value = value << (exponent - 150) if exponent >= 150 else value >> (150 - exponent)
    return -value if bits >> 31 else value


def _is_no_measurement(bits: int) -> bool:
    """A float beyond 10⁻⁹…10⁹ is what integers, swapped words or the wrong registers look like."""
    exponent = bits >> 23 & 0xFF
    odd = exponent < _LEAST_EXPONENT or _MOST_EXPONENT < exponent < 0xFF
    return odd and bool(bits & 0x7FFFFFFF)


class Point:
    """`scale` and `offset` are integers, in whatever fixed-point unit the caller counts in.

    `status` is a register, its width, and a mask of its bits, which must equal `good_status`.
    `units` is a register, and the scale for each code in it; it is `unit_width` registers wide.
    """

    def __init__(
        self,
        register: int,
        kind: str,
        order: str,
        scale: int,
        offset: int = 0,
        error_bits: int | None = None,
        status: tuple[int, int, int] | None = None,
        units: tuple[int, dict[int, int]] | None = None,
        unit_width: int = 1,
        good_status: int = 0,
    ) -> None:
        self.register = register
        self.kind = kind
        self.order = order
        self.scale = scale
        self.offset = offset
        self.error_bits = error_bits
        self.status = status
        self.units = units
        self.unit_width = unit_width
        self.good_status = good_status

    def spans(self) -> list[tuple[int, int]]:
        """The first register and the width of everything that must be read."""
        spans = [(self.register, width(self.kind))]
        if self.status:
            spans.append(self.status[:2])
        if self.units:
            spans.append((self.units[0], self.unit_width))
        return spans

    def evaluate(self, registers: dict[int, int]) -> tuple[int | None, str]:
        """The value and "good", or None and what is wrong."""
        status, scale = self.status, self.scale
        if status and self._bits(registers, status[0], status[1]) & status[2] != self.good_status:
            return None, "device_fault"
        if self.units:
            code = self._bits(registers, self.units[0], self.unit_width)
            if code not in self.units[1]:
                return None, "unknown_unit"
            scale = self.units[1][code]
        if self.kind == "float32" and self.order == "ABCD" and self.error_bits is None:
            high = registers[self.register]  # the usual kind, without a long integer for its bits
            exponent = high >> 7
            if _LEAST_EXPONENT <= exponent < 150:
                mantissa = (high & 0x7F | 0x80) << 16 | registers[self.register + 1]
                size = mantissa * scale >> 150 - exponent
                return size + self.offset if self.offset else size, "good"
        raw = self._bits(registers, self.register, width(self.kind))
        if self.kind == "float32" and raw != self.error_bits and _is_no_measurement(raw):
            return None, "wrong_format"
        unset = raw == self.error_bits or raw in _UNSET.get(self.kind, ())
        value = None if unset else decode(raw, self.kind, scale)
        return (None, "device_fault") if value is None else (value + self.offset, "good")

    def _bits(self, registers: dict[int, int], start: int, count: int) -> int:
        if count == 2:
            return assemble((registers[start], registers[start + 1]), self.order)
        return assemble((registers[start],), self.order if start == self.register else "ABCD")


def from_loop(current: int, milliamp: int, at_4: int, at_20: int) -> tuple[int | None, str]:
    """Scale a 4–20 mA signal. NAMUR NE43: 3.8–20.5 mA measures; ≤ 3.6 and ≥ 21 mA is a failure.

    A transmitter clamps at 3.8 and 20.5 mA, so those currents themselves are not values.
    """
    tenths = 10 * current
    if tenths <= 36 * milliamp or tenths >= 210 * milliamp:
        return None, "loop_fault"
    if tenths <= 38 * milliamp + milliamp // 100 or tenths >= 205 * milliamp - milliamp // 100:
        return None, "loop_saturated"
    return at_4 + (at_20 - at_4) * (current - 4 * milliamp) // (16 * milliamp), "good"
