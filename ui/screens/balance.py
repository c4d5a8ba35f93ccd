"""The balance of a shift, a day, a month or any span: by tank, by product, and day by day."""

from ...calc.cast import cast
from ...calc.fixed import ONE
from ...calc.forms.fields import parse
from ...calc.refusal import Refusal
from ...firmware.balance import journal
from ...firmware.balance.objects import has_figures
from ...firmware.calendar import from_typed, to_calendar
from ...firmware.exports import media
from ...firmware.exports.exporting import Export
from .. import screens
from ..graphics import time_axis
from ..graphics.chart import Chart, round_ticks
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import balance as words
from ..text import exports
from ..toolkit.bind import bind
from ..toolkit.theme import GAP, HEADER
from .first_start import CLOCK

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...firmware.balance.types import Balance, Line, Point
    from ..app import App
    from ..toolkit.page import Page
    from ..toolkit.stage import Finger
    from ..types import Cell


_TONES = {"balanced": "ink", "loss": "alarm"}  # the others are "warn"


def _tone_of(line: "Line") -> str:
    is_partial = any(code in line["remarks"] for code in ("span_shortened", "days_lacking"))
    tone = _TONES.get(line["finding"], "warn")
    return "warn" if is_partial and tone == "ink" else tone


async def _run(app: "App", line: "Line", start: int) -> None:
    """The line is what is unaccounted for so far, between the two sides of its bound."""
    t = app.t
    opening: Point = {"n": 0, "time": start, "unaccounted_kg": 0, "bound_kg": 0}
    points = [opening] + line["run"]
    end = max(start + 1, points[-1]["time"])

    def sampled(name: str) -> list[int]:
        """Evenly in time, since the last day may be short."""
        figures, found, at = [cast("dict[str, int]", p)[name] // ONE for p in points], [], 0
        for step in range(91):
            time = start + (end - start) * step // 90
            while at < len(points) - 2 and points[at + 1]["time"] < time:
                at += 1
            length = max(1, points[at + 1]["time"] - points[at]["time"])
            rise = (figures[at + 1] - figures[at]) * min(length, time - points[at]["time"])
            found.append(figures[at] + rise // length)
        return found

    def build(page: "Page") -> None:
        page.title(words.name_of(t, line) + ": " + t("by_day"))
        values, bounds = sampled("unaccounted_kg"), sampled("bound_kg")
        lows = [-bound for bound in bounds]
        ticks = round_ticks(min(values + lows), max(values + bounds))
        area = (GAP, GAP, page.width, page.height)
        chart = Chart(page.body, area, t("run_caption"), ticks, lambda kg: t.digits(str(kg)))
        time_axis.label(chart, app, start, end)
        chart.plot((bounds, "water"), (lows, "water"), (values, "ink"))

        def point(finger: "Finger") -> None:
            if finger.is_down and HEADER < finger.from_y < HEADER + page.height:
                time = start + (end - start) * chart.place_at(finger.x) // 1000
                near = min(points, key=lambda each: abs(each["time"] - time))
                text = app.when(near["time"]) + " · " + words.difference(t, near)
                chart.point_at(1000 * (near["time"] - start) // (end - start), text)

        page.on_finger = point

    await app.show(build)


def _add_adjustments(page: "Page", line: "Line") -> None:
    app, t = page.app, page.app.t

    def add(listing: "Page", index: int) -> None:
        each = line["adjustments"][index]
        label = each["name"] + " · " + t("adjustment." + each["cause"])
        note = t("first_seen") + " " + app.when(each["time"])
        listing.item(label, t.quantity("adjustment_kg", each["adjustment_kg"]), note=note)

    def build(listing: "Page") -> None:
        listing.title(t("adjustment_kg"))
        listing.text(t("adjustments_intro"), "dim")
        listing.more(len(line["adjustments"]), lambda index: add(listing, index))

    show = (lambda: app.show(build)) if line["adjustments"] else None
    page.item(t("adjustment_kg"), t.quantity("adjustment_kg", line["adjustment_kg"]), show)


async def _details(app: "App", balance: "Balance", line: "Line") -> None:
    t = app.t

    def build(page: "Page") -> None:
        page.title(words.name_of(t, line))
        tone = _tone_of(line)
        page.text(". ".join([t("finding." + line["finding"])] + words.remarks(t, line)), tone)
        for name in words.account_of([line]) if has_figures(line) else ():
            if name == "unaccounted_kg":
                page.item(t("unaccounted_and_bound"), words.difference(t, line), tone=tone)
            elif name == "adjustment_kg":
                _add_adjustments(page, line)
            elif name != "bound_kg":
                page.item(t(name), t.quantity(name, cast("dict[str, int]", line)[name]))
        for part in words.AGAINST_DOCUMENTS:
            if line[part]:
                page.item(t(part), t.quantity(part, line[part]))
        page.text(words.span(t, balance, app.panel.local_time), "dim")
        if line["run"]:
            page.key(t("budget"), lambda: screens.budget.budget_screen(app, line["budget"]))
            page.key(t("by_day"), lambda: _run(app, line, balance["opening"]["time"]))

    await app.show(build)


def _add_line(page: "Page", balance: "Balance", line: "Line") -> None:
    t, notes = page.app.t, [page.app.t("finding." + line["finding"])]
    if line["unopened_kg"]:
        notes.append(t("unopened_kg") + " " + t.quantity("unopened_kg", line["unopened_kg"]))
    tone = _tone_of(line)
    page.item(
        "! " * (tone != "ink") + words.name_of(t, line),
        words.difference(t, line) if has_figures(line) else "—",
        bind(_details, page.app, balance, line),
        ". ".join(notes + words.remarks(t, line)),
        tone,
    )


async def ask_time(app: "App", title: str, offered: int, parts: int = 4) -> int:
    """With three `parts`, it asks for a day and gives its midnight."""
    fields, found = CLOCK[:parts], []
    now = to_calendar(app.panel.local_time(offered))

    def take(texts: "Texts") -> None:
        values = dict({"hour": 0}, **cast("dict[str, int]", parse(fields, texts)))
        local = from_typed(values["year"], values["month"], values["day"], values["hour"], 0)
        found.append(local - app.panel.local_time(0))

    texts = {field.name: str(value) for field, value in zip(fields, now)}
    form = Form(app, lambda: app.t(title), fields, texts)
    form.warn_unsaved = False
    if not await form.run("next", take):
        raise Refusal("cancelled")
    return found[0]


async def _export(app: "App", balance: "Balance") -> None:
    """A table for people, and the records from which a PC prints the same balance."""
    t, panel = app.t, app.panel
    rows: list[list[Cell]] = [[t("balance"), words.span(t, balance, panel.local_time)]]
    chunks = exports.csv(t, rows + words.sheet(t, balance, panel.local_time), app.delimiter())
    records, stick = Export(panel, ["tickets", "snapshots"]), panel.board.media()
    names = [
        await app.work(media.write(stick, "balance.csv", chunks)),
        await app.work(media.write(stick, "balance.tpx", records.chunks(), records)),
    ]
    records.note_delivered()
    await dialogs.message(app, t("done"), t("written", file=", ".join(names)))


async def balance_screen(app: "App") -> None:
    t, panel, span, by_product = app.t, app.panel, "day", False
    balance = await app.work(journal.balance(panel, *journal.span_of(panel, span)))

    async def choose_span() -> None:
        nonlocal span, balance
        options = [(name, t("period." + name)) for name in journal.SPANS + ("other",)]
        chosen = await dialogs.choose(app, t("period"), options, span)
        if chosen == "other":
            since = await ask_time(app, "period_from", balance["opening"]["time"])
            until = await ask_time(app, "period_to", panel.clock.now() + 3600)
            span, balance = chosen, await app.work(journal.balance(panel, since, until))
        elif chosen:
            span, balance = (
                chosen,
                await app.work(journal.balance(panel, *journal.span_of(panel, chosen))),
            )

    def regroup() -> None:
        nonlocal by_product
        by_product = not by_product

    def build(page: "Page") -> None:
        page.title(t("balance") + ": " + t("period." + span))
        page.text(t("balance_heading", text=words.span(t, balance, panel.local_time)), "dim")
        lines = balance["products"] if by_product else balance["tanks"]
        for line in [balance["depot"]] + sorted(
            lines, key=lambda n: (n["finding"] == "balanced", lines.index(n))
        ):
            _add_line(page, balance, line)
        page.key(t("by_tank" if by_product else "by_product"), regroup)
        page.key(t("export"), lambda: _export(app, balance))
        page.key(t("period"), choose_span, main=True)

    await app.show(build)
