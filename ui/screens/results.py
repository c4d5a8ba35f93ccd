"""A result and its working, step by step."""

from ..text import report
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import Result
    from ..app import App
    from ..toolkit.page import Page
    from ..types import Action


def add_steps(
    page: "Page", description: str, result: "Result", headlines_only: bool = False
) -> None:
    for label, formula, value, headline in report.steps(page.app.t, description, result):
        if headline or not headlines_only:
            page.item(label, value, note="" if headlines_only else formula)


def add_remarks(page: "Page", result: "Result") -> None:
    for text, tone in report.remarks(page.app.t, result):
        page.text(text, tone)


async def working(
    app: "App", title: str, description: str, result: "Result", budget: "Action | None" = None
) -> None:
    def build(page: "Page") -> None:
        page.title(title)
        add_steps(page, description, result)
        add_remarks(page, result)
        if budget:
            page.key(app.t("budget"), budget)

    await app.show(build, dialog=True)


def add_comparison(page: "Page", result: "Result") -> None:
    """The verdict, then each channel's deviation over what it is made of."""
    t, is_within = page.app.t, result["verdict"] == "within"
    page.text(t("compared." + result["verdict"]), "ink" if is_within else "warn")
    for code in result["conditions"]:
        page.text(t("unmet." + code), "warn")
    for code in result.get("notes", ()):
        page.text(t("note." + code), "warn")
    for label, panel, hand, deviation, limit, passed in report.deviations(t, result):
        note = t("deviation_line", value=panel, other=hand, high=limit)
        mark = "✓ " if passed else "× "
        page.item(mark + label, deviation, note=note, tone="ink" if passed else "warn")


def add_parts(page: "Page", heading: str, description: str, parts: "Sequence[Result]") -> None:
    """A row for each car, run or state, which opens its own working."""
    app = page.app
    for index, part in enumerate(parts):
        title = app.t(heading, count=index + 1)
        headlines = [step[2] for step in report.steps(app.t, description, part) if step[3]]
        tone = "warn" if part.get("verdict") == "exceeded" else "ink"
        show = bind(working, app, title, description, part)
        page.item(title + " !" * (tone == "warn"), " · ".join(headlines[:2]), show, tone=tone)
