"""Reading and exporting the journal and the audit trail."""

from ...calc import rules  # noqa: F401  # or its import would nest
from ...calc.cast import cast
from ...calc.refusal import Refusal
from ...firmware import jobs, records
from ...firmware.calendar import in_zone_of
from ...firmware.exports import media
from ...firmware.exports.exporting import Export
from ...firmware.storage.findings import span_name
from ...firmware.storage.log import Gap
from ...firmware.storage.shapes import wellformed
from .. import screens
from ..prompts import dialogs
from ..text import alarms, exports, report
from ..toolkit.bind import bind
from . import states

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...firmware.alarms.types import AlarmEvent
    from ...firmware.records.types import (
        AuditEntry,
        Calculation,
        Change,
        Handover,
        Snapshot,
        Ticket,
    )
    from ...firmware.storage.types import Entry
    from ..app import App
    from ..toolkit.page import Page


_WINDOW = 8  # records read at a time


async def ticket_screen(app: "App", ticket: "Ticket") -> None:
    """A released name."""
    await screens.ticket.ticket_screen(app, ticket)


async def _snapshot(app: "App", snapshot: "Snapshot") -> None:
    names = app.panel.blobs.tank_names()

    def build(page: "Page") -> None:
        page.title(report.when(app.t, snapshot, app.panel.record_time))
        for line in snapshot["states"]:
            states.add_state(page, names(records.State(line).settings), line, snapshot)

    await app.show(build)


async def _audit_entry(app: "App", entry: "AuditEntry") -> None:
    def add(page: "Page", change: "Change") -> None:
        what, old, new = report.change(app.t, change, in_zone_of(entry, app.panel.record_time))
        page.item(what, note=f"{old[:400]}  →  {new[:400]}" * bool(old or new))

    def build(page: "Page") -> None:
        page.title(f"№ {entry['n']} · " + app.t("event." + entry["event"]))
        page.item(
            report.when(app.t, entry, app.panel.record_time, True),
            app.t.choice("role", entry["who"]),
        )
        page.more(len(entry["changes"]), lambda index: add(page, entry["changes"][index]))

    await app.show(build)


def _add_audit_entry(page: "Page", entry: "AuditEntry", note: str) -> None:
    app, t = page.app, page.app.t
    label, changes = t("event." + entry["event"]), entry["changes"]
    if changes:
        label += ": " + report.change(t, changes[0], app.panel.record_time)[0]
    label += f" (+{len(changes) - 1})" * (len(changes) > 1)
    page.item(label, t.choice("role", entry["who"]), bind(_audit_entry, app, entry), note)


def _add_record(page: "Page", kind: str, record: "Entry") -> None:
    app, t = page.app, page.app.t
    note = f"№ {record['n']} · " + report.when(t, record, app.panel.record_time, True)
    if kind == "tickets":
        jobs.finish(app.panel.journal.ticket_index().cover(record["n"]))
        screens.tickets.add_ticket(page, record)
    elif kind == "handovers":
        handover = cast("Handover", record)
        label = handover["outgoing"]["person"] + " → " + handover["incoming"]["person"]
        page.item(label, "", lambda: screens.handover.record_screen(app, handover), note)
    elif kind == "inventories":
        label = t("act.inventory")
        page.item(label, "", lambda: screens.inventory.act_screen(app, record["n"]), note)
    elif kind == "snapshots":
        snapshot = cast("Snapshot", record)
        label = t("shift_snapshot" if snapshot["shift"] else "hourly_snapshot")
        page.item(label, "", bind(_snapshot, app, snapshot), note)
    elif kind == "alarms":
        event = cast("AlarmEvent", record)
        label = (event["name"] + ": ") * bool(event["name"]) + report.event_name(t, event)
        note += "\n" + alarms.figures(t, event["figures"]) if "figures" in event else ""
        page.item(label, t("event." + event["event"]), None, note)
    elif kind == "calculations":
        saved = cast("Calculation", record)
        label = t("method." + saved["method"])
        label += ": " + saved["inputs"]["table"] if "due" in saved else ""
        page.item(label, "", lambda: screens.calculations.result_screen(app, saved), note)
    else:
        _add_audit_entry(page, cast("AuditEntry", record), note)


async def _export(app: "App", kind: str) -> None:
    """A CSV file for people, and a .tpx file from which a PC recomputes every figure."""
    t, panel = app.t, app.panel
    sheet, export = exports.Sheet(t, panel, kind, app.delimiter()), Export(panel, [kind])
    names = [
        await app.work(media.write(panel.board.media(), kind + ".csv", sheet.chunks(), sheet)),
        await app.work(media.write(panel.board.media(), kind + ".tpx", export.chunks(), export)),
    ]
    export.note_delivered()
    missing = export.missing + [name for name in sheet.missing if name not in export.missing]
    if export.unsigned:
        code = t("unsigned") + ". " + t.refusal(export.unsigned)
    else:
        code = t("export_code") + ": " + report.grouped(export.code)
    told = [report.problem(t, "lost", name) for name in missing]
    title = t("done_in_part" if missing else "done")
    await dialogs.message(app, title, t("written", file=", ".join(names)), *(told + [code]))


def _gaps(app: "App", kind: str) -> "Job[list[str]]":
    """In words. With none, the links are followed too."""
    gaps, log = [], app.panel.log(kind)
    for _, found in log.walk():
        if isinstance(found, Gap):
            gaps.append(report.problem(app.t, "lost", span_name(kind, found.first, found.last)))
        yield None
    if not gaps and log.damaged:
        yield from log.verify()
    return gaps


async def browse(app: "App", kind: str) -> None:
    t, log = app.t, app.panel.log(kind)
    window: dict[int, Entry | None] = {}

    def add(page: "Page", number: int) -> None:
        if number not in window:
            window.clear()
            window.update(dict.fromkeys(range(number - _WINDOW + 1, number + 1)))
            window.update({record["n"]: record for record in log.before(number + 1, _WINDOW)})
        record = window[number]
        try:
            with wellformed:
                if record:
                    return _add_record(page, kind, record)
        except Refusal:
            pass
        return page.item(t("record_damaged", count=number), tone="alarm")

    async def check() -> None:
        gaps = await app.work(_gaps(app, kind))
        await dialogs.message(
            app, t("log." + kind), *(gaps or [t("chain_intact", count=log.count)])
        )

    def build(page: "Page") -> None:
        page.title(t("log." + kind))
        newest = log.count
        page.more(newest - log.first() + 1, lambda index: add(page, newest - index))
        if newest:
            if kind == "tickets":
                page.key(t("filter"), lambda: screens.tickets.filter_screen(app))
            page.key(t("check_chain"), check)
            page.key(t("export"), lambda: _export(app, kind))
        else:
            page.text(t("no_records"), "dim")

    await app.show(build)


async def journal_menu(app: "App") -> None:
    def build(page: "Page") -> None:
        page.title(app.t("journal"))
        for kind in exports.KINDS:
            log = app.panel.log(kind)
            page.item(
                app.t("log." + kind),
                str(log.count - log.first() + 1),
                bind(browse, app, kind),
            )
        page.key(app.t("check_code"), lambda: screens.codes.code_menu(app))
        page.key(app.t("storage"), lambda: screens.storage.storage_screen(app))

    await app.show(build)
