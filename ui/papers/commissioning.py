"""The protocol of the commissioning check."""

from ...calc.refusal import Refusal
from ...firmware.commissioning import check
from ..text import report
from . import parts
from .paper import Note, Table

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.commissioning.types import Lack
    from ...firmware.panel import Panel
    from ..text.words import Words
    from ..types import Cell
    from .paper import Paper


def said(t: "Words", lack: "Lack") -> str:
    why = lack[0]
    return t.refusal(why) if isinstance(why, Refusal) else t(why)


def place(t: "Words", lack: "Lack") -> str:
    """The name of the screen that mends it."""
    name = "section.tank" if lack[1] == "tank" else lack[1]
    return t.phrases.get("group." + name) or t(name) if name else ""


def paper_of(t: "Words", panel: "Panel") -> "Paper":
    paper = parts.begin(t("act.commissioning"), panel.settings.texts("panel"))
    now = parts.time_row(t, "time", {"time": panel.clock.now()}, panel.local_time)
    names = ("section.tank", "product", "group.table", "sealed_settings", "quality")
    tanks: list[list[Cell]] = [[t(name) for name in names]]
    lacks: list[list[Cell]] = [[t("section.tank"), t("lack"), t("lack_place")]]
    ready = 0
    for tank in panel.tanks():
        settings, found = tank.settings, check.of_tank(tank, panel.grader)
        quality = panel.quality(tank.live)
        ready += quality == "good"
        about: list[Cell] = [settings["product"] or "", settings["table"] or "—", tank.parameters]
        tanks.append([settings["name"]] + about + [report.quality(t, quality, tank.live.marks)])
        for lack in found:
            text = said(t, lack) if lack[2] else t("lack_advice", text=said(t, lack))
            lacks.append([settings["name"], text, place(t, lack)])
    paper.body = [parts.facts([now]), Table(tanks, t("tanks"))]
    paper.conclusion = [
        Note(t("tanks_ready", count=ready, high=len(tanks) - 1), ready < len(tanks) - 1)
    ]
    paper.conclusion += [Note(said(t, lack)) for lack in check.of_panel(panel.board)]
    paper.annex = [Table(lacks)] if lacks[1:] else []
    paper.signers = parts.signers(t, "print.drawn_up", "print.checked")
    paper.small_print = [parts.software(t, panel.checksum)]
    return paper
