"""An input is declared once; its validation, editor, flag and stored form follow from that."""

from .blank import blank
from .cast import cast
from .fixed import ONE, Fixed, fx, require, to_text
from .refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Sequence
    from typing import Self, TypeVar

    from .types import Job, Json, Quantity, Record, Texts, Values, Variants

    Row = TypeVar("Row")
    Done = TypeVar("Done")


OPTIONAL = ""  # as a default: the value may be left out, and is then None
_LIMITS: dict[str, Fixed] = {}  # most fields have the same few, and each is a heap object


def _limit(text: str) -> Fixed:
    if text not in _LIMITS:
        _LIMITS[text] = fx(text)
    return _LIMITS[text]


class Field:
    """`default` is text; None makes the field required.

    `when` is another field's name and the choices for which this one applies.
    """

    variants: "tuple[str, Variants] | None" = None
    stored_as: type = str

    def __init__(self, name: str, default: str | None = None, when: "Sequence[str]" = ()) -> None:
        self.name = name
        self.default = default
        self.when = when

    def applies(self, values: "Record") -> bool:
        when = self.when
        if not when:
            return True
        choice = values.get(when[0])
        return choice != when[0] and choice in when

    def under(self, values: "Record", shared: "Record | None" = None) -> "Field":
        """The field as the other fields' values make it."""
        return self

    def parse(self, text: "Json") -> object:
        return text

    def dump(self, value: object) -> "Json":
        return value


class Number(Field):
    _usual: Fixed | None = None  # its default: one object for all the tanks that keep to it
    _last: tuple[str | None, Fixed] = (None, 0)  # tanks, cars and runs repeat each other

    def __init__(
        self, name: str, low: str, high: str, default: str | None = None, when: "Sequence[str]" = ()
    ) -> None:
        super().__init__(name, default, when)
        self.low, self.high = _limit(low), _limit(high)

    def varying(self, by: str, variants: "Variants") -> "Self":
        """For some values of an earlier field it has other ends, and perhaps another default."""
        self.variants = (by, variants)
        self._varied: dict[tuple[str, ...], Number] = {}  # each is made when it is first met
        return self

    def under(self, values: "Record", shared: "Record | None" = None) -> "Number":
        if not self.variants:
            return self
        by, variants = self.variants
        found = variants.get(values[by] if by in values else (shared or values).get(by))
        if not found:
            return self
        if found not in self._varied:
            default = found[2] if len(found) > 2 else self.default
            self._varied[found] = type(self)(self.name, found[0], found[1], default, self.when)
        return self._varied[found]

    def parse(self, text: str) -> Fixed:
        if self._usual is not None and text == self.default:
            return self._usual
        last_text, value = self._last
        if text == last_text:
            return value
        value = fx(text, self.name)
        if not self.low <= value <= self.high:
            require(self.name, value, self.low, self.high)
        if text == self.default:
            self._usual = value
        else:
            self._last = text, value
        return value

    def dump(self, value: object) -> str:
        return to_text(cast("Fixed", value))


class Whole(Number):
    """A count, an address or a code, held as a plain integer."""

    def parse(self, text: str) -> int:
        is_hex = text.startswith(("0x", "0X")) and len(text) > 2
        if is_hex and not text[2:].lower().strip("0123456789abcdef"):
            text = str(int(text[2:], 16))
        value = super().parse(text)
        if value % ONE:
            raise Refusal("not_whole", name=self.name, text=text)
        return value // ONE

    def dump(self, value: object) -> str:
        return str(value)


class Series(Number):
    """Several numbers of one kind, as text with spaces between them."""

    MOST = 24

    def parse(self, text: str) -> list[Fixed]:  # type: ignore[override]
        parts = text.replace(";", " ").split()
        if not 1 <= len(parts) <= self.MOST:
            raise Refusal("row_count", name=self.name, count=len(parts), low=1, high=self.MOST)
        return [Number.parse(self, part) for part in parts]

    def dump(self, value: object) -> str:
        return " ".join(to_text(item) for item in cast("list[Fixed]", value))


class Choice(Field):
    def __init__(
        self, name: str, choices: str, default: str | None = None, when: "Sequence[str]" = ()
    ) -> None:
        super().__init__(name, default, when)
        self.choices = choices.split()

    def parse(self, text: str) -> str:
        if text not in self.choices:
            raise Refusal("not_a_choice", name=self.name, text=text, known=", ".join(self.choices))
        return text


class Text(Field):
    def __init__(
        self, name: str, longest: int, default: str | None = None, when: "Sequence[str]" = ()
    ) -> None:
        super().__init__(name, default, when)
        self.longest = longest

    def parse(self, text: str) -> str:
        if len(text) > self.longest or min(text.encode("utf-8", "replace")) < ord(" "):
            raise Refusal("bad_text", name=self.name, high=self.longest)
        return text


