"""A method run on the panel, on the tables that it holds, and kept in the journal."""

from ...calc import methods
from ...calc.forms.fields import Rows, TableName
from ...calc.refusal import Refusal
from ..configuration.following import calculated_table_error
from ..storage import lines
from .results import to_texts

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Table
    from ...calc.forms.fields import Field
    from ...calc.types import Job, Result, Texts
    from ..access import Access
    from ..configuration.settings import Settings
    from ..measuring.scanner import Scanner
    from .history import History
    from .types import Calculation


class Calculations:
    def __init__(
        self, settings: "Settings", scanner: "Scanner", access: "Access", history: "History"
    ) -> None:
        self._settings = settings
        self._scanner = scanner
        self._access = access
        self._history = history

    def table_checksum(self, name: str) -> str:
        """A method names a car type, or a tank by its name."""
        for tank in self._scanner.in_order():
            if tank.settings["name"] == name and tank.settings["table"]:
                return tank.settings["table"]
        if "car/" + name not in self._settings.sections:
            raise Refusal("no_such_table", text=name)
        return str(self._settings.texts("car/" + name)["table"])

    def run(self, method_name: str, texts: "Texts") -> "Job[Calculation]":
        """Returns the record that would keep it in the journal."""
        if self._scanner.veto:
            raise self._scanner.veto
        method, checksums = methods.find(method_name), {}
        tables: dict[str, Table] = {}
        for name in table_names(method.fields, texts):
            if name not in tables:
                checksums[name] = self.table_checksum(name)
                tables[name] = yield from self._history.blobs.get_table(checksums[name])
        tanks = [tank.settings for tank in self._scanner.in_order()]
        is_calculated = any(t["name"] in tables and t["certified"] != "yes" for t in tanks)
        texts = with_calculated_table(method.fields, texts) if is_calculated else texts
        result = to_texts((yield from method.job(texts, lambda name: tables[name])))
        record: Calculation = {
            "method": method_name,
            "inputs": texts,
            "tables": checksums,
            "result": result,
        }
        if is_calculated:
            record["calculated_table"] = True
        return record

    def again(self, record: "Calculation") -> "Job[Result]":
        """The whole result of a record, by today's rules, with what the record does not keep."""
        tables: dict[str, Table] = {}
        for name, checksum in record["tables"].items():
            tables[name] = yield from self._history.blobs.get_table(checksum)
        return (
            yield from methods.find(record["method"]).job(record["inputs"], lambda n: tables[n])
        )

    def save(self, record: "Calculation") -> "Calculation":
        signed = record.copy()
        signed["who"] = self._access.require("operator")
        self._history.retention.require(len(lines.pack(signed)))
        with self._history.health:
            return self._history.journal.add("calculations", signed)


def with_calculated_table(fields: "Sequence[Field]", texts: "Texts") -> "Texts":
    """The inputs, with the error of a table that nobody has verified."""
    if not any(field.name == "table_error_pct" for field in fields):
        return texts
    return dict(texts, table_error_pct=calculated_table_error(texts.get("table_error_pct")))


def table_names(fields: "Sequence[Field]", texts: "Texts") -> list[str]:
    names = []
    for field in fields:
        if isinstance(field, TableName) and texts.get(field.name):
            names.append(texts[field.name])
        elif isinstance(field, Rows):
            for row in texts.get(field.name) or ():
                names += table_names(field.fields, row)
    return names
