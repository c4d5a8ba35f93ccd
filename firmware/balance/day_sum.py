"""Adds up the accounts of days, one after another, into the balance of a long span."""

from ...calc.cast import cast
from ...calc.fixed import ONE
from .day_errors import ErrorSum
from .lines import MARKED, SUMMED, add_remark, blank_line, conclude
from .totals import Part, balance_of, remark_on_all

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from .types import Balance, Day, DayEnd, DayPart, Line, Point


_OPENING, _CLOSING, _ADJUSTMENT, _UNACCOUNTED = [
    SUMMED.index(name) for name in ("opening_kg", "closing_kg", "adjustment_kg", "unaccounted_kg")
]
_OF_THE_ENDS = ("part_of_span", "no_figure", MARKED)  # between two days they spoil nothing


def _point(end: "DayEnd", unaccounted_kg: int, errors: ErrorSum) -> "Point":
    mass_kg, bound_kg = unaccounted_kg * ONE, errors.bound_kg()
    return {"n": end["n"], "time": end["time"], "unaccounted_kg": mass_kg, "bound_kg": bound_kg}


class _PartSum:
    """One tank's days with one product. Masses are whole kilograms, in the order of `SUMMED`."""

    def __init__(self, number: int, first: "DayPart") -> None:
        self.number, self.names = number, first[0]
        self.remarks: set[str] = set()
        self._masses = [0] * len(SUMMED)
        self._masses[_OPENING] = self._masses[_CLOSING] = (first[1] + [0])[_OPENING]
        self._adjustments: dict[tuple[int, str], list[int]] = {}  # a time and a mass
        self._errors = ErrorSum()
        self._run: list[Point] = []
        self._transit_kg = 0
        self._transit_errors: ErrorSum | None = None  # from its first internal transfer on
        self._transit_run: list[Point] = []
        self._keys: set[int] = set()

    def _adjust(self, stretch: int, cause: str, time: int, mass_kg: int) -> None:
        self._adjustments.setdefault((stretch, cause), [time, 0])[1] += mass_kg

    def break_off(self) -> None:
        for errors in (self._errors, self._transit_errors):
            if errors:
                errors.end_stretch()

    def add(self, part: "DayPart", opening: "DayEnd") -> None:
        """Adjustments are listed by cause for each stretch between two points of the run."""
        names, masses, remarks, adjustments, errors, transit = part
        sums, stretch = self._masses, len(self._run)
        if step_kg := (masses + [0])[_OPENING] - sums[_CLOSING]:
            self._adjust(stretch, "unrecorded", opening["time"], step_kg)
            sums[_ADJUSTMENT] += step_kg
            self.remarks.add("adjusted")
        opening_kg, sums[_CLOSING] = sums[_OPENING], 0
        for place, mass_kg in enumerate(masses):
            sums[place] += mass_kg
        sums[_OPENING] = opening_kg
        for cause, time, mass_kg in adjustments:
            self._adjust(stretch, cause, time, mass_kg)
        if remarks:
            self.remarks.update([code for code in remarks.split() if code not in _OF_THE_ENDS])
        if names[1] != self.names[1]:
            self.remarks.add("product_changed")
        self.names = names
        if transit:
            self._transit_errors = self._transit_errors or self._errors.copy()
            self._transit_kg += transit[0]
            self._keys.update(transit[2])
        if self._transit_errors:
            self._transit_errors.add(transit[1] if transit else errors)
        self._errors.add(errors)

    def add_point(self, end: "DayEnd") -> None:
        if not self._run or self._run[-1]["n"] != end["n"]:
            unaccounted_kg = self._masses[_UNACCOUNTED]
            point = _point(end, unaccounted_kg, self._errors)
            self._run.append(point)
            if self._transit_errors:
                point = _point(end, unaccounted_kg + self._transit_kg, self._transit_errors)
            self._transit_run.append(point)

    def _line(self, errors: ErrorSum, run: "list[Point]", transit_kg: int) -> "Line":
        line = blank_line(self.number, *self.names)
        masses = cast("dict[str, int]", line)
        masses.update({name: mass_kg * ONE for name, mass_kg in zip(SUMMED, self._masses)})
        line["unaccounted_kg"] += transit_kg * ONE
        line["transit_kg"] += transit_kg * ONE
        for (_, cause), (time, mass_kg) in sorted(self._adjustments.items()):
            line["adjustments"].append(
                {"name": line["name"], "time": time, "cause": cause, "adjustment_kg": mass_kg * ONE}
            )
        line["remarks"] = sorted([code for code in self.remarks if code != MARKED])
        line["marked"] = [line["name"]] * (MARKED in self.remarks)
        line["run"], line["bound_kg"], line["budget"] = run, run[-1]["bound_kg"], errors.rows()
        conclude(line)
        return line

    def part(self) -> Part:
        line = other = self._line(self._errors, self._run, 0)
        if self._transit_errors:
            other = self._line(self._transit_errors, self._transit_run, self._transit_kg)
        keys: list[object] = [key for key in self._keys if key]
        is_cut = 0 in self._keys and "part_of_span" in self.remarks
        return Part(line, other, keys + [self] * is_cut)


