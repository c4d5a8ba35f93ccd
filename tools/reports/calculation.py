"""The protocol of a calculation, as a paper."""

from collections.abc import Sequence

from ...calc import methods
from ...calc.forms.fields import Field, Number, Rows, context_of, in_force
from ...calc.methods.method import working
from ...calc.types import BudgetRow, Json, Record, Result, Texts
from ...firmware import records
from ...firmware.calendar import zone_s
from ...firmware.records.types import Calculation
from ...ui.papers import parts
from ...ui.papers.paper import Note, Paper, Table, Value
from ...ui.papers.types import Origin
from ...ui.text import exports, rail_forms, report
from ...ui.text.words import Words
from ...ui.types import Cell

Grid = Sequence[Sequence[Cell]]


def _rows(t: Words, description: str, listed: Sequence[Record]) -> Grid:
    """A line for each car, run or point."""
    names = list(dict.fromkeys(step[0] for part in listed for step in working(description, part)))

    def cell(name: str, value: object) -> str:
        if isinstance(value, int):
            return Value(t.number(name, value))
        return "" if value is None else report.figure(t, name, value)

    heading = ["№", *(t.heading(name) for name in names)]
    rows = [
        [Value(n), *(cell(name, part.get(name)) for name in names)]
        for n, part in enumerate(listed, 1)
    ]
    return [heading, *rows] if len(names) < 14 else list(zip(heading, *rows))


def _input(t: Words, field: Field, text: Json) -> str:
    said = report.setting(t, field, text)
    return Value(said) if isinstance(field, Number) else said


def _inputs(t: Words, fields: Sequence[Field], texts: Texts) -> list[Table]:
    """The single inputs, and then each list of rows."""
    context = context_of(fields, texts)
    fields = [field for field in fields if not field.is_overruled(context)]
    used: list[tuple[Field, Json]] = [
        (f, texts.get(f.name) or f.default) for f in in_force(fields, texts, context)
    ]
    plain = [(t.label(f.name), _input(t, f, v)) for f, v in used if v and not isinstance(f, Rows)]
    tables = [parts.facts(plain, t("print.inputs"))]
    for field, rows in used:
        if isinstance(field, Rows) and rows:
            columns = [
                f for f in field.fields if f.applies(context) and any(f.name in row for row in rows)
            ]
            body = [
                [Value(n), *(_input(t, f, row.get(f.name)) for f in columns)]
                for n, row in enumerate(rows, 1)
            ]
            titles = ["№", *(t.label(f.name) for f in columns)]
            tables.append(Table([titles, *body], t.label(field.name)))
    return tables


def deviations(t: Words, result: Result) -> list[list[str]]:
    titles = ("quantity", "by_panel", "by_hand_title", "deviation", "joint_error", "verdict")
    rows = [
        [row[0], *map(Value, row[1:5]), t("outcome.within" if row[5] else "outcome.exceeded")]
        for row in report.deviations(t, result)
    ]
    return [list(map(t, titles)), *rows]


def saved_facts(t: Words, record: Calculation, source: Origin) -> list[list[Cell]]:
    """When and by whom a calculation was put into a panel's journal."""
    facts: list[list[Cell]] = [
        [f"{t('log.calculations')}, №", Value(record["n"])],
        parts.time_row(t, "time", record, source.record_time),
        [t("role"), t.choice("role", record["who"])],
    ]
    if "due" in record:
        due = t.time(record["due"] + zone_s(record, source.record_time)).split()[0]
        facts = [[t("name"), record["inputs"]["table"]], *facts]
        facts.append([t("comparison_due"), exports.Stamp(due)])
    return facts


def protocol(
    t: Words, record: Calculation, panel: Texts, facts: Grid, budget: Sequence[BudgetRow]
) -> Paper:
    """`panel` has the settings of the panel that saved it, if one did."""
    name, result = record["method"], records.from_texts(record["result"])
    method, forms = methods.find(name), rail_forms.forms_of(record)
    paper = parts.begin(t("method." + name), panel, is_landscape=bool(forms))
    paper.body = [Note(t("source." + name)), parts.facts(facts)]
    if name == "comparison":
        paper.conclusion.append(Table(deviations(t, result)))
    paper.conclusion.append(parts.working(t, t("result"), method.steps, result))
    paper.conclusion += parts.remarks(report.remarks(t, result))
    if record.get("calculated_table"):
        paper.conclusion.append(Note(t("unmet.table_not_certified"), True))
    paper.conclusion += map(Note, report.status(t, name, result))
    paper.signers = parts.signers(t, "print.performed", "print.checked")
    paper.annex = [Table(rail_forms.form(t, each, record), t("form." + each)) for each in forms]
    if "points" in result:
        paper.annex.append(Table(_rows(t, method.point_steps, result["points"]), t("print.points")))
    if "rows" in result and name != "comparison":
        paper.annex.append(Table(_rows(t, method.row_steps, result["rows"]), t("print.rows")))
    if budget:
        paper.annex.append(parts.budget(t, t("budget"), budget))
    paper.annex += _inputs(t, method.fields, record["inputs"])
    return paper
