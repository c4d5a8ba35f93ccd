"""Printable tickets, shift reports, calculation protocols and tables."""

from collections.abc import Sequence
from typing import Protocol, cast

from ..calc import methods, rules
from ..calc.fields import Field, Rows, context_of, in_force
from ..calc.fixed import Fixed
from ..calc.methods.gauging import TRANSFER_STEPS
from ..calc.methods.method import working
from ..calc.refusal import Refusal
from ..calc.types import Json, Record, Result, Texts
from ..firmware import NAME, VERSION, records
from ..firmware.balance.types import Balance
from ..firmware.records.export_reader import ExportReader
from ..firmware.records.types import Calculation, Snapshot, Ticket
from ..firmware.storage.types import Entry
from ..ui import balance as balances
from ..ui import exports, rail_forms, report
from ..ui.types import Cell
from ..ui.words import Words
from .html import Value, page, signatures, table, tag

_GRID_COLUMNS, _RUN_COLUMNS = 12, 9


class Origin(Protocol):
    """The panel that an export came from."""

    panel: Texts
    checksum: str

    def local(self, unix: int) -> int: ...


def _steps(t: Words, description: str, result: Result) -> list[str]:
    rows = [
        (tag("b", label) if headline else label, formula, value if " → " in value else Value(value))
        for label, formula, value, headline in report.steps(t, description, result)
    ]
    remarks = [
        tag("p", text, 'class="bad"' * (tone == "warn")) for text, tone in report.remarks(t, result)
    ]
    return [table(t, rows, heading=False), *remarks]


def _parts(t: Words, description: str, parts: Sequence[Record]) -> str:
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
    return table(t, [heading, *rows] if len(names) < 14 else list(zip(heading, *rows)), dense=True)


def _inputs(t: Words, fields: Sequence[Field], texts: Texts) -> list[str]:
    context = context_of(fields, texts)
    used: list[tuple[Field, Json]] = [
        (f, texts.get(f.name) or f.default) for f in in_force(fields, texts, context)
    ]
    plain = [
        (t.label(f.name), report.setting(t, f, text))
        for f, text in used
        if text and not isinstance(f, Rows)
    ]
    found = [tag("h2", t("print.inputs")), table(t, plain, heading=False, dense=True)]
    for field, rows in used:
        if isinstance(field, Rows):
            columns = [
                f for f in field.fields if f.applies(context) and any(f.name in row for row in rows)
            ]
            body = [
                [str(n), *(report.setting(t, f, row.get(f.name)) for f in columns)]
                for n, row in enumerate(rows, 1)
            ]
            found += [
                tag("h2", t.label(field.name)),
                table(t, [["№", *(t.label(f.name) for f in columns)], *body], dense=True),
            ]
    return list(found)


def origin_of(t: Words, found: ExportReader) -> str:
    """Whether an export has a code, and which panel can check it."""
    if not found.code:
        return t("unsigned_export")
    panel_id, code = map(report.grouped, (found.about["panel_id"], found.code))
    return t("signed_export", text=panel_id, known=code)


def _warnings(notes: Sequence[str]) -> list[str]:
    return [tag("p", note, 'class="bad"') for note in notes]


def _footer(
    t: Words, checksum: str, recomputed: bool = False, origins: Sequence[str] = ()
) -> list[str]:
    line = (
        f"{NAME} {VERSION} · SHA-256 {checksum} · {t('not_approved')}. "
        + t("print.recomputed") * recomputed
    )
    return [signatures(t), *(tag("small", text) for text in (line, *origins))]


def _status(t: Words, method: str, result: Record) -> list[str]:
    return [tag("small", text) for text in report.status(t, method, result)]


def deviations(t: Words, result: Result) -> list[list[str]]:
    titles = ("quantity", "by_panel", "by_hand_title", "deviation", "joint_error", "verdict")
    rows = [
        [label, *map(Value, figures), t("outcome.within" if passed else "outcome.exceeded")]
        for label, *figures, passed in cast("list[list[str]]", report.deviations(t, result))
    ]
    return [list(map(t, titles)), *rows]


def saved_facts(t: Words, record: Calculation, source: Origin) -> list[tuple[str, str]]:
    """When and by whom a calculation was put into a panel's journal."""
    facts = [
        (t("site_name"), source.panel.get("site_name", "")),
        (f"{t('log.calculations')}, №", str(record["n"])),
        (t("time"), report.when(t, record, source.local)),
        (t("role"), t.choice("role", record["who"])),
    ]
    if "due" in record:
        facts.insert(1, (t("name"), record["inputs"]["table"]))
        facts.append((t("comparison_due"), t.time(source.local(record["due"])).split()[0]))
    return [fact for fact in facts if fact[1]]


def calculation(
    t: Words,
    record: Calculation,
    checksum: str,
    origins: Sequence[str] = (),
    facts: Sequence[tuple[str, str]] = (),
) -> str:
    name, result = record["method"], records.from_texts(record["result"])
    method = methods.find(name)
    parts = [
        tag("p", t("source." + name)),
        *([table(t, facts, heading=False)] if facts else []),
        tag("h2", t("result")),
        *([table(t, deviations(t, result))] if name == "comparison" else []),
        *_steps(t, method.steps, result),
    ]
    for letter in rail_forms.forms_of(record):
        parts += [
            tag("h2", t("form." + letter)),
            table(t, rail_forms.form(t, letter, record), dense=True),
        ]
    if "points" in result:
        parts += [tag("h2", t("print.points")), _parts(t, method.point_steps, result["points"])]
    if "rows" in result and name != "comparison":
        parts += [tag("h2", t("print.rows")), _parts(t, method.row_steps, result["rows"])]
    parts += _inputs(t, method.fields, record["inputs"]) + _status(t, name, result)
    return page(
        t,
        t("method." + name),
        parts + _footer(t, checksum, False, origins),
        bool(rail_forms.forms_of(record)),
    )


