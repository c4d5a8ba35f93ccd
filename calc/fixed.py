"""Decimal fixed point with twelve places. The digits are the same on every machine."""

from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


Fixed = int  # a number of 10⁻¹² parts of the unit that its name carries

PLACES = 12
ONE: Fixed = 10**PLACES
HALF = ONE // 2
_POWERS: tuple[int, ...] = tuple(10**n for n in range(PLACES + 1))


def _is_digits(text: str) -> bool:
    return bool(text) and not text.strip("0123456789")


def fx(text: str, name: str = "value") -> Fixed:
    """Read decimal text, with a point or a comma, without passing through a float."""
    body = text.strip().replace(",", ".").replace("−", "-").lower()
    negative = body.startswith("-")
    body, marker, power = (body[1:] if body[:1] in "+-" else body).partition("e")
    whole, _, fraction = body.partition(".")
    magnitude = power[1:] if power[:1] in "+-" else power
    bad_power = marker and not (_is_digits(magnitude) and len(magnitude) <= 3)
    if len(body) > 40 or not _is_digits(whole + fraction) or bad_power:
        raise Refusal("not_a_number", name=name, text=text[:40])
    shift = PLACES - len(fraction) + (int(power) if marker else 0)
    digits = int(whole + fraction)
    value = digits * 10**shift if shift >= 0 else ratio(digits, 10**-shift)
    return -value if negative else value


def ratio(numerator: int, denominator: int) -> int:
    """The nearest integer to a quotient, half away from zero. The denominator is positive."""
    if numerator < 0:
        return -((denominator // 2 - numerator) // denominator)
    return (numerator + denominator // 2) // denominator


def scaled(value: Fixed, places: int) -> int:
    """The value as a count of its `places`-th decimal place."""
    return ratio(value, _POWERS[PLACES - places])


def rounded(value: Fixed, places: int) -> Fixed:
    return scaled(value, places) * _POWERS[PLACES - places]


def to_text(value: Fixed, places: int | None = None) -> str:
    """Decimal text with `places` decimals, or the shortest exact text."""
    if places is None:
        return to_text(value, PLACES).rstrip("0").rstrip(".")
    count = scaled(value, places)
    digits = str(abs(count))
    if places:
        digits = "0" * (places + 1 - len(digits)) + digits
        digits = digits[:-places] + "." + digits[-places:]
    return "-" + digits if count < 0 else digits


def mul(a: Fixed, b: Fixed) -> Fixed:
    return (a * b + HALF) // ONE


def div(a: Fixed, b: Fixed) -> Fixed:
    return (a * ONE + b // 2) // b


def mean(values: "Sequence[Fixed]") -> Fixed:
    return ratio(sum(values), len(values))


def exp(x: Fixed) -> Fixed:
    """The Taylor series; the arguments met here lie within ±5."""
    size = abs(x)
    total, term, divisor = ONE, size, ONE
    while term:
        total += term
        divisor += ONE
        term = term * size // divisor
    return total if x >= 0 else div(ONE, total)


def require(name: str, value: Fixed, low: Fixed, high: Fixed) -> None:
    """Refuse a value outside its range, naming the quantity and the range."""
    if not low <= value <= high:
        raise Refusal(
            "out_of_range",
            name=name,
            value=to_text(rounded(value, 6)),
            low=to_text(rounded(low, 6)),
            high=to_text(rounded(high, 6)),
        )


def to_float(value: Fixed) -> float:
    """For the array path and the error bounds only."""
    return value / 1e12


def from_float(value: float) -> Fixed:
    """For error bounds and statistics only; keeps ten places."""
    return int(value * 1e10 + (0.5 if value >= 0 else -0.5)) * 100
