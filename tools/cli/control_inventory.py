"""The inventory and the commissioning check, for a panel that has no screen."""

from ...firmware import jobs
from ...firmware.commissioning import check
from ...firmware.panel import Panel
from ...firmware.records.types import Inventory
from ...ui.papers import commissioning, html, inventory
from ...ui.papers.on_panel import PanelPapers
from ...ui.papers.paper import Note, Paper, shown
from ...ui.text.words import Words
from .calculate import as_json
from .common import in_columns
from .control_request import Action, Outcome, Request


def lines_of(act: Inventory) -> list[dict[str, object]]:
    """For JSON: each product's figures in kilograms, and its finding."""
    return [
        {"product": line["product"], "finding": inventory.finding(line), "gap": line.get("gap")}
        | as_json(line.get("books", {}) | line["result"])
        for line in act["lines"]
    ]


def _as_text(t: Words, paper: Paper) -> str:
    lines = [paper.title]
    for block in paper.body + paper.conclusion:
        if isinstance(block, Note):
            lines.append(block.text)
        else:
            lines += ["", *in_columns([[shown(t, cell) for cell in row] for row in block.rows])]
    return "\n".join(lines)


async def _shown(panel: Panel, t: Words, act: Inventory) -> Outcome:
    paper = await jobs.run(PanelPapers(t, panel).inventory(act.get("n", 0)), panel.clock)
    return Outcome(_as_text(t, paper), {"number": act.get("n"), "products": lines_of(act)})


async def _books(panel: Panel, request: Request, t: Words) -> Outcome:
    panel.access.require("installer")
    if request["texts"]:
        await panel.editor.amend("books", **request["texts"])
    return Outcome(t("done"), panel.settings.texts("books"))


async def _draw_up(panel: Panel, request: Request, t: Words) -> Outcome:
    """It takes the place of any draft that others are looking at, so it asks for a PIN."""
    panel.access.require("operator")
    act = await jobs.run(panel.inventory.draw_up(request["texts"]), panel.clock)
    return await _shown(panel, t, act)


async def _accept(panel: Panel, request: Request, t: Words) -> Outcome:
    return await _shown(panel, t, panel.inventory.accept())


async def _commissioning(panel: Panel, request: Request, t: Words) -> Outcome:
    paper = commissioning.paper_of(t, panel)
    tanks = [
        {
            "name": tank.settings["name"],
            "quality": panel.quality(tank.live),
            "lacks": [
                {"text": commissioning.said(t, lack), "place": lack[1], "is_advice": not lack[2]}
                for lack in check.of_tank(tank, panel.grader)
            ],
        }
        for tank in panel.tanks()
    ]
    if request["texts"].get("report"):
        return Outcome(b"".join(html.chunks(t, paper)).decode("utf-8"), {"tanks": tanks})
    paper.body += paper.annex
    return Outcome(_as_text(t, paper), {"tanks": tanks})


ACTIONS: dict[str, Action] = {"books": _books, "inventory": _draw_up, "accept-inventory": _accept}
ACTIONS["commissioning"] = _commissioning