class TableName(Field):
    """Names a calibration table; whoever runs the method says where tables come from."""


class Rows(Field):
    """A list of records that share their fields."""

    stored_as = list

    def __init__(self, name: str, fields: "Sequence[Field]", least: int, most: int) -> None:
        super().__init__(name, None if least else OPTIONAL)
        self.fields = fields
        self.least = least
        self.most = most

    def parse(self, text: "list[Texts]", shared: "Record | None" = None) -> "list[Values]":
        return finish(self.parse_in_steps(text, shared))

    def parse_in_steps(self, text: "list[Texts]", shared: "Record | None") -> "Job[list[Values]]":
        if not self.least <= len(text) <= self.most:
            raise Refusal(
                "row_count", name=self.name, count=len(text), low=self.least, high=self.most
            )
        return row_by_row(text, lambda row: parse(self.fields, row, shared))

    def dump(self, value: object) -> "list[Texts]":
        return [dump(self.fields, row) for row in cast("list[Record]", value)]


def row_by_row(rows: "Sequence[Row]", work: "Callable[[Row], Done]") -> "Job[list[Done]]":
    """Apply `work` to every row, pausing after each; a refusal names the row."""
    done: list[Done] = []
    for row in rows:
        try:
            done.append(work(row))
        except Refusal as refusal:
            raise refusal.at(row=len(done) + 1)
        yield len(done) / len(rows)
    return done


def job_by_job(rows: "Sequence[Row]", job: "Callable[[Row], Job[Done]]") -> "Job[list[Done]]":
    """As `row_by_row`, for work that has pauses of its own."""
    done: list[Done] = []
    for row in rows:
        try:
            done.append((yield from job(row)))
        except Refusal as refusal:
            raise refusal.at(row=len(done) + 1)
        yield len(done) / len(rows)
    return done


def finish(job: "Job[Done]") -> "Done":
    """Run a job to its end without pausing."""
    try:
        while True:
            next(job)
    except StopIteration as stop:
        return cast("Done", stop.value)


def each_row(rows: "Iterable[Row]", work: "Callable[[Row], Done]") -> "list[Done]":
    """With no pauses, and so with no generator: `work` may need all of the C stack."""
    done: list[Done] = []
    try:
        for row in rows:
            done.append(work(row))
    except Refusal as refusal:
        raise refusal.at(row=len(done) + 1)
    return done


def parse(
    fields: "Sequence[Field]",
    texts: "Texts",
    shared: "Record | None" = None,
    rows_later: bool = False,
) -> "Values":
    """Validate texts. Every field gets a key; one left out, or that does not apply, is None.

    `shared` holds the enclosing form's values, on which a row's fields may depend.
    With `rows_later`, lists stay as they are, for the caller to parse.
    """
    values = blank(len(fields) // 8 * 8 + 8)
    for field in fields:
        values[field.name] = None
    for name in texts:
        if name not in values:
            raise Refusal("unknown_field", text=name)
    for field in fields:
        if field.when and not (field.applies(values) or (shared and field.applies(shared))):
            continue
        field = field.under(values, shared) if field.variants else field
        name = field.name
        text: Json = texts.get(name) or field.default
        if text is None:
            raise Refusal("missing", name=name)
        if text == OPTIONAL:
            continue
        if not isinstance(text, field.stored_as):
            raise Refusal("wrong_kind", name=name)
        if isinstance(field, Rows):
            rows = cast("list[Texts]", text)
            values[name] = rows if rows_later else field.parse(rows, values)
        else:
            values[name] = field.parse(text)
    return values


def dump(fields: "Sequence[Field]", values: "Record") -> "Texts":
    """The inverse of `parse`, without the fields that are None."""
    return {f.name: f.dump(values[f.name]) for f in fields if values.get(f.name) is not None}


def need(values: "Record", name: "Quantity") -> Fixed:
    """An optional number that this case cannot do without."""
    if values.get(name) is None:
        raise Refusal("missing", name=name)
    return cast("Fixed", values[name])


def in_force(fields: "Sequence[Field]", texts: "Texts", context: "Texts") -> "list[Field]":
    """Those that apply to a form, each with the ends and the default that it has there."""
    return [field.under(context, texts) for field in fields if field.applies(context)]


def context_of(fields: "Sequence[Field]", texts: "Texts", shared: "Texts | None" = None) -> "Texts":
    """The choices in force, defaults included: they decide which fields apply."""
    context = dict(shared or {})
    for field in fields:
        if isinstance(field, Choice) and field.applies(context):
            context[field.name] = texts.get(field.name) or field.default
    return context
