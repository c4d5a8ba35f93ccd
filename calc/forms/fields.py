"""An input is declared once; its validation, editor, flag and stored form follow from that."""

from ..cast import cast
from ..fixed import ONE, Fixed, fx, require, to_text
from ..jobs import finish, row_by_row
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from typing import Self

    from ..types import Job, Json, Quantity, Record, Texts, Values, Variants


OPTIONAL = ""  # as a default: the value may be left out, and is then None


class Field:
    """`default` is text; None makes the field required.

    `when` is another field's name and the choices for which this one applies. `unless` has the
    same form. Under those choices the field keeps its value, and the value has no effect.
    """

    unless: "Sequence[str]" = ()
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

    def is_overruled(self, values: "Record") -> bool:
        return bool(self.unless) and values.get(self.unless[0]) in self.unless[1:]

    def under(self, values: "Record", shared: "Record | None" = None) -> "Field":
        """The field as the other fields' values make it."""
        return self

    def parse(self, text: "Json") -> object:
        return text

    def dump(self, value: object) -> "Json":
        return value


class Number(Field):
    def __init__(
        self, name: str, low: str, high: str, default: str | None = None, when: "Sequence[str]" = ()
    ) -> None:
        super().__init__(name, default, when)
        self.low, self.high = fx(low), fx(high)

    def varying(self, by: str, variants: "Variants") -> "Self":
        """Give the field another range, or default, for some values of an earlier field."""
        self.variants = (by, variants)
        return self

    def under(self, values: "Record", shared: "Record | None" = None) -> "Number":
        if not self.variants:
            return self
        by, variants = self.variants
        found = variants.get(values[by] if by in values else (shared or values).get(by))
        if not found:
            return self
        default = found[2] if len(found) > 2 else self.default
        return type(self)(self.name, found[0], found[1], default, self.when)

    def parse(self, text: str) -> Fixed:
        value = fx(text, self.name)
        require(self.name, value, self.low, self.high)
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
    values: Values = {field.name: None for field in fields}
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
    """The fields that apply to a form, each with the ends and the default that it has there."""
    return [field.under(context, texts) for field in fields if field.applies(context)]


def context_of(fields: "Sequence[Field]", texts: "Texts", shared: "Texts | None" = None) -> "Texts":
    """The choices in force, defaults included: they decide which fields apply."""
    context = dict(shared or {})
    for field in fields:
        if isinstance(field, Choice) and field.applies(context):
            context[field.name] = texts.get(field.name) or field.default
    return context
