"""The alarms that stand, a line for each cause, and the page of one line."""

from .. import screens
from ..text import alarms as words
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.alarms import Alarm
    from ...firmware.alarms.lines import Line
    from ..app import App
    from ..toolkit.page import Page


_OF_OVERFILL = ("overfill_plan", "fast_inflow", "proof_due")
_MOST_PROBLEMS = 4


def _state(alarms: "list[Alarm]") -> "list[tuple[Alarm, bool, bool]]":
    return [(alarm, alarm.active, alarm.acknowledged) for alarm in alarms]


def _causes(app: "App", alarm: "Alarm") -> list[str]:
    """Which file, module or witness an alarm is about."""
    t, panel = app.t, app.panel
    if alarm.kind == "storage":
        found = [report.problem(t, *problem) for problem in panel.storage.problems()]
        return found[:_MOST_PROBLEMS] + ["…"] * (len(found) > _MOST_PROBLEMS)
    if alarm.kind == "module":
        return panel.alarms.relays.faults()
    if alarm.kind == "witness":
        return [t.choice("witness", kind) for kind in panel.tank(alarm.tank).live.failed_witnesses]
    return []


def _add_way_to_mend(page: "Page", alarm: "Alarm") -> None:
    app, t, number = page.app, page.app.t, alarm.tank
    if alarm.kind == "storage":
        page.key(t("particulars"), lambda: screens.storage.storage_screen(app))
    elif alarm.kind == "module":
        page.key(t("modules"), lambda: screens.modules.module_list(app))
    elif alarm.kind in _OF_OVERFILL:
        page.key(t("group.overfill"), lambda: screens.overfill.overfill_screen(app, number))
    elif number:
        page.key(t("section.tank"), lambda: screens.tank.tank_screen(app, number))


async def _line_screen(app: "App", alarms: "list[Alarm]", consequences: "list[Alarm]") -> None:
    """What to do, and each alarm of the line with its value and its limit."""
    t, panel, first, every = app.t, app.panel, alarms[0], alarms + consequences

    async def acknowledge(page: "Page") -> None:
        await app.permitted(lambda: panel.annunciator.acknowledge(every))
        page.finish()

    async def shelve(page: "Page") -> None:
        if await screens.suspensions.shelve(app, every):
            page.finish()

    def build(page: "Page") -> None:
        if any(alarm.tank and alarm.tank not in panel.scanner.tanks for alarm in every):
            page.finish()
            return
        page.title(t("alarm." + first.kind))
        page.rebuild_when(lambda: _state(every))
        page.text(words.advice(t, first.kind))
        for alarm in alarms:
            own = [each for each in consequences if each.tank == alarm.tank]
            notes = [app.when(alarm.since, True), words.figures(t, alarm.figures)]
            page.item(
                words.owner(t, panel, alarm.tank),
                words.status(t, alarm.active, alarm.acknowledged),
                bind(_line_screen, app, [alarm], own) if len(alarms) > 1 else None,
                "\n".join([note for note in notes + _causes(app, alarm) if note]),
                "warn" if alarm.acknowledged else "alarm",
            )
        if consequences:
            page.text(words.consequences(t, consequences), "dim")
        if len(alarms) == 1:
            _add_way_to_mend(page, first)
        page.key(t("shelve"), lambda: shelve(page))
        if not all(alarm.acknowledged for alarm in every):
            page.key(t("acknowledge"), lambda: acknowledge(page), main=True)

    await app.show(build)


def _add_line(page: "Page", line: "Line") -> None:
    app, t, first = page.app, page.app.t, line.alarms[0]
    notes = [t(f"priority.{line.priority}") + " · " + app.when(first.since, True)]
    if len(line.alarms) == 1:
        notes += [words.figures(t, first.figures)] + _causes(app, first)
    else:
        names = [words.owner(t, app.panel, alarm.tank) for alarm in line.alarms]
        notes.append(report.shortened(", ".join(names), 100))
    notes.append(words.consequences(t, line.consequences))
    page.item(
        words.line_name(t, app.panel, line),
        words.status(t, line.active, line.acknowledged),
        bind(_line_screen, app, line.alarms, line.consequences),
        "\n".join([note for note in notes if note]),
        "warn" if line.acknowledged else "alarm",
    )


async def alarm_list(app: "App") -> None:
    """Its Acknowledge key is for the top line alone, so that each is read before it is accepted."""
    t, panel, alarms = app.t, app.panel, app.panel.alarms

    def is_sounding() -> bool:
        return bool(alarms.relays.horn) and alarms.is_sounding()

    def build(page: "Page") -> None:
        page.title(t("alarms"))
        page.rebuild_when(lambda: (alarms.lines(), panel.proof, is_sounding(), panel.shelves.all))
        if panel.scanner.trials:
            page.item(t("quality.test"), t("end_test"), panel.trials.end, tone="warn")
        if test := panel.proof:
            label = test.tank.settings["name"] + ": " + t("proof_test")
            page.item(label, t("under_way"), bind(screens.overfill.running, app, test), tone="warn")
        lines = alarms.lines()
        for line in lines:
            _add_line(page, line)
        if not lines:
            page.text(t("no_alarms"), "dim")
        if alarms.shelved or alarms.routing.out_of_service:
            screens.suspensions.add_all(page)
        page.key(t("history"), lambda: screens.journal.browse(app, "alarms"))
        page.key(t("alarm_review"), lambda: screens.alarm_review.review_screen(app))
        if is_sounding():
            page.key(t("silence"), alarms.silence)
        if lines and not lines[0].acknowledged:
            acknowledge = bind(
                panel.annunciator.acknowledge, lines[0].alarms + lines[0].consequences
            )
            page.key(t("acknowledge"), bind(app.permitted, acknowledge), main=True)

    await app.show(build)
