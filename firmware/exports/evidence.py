"""Recomputes exported records from their own inputs, under the rules that they were made by."""

from ...calc import rules
from ...calc.cast import cast
from ...calc.fixed import fx, to_text
from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ..configuration.corrections import corrected
from ..records.results import is_float_figure, to_texts
from ..records.states import State, figures_of
from ..records.tickets import agreement_of, ticket_result
from ..records.versions import sides_of, ticket_of
from ..storage.shapes import wellformed
from .corrections import CorrectionChain
from .export_reader import ExportReader
from .exporting import export
from .media import write

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...calc.types import Json, Texts
    from ..records.types import (
        BlobSource,
        Difference,
        Inventory,
        Recomputable,
        SettingsOf,
        TableOf,
        Ticket,
    )
    from ..storage.types import Entry


__all__ = ["Evidence", "differences", "export", "revisions", "write"]


def _differences(stored: "Json", again: "Json", path: str = "") -> "list[Difference]":
    """Figures must be identical. A bound is a float, so its shown digit may differ by one."""
    if isinstance(stored, dict):
        names = [name for name in stored if name != "check"]
        path += "." + stored["quantity"] if "quantity" in stored else ""  # a comparison's row
        return [d for n in names for d in _differences(stored[n], again.get(n), path + "." + n)]
    name = path.rsplit(".", 1)[-1]
    if (
        isinstance(again, list)
        and len(stored) == len(again)
        and name not in ("conditions", "notes")
    ):
        return [d for a, b in zip(stored, again) for d in _differences(a, b, path)]
    same = stored == again
    if again is not None and is_float_figure(name):
        allowed = fx("1") if name.endswith("_kg") else fx("0.001")
        same = abs(fx(stored) - fx(again)) <= allowed + abs(fx(stored)) // 10**5
    return [] if same else [(path[1:] or "result", stored, again, "")]


def _of_state(
    state: State, settings: "Texts", table_of: "TableOf", by: rules.Rules
) -> "list[Difference]":
    again = figures_of(state.recompute(settings, table_of(settings["table"]), by))
    found = _differences({k: v for k, v in state.figures.items() if k in again}, again)
    return [(path, old, new, str(settings["name"])) for path, old, new, _ in found]


def _of_ticket(
    settings_of: "SettingsOf", table_of: "TableOf", ticket: "Ticket", by: rules.Rules
) -> "list[Difference]":
    """Each tank's side, and what is made of them and of the waybills."""
    found = []
    for side in sides_of(ticket):
        side["calc"] = ticket.get("calc", rules.FIRST)
        found += _of_record(settings_of, table_of, side, by)
    if "agreement" in ticket:
        found += _differences(ticket["agreement"], to_texts(agreement_of(ticket) or {}))
    if "waybills" in ticket and "document_kg" in ticket:
        total_kg = to_text(sum([fx(row["document_kg"]) for row in ticket["waybills"]]))
        found += _differences(ticket["document_kg"], total_kg, ".document_kg")
    return found


def _of_inventory(settings_of: "SettingsOf", act: "Inventory") -> "list[Difference]":
    """What it concludes from its states. Its books are checked only where its tickets are."""
    from ..records.inventories import add_results

    again, found = act.copy(), []
    again["names"] = [
        [texts["name"], texts.get("product", "")]
        for texts in [settings_of(State(line).settings) for line in act["states"]]
    ]
    finish(add_results(again, settings_of))
    for old, new in zip(act["pipelines"], again["pipelines"]):
        found += _differences(old["result"], new["result"])
    for line, checked in zip(act["lines"], again["lines"]):
        found += _differences(line["result"], checked["result"])
        found += _differences(sorted(line["result"]), sorted(checked["result"]))
    return found


def _recompute(
    settings_of: "SettingsOf", table_of: "TableOf", record: "Entry", by: rules.Rules
) -> "list[Difference]":
    if "opened" in record:
        return _of_ticket(settings_of, table_of, ticket_of(record), by)
    found = _of_record(settings_of, table_of, record, by)
    if "last_ticket" in record:
        found += _of_inventory(settings_of, cast("Inventory", record))
    return found


def _of_record(
    settings_of: "SettingsOf", table_of: "TableOf", record: "Entry", by: rules.Rules
) -> "list[Difference]":
    found, stored = [], cast("Recomputable", record)
    for index, state in enumerate([State(line) for line in stored.get("states", ())]):
        if "gross_kg" in state.figures:
            settings = settings_of(state.settings)
            wrong = _of_state(state, settings, table_of, by)
            # A transfer may have been opened before an update, and closed after it.
            if wrong and not index and "opened" in record and by is rules.of(stored.get("calc")):
                earlier = [rules.of(version) for version in (rules.FIRST, rules.BEFORE_VAPOUR)]
                if not all(_of_state(state, settings, table_of, each) for each in earlier):
                    continue
            found += wrong
    if "method" in stored:
        names = stored["tables"]
        result = by.run(stored["method"], stored["inputs"], lambda name: table_of(names[name]))
    elif "result" in stored:
        result = ticket_result(cast("Ticket", record), settings_of, table_of, by)
    else:
        return found
    return found + _differences(stored["result"], to_texts(result))


def differences(source: "BlobSource", record: "Entry") -> list[str]:
    """The figures of a record that its own inputs do not give."""
    with wellformed:
        by = rules.of(record.get("calc"))
        return [each[0] for each in _recompute(source.settings_of, source.table_of, record, by)]


def revisions(source: "BlobSource", record: "Entry") -> "list[Difference]":
    """The figures of a sound record that today's rules give otherwise."""
    if rules.of(record.get("calc")) is rules.TODAY:
        return []
    try:
        with wellformed:
            return _recompute(
                lambda name: corrected(source.settings_of(name)),
                source.table_of,
                record,
                rules.TODAY,
            )
    except Refusal as refusal:
        if refusal.code != "no_effect":  # an input that changed nothing then, and is refused now
            raise
        return []


class Evidence(ExportReader):
    """A whole export in memory, for programs. The commands read theirs as a stream."""

    def __init__(self, file: "Iterable[bytes]") -> None:
        super().__init__(file)
        self.logs: dict[str, list[Entry]] = {}
        for kind, record in self.records():
            self.logs.setdefault(kind, []).append(record)
        for kind in self.covers:
            self.logs.setdefault(kind, [])

    def differences(self, record: "Entry") -> list[str]:
        """Of a correction, also what does not follow from the tickets that it corrects."""
        found, chain = differences(self, record), CorrectionChain()
        if "replaces" in record:
            for earlier in self.logs.get("tickets", ()):
                if earlier["n"] < record["n"]:
                    chain.add(self, earlier)
            found += chain.add(self, record)
        return found
