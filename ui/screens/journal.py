"""Reading and exporting the journal and the audit trail."""

from ...calc.hints import Any, Texts
from ...calc.methods.gauging import TRANSFER_STEPS
from ...calc.methods.tank import STEPS
from ...firmware import evidence, records
from .. import dialogs, exports, report, theme
from . import calculations, results

_WINDOW = 8  # records read at a time


async def _state(app: Any, title: str, state: records.State) -> None:
    """A stored state, computed afresh from its own inputs."""
    settings = app.panel.blobs.get_settings(state.settings)
    table = await app.work(app.panel.blobs.get_table(settings["table"]))
    await results.working(app, title, STEPS, state.recompute(settings, table))


def _add_state(page: Any, title: str, line: str) -> None:
    app, t, state = page.app, page.app.t, records.State(line)
    level = (
        t.quantity("level_mm", state.value("level_mm"))
        + " · "
        + t.quantity("temp_c", state.value("temp_c"))
    )
    show = (lambda: _state(app, title, state)) if "gross_kg" in state.figures else None
    tone = "ink" if state.quality == "good" else theme.tone_of(state.quality)
    page.item(
        title,
        t.quantity("gross_kg", state.value("gross_kg")),
        show,
        level + " · " + t("quality." + state.quality),
        tone,
    )


async def ticket_screen(app: Any, ticket: Texts) -> None:
    t, result = app.t, records.from_texts(ticket.get("result", {}))

    def build(page: Any) -> None:
        page.title(t("ticket", count=ticket["n"]) + " · " + ticket["name"])
        results.add_steps(page, TRANSFER_STEPS, result, headlines_only=True)
        results.add_remarks(page, result)
        for label, value in report.ticket_facts(t, ticket, app.panel.local_time)[1:]:
            page.item(label, value)
        page.item(t("settled_min"), t("settled_of", count=ticket["settled_min"]))
        for key, line in zip(("before", "after"), ticket["states"]):
            _add_state(page, t(key), line)
        if result:
            page.key(
                t("working_steps"),
                lambda: results.working(app, t("working_steps"), TRANSFER_STEPS, result),
            )

    await app.show(build)


async def _snapshot(app: Any, snapshot: Texts) -> None:
    names = app.panel.blobs.tank_names()

    def build(page: Any) -> None:
        page.title(app.when(snapshot["time"]))
        for line in snapshot["states"]:
            _add_state(page, names(records.State(line).settings), line)

    await app.show(build)


async def _audit_entry(app: Any, entry: Texts) -> None:
    def add(page: Any, change: list[Any]) -> None:
        what, old, new = report.change(app.t, change, app.panel.local_time)
        page.item(what, note=f"{old[:400]}  →  {new[:400]}")

    def build(page: Any) -> None:
        page.title(f"№ {entry['n']} · " + app.t("event." + entry["event"]))
        page.item(app.when(entry["time"], True), app.t.choice("role", entry["who"]))
        page.more(len(entry["changes"]), lambda index: add(page, entry["changes"][index]))

    await app.show(build)


def _add_record(page: Any, kind: str, record: Texts) -> None:
    app, t = page.app, page.app.t
    note = f"№ {record['n']} · " + app.when(record["time"], True)
    if kind == "tickets":
        result = records.from_texts(record.get("result", {}))
        label = record["name"] + " · " + t.choice("kind", record["kind"])
        mass = t.quantity("gross_kg", result["gross_kg"]) if result else t("void")
        doubtful = not result or result["conditions"] or result["verdict"] == "exceeded"
        page.item(
            label,
            "! " + mass if doubtful else mass,
            lambda: ticket_screen(app, record),
            note,
            "warn" if doubtful else "ink",
        )
    elif kind == "snapshots":
        page.item(
            t("shift_snapshot" if record["shift"] else "hourly_snapshot"),
            "",
            lambda: _snapshot(app, record),
            note,
        )
    elif kind == "alarms":
        page.item(
            report.alarm_name(t, record["alarm"], record["name"]),
            t("event." + record["event"]),
            None,
            note,
        )
    elif kind == "calculations":
        page.item(
            t("method." + record["method"]),
            "",
            lambda: calculations.result_screen(app, record),
            note,
        )
    else:
        label, changes = t("event." + record["event"]), record["changes"]
        if changes:
            label += ": " + report.change(t, changes[0], app.panel.local_time)[0]
        page.item(
            label + f" (+{len(changes) - 1})" * (len(changes) > 1),
            t.choice("role", record["who"]),
            lambda: _audit_entry(app, record),
            note,
        )


async def _export(app: Any, kind: str) -> None:
    """A CSV file for people, and a .tpx file from which a PC recomputes every figure."""
    t, panel = app.t, app.panel
    rows = exports.table(
        t, kind, app.panel.log(kind).records(), panel.local_time, panel.blobs.tank_names()
    )
    names = [
        await app.work(evidence.write(panel.board.media(), kind + ".csv", exports.csv(t, rows))),
        await app.work(
            evidence.write(panel.board.media(), kind + ".tpx", evidence.export(panel, [kind]))
        ),
    ]
    await dialogs.message(app, t("done"), t("written", file=", ".join(names)))


async def browse(app: Any, kind: str) -> None:
    t, log = app.t, app.panel.log(kind)
    window: dict[int, Texts | None] = {}

    def add(page: Any, number: int) -> None:
        if number not in window:
            window.clear()
            window.update(dict.fromkeys(range(number - _WINDOW + 1, number + 1)))
            window.update({record["n"]: record for record in log.before(number + 1, _WINDOW)})
        record = window[number]
        if record:
            _add_record(page, kind, record)
        else:
            page.item(t("record_damaged", count=number), tone="alarm")

    async def check() -> None:
        await dialogs.message(app, t("done"), t("chain_intact", count=await app.work(log.verify())))

    def build(page: Any) -> None:
        page.title(t("log." + kind))
        newest = log.count
        page.more(newest - log.first() + 1, lambda index: add(page, newest - index))
        if newest:
            page.key(t("check_chain"), check)
            page.key(t("export"), lambda: _export(app, kind))
        else:
            page.text(t("no_records"), "dim")

    await app.show(build)


async def journal_menu(app: Any) -> None:
    def build(page: Any) -> None:
        page.title(app.t("journal"))
        for kind in exports.KINDS:
            log = app.panel.log(kind)
            page.item(
                app.t("log." + kind),
                str(log.count - log.first() + 1),
                lambda kind=kind: browse(app, kind),
            )

    await app.show(build)
