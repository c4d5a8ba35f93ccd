"""The panel's two languages, and how each writes numbers and dates."""

from ...calc.fixed import ONE, Fixed, scaled
from ...calc.forms import units
from ...firmware.calendar import to_calendar
from .phrases import FILES as FILES
from .phrases import LANGUAGES as LANGUAGES
from .phrases import Phrases

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.refusal import Refusal


DASHES = "– – –"
_GROUP, _MINUS = "\u00a0".encode("utf-8"), "−".encode("utf-8")
_TEN, _HUNDRED = 10 * ONE, 100 * ONE
_NUMERIC_DETAILS = ("value", "low", "high", "level", "volume", "known")


def _split(count: int, places: int) -> list[object]:
    """A count of the last decimal place, as its groups of three digits and then its fraction."""
    parts: list[object] = []
    if places:
        parts.append(count % 10**places)
        count //= 10**places
    while count >= 1000:
        parts.append(count % 1000)
        count //= 1000
    parts.append(count)
    parts.reverse()
    return parts


class Words:
    """`words(key, **details)` gives a phrase. `missing` collects keys that have none."""

    def __init__(self, language: str) -> None:
        self.missing: set[str] = set()
        self.load(language)

    def load(self, language: str) -> None:
        self.language, self.phrases = language, Phrases(language)
        self._units: dict[str, str] = {}
        self._formats: dict[int, str] = {}

    def __call__(self, key: str, **details: object) -> str:
        phrase = self.phrases.get(key)
        if not phrase:
            self.missing.add(key)
            return key
        return phrase.format(**details) if details else phrase

    def label(self, name: str) -> str:
        point = name.partition("_")[0][4:]
        if name.startswith("temp") and point.isdigit():
            return self("temp_point", count=point)
        return self("alarm." + name[6:]) if name.startswith("relay_") else self(name)

    def former(self, key: str) -> list[str]:
        """What the phrase was in earlier versions, the oldest first."""
        return [text for text in self.phrases.get("former." + key).split(" ~ ") if text]

    def heading(self, name: str, label: str = "") -> str:
        """A column's label, with its unit."""
        return (label or self.label(name)) + (", " + self.unit(name)) * bool(self.unit(name))

    def choice(self, name: str, value: str) -> str:
        """A choice with no phrase, such as a baud rate, stands for itself."""
        if name == "role" and ":" in value:  # a named person
            role, _, person = value.partition(":")
            return f"{person} ({self.choice(name, role)})"
        if name == "person_role":
            return self("role." + value)
        if name == "on_alarm":
            return self("alarm." + value)
        if name == "channel":
            return self.label(value)
        return self.phrases.get(f"{name}.{value}") or self.phrases.get("choice." + value, value)

    def unit(self, name: str) -> str:
        suffix = units.unit_of(name)
        if suffix not in self._units:
            self._units[suffix] = (
                self("unit." + suffix) if suffix not in ("", "count", "rd") else ""
            )
        return self._units[suffix]

    def decimal(self, text: str) -> str:
        return text.replace(".", ",") if self.language == "ru" else text

    def digits(self, text: str) -> str:
        """Decimal text with its thousands set apart."""
        return self._written(text.encode("utf-8")).decode("utf-8")

    def _written(self, data: bytes) -> bytes:
        """A number as it is written. It works in bytes, since MicroPython makes strings slowly."""
        is_negative = data.startswith(b"-")
        whole, point, fraction = (data.lstrip(b"-") if is_negative else data).partition(b".")
        if not whole.isdigit():
            return data
        for end in range(len(whole) - 3, 0, -3):
            whole = whole[:end] + _GROUP + whole[end:]
        point = b"," if point and self.language == "ru" else point
        return b"".join((_MINUS if is_negative else b"", whole, point, fraction))

    def figure(self, value: Fixed, places: int, unit: str = "", sign: str = "") -> str:
        """A figure with its sign and unit, by one format: MicroPython makes strings slowly."""
        count = scaled(value, places)
        parts = _split(abs(count), places)
        parts.insert(0, sign + "−" if count < 0 else sign)
        parts.append(unit)
        return self._format(len(parts), places, bool(unit)) % tuple(parts)

    def _format(self, length: int, places: int, has_unit: bool) -> str:
        key = length << 5 | places << 1 | has_unit
        if key not in self._formats:
            fraction = self.decimal(f".%0{places}d") if places else ""
            groups = "\u00a0%03d" * (length - 3 - bool(places))
            self._formats[key] = "%s%d" + groups + fraction + " " * has_unit + "%s"
        return self._formats[key]

    def number(self, name: str, value: Fixed | None) -> str:
        return DASHES if value is None else self.figure(value, units.places_of(name))

    def rough(self, value: Fixed | None, places: int | None = None, unit: str = "") -> str:
        """An estimate as text: to so many places, or else to three significant figures."""
        if value is None:
            return DASHES
        if places is None:
            places = (abs(value) < _HUNDRED) + (abs(value) < _TEN)
        return self.figure(value, places, unit)

    def tonnes(self, mass_kg: Fixed | None, unit: str = "") -> str:
        """The dashes of an unknown mass have no `unit`."""
        return self.rough(None if mass_kg is None else mass_kg // 1000, None, unit)

    def with_unit(self, name: str, text: str) -> str:
        unit = self.unit(name)
        return " ".join((text, unit)) if text and unit else text or unit

    def quantity(self, name: str, value: Fixed | None) -> str:
        bound = value is not None and "_error_" in name or "_limit_" in name
        if value is None:
            return "±" * bound + self.with_unit(name, DASHES)
        return self.figure(value, units.places_of(name), self.unit(name), "±" if bound else "")

    def time(self, local: int, seconds: bool = False) -> str:
        year, month, day, hour, minute, second = to_calendar(local)
        date = (
            f"{day:02d}.{month:02d}.{year}"
            if self.language == "ru"
            else f"{year}-{month:02d}-{day:02d}"
        )
        return f"{date} {hour:02d}:{minute:02d}" + f":{second:02d}" * seconds

    def day(self, iso: str) -> str:
        return ".".join(reversed(iso.split("-"))) if self.language == "ru" else iso

    def place(self, name: str) -> str:
        """A stored file or log as people know it. The numbers of records may follow its name."""
        path, space, numbers = name.partition(" ")
        of_history = path.startswith("history-")
        folder = path.split("/")[1 if of_history else 0]
        if (of_history or numbers) and "log." + folder in self.phrases:
            return self("log." + folder) + space + numbers
        known = self.phrases.get("place." + folder)
        return f"{name} ({known})" if known else name

    def refusal(self, refusal: "Refusal") -> str:
        details: dict[str, object] = dict(refusal.details)
        if "name" in details:
            details["unit"] = (" " + self.unit(refusal.details["name"])).rstrip()
        for key, value in refusal.details.items():
            if key in ("name", "other", "channel"):
                details[key] = self.label(str(value))
            elif key in ("fault", "role"):
                details[key] = self.choice(key, str(value))
            elif key == "file":
                details[key] = self.place(str(value))
            elif key in _NUMERIC_DETAILS:
                details[key] = self.digits(str(value))
        key = "refusal." + refusal.code  # some have a second wording, for when more is known
        text = self(
            key + ".text" * ("text" in details and key + ".text" in self.phrases), **details
        )
        for place in ("row", "line"):
            if place in details:
                text = self("at_" + place, count=details[place], text=text)
        return text


class Names:
    """What people call a field or a choice in either language, for reading their files."""

    def __init__(self) -> None:
        self._languages = [Words(language) for language in LANGUAGES]

    def _with_former(self, keys: "Sequence[str]") -> list[str]:
        """The phrase of the first key that has one, and what it was in earlier versions."""
        found = []
        for words in self._languages:
            for key in [key for key in keys if key in words.phrases][:1]:
                found += [words(key)] + words.former(key)
        return found

    def __call__(self, name: str, choice: str | None = None) -> list[str]:
        if name.startswith("expect_"):
            starts = [words("expected") for words in self._languages]
            return [
                f"{start} {label}" for start in starts for label in self(name[len("expect_") :])
            ]
        if choice is not None:
            family = {"calculation": "method", "on_alarm": "alarm"}.get(name, name)
            known = self._with_former((f"{family}.{choice}", "choice." + choice))
            return known + [words.choice(name, choice) for words in self._languages]
        also = [words.phrases.get("also." + name, "") for words in self._languages]
        return self._with_former((name,)) + [n for a in also for n in a.split(", ") if n]
