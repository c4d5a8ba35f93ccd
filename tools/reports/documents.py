"""The data of tickets, hand-overs, reports, calculations and tables. `templates/` lays it out."""

from collections.abc import Mapping, Sequence
from typing import Protocol, cast

from ...calc import methods, operations, rules
from ...calc.fixed import Fixed
from ...calc.forms.fields import Field, Rows, context_of, in_force
from ...calc.methods.method import working
from ...calc.refusal import Refusal
from ...calc.types import BudgetRow, Json, Record, Result, Texts
from ...firmware import NAME, VERSION, records
from ...firmware.balance.types import Balance
from ...firmware.calendar import zone_s
from ...firmware.exports.export_reader import ExportReader
from ...firmware.records import versions
from ...firmware.records.types import Calculation, Handover, Snapshot, Ticket
from ...firmware.storage.types import Entry, Stamp
from ...ui.text import balance as balances
from ...ui.text import budget as budgets
from ...ui.text import exports, instruments, rail_forms, report, tickets
from ...ui.text import handover as handovers
from ...ui.text.words import Words
from ...ui.types import Cell
from .html import Bold, Value, render

_GRID_COLUMNS, _RUN_COLUMNS = 12, 9

Grid = Sequence[Sequence[Cell]]


class Origin(Protocol):
    """The panel that an export came from."""

    panel: Texts
    checksum: str

    def local(self, unix: int) -> int: ...
    def record_time(self, unix: int) -> int: ...


def _when(t: Words, stamp: Stamp, source: Origin) -> str:
    return report.when(t, stamp, source.record_time) + " " + report.zone(stamp, source.record_time)


def _steps(t: Words, description: str, result: Result) -> Grid:
    return [
        (Bold(label) if headline else label, formula, value if " → " in value else Value(value))
        for label, formula, value, headline in report.steps(t, description, result)
    ]


def _blocks(rows: Grid, columns: int) -> list[Grid]:
    """A wide table, cut into blocks that fit a page, each with the first column."""
    starts = range(1, len(rows[0]), columns)
    return [[[row[0], *row[start : start + columns]] for row in rows] for start in starts]


def _parts(t: Words, description: str, parts: Sequence[Record]) -> Grid:
    """A line for each car, run or point."""
    names = list(dict.fromkeys(step[0] for part in parts for step in working(description, part)))

    def cell(name: str, value: object) -> str:
        if isinstance(value, int):
            return Value(t.number(name, value))
        return "" if value is None else report.figure(t, name, value)

    heading = ["№", *(exports.heading(t, name) for name in names)]
    rows = [
        [str(n), *(cell(name, part.get(name)) for name in names)] for n, part in enumerate(parts, 1)
    ]
    return [heading, *rows] if len(names) < 14 else list(zip(heading, *rows))


def _inputs(t: Words, fields: Sequence[Field], texts: Texts) -> tuple[Grid, list[tuple[str, Grid]]]:
    """The single inputs, and each list of rows under its heading."""
    context = context_of(fields, texts)
    fields = [field for field in fields if not field.is_overruled(context)]
    used: list[tuple[Field, Json]] = [
        (f, texts.get(f.name) or f.default) for f in in_force(fields, texts, context)
    ]
    plain = [
        (t.label(f.name), report.setting(t, f, text))
        for f, text in used
        if text and not isinstance(f, Rows)
    ]
    lists: list[tuple[str, Grid]] = []
    for field, rows in used:
        if isinstance(field, Rows):
            columns = [
                f for f in field.fields if f.applies(context) and any(f.name in row for row in rows)
            ]
            body = [
                [str(n), *(report.setting(t, f, row.get(f.name)) for f in columns)]
                for n, row in enumerate(rows, 1)
            ]
            titles = ["№", *(t.label(f.name) for f in columns)]
            lists.append((t.label(field.name), [titles, *body]))
    return plain, lists


def origin_of(t: Words, found: ExportReader) -> str:
    """Whether an export has a code, and which panel can check it."""
    if not found.code:
        return t("unsigned_export")
    panel_id, code = map(report.grouped, (found.about["panel_id"], found.code))
    return t("signed_export", text=panel_id, known=code)


def _footer(
    t: Words, checksum: str, recomputed: bool = False, origins: Sequence[str] = ()
) -> list[str]:
    line = (
        f"{NAME} {VERSION} · SHA-256 {checksum} · {t('not_approved')}. "
        + t("print.recomputed") * recomputed
    )
    return [line, *origins]


def deviations(t: Words, result: Result) -> list[list[str]]:
    titles = ("quantity", "by_panel", "by_hand_title", "deviation", "joint_error", "verdict")
    rows = [
        [label, *map(Value, figures), t("outcome.within" if passed else "outcome.exceeded")]
        for label, *figures, passed in cast("list[list[str]]", report.deviations(t, result))
    ]
    return [list(map(t, titles)), *rows]


def _budget(t: Words, rows: Sequence[BudgetRow]) -> Grid:
    heading, *body = budgets.table(t, rows)
    return [heading, *([first, *map(Value, others)] for first, *others in body)]


