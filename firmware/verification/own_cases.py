"""A metrologist's own cases: a row each, with its inputs and its expected figures."""

from ...calc import methods
from ...calc.fixed import fx, to_text
from ...calc.forms.fields import OPTIONAL, Choice, Number, Rows, TableName, Text
from ...calc.methods.method import step_names
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Job, Texts
    from ..sheets.types import NamesOf
    from ..types import Opener
    from .types import Case


EXPECTED = "expect_"  # before the name of a result


class _Figure(Number):
    """Any number: a value out of range fails its own row, and does not refuse the file."""

    def __init__(self, name: str) -> None:
        super().__init__(name, "-1e12", "1e12", OPTIONAL)


def _columns() -> "Job[list[Field]]":
    columns: dict[str, Field] = {name: Text(name, 4000) for name in ("id", "refused")}
    columns["calculation"] = Choice("calculation", " ".join(methods.NAMES))
    columns["tolerance"] = _Figure("tolerance")
    for name in methods.NAMES:
        method = methods.find(name)
        for field in method.fields:
            if isinstance(field, Rows):
                columns[field.name] = Text(field.name, 4000)
            columns.setdefault(field.name, _Figure(field.name) if type(field) is Number else field)
        for output in step_names(method.steps):
            columns[EXPECTED + output] = Text(EXPECTED + output, 40)
        yield None
    return list(columns.values())


def _half_a_digit(text: str) -> str:
    return to_text(fx(f"5e-{len(text.partition('.')[2]) + 1}"))


class _CaseReader:
    def __init__(
        self, source: str, open_beside: "Callable[[str], Opener]", names: "NamesOf"
    ) -> None:
        self._source, self._open_beside, self._names = source, open_beside, names
        self._tables: dict[str, str] = {}

    def _inline(self, name: str) -> "Job[str]":
        from ..sheets import calibration  # here, or the imports would nest too deep

        if name not in self._tables:
            table = (yield from calibration.read(self._open_beside(name), {}))[0]
            rows = [":".join(map(to_text, table.row(n))) for n in range(len(table))]
            self._tables[name] = " ".join(rows)
        return self._tables[name]

    def _resolve(self, fields: "Sequence[Field]", texts: "Texts") -> "Job[None]":
        """A case takes its tables and lists along, so that it runs the same anywhere."""
        from ..sheets import records

        for field in fields:
            text = texts.get(field.name)
            try:
                if text and isinstance(field, Rows):
                    opener = self._open_beside(text)
                    texts[field.name] = yield from records.read(opener, field.fields, self._names)
                    for row in texts[field.name]:
                        yield from self._resolve(field.fields, row)
                elif text and isinstance(field, TableName):
                    is_inline = ":" in text and not text.partition(":")[0].strip("0123456789.")
                    texts[field.name] = text if is_inline else (yield from self._inline(text))
            except OSError:
                raise Refusal("case_file_missing", text=str(text))

    def case_of(self, row: "Texts", number: int) -> "Job[Case]":
        case: Case = {"id": row.pop("id", f"{self._source} #{number}"), "basis": "own"}
        case["method"], case["source"] = row.pop("calculation", "density"), self._source
        tolerance, case["refused"], case["expect"] = (
            row.pop("tolerance", ""),
            row.pop("refused", None),
            {},
        )
        for key in [key for key in row if key.startswith(EXPECTED)]:
            text = row.pop(key).replace(" ", "").replace("\u00a0", "").replace(",", ".")
            case["expect"][key[len(EXPECTED) :]] = [text, tolerance or _half_a_digit(text)]
        if not (case["expect"] or case["refused"]):
            raise Refusal("nothing_expected")
        yield from self._resolve(methods.find(case["method"]).fields, row)
        case["inputs"] = row
        return case


def read(
    source: str,
    opener: "Opener",
    open_beside: "Callable[[str], Opener]",
    names: "NamesOf",
    comma: str = "",
    dot: str = "",
) -> "Job[list[Case]]":
    """The cases in the file called `source`. `open_beside` finds a table or a list that one names.

    With no tolerance, a figure must agree to half its last digit.
    """
    from ..sheets import records  # here, or the imports would nest too deep

    rows = yield from records.read(opener, (yield from _columns()), names, comma, dot)
    reader, cases = _CaseReader(source, open_beside, names), []
    for number, row in enumerate(rows, 1):
        try:
            cases.append((yield from reader.case_of(row, number)))
        except Refusal as refusal:
            raise refusal.at(row=number)
    if not cases:
        raise Refusal("nothing_expected")
    return cases
