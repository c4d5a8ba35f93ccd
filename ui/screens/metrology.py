"""For the metrologist: identity, verification against the reference set, and the test mode."""

import asyncio

from ... import calc
from ...calc.cast import cast
from ...calc.fixed import Fixed, from_float, fx, rounded, to_text
from ...calc.forms.fields import Number, parse
from ...firmware import NAME, VERSION, jobs, verification
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import report
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, box
from .samples import quantity_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ...calc.types import Texts
    from ...firmware.verification.types import Case, Comparison, Outcome
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page


_RANGES = {
    "temp_c": ("-200", "300"),
    "pressure_pa": ("0", "1000000"),
    "vapour_pressure_pa": ("-100000", "1000000"),
}


async def identity_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        page.title(t("identity"))
        page.item(f"{NAME} {VERSION}", f"calc {calc.VERSION}", note=t("not_approved"))
        groups = " ".join(panel.checksum[n : n + 8] for n in range(0, 64, 8))
        veto = panel.scanner.veto
        page.item(
            t("code_checksum") + " · " + t("altered" if veto else "intact"),
            note=groups,
            tone="alarm" if veto else "ink",
        )
        if panel.board.image_lacks:
            page.item(t("image_lacks", text=", ".join(panel.board.image_lacks)), tone="warn")
        page.item(t("seal"), t("sealed" if panel.board.sealed() else "unsealed"))
        hindrance = panel.key.hindrance()
        page.item(
            t("panel_id"),
            report.grouped(panel.key.panel_id) or "—",
            note=t.refusal(hindrance) if hindrance else "",
        )
        page.item(t("log.audit"), str(panel.audit.log.count), note=panel.audit.log.head)
        for tank in panel.tanks():
            checksums = t(
                "tank_checksums", text=tank.parameters, other=tank.settings["table"] or "—"
            )
            page.item(tank.settings["name"], note=checksums)
        page.key(t("update"), lambda: screens.update.update_screen(app))
        page.key(t("check_code"), lambda: screens.codes.code_menu(app))

    await app.show(build)


def _figure_note(t: "Words", line: "Comparison") -> str:
    if "tolerance" not in line:
        return report.expected(t, line["name"], line["expected"])
    deviation = line.get("deviation_pct")
    return t(
        "case_line",
        value=t.digits(line["expected"]) + " ± " + t.digits(to_text(fx(line["tolerance"]))),
        array="—" if line["array"] is None else t.digits(f"{line['array']:.7g}"),
        fixed=t.digits(to_text(rounded(fx(line["fixed"]), 6))),
        text="—" if deviation is None else t.digits(to_text(from_float(deviation), 5)),
    )


async def _case(app: "App", index: int) -> None:
    t, case = app.t, await app.work(verification.find(index))
    assert case
    outcome = verification.run(case)

    def build(page: "Page") -> None:
        page.title(report.case_name(t, case, index))
        page.item(
            report.citation(t, outcome["source"]),
            t("passed" if outcome["passed"] else "failed"),
            note=t("basis." + outcome["basis"]),
        )
        if "refusal" in outcome:
            page.text(report.recorded_refusal(t, outcome["refusal"]))
        for line in outcome["figures"]:
            note = _figure_note(t, line)
            if "printed" in line:
                note += "\n" + report.erratum(t, line)
            label = ("✓ " if line["passed"] else "× ") + t.label(line["name"].rsplit(".", 1)[-1])
            page.item(label, note=note, tone="ink" if line["passed"] else "alarm")

    await app.show(build)


async def verification_screen(app: "App") -> None:
    t, total = app.t, verification.count()
    outcomes: list[tuple[str, bool]] = []
    worst = [0.0]

    def note(outcome: "Outcome") -> None:
        outcomes.append(
            (report.case_name(t, cast("Case", outcome), len(outcomes)), outcome["passed"])
        )
        worst[0] = max([worst[0]] + [line["paths_pct"] or 0 for line in outcome["figures"]])

    def progress(page: "Page") -> None:
        page.title(t("verification"))
        track = box(page.body, 3 * GAP, 120, page.width - 4 * GAP, 32, "card", 6)
        bar, count = (
            box(track, 0, 0, 0, 32, "main", 6),
            Label(page.body, 3 * GAP, 76, 300, font="big"),
        )

        def update() -> None:
            bar.set_width((page.width - 4 * GAP) * len(outcomes) // total)
            count.set(f"{len(outcomes)} / {total}")
            if task.done():
                page.finish(True)

        page.live(update)
        page.key(t("cancel"), page.finish)

    task = asyncio.create_task(jobs.run(verification.run_all(note, is_brief=True), app.panel.clock))
    try:
        if not await app.show(progress):
            return
        await task
    finally:
        task.cancel()
    order = sorted(range(total), key=lambda index: (outcomes[index][1], index))  # failures first
    failed = sum(not passed for _, passed in outcomes)

    def add(page: "Page", index: int) -> None:
        name, passed = outcomes[index]
        page.item(
            name,
            t("passed" if passed else "failed"),
            lambda: _case(app, index),
            tone="ink" if passed else "alarm",
        )

    def summary(page: "Page") -> None:
        page.title(t("verification"))
        note = (
            t("worst_between_paths", text=t.decimal(f"{worst[0]:.5f}"))
            if worst[0]
            else t("check.unchecked")
        )
        page.item(
            t("verified", count=total - failed, high=failed),
            note=note,
            tone="alarm" if failed else "ink",
        )
        page.more(total, lambda rank: add(page, order[rank]))

    await app.show(summary)


async def test_mode(app: "App", show_tank: "Callable[[App, int], Awaitable[None]]") -> None:
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("metrologist"))
    options = [(tank.number, tank.settings["name"]) for tank in panel.tanks()]
    number = await dialogs.choose(app, t("test_mode"), options, intro=t("test_mode_intro"))
    if number is None:
        return
    tank = panel.tank(number)
    raw = {name: tank.gauges.raw(name)[0] for name in tank.gauges.names}
    names = {name: name + "_" + quantity_of(name).rsplit("_", 1)[1] for name in raw}
    fields = [
        Number(names[n], *_RANGES.get(quantity_of(n), ("0", "50000"))) for n in tank.gauges.names
    ]

    async def start(texts: "Texts") -> None:
        typed = cast("dict[str, Fixed]", parse(fields, texts))
        await panel.trials.start(number, {name: typed[names[name]] for name in raw})
        await show_tank(app, number)

    def end() -> None:
        panel.trials.end()
        form.close(True)

    texts = {
        names[name]: to_text(rounded(value, 2)) for name, value in raw.items() if value is not None
    }
    form = Form(app, lambda: t("test_mode"), fields, texts)
    form.warn_unsaved = False
    form.keys.append(("end_test", end))
    await form.run("apply", start, stay=True)