class DaySum:
    """`days_a_point` thins out the run and the adjustments, or a year would fill the heap."""

    def __init__(self, days_a_point: int) -> None:
        self.last: Day | None = None
        self._days_a_point = days_a_point
        self._count = 0
        self._opening: DayEnd | None = None
        self._tanks: dict[str, list[_PartSum]] = {}
        self._without_figure: dict[str, DayPart] = {}
        self._remarks: set[str] = set()  # on the whole balance

    def _add_tank(self, key: str, parts: "list[DayPart]", day: "Day") -> None:
        number, sums = int(key.partition(" ")[0]), self._tanks.get(key)
        if not sums:
            sums = self._tanks[key] = [_PartSum(number, parts[0])]
            sums[0].remarks.update([code for code in _OF_THE_ENDS if code in parts[0][2]])
            sums[0].remarks.update(["part_of_span"] * bool(self._count))
        for place, part in enumerate(parts):
            if place:  # it has taken another product
                sums[-1].add_point(day["closing"])
                sums.append(_PartSum(number, part))
            sums[-1].add(part, day["opening"])
        if not (self._count + 1) % self._days_a_point:
            sums[-1].add_point(day["closing"])

    def add(self, day: "Day") -> "Job[None]":
        if self.last and self.last["closing"]["n"] != day["opening"]["n"]:
            self._remarks.add("days_lacking")
            for sums in self._tanks.values():
                sums[-1].break_off()
        if day.get("outdated"):
            self._remarks.add("corrected_later")
        for key, parts in day["tanks"].items():
            if "no_figure" in parts[0][2]:
                self._without_figure[key] = parts[0]
            else:
                self._add_tank(key, parts, day)
            yield None
        self._opening = self._opening or day["opening"]
        self.last, self._count = day, self._count + 1

    def _parts_of(self, key: str, last: "Day") -> list[Part]:
        if key not in self._tanks:
            line = blank_line(int(key.partition(" ")[0]), *self._without_figure[key][0])
            add_remark(line, "no_figure")
            line["marked"] = [line["name"]]
            return [Part(line, line, [])]
        final, at_the_end = self._tanks[key][-1], last["tanks"].get(key)
        if not at_the_end or key in last.get("carried", ()) or "no_figure" in at_the_end[0][2]:
            final.remarks.add("part_of_span")
        elif MARKED in at_the_end[-1][2]:
            final.remarks.add(MARKED)
        final.add_point(last["closing"])
        return [each.part() for each in self._tanks[key]]

    def balance(self) -> "Job[Balance]":
        """Once a day has been added."""
        opening, last, tanks = self._opening, self.last, []
        assert opening and last
        keys = set(self._tanks) | set(self._without_figure)
        for key in sorted(keys, key=lambda key: (int(key.partition(" ")[0]), key)):
            tanks.append(self._parts_of(key, last))
            yield None
        found = balance_of(
            {"time": opening["time"], "untimed": opening["untimed"]},
            {"time": last["closing"]["time"], "untimed": last["closing"]["untimed"]},
            tanks,
        )
        for code in sorted(self._remarks):
            remark_on_all(found, code)
        return found
