"""From a cell to a number: grouped, with a fraction, with its unit, or in feet and inches."""

from ...calc.fixed import ONE, PLACES, Fixed, fx, ratio
from . import vocabulary

_DIGITS = "0123456789"
_NUMERIC = _DIGITS + ".,/-: "
_SIGNS = (
    ("''", '"'),
    ("″", '"'),
    ("”", '"'),
    ("′", "'"),
    ("’", "'"),
    ("–", "-"),
    ("³", "3"),
    ("^", ""),
    ("⁄", "/"),
    ("½", " 1/2"),
    ("¼", " 1/4"),
    ("¾", " 3/4"),
    ("⅛", " 1/8"),
    ("⅜", " 3/8"),
    ("⅝", " 5/8"),
    ("⅞", " 7/8"),
)
_STARTS = _DIGITS + ".,½¼¾⅛⅜⅝⅞"
_MOST_KNOWN = 40
_known: dict[str, tuple[str, int] | None] = {}  # what stood after the numbers met so far


def _grouped(whole: str, separator: str) -> bool:
    """By threes, or in the Indian way: 1,23,456."""
    head, *groups = whole.split(separator)
    sizes = {len(group) for group in groups[:-1]}
    regular = sizes <= {3} and len(head) <= 3 or sizes == {2} and len(head) <= 2
    return regular and head[:1] not in "0" and len(groups[-1]) == 3


def plain(cell: str, comma: str, dot: str = "decimal") -> str | None:
    """A number's text without its grouping and with a decimal point, or None if it is no number.

    `comma` and `dot` are each "decimal" or "thousands".
    """
    if not cell or cell[-1] not in _DIGITS + ".":
        return None
    sign = "-" if cell[0] in "-−" else ""
    body, marker, power = (cell[1:] if cell[0] in "+-−" else cell).lower().partition("e")
    mark = "," if comma == "decimal" and "," in body else "." if dot == "decimal" else "?"
    whole, _, fraction = body.partition(mark)
    for separator in " '’,." if whole.strip(_DIGITS) or not whole.isdigit() else "":
        if separator in whole and _grouped(whole, separator):
            whole = whole.replace(separator, "")
    exponent = power[1:] if power[:1] in "+-" else power
    digits = whole + fraction
    if not digits or len(digits) > 30 or digits.strip(_DIGITS) or "?" in body:
        return None
    if marker and not (0 < len(exponent) <= 2 and not exponent.strip(_DIGITS)):
        return None
    return sign + whole + ("." if fraction else "") + fraction + marker + power


def number(cell: str, comma: str = "decimal", dot: str = "decimal") -> Fixed | None:
    data = cell.encode("utf-8")
    if data.isdigit() and len(data) <= PLACES:
        return int(data) * ONE
    is_comma = comma == "decimal" and b"," in data
    if is_comma or dot == "decimal":
        whole, _, fraction = data.partition(b"," if is_comma else b".")
        if len(data) <= PLACES and (whole + fraction).isdigit():  # nearly every other cell
            unit: Fixed = ONE // 10 ** len(fraction)
            return int(whole + fraction) * unit
    text = plain(cell, comma, dot)
    return None if text is None else fx(text)


def is_number(cell: str) -> bool:
    return number(cell) is not None or (
        ("," in cell or "." in cell)
        and (plain(cell, "thousands") or plain(cell, "decimal", "thousands")) is not None
    )


def _mixed(text: str, comma: str, dot: str) -> Fixed | None:
    """A number, a fraction, or both: 4 1/2 or 4-1/2."""
    if "/" not in text:
        return number(text, comma, dot)
    above, _, below = text.partition("/")
    parts = above.replace("-", " ").split()
    if below.strip() not in ("2", "4", "8", "10", "16", "32", "64") or not 0 < len(parts) < 3:
        return None
    if not all(part.isdigit() and len(part) < 7 for part in parts) or int(parts[-1]) >= int(below):
        return None
    return ratio(int(parts[-1]) * ONE, int(below)) + (int(parts[0]) * ONE if parts[1:] else 0)


