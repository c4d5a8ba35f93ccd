"""The alarms that stand, and their acknowledgement."""

from .. import screens
from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.alarms import Alarm
    from ..app import App
    from ..toolkit.page import Page
    from ..types import Action


async def alarm_list(app: "App") -> None:
    t, panel = app.t, app.panel

    def state() -> "list[tuple[Alarm, bool, bool]]":
        return [(alarm, alarm.active, alarm.acknowledged) for alarm in panel.alarms.listed()]

    async def show_storage() -> None:
        await screens.storage.storage_screen(app)

    async def show_overfill(number: int) -> None:
        await screens.overfill.overfill_screen(app, number)

    def build(page: "Page") -> None:
        page.title(t("alarms"))
        page.rebuild_when(lambda: (state(), panel.proof))
        if panel.scanner.trials:
            page.item(t("quality.test"), t("end_test"), panel.trials.end, tone="warn")
        if test := panel.proof:
            label = test.tank.settings["name"] + ": " + t("proof_test")
            page.item(label, t("under_way"), bind(screens.overfill.running, app, test), tone="warn")
        for alarm, active, acknowledged in state():
            name = panel.tank(alarm.tank).settings["name"] if alarm.tank else ""
            status = t(
                "alarm_acknowledged" if acknowledged else "alarm_new" if active else "alarm_gone"
            )
            note = app.when(alarm.since, True)
            if report.doubts_in([alarm.kind]):
                note += "\n" + t("unmet." + alarm.kind)
            more: Action | None = None
            if alarm.kind == "storage":
                problems = [report.problem(t, *problem) for problem in panel.storage.problems()]
                note = "\n".join([note] + problems[:4] + ["…"] * (len(problems) > 4))
                more = show_storage
            elif alarm.kind in ("overfill_plan", "fast_inflow", "proof_due"):
                more = bind(show_overfill, alarm.tank)
            elif alarm.kind == "clock":
                note += "\n" + t("clock_advice")
            tone = "warn" if acknowledged else "alarm"
            page.item(report.alarm_name(t, alarm.kind, name), status, more, note, tone)
        if not state():
            page.text(t("no_alarms"), "dim")
        page.key(t("history"), lambda: screens.journal.browse(app, "alarms"))
        if any(not acknowledged for _, _, acknowledged in state()):
            page.key(
                t("acknowledge"), lambda: app.permitted(panel.annunciator.acknowledge), main=True
            )

    await app.show(build)
