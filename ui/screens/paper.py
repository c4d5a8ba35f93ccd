"""Any paper on the screen: its conclusion first, and each other table behind a tap."""

from ...firmware import records  # noqa: F401  # or its import would nest
from ...firmware.exports import media
from ..papers.paper import Note, shown
from ..prompts import dialogs
from ..toolkit.bind import bind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..app import App
    from ..papers.paper import Paper, Table
    from ..toolkit.page import Page
    from ..types import Cell


async def _row_screen(app: "App", titles: "Sequence[Cell]", row: "Sequence[Cell]") -> None:
    def build(page: "Page") -> None:
        page.title(shown(app.t, row[0]))
        for title, cell in zip(titles[1:], row[1:]):
            if text := shown(app.t, cell):
                page.item(shown(app.t, title), text)

    await app.show(build)


def _add_rows(page: "Page", table: "Table") -> None:
    """A row shows its headline figure, with that column's heading and any verdict under it."""
    t, titles = page.app.t, table.rows[0]
    for row in table.rows[table.has_heading :]:
        label, value = shown(t, row[0]), shown(t, row[table.headline])
        if table.has_heading:
            notes = [shown(t, titles[table.headline])]
            notes += [shown(t, row[-1])] * (titles[-1] == t("verdict") and bool(row[-1]))
            page.item(label, value, bind(_row_screen, page.app, titles, row), " · ".join(notes))
        else:
            page.item(label, value)


async def _table_screen(app: "App", table: "Table") -> None:
    def build(page: "Page") -> None:
        page.title(table.title)
        _add_rows(page, table)

    await app.show(build)


def add_paper(page: "Page", paper: "Paper") -> None:
    page.title(paper.title)
    for block in paper.conclusion + paper.body + paper.annex:
        if isinstance(block, Note):
            page.text(
                block.text, "warn" if block.is_warning or block in paper.conclusion else "dim"
            )
        elif block in paper.conclusion or not block.title:
            _add_rows(page, block)
        else:
            count = str(len(block.rows) - block.has_heading)
            page.item(block.title, count, bind(_table_screen, page.app, block))


async def export(app: "App", paper: "Paper", name: str) -> None:
    """As a page that any browser opens and prints."""
    from ..papers import html

    job = media.write(app.panel.board.media(), name + ".html", html.chunks(app.t, paper))
    await dialogs.message(app, app.t("done"), app.t("written", file=await app.work(job)))
