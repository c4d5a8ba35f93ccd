"""From a site file to the panel's sections and tables, by the panel's own rules."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import cast

from ...calc.calibration import Table
from ...calc.forms.fields import dump, parse
from ...calc.refusal import Refusal
from ...calc.types import Json, Texts
from ...firmware import jobs, links
from ...firmware.commissioning import check
from ...firmware.configuration import catalogue, consistency, routes, safeguards, schema, sharing
from ...firmware.configuration.following import following
from ...firmware.configuration.settings import Settings
from ...firmware.configuration.types import Profile, Sections
from ...firmware.sheets import calibration
from ...firmware.sheets.types import Answers, Expected
from ...firmware.storage.blobs import table_checksum
from ...hal.files import Files
from ...ui.papers.commissioning import said
from ...ui.text import reading
from ...ui.text.words import Words
from ..cli.tables import warnings
from ..workbooks import spreadsheets
from . import settings
from .outline import DEFAULTS, FORMAT, NAMED, SINGLE, Outline, Where, fields_of

_ANSWERS = {"table_" + question.name: question for question in calibration.QUESTIONS}
_OF_THE_TABLE = ("table", "table_sheet", *_ANSWERS)
_OF_ONE_TANK = ("name", "address", "table")


@dataclass
class Checked:
    """Mistakes and warnings are each a place in the file, and what is said of it."""

    sections: Sections = field(default_factory=dict)
    tables: dict[str, Table] = field(default_factory=dict)
    mistakes: list[tuple[str, str]] = field(default_factory=list)
    warnings: list[tuple[str, str]] = field(default_factory=list)

    def tank_count(self) -> int:
        return sum(key.startswith("tank/") for key in self.sections)


class _Check:
    def __init__(self, outline: Outline, t: Words, empty: Settings) -> None:
        self._outline, self._t, self._empty = outline, t, empty
        self._reader = settings.Reader(self._report)
        self._where: dict[str, Where] = {}
        self._whole: Sections = {}  # those that can be parsed, as the panel would store them
        self._broken: set[str] = set()  # the names of the others, which tanks may still refer to
        self.found = Checked(mistakes=list(outline.mistakes), warnings=list(outline.warnings))

    def _place_of(self, where: Where) -> str:
        """A tank's setting may stand among the defaults."""
        inherited = (DEFAULTS, *where[2:])
        is_own = where[:1] != ("tanks",) or where[:3] in self._outline.places or len(where) < 3
        is_inherited = not is_own and inherited[:2] in self._outline.places
        return self._outline.place_of(inherited if is_inherited else where)

    def _report(self, where: Where, refusal: Refusal, more: str = "") -> None:
        mistake = self._place_of(where), self._t.refusal(refusal) + more
        self.found.mistakes += [mistake] * (mistake not in self.found.mistakes)

    def _part(self, data: dict[str, Json], where: Where) -> dict[str, Json]:
        found = data.get(str(where[-1]), {})
        if not isinstance(found, dict):
            self._report(where, Refusal("site_not_a_section", text=".".join(map(str, where))))
        return found if isinstance(found, dict) else {}

    def _table(self, given: dict[str, Json], where: Where, is_car: bool) -> Texts:
        """A table's file is found from the site file's folder."""
        own = {_ANSWERS[name].name: given[name] for name in given if name in _ANSWERS}
        answers = self._reader.read(calibration.QUESTIONS, own, (*where, "table"))[0]
        sheet = str(given["table_sheet"]) if "table_sheet" in given else None
        try:
            opener = spreadsheets.opener(self._outline.path.parent / str(given["table"]), sheet)
            source = jobs.finish(calibration.examine(opener, cast("Answers", answers)))
            if is_car and source.certified != "yes":
                raise Refusal("car_table_calculated")
        except (OSError, ValueError) as error:
            why = getattr(error, "strerror", None) or str(error)
            self._report((*where, "table"), Refusal("site_no_file", text=given["table"], known=why))
        except Refusal as refusal:
            self._report(
                (*where, "table"), refusal, f" ({sheet or given['table']}){self._ways(refusal)}"
            )
        else:
            checksum = jobs.finish(table_checksum(source.table))
            self.found.tables[checksum] = source.table
            return {"table": checksum} | ({} if is_car else {"certified": source.certified})
        return {}

    def _ways(self, refusal: Refusal) -> str:
        """How the file can answer what the reader asks."""
        ways = [
            ", ".join(f"table_{name} = {answer}" for name, answer in found["answers"].items())
            + f" ({reading.candidate(self._t, found)[1]})"
            for found in getattr(refusal, "candidates", ())
        ]
        asked = refusal.code.removeprefix("ask_")
        ways = ways or [name for name in _OF_THE_TABLE if name.startswith("table_" + asked)]
        return "; " + self._t("site.answer", text="; ".join(ways)) if ways else ""

    def _section(self, key: str, given: dict[str, Json], where: Where) -> None:
        kind, table, optional = key.partition("/")[0], Texts(), list[str]()
        if kind == "tank":
            defaults = self._part(self._outline.data, (DEFAULTS,))
            given, optional = defaults | given, [name for name in defaults if name not in given]
            held = settings.tidied(str(given.get("product", "")))
            product = self._whole.get("product/" + held, {})
            if held and not product and held not in self._broken and "group" not in given:
                self._report((*where, "product"), Refusal("site_no_product", text=held))
            given = {n: product[n] for n in catalogue.OF_THE_PRODUCT if n in product} | given
            for name in ("shape", *["address"] * bool(given.get("profile"))):  # no default will do
                if not given.get(name) and given.get(name) != 0:
                    self._report(where, Refusal("missing", name=name))
        fields = [f for f in fields_of(key) if f.name not in ("table", "certified")]
        if kind in ("tank", "car"):
            if given.get("table"):
                table = self._table(given, where, kind == "car")
            elif kind == "car":
                self._report(where, Refusal("missing", name="table"))
            given = {name: value for name, value in given.items() if name not in _OF_THE_TABLE}
        texts, is_whole = self._reader.read(fields, given, where, optional=optional)
        self.found.sections[key], self._where[key] = texts | table, where
        if kind == "link":
            return
        if (
            not is_whole
            or kind == "car"
            and not table
            or not self._attempt(key, partial(self._store, key))
        ):
            self._broken.add(key.partition("/")[2])

    def _store(self, key: str) -> None:
        texts, fields = self.found.sections[key], fields_of(key)
        if key.startswith("tank/"):
            texts = following({}, dict(texts, product=""), self._whole) | {
                name: texts[name] for name in ("product",) if name in texts
            }
        self._whole[key] = dump(fields, parse(fields, texts))

    def _attempt(self, key: str, rule: Callable[[], object]) -> bool:
        """True if the rule holds. A mistake that only follows from another is not reported."""
        try:
            rule()
        except Refusal as refusal:
            details, where = refusal.details, self._where.get(key, ())
            names = {"no_such_profile": "profile", "no_such_connection": "connection"}
            name = details.get("name") or names.get(refusal.code, "")
            if not (refusal.code.startswith("no_such") and details.get("text") in self._broken):
                self._report((*where, name), refusal)
            return False
        return True

    def _check_alone(self, key: str) -> None:
        """With no other tank, so that one tank's mistake does not hide another's."""
        kind, texts = key.partition("/")[0], self._whole[key]
        around = {k: v for k, v in self._whole.items() if not k.startswith("tank/")} | {key: texts}
        rules: list[Callable[[], object]] = []
        if kind == "tank":
            tank, profile_of = schema.tank_settings(texts), partial(self._profile, around)
            rules += [
                partial(consistency.check_order, tank, names) for names in consistency.ORDERED
            ]
            rules.append(partial(self._empty.check_tank, tank, around))
            rules.append(partial(routes.check_devices, tank, profile_of, around))
            if catalogue.adopted(texts, around) != texts:
                differs = Refusal("product_differs", text=texts["name"], known=texts["product"])
                self._report((*self._where[key], "group"), differs)
        elif kind == "profile":
            rules.append(lambda: consistency.check_profile(self._profile(around, key[8:])))
        elif kind == "books":
            rules.append(partial(consistency.check_books, texts))
        elif kind == "product":
            rules.append(partial(catalogue.check, self._empty, {key: texts}))
        holds = [self._attempt(key, rule) for rule in rules]
        if not all(holds) and kind == "profile":
            del self._whole[key]
            self._broken.add(key[8:])

    def _profile(self, sections: Sections, name: str) -> Profile:
        return self._empty.profile(name, sections)

    def _check_together(self) -> None:
        """The sections are added one by one, so a conflict is reported at the later of the two."""
        sound: Sections = {}
        for key, texts in self._whole.items():
            tried = sound | {key: texts}
            rules = (consistency.check_names, routes.check_ports, safeguards.check_outputs)
            holds = [self._attempt(key, partial(rule, tried)) for rule in rules]
            if key.startswith("tank/"):
                holds.append(self._attempt(key, partial(self._refuse_clash, tried)))
            sound = tried if all(holds) else sound

    def _refuse_clash(self, sections: Sections) -> None:
        try:
            sharing.refuse_new_clash(self._empty, sections)
        except Refusal as refusal:
            raise refusal.at(name="address") if refusal.code == "same_registers" else refusal

    def _warn(self, key: str) -> None:
        tank, where, t = schema.tank_settings(self._whole[key]), self._where[key], self._t
        found = [said(t, lack) for lack in check.of_settings(tank)]
        if tank["table"]:
            table = self.found.tables[tank["table"]]
            found += [n.partition(": ")[2] for n in warnings(t, table, cast("Expected", tank))]
        self.found.warnings += [(self._place_of(where), f"{tank['name']}: {n}") for n in found]

    def _named(self, part: str) -> None:
        named = self._part(self._outline.data, (part,))
        for name in named:
            key, where = f"{NAMED[part]}/{settings.tidied(name)}", (part, name)
            if part == "links" and name not in links.NAMES:
                self._report(where, settings.unknown(name, links.NAMES))
            elif part == "tanks" and name not in map(str, range(1, schema.MAX_TANKS + 1)):
                self._report(where, Refusal("site_tank_number", text=name, high=schema.MAX_TANKS))
            elif not 0 < len(name) <= 24 or min(name) < " ":
                self._report(where, Refusal("bad_text", name="name", high=24))
            else:
                self._section(key, self._part(named, where), where)

    def run(self) -> Checked:
        data, parts = self._outline.data, ["format", DEFAULTS, *SINGLE, *NAMED]
        if str(data.get("format", FORMAT)) != str(FORMAT):
            raise Refusal("newer_format", value=str(data["format"]))
        for name in [name for name in data if name not in parts]:
            self._report((name,), settings.unknown(name, parts))
        for name in [name for name in self._part(data, (DEFAULTS,)) if name in _OF_ONE_TANK]:
            self._report((DEFAULTS, name), Refusal("site_not_shared", name=name))
        for part in NAMED:
            self._named(part)
        for part in [part for part in SINGLE if part in data]:
            self._section(part, self._part(data, (part,)), (part,))
        for key in list(self._whole):
            self._check_alone(key)
        self._check_together()
        if not (self.found.sections or self.found.mistakes):
            raise Refusal("site_empty")
        for key in [key for key in self._whole if key.startswith("tank/")]:
            self._warn(key)
        return self.found


def check_file(path: Path, t: Words) -> Checked:
    if path.suffix.lower() in (".xlsx", ".xls", ".ods"):
        from . import workbook

        outline = workbook.read(path, t)
    else:
        from . import toml_file

        outline = toml_file.read(path, t)
    with TemporaryDirectory() as folder:
        return _Check(outline, t, Settings(Files(Path(folder).as_posix()))).run()