def saved_facts(t: Words, record: Calculation, source: Origin) -> list[tuple[str, str]]:
    """When and by whom a calculation was put into a panel's journal."""
    facts = [
        (t("site_name"), source.panel.get("site_name", "")),
        (f"{t('log.calculations')}, №", str(record["n"])),
        (t("time"), _when(t, record, source)),
        (t("role"), t.choice("role", record["who"])),
    ]
    if "due" in record:
        facts.insert(1, (t("name"), record["inputs"]["table"]))
        facts.append(
            (
                t("comparison_due"),
                t.time(record["due"] + zone_s(record, source.record_time)).split()[0],
            )
        )
    return [fact for fact in facts if fact[1]]


def calculation(
    t: Words,
    record: Calculation,
    checksum: str,
    origins: Sequence[str] = (),
    facts: Sequence[tuple[str, str]] = (),
    budget: Sequence[BudgetRow] = (),
) -> str:
    name, result = record["method"], records.from_texts(record["result"])
    method, forms = methods.find(name), rail_forms.forms_of(record)
    details: list[tuple[str, Grid]] = [
        (t("form." + letter), rail_forms.form(t, letter, record)) for letter in forms
    ]
    if "points" in result:
        details.append((t("print.points"), _parts(t, method.point_steps, result["points"])))
    if "rows" in result and name != "comparison":
        details.append((t("print.rows"), _parts(t, method.row_steps, result["rows"])))
    if budget:
        details.append((t("budget"), _budget(t, budget)))
    inputs, input_lists = _inputs(t, method.fields, record["inputs"])
    return render(
        "calculation",
        t,
        t("method." + name),
        source=t("source." + name),
        facts=facts,
        deviations=deviations(t, result) if name == "comparison" else (),
        steps=_steps(t, method.steps, result),
        remarks=report.remarks(t, result),
        details=details,
        inputs=inputs,
        input_lists=input_lists,
        status=report.status(t, name, result),
        footer=_footer(t, checksum, False, origins),
        landscape=bool(forms),
    )


def _states(t: Words, side: Ticket, found: ExportReader, by: rules.Rules) -> Grid:
    """Both states of one tank, recomputed, side by side."""
    states = [records.State(line) for line in side["states"]]
    settings = [found.settings_of(state.settings) for state in states]
    stocks = [
        cast("dict[str, Fixed]", state.recompute(s, found.table_of(s["table"]), by))
        for state, s in zip(states, settings)
    ]
    names = ["level_mm", "water_level_mm", "temp_c", "volume_m3", "rho_tank", "rho15", "rho20"]
    names += [name for name in ("base_gravity_api", "base_density_rd") if name in stocks[1]]
    names += ["gross_kg", *(["ballast_pct", "net_kg"] * any("ballast_pct" in s for s in stocks))]
    names += ["gross_error_pct"] + ["water_volume_m3"] * (side["kind"] == "water")
    names += [name for name in ("air_weight_kg", "vapour_kg", "total_kg") if name in stocks[1]]
    rows = [
        [exports.heading(t, n), *(Value(t.number(n, stock.get(n))) for stock in stocks)]
        for n in names
    ]
    rows.append([t("quality"), *(report.recorded_quality(t, state) for state in states)])
    rows.append([t("table"), *(Value(s["table"]) for s in settings)])
    return [["", t("before"), t("after")], *rows]


def _side(t: Words, side: Ticket, found: ExportReader, by: rules.Rules) -> dict[str, object]:
    result, details = records.from_texts(side.get("result", {})), []
    if result and (used := instruments.of_ticket(side, found.settings_of)):
        details.append((t("instruments_used"), cast("Grid", instruments.ticket_table(t, used))))
    if "closer_error_kg" in result:
        if rows := records.ticket_result(side, found.settings_of, found.table_of)["budget"].rows():
            details.append((t("budget"), _budget(t, rows)))
    return {
        "name": side["name"],
        "steps": _steps(t, tickets.steps_of(side), result),
        "remarks": tickets.remarks(t, side),
        "states": _states(t, side, found, by) if result else (),
        "details": details,
    }


def ticket(
    t: Words,
    record: Ticket,
    found: ExportReader,
    source: Origin,
    code: str = "",
    notes: Sequence[str] = (),
    replaced_by: int = 0,
) -> str:
    record, by = versions.ticket_of(record), rules.of(record.get("calc"))
    facts = tickets.facts(t, record, source.record_time)
    facts.append((t("ticket_code"), report.grouped(code) or t("unsigned")))
    agreement = records.from_texts(record.get("agreement", {}))
    return render(
        "ticket",
        t,
        t("ticket", count=record["n"]),
        site=source.panel.get("site_name", ""),
        standing=tickets.standing(t, record, source.record_time, replaced_by),
        facts=facts,
        waybills=[(name, Value(mass)) for name, mass in tickets.waybills(t, record)],
        agreement=_steps(t, operations.AGREEMENT_STEPS, agreement),
        agreement_remarks=tickets.agreement_remarks(t, record) if agreement else (),
        sides=[_side(t, side, found, by) for side in versions.sides_of(record)],
        status=report.status(t, "tank", record.get("result", {})),
        footer=_footer(t, source.checksum, True, [origin_of(t, found), *notes]),
    )


