"""The alarms that stand, and their acknowledgement."""

from ...calc.hints import Any
from .. import report
from . import journal


async def alarm_list(app: Any) -> None:
    t, panel = app.t, app.panel

    def state() -> list[Any]:
        return [(alarm, alarm.active, alarm.acknowledged) for alarm in panel.alarms.listed()]

    def build(page: Any) -> None:
        page.title(t("alarms"))
        page.rebuild_when(state)
        if panel.scanner.trials:
            page.item(t("quality.test"), t("end_test"), panel.actions.end_tests, tone="warn")
        for alarm, active, acknowledged in state():
            name = panel.tank(alarm.tank).settings["name"] if alarm.tank else ""
            status = t(
                "alarm_acknowledged" if acknowledged else "alarm_new" if active else "alarm_gone"
            )
            note = app.when(alarm.since, True)
            if alarm.kind == "storage":
                problems = [
                    t("storage." + code, file=name) for code, name in panel.storage_problems()
                ]
                note = "\n".join([note] + problems[:4])
            tone = "warn" if acknowledged else "alarm"
            page.item(report.alarm_name(t, alarm.kind, name), status, None, note, tone)
        if not state():
            page.text(t("no_alarms"), "dim")
        page.key(t("history"), lambda: journal.browse(app, "alarms"))
        if any(not acknowledged for _, _, acknowledged in state()):
            page.key(t("acknowledge"), lambda: app.permitted(panel.actions.acknowledge), main=True)

    await app.show(build)
