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
_HALVES = tuple(power // 2 for power in _POWERS)
_LN2 = 693_147_180_560


def _is_digits(text: str) -> bool:
    return bool(text) and not text.strip("0123456789")


def _plain(text: bytes) -> Fixed | None:
    """The usual kind of number, or else None. It works in bytes, because MicroPython looks each
    new string up among all the names that it knows."""
    digits, places = text, 0
    if (marker := text.find(b"e-")) > 0 and len(text) < marker + 5 and text[marker + 2 :].isdigit():
        digits, places = text[:marker], int(text[marker + 2 :])
    if (point := digits.find(b".")) >= 0:
        places += len(digits) - point - 1
        digits = digits.replace(b".", b"", 1)
    if places <= PLACES and len(digits) < 30:
        if digits.isdigit() or text.startswith(b"-") and digits[1:].isdigit():
            return int(digits) * _POWERS[PLACES - places]
    return None


def fx_of_bytes(text: bytes, name: str) -> Fixed:
    plain = _plain(text)
    return fx(text.decode("utf-8"), name) if plain is None else plain


def fx(text: str, name: str = "value") -> Fixed:
    """Read decimal text, with a point or a comma, without passing through a float."""
    try:
        plain = _plain(text.encode("utf-8"))
    except UnicodeError:
        plain = None
    if plain is not None:
        return plain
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
        return -(((denominator >> 1) - numerator) // denominator)
    return (numerator + (denominator >> 1)) // denominator


def scaled(value: Fixed, places: int) -> int:
    """The value as a count of its `places`-th decimal place."""
    if value < 0:
        return ratio(value, _POWERS[PLACES - places])
    return (value + _HALVES[PLACES - places]) // _POWERS[PLACES - places]


def rounded(value: Fixed, places: int) -> Fixed:
    unit = _POWERS[PLACES - places]
    if value < 0:
        return ratio(value, unit) * unit
    value += _HALVES[PLACES - places]
    return value - value % unit


def to_text(value: Fixed, places: int | None = None) -> str:
    """Decimal text with `places` decimals, or the shortest exact text."""
    return str(to_ascii(value, places), "utf-8")


def to_ascii(value: Fixed, places: int | None = None) -> bytes:
    shown = PLACES if places is None else places
    count = value if places is None else scaled(value, places)
    digits = b"%d" % abs(count)
    if shown:
        digits = b"0" * (shown + 1 - len(digits)) + digits
        whole, fraction = digits[:-shown], digits[-shown:]
        fraction = fraction.rstrip(b"0") if places is None else fraction
        digits = whole + b"." + fraction if fraction else whole
    return b"-" + digits if count < 0 else digits


def whole(count: int) -> Fixed:
    return count * ONE


def mul(a: Fixed, b: Fixed) -> Fixed:
    return (a * b + HALF) // ONE


def div(a: Fixed, b: Fixed) -> Fixed:
    return (a * ONE + (b >> 1)) // b


def mean(values: "Sequence[Fixed]") -> Fixed:
    return ratio(sum(values), len(values))


def exp(x: Fixed) -> Fixed:
    """The Taylor series; the arguments met here lie within ±10."""
    size = abs(x)
    total, term, count = ONE, size, 1
    while term:
        total += term
        count += 1
        term = term * size // (count * ONE)
    return total if x >= 0 else div(ONE, total)


def log(x: Fixed) -> Fixed:
    """The natural logarithm of a number between 0 and 1, by doubling and the series of 2·artanh."""
    doublings = 0
    while 3 * x < 2 * ONE:
        x, doublings = 2 * x, doublings + 1
    term = div(abs(x - ONE), x + ONE)
    square, total, count = mul(term, term), 0, 1
    while term:
        total += term // count
        term, count = term * square // ONE, count + 2
    return (2 * total if x > ONE else -2 * total) - doublings * _LN2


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
    """A figure as a float, for error bounds and the checks of the readings."""
    return value / 1e12


def from_float(value: float) -> Fixed:
    """An error bound or a statistic as a figure, to ten places."""
    return int(value * 1e10 + (0.5 if value >= 0 else -0.5)) * 100