def handover(
    t: Words, record: Handover, found: ExportReader, source: Origin, notes: Sequence[str] = ()
) -> str:
    stocks = handovers.stocks(t, record) + handovers.totals(t, record)
    return render(
        "handover",
        t,
        t("handover_number", count=record["n"]),
        site=source.panel.get("site_name", ""),
        time=_when(t, record["taken"], source),
        signed=handovers.signatures(t, record, source.record_time),
        stocks=[(label, Value(mass), note) for label, mass, note in stocks],
        listed=handovers.sections(t, record, source.record_time),
        signers=("handed_over_by", "taken_over_by"),
        footer=_footer(t, source.checksum, True, [origin_of(t, found), *notes]),
    )


def shift(
    t: Words,
    ends: tuple[Snapshot, Snapshot],
    during: dict[str, list[Entry]],
    found: ExportReader,
    source: Origin,
    notes: Sequence[str] = (),
    replaced_by: Mapping[int, int] | None = None,
) -> str:
    """`notes` say what it lacks, or what in it could not be recomputed."""

    def name_of(checksum: str) -> str:
        try:
            return str(found.settings_of(checksum)["name"])
        except Refusal:
            return "?"

    first, last = (
        {(s.tank, s.identity): s for s in map(records.State, end["states"])} for end in ends
    )
    kg = ", " + t("unit.kg")
    rows: list[list[Cell]] = [
        [
            t("name"),
            t("print.at_start") + kg,
            t("print.at_end") + kg,
            t("print.change") + kg,
            t("quality"),
        ]
    ]
    for number in sorted(first | last):
        states = [end.get(number) for end in (first, last)]
        name = "total_kg" if all("total_kg" in s.figures for s in states if s) else "gross_kg"
        before, after = (s.value(name) if s and s.quality != "stale" else None for s in states)
        change = None if before is None or after is None else after - before
        qualities = " → ".join(report.recorded_quality(t, s) if s else "—" for s in states)
        masses = [Value(t.number("gross_kg", mass)) for mass in (before, after, change)]
        rows.append([name_of((first | last)[number].settings), *masses, qualities])
    logs = {
        kind: list(exports.table(t, kind, during[kind], source.record_time, name_of, replaced_by))
        if during[kind]
        else []
        for kind in ("tickets", "alarms")
        if kind in during
    }
    return render(
        "shift",
        t,
        t("print.shift"),
        site=source.panel.get("site_name", ""),
        period=" — ".join(_when(t, end, source) for end in ends),
        notes=notes,
        masses=rows,
        logs=logs,
        footer=_footer(t, source.checksum, not notes, [origin_of(t, found)]),
        landscape=True,
    )


def _run(t: Words, found: Balance, source: Origin) -> Grid:
    """How each tank's difference grew from one stock record to the next."""
    lines = [*found["tanks"], found["depot"]]
    runs = [{point["time"]: balances.difference(t, point) for point in n["run"]} for n in lines]
    rows = [
        [t.time(source.local(point["time"])), *(Value(run.get(point["time"], "")) for run in runs)]
        for point in found["depot"]["run"]
    ]
    return [[t("time"), *(balances.name_of(t, line) for line in lines)], *rows]


def balance(
    t: Words, found: Balance, source: Origin, files: Sequence[ExportReader], notes: Sequence[str]
) -> str:
    origins = list(dict.fromkeys(origin_of(t, file) for file in files))
    details: list[tuple[str, Grid]] = [
        (t("adjustment_kg"), balances.adjustments_table(t, found, source.local)),
        (t("against_documents"), balances.documents_table(t, found)),
    ]
    for line in [found["depot"], *found["tanks"]]:
        if line["budget"]:
            details.append(
                (f"{t('budget')}: {balances.name_of(t, line)}", _budget(t, line["budget"]))
            )
    return render(
        "balance",
        t,
        t("balance"),
        site=source.panel.get("site_name", ""),
        period=balances.span(t, found, source.local) + " " + report.zone({}, source.local),
        notes=notes,
        lines=balances.account_table(t, found),
        details=[each for each in details if each[1]],
        run=_blocks(_run(t, found, source), _RUN_COLUMNS) if len(found["depot"]["run"]) > 1 else (),
        footer=_footer(t, source.checksum, not notes, origins),
        landscape=True,
    )


def grid(t: Words, title: str, rows: list[list[Cell]]) -> str:
    return render("grid", t, title, blocks=_blocks(rows, _GRID_COLUMNS))


def register(t: Words, site: str, time: str, rows: Grid, checksum: str) -> str:
    return render(
        "register",
        t,
        t("instruments"),
        site=site,
        time=time,
        rows=rows,
        footer=_footer(t, checksum),
        landscape=True,
    )
