"""One section of a site file as the panel's texts, with every mistake that is in it."""

import datetime
import difflib
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal

from ...calc.forms.fields import OPTIONAL, Choice, Field, Number, Rows, Series
from ...calc.refusal import Refusal
from ...calc.types import Json, Texts, Values
from ...firmware.links.switchboard import is_private
from ...ui.text.words import Names
from ..cli.common import ungrouped
from .outline import Where

Report = Callable[[Where, Refusal], None]


def unknown(name: str, known: Iterable[str]) -> Refusal:
    near = difflib.get_close_matches(name, list(known), 1, 0.7)
    return Refusal("site_unknown", known=name, **({"text": near[0]} if near else {}))  # type: ignore[arg-type]


def tidied(text: str) -> str:
    """Two names that look alike must be alike."""
    return unicodedata.normalize("NFC", text).replace("\u00a0", " ").strip()


def _plain(value: Json) -> str | None:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, Decimal):
        return (
            format(value, "f") if value.is_finite() and abs(value.adjusted()) < 30 else str(value)
        )
    return tidied(str(value)) if isinstance(value, str | int | datetime.date) else None


class Reader:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._names = Names()

    def _text(self, field: Field, value: Json) -> str:
        """A choice may also be given as the screens name it, in either language."""
        is_series = isinstance(field, Series) and isinstance(value, list)
        parts = [_plain(each) for each in (value if is_series else [value])]
        if None in parts:
            raise Refusal("wrong_kind", name=field.name)
        text = " ".join(map(str, parts))
        for choice in field.choices if isinstance(field, Choice) else ():
            names = [choice, *self._names(field.name, choice)]
            if text.casefold() in [name.casefold() for name in names]:
                return choice
        is_number = isinstance(field, Number) and not isinstance(field, Series)
        return ungrouped(text) if is_number else text

    def _rows(self, field: Rows, value: Json, where: Where, shared: Values) -> list[Texts]:
        if not isinstance(value, list) or not all(isinstance(row, dict) for row in value):
            raise Refusal("wrong_kind", name=field.name)
        if not field.least <= len(value) <= field.most:
            high, low = field.most, field.least
            raise Refusal("row_count", name=field.name, count=len(value), low=low, high=high)
        rows = [self.read(field.fields, row, (*where, n), shared) for n, row in enumerate(value)]
        return [texts for texts, is_whole in rows if is_whole]

    def read(
        self,
        fields: Sequence[Field],
        given: dict[str, Json],
        where: Where,
        shared: Values | None = None,
        optional: Iterable[str] = (),
    ) -> tuple[Texts, bool]:
        """The sound texts, and whether they have all that is needed. It follows `fields.parse`.

        A setting that has no effect is a mistake, unless it is among the `optional`.
        """
        known, values, texts = [f.name for f in fields], Values(), Texts()
        for name in [name for name in given if name not in known]:
            self._report((*where, name), unknown(name, known))
        is_whole, wrong = True, set[str]()
        for field in fields:
            name, value = field.name, given.get(field.name, "")
            try:
                if field.when and field.when[0] in wrong:
                    wrong.add(name)  # whether it is needed is not known
                elif is_private(field):
                    if value:
                        raise Refusal("site_secret", name=name)
                elif not (field.applies(values) or shared and field.applies(shared)):
                    if value not in ("", []) and name not in optional:
                        choices = ", ".join(field.when[1:])
                        raise Refusal("site_idle", name=name, text=field.when[0], known=choices)
                elif isinstance(field, Rows) and value:
                    texts[name] = self._rows(field, value, (*where, name), values)
                    is_whole = is_whole and len(texts[name]) >= field.least
                else:
                    self._take(field.under(values, shared), given, values, texts)
            except Refusal as refusal:
                self._report((*where, name), refusal)
                wrong.add(name)
                is_needed = field.default is None or isinstance(field, Choice)
                is_whole = is_whole and (refusal.code == "site_idle" or not is_needed)
        return texts, is_whole

    def _take(self, field: Field, given: dict[str, Json], values: Values, texts: Texts) -> None:
        name = field.name
        text = self._text(field, given[name]) if given.get(name, []) != [] else ""
        if not text and field.default is None:
            raise Refusal("missing", name=name)
        if text or field.default != OPTIONAL:
            values[name] = field.parse(text or field.default)
        if name in given:
            texts[name] = field.dump(values[name]) if text else ""
