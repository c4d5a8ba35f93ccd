"""The stored accounts of the last two years' days, eight to a file.

A file is only added to. A day that is drawn up again gets a second line, with the tanks that have
changed. A damaged line is passed over, and the balance then says that days are lacking.
"""

import json

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ..storage import lines, salvage
from ..storage.segment import last_line
from ..storage.shapes import fits, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...hal.files import Files
    from ..storage.types import Shape
    from .types import Day


FOLDER = "days"
KEPT_DAYS = 763  # two years and a month, so that the same month of the year before last is whole
_PER_FILE = 8
_DAY_S = 86400
_END: "Shape" = {"n": whole, "time": whole, "untimed": bool}
_DAY: "Shape" = {"day": whole, "tickets": whole, "opening": _END, "closing": _END, "tanks": dict}


def _day_in(line: bytes) -> "Day | None":
    """`lines.unpack` would go through every number to find how deep they lie, which takes long."""
    try:
        day = json.loads(lines.body_of(line) or b"null")
    except (Refusal, RuntimeError, ValueError):
        return None
    return cast("Day", day) if fits(day, _DAY) else None


def _differ(new: object, old: object) -> bool:
    try:
        return lines.pack(new) != lines.pack(old)
    except (RuntimeError, ValueError):  # the old one is nested too deep, or is no text
        return True


class DayFiles:
    def __init__(self, files: "Files", history: str) -> None:
        self._files = files
        self._folder = history + "/" + FOLDER

    def _name(self, number: int) -> str:
        return f"{self._folder}/{number:06d}"

    def _numbers(self) -> list[int]:
        names = salvage.names_in(self._files, self._folder)
        return [int(name) for name in names if len(name) == 6 and not name.strip("0123456789")]

    def _read(self, number: int) -> "Iterator[Day | None]":
        """A file's days in order. None is a pause."""
        days: dict[int, Day] = {}
        with salvage.Salvaged(self._files, self._name(number)) as file:
            for line in lines.Reader(file):
                yield None
                if not (day := _day_in(line)):
                    continue
                if not day.get("is_amendment"):
                    days[day["day"]] = day
                elif day["day"] in days:
                    day["tanks"] = dict(days[day["day"]]["tanks"], **day["tanks"])
                    days[day["day"]] = day
        for serial in sorted(days):
            yield days.pop(serial)

    def _first_in(self, number: int) -> "Day | None":
        with salvage.Salvaged(self._files, self._name(number)) as file:
            return _day_in(lines.Reader(file).line())

    def newest(self) -> "Day | None":
        for number in reversed(self._numbers()):
            if days := [day for day in self._read(number) if day]:
                return days[-1]
        return None

    def since(self, time: int, now: int) -> "Iterator[Day | None]":
        """In order, from a day that opens before that time, if there is one. None is a pause."""
        numbers = self._numbers()
        place = max(0, len(numbers) - 1 - max(0, now - time) // _DAY_S // _PER_FILE)
        while place:
            first = self._first_in(numbers[place])
            if first and first["opening"]["time"] <= time and not first["opening"]["untimed"]:
                break
            place -= 1
            yield None
        for number in numbers[place:]:
            yield from self._read(number)

    def _append(self, day: "Day") -> None:
        name = self._name(day["day"] // _PER_FILE)
        is_torn = salvage.size_of(self._files, name) and not last_line(self._files, name)
        self._files.write(name, (b"\n" * bool(is_torn), lines.pack(day)), append=True)

    def add(self, day: "Day") -> None:
        """Raises OSError."""
        self._append(day)
        for number in self._numbers():
            if (number + 1) * _PER_FILE <= day["day"] - KEPT_DAYS:
                self._files.remove(self._name(number))

    def amend(self, old: "Day", new: "Day") -> None:
        """Store what differs, if anything does. Raises OSError."""
        tanks, change = new["tanks"], new.copy()
        change["tanks"] = {k: tanks[k] for k in tanks if _differ(tanks[k], old["tanks"].get(k))}
        change["is_amendment"] = True
        if change["tanks"] or new.get("outdated") != old.get("outdated"):
            self._append(change)
