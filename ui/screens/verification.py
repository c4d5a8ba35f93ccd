"""Verification on the panel: the reference set, and a metrologist's own cases."""

import asyncio

from ...calc.cast import cast
from ...calc.fixed import from_float, fx, rounded, to_text
from ...firmware import jobs, verification
from ...firmware.exports import media
from ...firmware.verification import reference, results_file
from ..prompts import dialogs
from ..prompts.forms import read_list
from ..text import report
from ..text.words import Names
from ..toolkit.bind import bind
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.types import Opener
    from ...firmware.verification.types import Case, Comparison, Outcome
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page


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


async def _case(app: "App", index: int, own: "Case | None") -> None:
    t, case = app.t, own or await app.work(verification.find(index))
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


class _Tally:
    """Each case's name and whether it passed, and the worst difference between the two paths."""

    def __init__(self, t: "Words") -> None:
        self._t = t
        self.outcomes: list[tuple[str, bool]] = []
        self.worst_pct = 0.0

    def note(self, outcome: "Outcome") -> None:
        name = report.case_name(self._t, cast("Case", outcome), len(self.outcomes))
        self.outcomes.append((name, outcome["passed"]))
        deviations = [line["paths_pct"] or 0 for line in outcome["figures"]]
        self.worst_pct = max([self.worst_pct] + deviations)


async def _read_own_cases(app: "App") -> "list[Case]":
    """The tables and lists that they name lie in the same folder."""
    from ...firmware.verification import own_cases

    open_file, path = await dialogs.choose_path(app)
    folder, slash, source = path.rpartition("/")
    opener, names = bind(open_file, path), Names()

    def beside(name: str) -> "Opener":
        return bind(open_file, folder + slash + name)

    return await read_list(
        app, lambda *marks: own_cases.read(source, opener, beside, names, *marks)
    )


async def _run_reference_set(app: "App", tally: _Tally) -> bool:
    """False if it was cancelled."""
    t, total, outcomes = app.t, verification.count(), tally.outcomes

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

    job = verification.run_all(tally.note, is_brief=True)
    task = asyncio.create_task(jobs.run(job, app.panel.clock))
    try:
        if not await app.show(progress):
            return False
        await task
    finally:
        task.cancel()
    return True


async def verification_screen(app: "App") -> None:
    t, panel, tally = app.t, app.panel, _Tally(app.t)
    if not await _run_reference_set(app, tally):
        return
    outcomes, own_from = tally.outcomes, len(tally.outcomes)
    own: list[Case] = []

    async def run_own() -> None:
        cases = await _read_own_cases(app)
        for outcome in await app.work(reference.run_each(cases)):
            tally.note(outcome)
        own.extend(cases)

    async def export() -> None:
        writer = results_file.Writer(panel.checksum, panel.key.panel_id, own)
        job = media.write(panel.board.media(), results_file.NAME, writer.chunks(), writer)
        name = await app.work(job)
        await dialogs.message(app, t("done"), t("written", file=name), t("verification_written"))

    def add(page: "Page", index: int) -> None:
        name, passed = outcomes[index]
        show = bind(_case, app, index, own[index - own_from] if index >= own_from else None)
        page.item(
            name, t("passed" if passed else "failed"), show, tone="ink" if passed else "alarm"
        )

    def summary(page: "Page") -> None:
        """Failures come first, and then the metrologist's own."""
        order = list(range(own_from, len(outcomes))) + list(range(own_from))
        order = [n for n in order if not outcomes[n][1]] + [n for n in order if outcomes[n][1]]
        failed, worst = sum(not passed for _, passed in outcomes), f"{tally.worst_pct:.5f}"
        page.title(t("verification"))
        page.item(
            t("verified", count=len(order) - failed, high=failed),
            note=t("worst_between_paths", text=t.decimal(worst))
            if tally.worst_pct
            else t("check.unchecked"),
            tone="alarm" if failed else "ink",
        )
        page.more(len(order), lambda rank: add(page, order[rank]))
        page.key(t("own_cases"), run_own)
        page.key(t("export"), export)

    await app.show(summary)
