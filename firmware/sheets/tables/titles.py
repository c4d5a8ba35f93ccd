"""What the lines over and under a table say of it: its units, its gallon, its reference height."""

from ....calc.fixed import ONE, Fixed, ratio
from ..figures import quantity
from ..headings import Heading
from ..vocabulary import LEVEL_UNITS, dimension, is_same

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.types import Job
    from .head import Row


_HIGHEST_UM = 50_000_000
_MARKS = (("decimal", "decimal"), ("thousands", "decimal"), ("decimal", "thousands"))


def _states_units(found: Heading) -> bool:
    """Not every line with a unit does: "Height, mm; 2760" is a fact about the tank."""
    tags = found.tags
    numbers = [at for at, tag in enumerate(tags) if tag == "number"]
    facts = [at for at in numbers if not at or tags[at - 1] not in ("tank", "index", "table")]
    if any(tag in tags for tag in ("reference", "other", "foreign", "section")):
        return False
    if numbers and found.scales[0] == ONE and found.scales[1:]:  # a size, such as 1000 m3
        return False
    if facts and found.scales == (ONE,) and not ("within" in tags and facts[-1] < len(tags) - 2):
        return False
    return found.is_named or "units" in tags or "within" in tags or "" not in tags


def _as_title(line: str) -> Heading:
    """Over a table, "Capacity 100 gal" is more likely the tank's size than a multiplier.

    Nobody counts in tens of cubic metres, so there it is the size for certain.
    """
    found = Heading(line)
    tags = found.tags
    if (
        ("volume", "number") in zip(["volume"] + tags, tags)
        and found.scales[0] > ONE
        and not found.scales[1:]
    ):
        is_size = any(unit in ("m3", "kl") for unit in found.units)
        found.scales = (ONE,) if is_size else (ONE,) + found.scales
    return found


def _words_after_reference(line: str) -> tuple[list[str], str]:
    """Those from its first figure on, and the unit that stands before them."""
    for old in ";|:=":
        line = line.replace(old, " ")
    line = "".join(
        [
            " " if c == "," and not (line[at - 1 : at] + line[at + 1 : at + 2]).isdigit() else c
            for at, c in enumerate(line)
        ]
    )
    words = line.split()
    marked = [at for at, word in enumerate(words) if "reference" in Heading(word).tags]
    start = marked[0] if marked else 0
    for at in range(start, len(words)):
        if words[at][0].isdigit():
            return words[at : at + 6], Heading(" ".join(words[start:at])).unit_of("level")
    return [], ""


def _heights_um(line: str, usual: str = "") -> set[int]:
    """Every height that the line may mean: 8,650 mm may be read in two ways."""
    words, unit = _words_after_reference(line)
    unit = unit or usual * (len(words) == 1)
    for count in range(len(words), 0, -1):
        text, found = " ".join(words[:count]).rstrip(".)"), set()
        for comma, dot in _MARKS:
            value, stated = quantity(text, comma, dot) or (0, "?")
            if (stated or unit) in LEVEL_UNITS and (stated or unit != "ftin"):
                found.add(ratio(value * LEVEL_UNITS[stated or unit][0], ONE))
        if found:
            return found
    return set()


class Titles:
    def __init__(self) -> None:
        self.units: dict[str, set[str]] = {"level": set(), "volume": set()}
        self.scales: tuple[Fixed, ...] = (ONE,)  # of the volume
        self._sizes: list[Heading] = []  # "Volume, 1000 l": the tank's size, or a multiplier
        self.tags: set[str] = set()
        self.statements: list[Heading] = []  # the lines that state units, from the last up
        self._gallons: set[str] = set()
        self._references: list[Row] = []

    def read(self, rows: "list[Row]", corner: Heading | None = None) -> "Job[None]":
        """`corner` is that of a grid."""
        if corner:
            self._take_units(corner)
        for row in rows:
            found = _as_title(row.line)
            tags = found.tags
            if "reference" in tags:
                self._references.append(row)
            self.tags.update(tags)
            if "imperial" in tags or "impgal" in tags:
                is_plain = "gal" in tags or "impgal" in tags or "units" in tags
                self._gallons.add("impgal" if is_plain and "us" not in tags else "")
            elif "usgal" in found.units:
                self._gallons.add("usgal")
            if _states_units(found):
                self.statements.insert(0, found)
                self._take_units(found)
            elif found.is_named and found.role == "volume" and found.scales[1:]:
                self._sizes.append(found)
            yield None

    def _take_units(self, found: Heading) -> None:
        for kind in self.units:
            if kind in map(dimension, found.units):
                self.units[kind].add(found.unit_of(kind))
        if found.scales != (ONE,) and "ten" not in found.tags:
            self.scales = (
                found.scales if found.unit_of("volume") or not found.units else self.scales
            )

    def unit(self, kind: str) -> str:
        units = {"gal" if unit.endswith("gal") else unit for unit in self.units[kind]}
        return units.pop() if len(units) == 1 else ""

    def scales_of(self, unit: str) -> tuple[Fixed, ...]:
        """What the volumes may have to be multiplied by, once their unit is known."""
        return ([size.scales for size in self._sizes if is_same(size.unit, unit)] + [(ONE,)])[0]

    def gallon(self) -> str:
        """Which one a plain "gallon" is; "" if that is in doubt."""
        return (
            "".join(self._gallons) if len(self._gallons) == 1 else "" if self._gallons else "usgal"
        )

    def reference(self, least_um: int, unit: str, after_line: int) -> "tuple[int, int] | None":
        """The one reference height that the ullages fit under, and its line.

        With no unit of its own it has theirs, if it is then near the greatest of them.
        """
        found = {}
        for row in [row for row in self._references if row.number > after_line]:
            line = " ".join(row.cells) if '"' in row.line else row.line
            near = [um for um in _heights_um(line, unit) if "level" in Heading(line).tags]
            for height_um in _heights_um(line) or [um for um in near if 4 * um < 5 * least_um]:
                if least_um <= height_um <= _HIGHEST_UM:
                    found[height_um] = row.number
        return list(found.items())[0] if len(found) == 1 else None
