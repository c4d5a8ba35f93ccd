"""What a column's heading says: which quantity, in what unit, and times what."""

from ...calc.fixed import ONE, Fixed, fx
from . import vocabulary
from .text import lower
from .vocabulary import FACTORS, LEVEL_UNITS, VOLUME_UNITS, dimension, is_unit

__all__ = ["LEVEL_UNITS", "VOLUME_UNITS", "Heading", "classify", "regroup", "units_in", "words_of"]

_ROLES = ("level", "ullage", "volume", "other", "foreign", "index", "note", "section")


def words_of(text: str) -> list[str]:
    text = lower(text).replace("³", "3").replace("^3", "3").replace("№", " № ").replace("%", " % ")
    text = text.replace("/", " per ").replace("#", " № ")
    return "".join([" " if c in ",.;:()[]{}_|\"'-=*\t" else c for c in text]).split()


def _factor(word: bytes) -> Fixed | None:
    """A power of ten other than one, or a fraction such as 1/8."""
    if word.startswith(b"1/") and word[2:].isdigit() and 1 < int(word[2:]) <= 1000:
        return ONE // int(word[2:])
    if word == b"103":  # it has lost its superscript
        return 1000 * ONE
    if word[:2] in (b"0.", b"0,") and word[2:].lstrip(b"0") == b"1" and len(word) < 9:
        return fx(word.decode("utf-8"))
    digits = word.replace(b" 000", b"000").replace(b",000", b"000").replace(b".000", b"000")
    return int(digits) * ONE if digits.rstrip(b"0") == b"1" and 1 < len(digits) < 8 else None


def _scales(words: list[bytes], tags: list[str], starts: list[int]) -> tuple[Fixed, ...]:
    """What the cells may have to be multiplied by. `starts` are the places of the units."""
    for at, tag in enumerate(tags):
        before = tags[at - 1] if at else "volume"
        if tag in FACTORS or tag == "kilo" and at + 1 in starts:
            return (ONE,) * (before == "number") + (FACTORS.get(tag, 1000) * ONE,)
        factor = _factor(words[at]) if tag == "number" else None
        if not factor or before in ("tank", "index"):
            continue
        if before in ("times", "per") and at + 1 not in starts:  # "m3 x 1000" is used both ways
            return factor, ONE * ONE // factor
        if before in ("times", "within") or before == "volume" and factor <= 100 * ONE:
            return (factor,) if at + 1 in starts or before != "volume" else (factor, ONE)
        if len(starts) == 1 and (at + 1 in starts or is_unit(before) and at + 1 == len(tags)):
            return ONE, factor  # or it may be the tank's size
    return (ONE,)


class Heading:
    """`role` is "level", "ullage", "volume", "other", or "" if it does not say.

    `unit` is "" unless it is plain; "gal" is either gallon. `is_named`: a word gives the role.
    """

    def __init__(self, text: str) -> None:
        words, tags = vocabulary.read(text)
        self.tags, located = tags, vocabulary.units_at(tags)
        self.scales = _scales(words, tags, [at for at, _ in located])
        # A unit after a number is a fact about the tank, unless that number is a multiplier.
        self.units = [
            unit for at, unit in located if not self._is_counted(at) or self.scales != (ONE,)
        ]
        named = [tag for tag in tags if tag in ("level", "ullage", "volume")]
        self.is_named = bool(named)
        if tags[:1] == ["trim"] and not named:  # the metres are those of the trim
            self.units = [unit for unit in self.units if dimension(unit) != "level"]
        self.role = self._role(named, located)
        wanted = "level" if self.role == "ullage" else self.role
        self.unit = self.unit_of(wanted)
        if self.role != "other" and self.units and wanted not in map(dimension, self.units):
            self.role = ""  # a level in litres is not understood

    def _is_counted(self, at: int) -> bool:
        """By a number, unless that names the column, as in "volume at trim 0 m3"."""
        tags = ["", ""] + self.tags
        is_name = tags[at] in ("index", "trim") or tags[at] == "tank" and "volume" in tags[:at]
        return tags[at + 1] == "number" and not is_name

    def _role(self, named: list[str], located: list[tuple[int, str]]) -> str:
        tags, kinds = self.tags, {dimension(unit) for unit in self.units}
        is_volume = "volume" in kinds and "level" not in kinds
        is_volume = (
            is_volume or "volume" in named and not ("level" in kinds and named[0] != "volume")
        )
        is_other = "index" in tags and "tank" not in tags and not named
        is_other = is_other or "other" in tags or "foreign" in tags or "section" in tags
        if is_other or "ullage" in named and is_volume:
            return "other"
        for at, unit in located:  # a rate, such as litres per centimetre
            before = [tag for tag in tags[:at] if tag != "number"]
            if unit in LEVEL_UNITS and before[-1:] == ["per"] and ("volume" in kinds or is_volume):
                return "other"
        if "volume" in named and is_volume or not named and len(kinds) == 1 and is_volume:
            return "volume"
        if named or "level" in kinds and len(kinds) == 1:
            return "ullage" if "ullage" in named else "level"
        if "note" in tags:
            return "other"
        return "level" if "gauge" in tags and not kinds else ""

    def unit_of(self, kind: str) -> str:
        """The one unit of that dimension that it names, or "". Feet with inches are one."""
        units = {unit for unit in self.units if dimension(unit) == kind}
        return "ftin" if units == {"ft", "in"} else units.pop() if len(units) == 1 else ""


def units_in(words: list[str]) -> list[str]:
    return [unit.replace("usgal", "gal") for unit in Heading(" ".join(words)).units]


def classify(heading: str) -> tuple[str, str]:
    """The role ("level", "volume", "other" or "") and the unit, or "" if it is not plain."""
    found = Heading(heading)
    return ("other", "") if found.role == "ullage" else (found.role, found.unit.replace("us", ""))


def regroup(line: str) -> list[str]:
    """Headings that the delimiter does not separate, as in `H, mm V, m3`: a role starts each."""
    headings: list[str] = []
    is_named = has_unit = is_open = False
    for word in line.replace(",", " , ").split():
        tags = vocabulary.read(word)[1]
        names = any(tag in _ROLES or tag == "gauge" for tag in tags)
        measures = any(is_unit(tag) for tag in tags) and not (word == "in" and is_named)
        is_new = names and not is_open or measures and has_unit and not is_named
        if not headings or is_new:
            headings.append("")
            is_named = has_unit = False
        headings[-1] = (headings[-1] + " " + word).strip(" ,").replace(" ,", ",")
        # "Gauge height" and "уровень наполнения" are each one heading.
        is_open = tags == ["gauge"] or tags == ["level"] and "наполн" in lower(line)
        is_named, has_unit = is_named or names, has_unit or measures
    return headings


def is_page_furniture(line: str) -> bool:
    """A page number, a running title, a signature line or a rule."""
    tags = vocabulary.read(line)[1]
    return not tags or "page" in tags