def _unit_after(word: str) -> tuple[str, int] | None:
    """The unit and its multiplier; or None, if the word says anything but that and "full"."""
    if word not in _known:
        tags = {"'": ["ft"], '"': ["in"]}.get(word) or vocabulary.read(word)[1]
        units = [unit for _, unit in vocabulary.units_at(tags)]
        factors = [vocabulary.FACTORS[tag] for tag in tags if tag in vocabulary.FACTORS]
        rest = [t for t in tags if t not in ("cubic", "imperial", "us", "full")]
        if len(_known) >= _MOST_KNOWN:
            _known.clear()
        is_plain = (
            tags and len(rest) == len(units) + len(factors) and len(factors) <= len(units) < 2
        )
        _known[word] = ("".join(units), sum(factors) or 1) if is_plain else None
    return _known[word]


def pieces(cell: str) -> list[tuple[str, str]]:
    """Each number of a cell, with the word that follows it."""
    for old, new in _SIGNS:
        cell = cell.replace(old, new) if old in cell else cell
    found: list[tuple[str, str]] = []
    while cell:
        rest = cell.lstrip(_NUMERIC)
        while rest[:1] == "'" and len(rest) - len(rest[1:].lstrip(_DIGITS)) == 4:  # 1'234
            rest = rest[1:].lstrip(_NUMERIC)
        end = 0
        for letter in rest:
            if letter in _DIGITS and not (letter == "3" and rest[end - 1] in "mмMМ"):
                break
            end += 1
        text = cell[: len(cell) - len(rest)].rstrip(" -:," if rest else " ")
        found.append((text.lstrip(" -:") if found else text, rest[:end].strip(" -")))
        cell = rest[end:]
    return found


def _feet_and_inches(text: str, comma: str, dot: str) -> Fixed | None:
    """With no signs to mark them: 3-11, 3 11 or 3:11."""
    rest = text.lstrip(_DIGITS)
    feet, inches = text[: len(text) - len(rest)], _mixed(rest[1:].strip(" -"), comma, dot)
    if 0 < len(feet) < 4 and rest[:1] in " -:" and inches is not None and 0 <= inches < 12 * ONE:
        return 12 * int(feet) * ONE + inches
    return None


def quantity(cell: str, comma: str = "decimal", dot: str = "decimal") -> tuple[Fixed, str] | None:
    """The value and the unit that the cell itself states: "" if none, "ftin" for a bare 3-11."""
    value = number(cell, comma, dot)
    if value is not None:
        return value, ""
    if not cell or cell[0] not in _STARTS or len(cell) > 40:
        return None
    total, unit = 0, ""
    for text, word in pieces(cell):
        value = _mixed(text, comma, dot)
        stated = _unit_after(word) if word else ("in" if unit == "ft" else "", 1)
        if value is None and not (word or unit):
            value, stated = _feet_and_inches(text, comma, dot), ("ftin", 1)
        if value is None or stated is None:
            return None
        if unit:  # 3 ft 4 in, or 1 m 25 cm
            large, small = (vocabulary.LEVEL_UNITS.get(u, (0, 1))[0] for u in (unit, stated[0]))
            if not 0 < small < large or large % small or value * small >= large * ONE:
                return None
            total *= large // small
        elif total:
            return None
        total, unit = total + value * stated[1], stated[0]
    return total, unit


def is_figure(cell: str) -> bool:
    """Whether it is a quantity, whatever the file means by its commas and points."""
    if not cell or cell[0] not in _STARTS + "+-−":
        return False
    if quantity(cell):
        return True
    return bool(
        quantity(cell, "thousands") or "." in cell and quantity(cell, "decimal", "thousands")
    )


def evidence(cell: str, mark: str) -> str:
    """What that mark can only mean in this cell; "either" for one like 1,075; or else ""."""
    if mark not in cell:
        return ""
    texts = [cell] if is_number(cell) else [text for text, _ in pieces(cell) if mark in text]
    decimal = ("decimal", "decimal") if mark == "," else ("thousands", "decimal")
    grouping = ("thousands", "decimal") if mark == "," else ("decimal", "thousands")
    found = [texts and plain(texts[0], *marks) for marks in (decimal, grouping)]
    return "either" if all(found) else "decimal" if found[0] else "thousands" if found[1] else ""
