"""A tank's plan against an overfill, and the guided proof test of its high-high alarm."""

from ...calc.cast import cast
from ...calc.fixed import ONE
from ...firmware.overfill.proof import WITNESS, ProofTest
from .. import screens
from ..prompts.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


def _seconds(app: "App", time_ms: int | None) -> str:
    return app.t.with_unit(
        "time_s", app.t.rough(None if time_ms is None else time_ms * ONE // 1000, 1)
    )


def _instruction(test: ProofTest) -> str:
    if test.stage == "level":
        return "proof_rising" if test.released_ms is None else "proof_watch"
    return "proof_" + test.stage if test.is_ready else "proof_resetting"


async def running(app: "App", test: ProofTest) -> None:
    """Going back leaves it running, under the banner, until it ends by itself."""
    t = app.t

    async def answer(stopped: bool) -> None:
        test.witness(stopped)
        await app.permitted(test.conclude)

    def build(page: "Page") -> None:
        page.title(test.tank.settings["name"] + ": " + t("proof_test"))
        page.rebuild_when(lambda: (test.released_ms, test.verdict, test.stage, test.is_ready))
        if test.verdict:
            tone = "ink" if test.verdict in ("passed", "abandoned") else "alarm"
            page.text(t.choice("proof_verdict", test.verdict), tone)
        else:
            page.text(t(_instruction(test), count=test.relay), "warn")
            if test.stage == "level":
                page.item(t("simulated_level"), lambda: t.quantity("level_mm", test.level_mm))
            page.item(t("ends_in"), lambda: t.with_unit("time_s", str(test.left_s())))
        page.item(t("released_s"), _seconds(app, test.released_ms))
        page.item(t("stopped_s"), _seconds(app, test.stopped_ms))
        if test.verdict:
            if test.verdict != "abandoned":
                page.item(t("proof_due"), app.date(test.tank.upkeep["proof_due"] or 0))
            page.key(t("done"), page.finish, main=True)
            return
        page.key(t("abandon"), lambda: app.permitted(test.abandon))
        if test.stage == "switch":
            page.key(t("switch_is_dead"), lambda: app.permitted(test.conclude))
        elif test.stage == "level" and test.released_ms is not None:
            page.key(t("pump_runs_on"), lambda: answer(False))
            page.key(t("pump_stopped"), lambda: answer(True), main=True)

    await app.show(build)


async def _begin(app: "App", number: int) -> None:
    panel = app.panel
    who = cast("str", await app.permitted(lambda: panel.access.require("installer")))
    texts: Texts = {WITNESS.name: who.partition(":")[2]}

    def start(texts: "Texts") -> None:
        ProofTest(panel, number, texts.get(WITNESS.name, ""))

    form = Form(app, lambda: app.t("proof_test"), [WITNESS], texts)
    form.intro, form.warn_unsaved = "proof_intro", False
    if await form.run("start", start) and panel.proof:
        await running(app, panel.proof)


async def overfill_screen(app: "App", number: int) -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        tank, last = panel.tank(number), panel.settings.upkeep(number)
        page.title(tank.settings["name"] + ": " + t("group.overfill"))
        plan = tank.overfill.plan
        if not plan:
            page.text(t("plan_intro"), "dim")
        elif plan.refusal:
            page.text(t.refusal(plan.refusal), "alarm")
        elif not plan.is_kept:
            page.text(t("plan_not_kept"), "alarm")
        tone = "alarm" if plan and not plan.is_kept else "ink"
        page.item(t("highest_high_high"), t.quantity("level_mm", plan.highest_mm if plan else None))
        page.item(
            t("high_high_mm"), t.quantity("level_mm", tank.settings["high_high_mm"]), tone=tone
        )
        if last["proof_tested"]:
            verdict = t.choice("proof_verdict", last["proof_verdict"] or "")
            note = f"{verdict}. {t('proof_witness')}: {last['proof_witness']}"
            page.item(t("proof_tested"), app.when(last["proof_tested"]), note=note)
            is_due = panel.alarms.is_active(number, "proof_due")
            page.item(
                t("proof_due"),
                app.date(tank.upkeep["proof_due"] or 0),
                tone="warn" if is_due else "ink",
            )
        else:
            page.text(t("never_proof_tested"), "dim")
        page.key(t("plan"), lambda: screens.tank_settings.edit_group(app, number, "overfill"))
        if (test := panel.proof) and test.tank is tank:
            page.key(t("proof_test"), lambda: running(app, test), main=True)
        else:
            page.key(t("proof_test"), lambda: _begin(app, number), main=True)

    await app.show(build)
