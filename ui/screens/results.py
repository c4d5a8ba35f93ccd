"""A result and its working, step by step."""

from ...calc.hints import Any, Values
from .. import report


def add_steps(page: Any, description: str, result: Values, headlines_only: bool = False) -> None:
    for label, formula, value, headline in report.steps(page.app.t, description, result):
        if headline or not headlines_only:
            page.item(label, value, note="" if headlines_only else formula)


def add_remarks(page: Any, result: Values) -> None:
    for text, tone in report.remarks(page.app.t, result):
        page.text(text, tone)


async def working(app: Any, title: str, description: str, result: Values) -> None:
    def build(page: Any) -> None:
        page.title(title)
        add_steps(page, description, result)
        add_remarks(page, result)

    await app.show(build, dialog=True)


def add_parts(page: Any, heading: str, description: str, parts: list[Values]) -> None:
    """A row for each car, run or state, which opens its own working."""
    app = page.app
    for index, part in enumerate(parts):
        title = app.t(heading, count=index + 1)
        headlines = [step[2] for step in report.steps(app.t, description, part) if step[3]]
        tone = "warn" if part.get("verdict") == "exceeded" else "ink"
        show = lambda title=title, part=part: working(app, title, description, part)  # noqa: E731
        page.item(title + " !" * (tone == "warn"), " · ".join(headlines[:2]), show, tone=tone)
