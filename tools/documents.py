"""Printable tickets, shift reports, calculation protocols and tables."""

from collections.abc import Sequence
from typing import Protocol, cast

from ..calc import methods
from ..calc.fields import Field, Rows, context_of
from ..calc.fixed import Fixed
from ..calc.methods.gauging import TRANSFER_STEPS
from ..calc.methods.method import working
from ..calc.types import Json, Record, Result, Texts
from ..firmware import NAME, VERSION, records
from ..firmware.records.evidence import Evidence
from ..firmware.records.types import Calculation, Snapshot, Ticket
from ..firmware.storage.types import Entry
from ..ui import exports, rail_forms, report
from ..ui.types import Cell
from ..ui.words import Words
from .html import Value, page, signatures, table, tag

_GRID_COLUMNS = 12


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
        (f, texts.get(f.name) or f.default) for f in fields if f.applies(context)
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


def _footer(t: Words, checksum: str, recomputed: bool = False) -> list[str]:
    line = (
        f"{NAME} {VERSION} · SHA-256 {checksum} · {t('not_approved')}. "
        + t("print.recomputed") * recomputed
    )
    return [signatures(t), tag("small", line)]


def calculation(t: Words, record: Calculation, checksum: str) -> str:
    name, result = record["method"], records.from_texts(record["result"])
    method = methods.find(name)
    parts = [
        tag("p", t("source." + name)),
        tag("h2", t("result")),
        *_steps(t, method.steps, result),
    ]
    for letter in rail_forms.forms_of(record):
        parts += [
            tag("h2", t("form." + letter)),
            table(t, rail_forms.form(t, letter, record), dense=True),
        ]
    if "points" in result:
        parts += [tag("h2", t("print.points")), _parts(t, method.point_steps, result["points"])]
    if "rows" in result:
        parts += [tag("h2", t("print.rows")), _parts(t, method.row_steps, result["rows"])]
    parts += _inputs(t, method.fields, record["inputs"])
    return page(
        t, t("method." + name), parts + _footer(t, checksum), bool(rail_forms.forms_of(record))
    )


def ticket(t: Words, record: Ticket, found: Evidence, source: Origin) -> str:
    parts: list[str] = [tag("p", source.panel.get("site_name", ""))]
    parts.append(table(t, report.ticket_facts(t, record, source.local), heading=False))
    if "result" in record:
        parts += [
            tag("h2", t("result")),
            *_steps(t, TRANSFER_STEPS, records.from_texts(record["result"])),
        ]
        states = [records.State(line) for line in record["states"]]
        settings = [found.settings_of(state.settings) for state in states]
        stocks = [
            cast("dict[str, Fixed]", state.recompute(s, found.table_of(s["table"])))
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
        rows = [
            [exports.heading(t, n), *(Value(t.number(n, stock.get(n))) for stock in stocks)]
            for n in names
        ]
        rows.append([t("quality"), *(report.recorded_quality(t, state) for state in states)])
        rows.append([t("table"), *(Value(s["table"]) for s in settings)])
        parts += [tag("h2", t("states")), table(t, [["", t("before"), t("after")], *rows])]
    return page(t, t("ticket", count=record["n"]), parts + _footer(t, source.checksum, True))


def shift(
    t: Words,
    ends: tuple[Snapshot, Snapshot],
    during: dict[str, list[Entry]],
    found: Evidence,
    source: Origin,
) -> str:
    def name_of(checksum: str) -> str:
        return str(found.settings_of(checksum)["name"])

    first, last = ({s.tank: s for s in map(records.State, end["states"])} for end in ends)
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
    span = " — ".join(t.time(source.local(end["time"])) for end in ends)
    parts = [
        tag("p", f"{source.panel.get('site_name', '')} {span}"),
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
    return page(t, t("print.shift"), [*parts, *_footer(t, source.checksum, True)], landscape=True)


def grid(t: Words, title: str, rows: list[list[Cell]]) -> str:
    """A wide table, cut into blocks that fit a page, each with the first column."""
    starts = range(1, len(rows[0]), _GRID_COLUMNS)
    blocks = [[row[:1] + row[start : start + _GRID_COLUMNS] for row in rows] for start in starts]
    return page(
        t, title, [tag("div", table(t, block), 'style="margin-bottom: 6mm"') for block in blocks]
    )