def ticket(
    t: Words,
    record: Ticket,
    found: ExportReader,
    source: Origin,
    code: str = "",
    notes: Sequence[str] = (),
) -> str:
    parts: list[str] = [tag("p", source.panel.get("site_name", ""))]
    facts = report.ticket_facts(t, record, source.local)
    facts.append((t("ticket_code"), report.grouped(code) or t("unsigned")))
    parts.append(table(t, facts, heading=False))
    if "result" in record:
        parts += [
            tag("h2", t("result")),
            *_steps(t, TRANSFER_STEPS, records.from_texts(record["result"])),
        ]
        states = [records.State(line) for line in record["states"]]
        settings = [found.settings_of(state.settings) for state in states]
        by = rules.of(record.get("calc"))
        stocks = [
            cast("dict[str, Fixed]", state.recompute(s, found.table_of(s["table"]), by))
            for state, s in zip(states, settings)
        ]
        names = [
            "level_mm",
            "water_level_mm",
            "temp_c",
            "volume_m3",
            "rho_tank",
            "rho15",
            "rho20",
            "gross_kg",
            "ballast_pct",
            "net_kg",
            "gross_error_pct",
        ]
        names[7:7] = [n for n in ("base_gravity_api", "base_density_rd") if n in stocks[1]]
        names += ["air_weight_kg"] * ("air_weight_kg" in stocks[1])
        rows = [
            [exports.heading(t, n), *(Value(t.number(n, stock.get(n))) for stock in stocks)]
            for n in names
        ]
        rows.append([t("quality"), *(report.recorded_quality(t, state) for state in states)])
        rows.append([t("table"), *(Value(s["table"]) for s in settings)])
        parts += [tag("h2", t("states")), table(t, [["", t("before"), t("after")], *rows])]
    parts += _status(t, "tank", record.get("result", {})) + _footer(
        t, source.checksum, True, [origin_of(t, found), *notes]
    )
    return page(t, t("ticket", count=record["n"]), parts)


def shift(
    t: Words,
    ends: tuple[Snapshot, Snapshot],
    during: dict[str, list[Entry]],
    found: ExportReader,
    source: Origin,
    notes: Sequence[str] = (),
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
        before, after = (
            s.value("gross_kg") if s and s.quality != "stale" else None for s in states
        )
        change = None if before is None or after is None else after - before
        qualities = " → ".join(report.recorded_quality(t, s) if s else "—" for s in states)
        masses = [Value(t.number("gross_kg", mass)) for mass in (before, after, change)]
        rows.append([name_of((first | last)[number].settings), *masses, qualities])
    span = " — ".join(report.when(t, end, source.local) for end in ends)
    parts = [
        tag("p", f"{source.panel.get('site_name', '')} {span}"),
        *_warnings(notes),
        tag("h2", t("gross_kg")),
        table(t, rows),
    ]
    for kind in ("tickets", "alarms"):
        parts.append(tag("h2", t("log." + kind)))
        if during.get(kind):
            parts.append(
                table(
                    t, list(exports.table(t, kind, during[kind], source.local, name_of)), dense=True
                )
            )
        else:
            parts.append(tag("p", t("print.none" if kind in during else "print.not_exported")))
    footer = _footer(t, source.checksum, not notes, [origin_of(t, found)])
    return page(t, t("print.shift"), [*parts, *footer], landscape=True)


def balance(
    t: Words, found: Balance, source: Origin, files: Sequence[ExportReader], notes: Sequence[str]
) -> str:
    parts = [
        tag("p", f"{source.panel.get('site_name', '')} {balances.span(t, found, source.local)}"),
        *_warnings(notes),
        table(t, balances.table(t, found), dense=True),
        tag("p", t("balance_rule")),
    ]
    if len(found["depot"]["run"]) > 1:
        lines = [*found["tanks"], found["depot"]]
        runs = [{point["time"]: balances.difference(t, point) for point in n["run"]} for n in lines]
        rows = [
            [
                t.time(source.local(point["time"])),
                *(Value(run.get(point["time"], "")) for run in runs),
            ]
            for point in found["depot"]["run"]
        ]
        parts.append(tag("h2", t("print.run")))
        titles = [t("time"), *(balances.name_of(t, line) for line in lines)]
        for start in range(1, len(titles), _RUN_COLUMNS):
            block = [row[:1] + row[start : start + _RUN_COLUMNS] for row in [titles, *rows]]
            parts.append(table(t, block, dense=True))
    origins = list(dict.fromkeys(origin_of(t, file) for file in files))
    footer = _footer(t, source.checksum, not notes, origins)
    return page(t, t("balance"), [*parts, *footer], landscape=True)


def grid(t: Words, title: str, rows: list[list[Cell]]) -> str:
    """A wide table, cut into blocks that fit a page, each with the first column."""
    starts = range(1, len(rows[0]), _GRID_COLUMNS)
    blocks = [[row[:1] + row[start : start + _GRID_COLUMNS] for row in rows] for start in starts]
    return page(
        t, title, [tag("div", table(t, block), 'style="margin-bottom: 6mm"') for block in blocks]
    )
