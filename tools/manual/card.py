"""The operator's card: each mark and alarm, with what to do about it."""

import io
from typing import NamedTuple

from reportlab import platypus
from reportlab.lib import colors
from reportlab.lib.pagesizes import A4
from reportlab.lib.units import mm

from ...firmware.alarms import kinds
from ...ui.text import alarms
from ...ui.text.words import Words
from ..reports.pdf import BOLD, paragraph

MARKS = ("good", "outside", "doubted", "manual", "unchecked", "test", "stale", "invalid")
_MARGIN, _NAMES_WIDTH, _SIZE = 8 * mm, 50 * mm, 7.2


class Part(NamedTuple):
    heading: str
    rows: list[tuple[str, str]]  # what the screen shows, and what to do


def parts(t: Words) -> list[Part]:
    marks = [(t("quality." + mark), t("meaning." + mark)) for mark in MARKS]
    marks += [("× " + t("shelved"), t("shelve_intro"))]
    marks += [("× " + t("out_of_service"), t("take_out_intro"))]
    found = [Part(t("manual.marks"), marks)]
    listed = [kind for kind in kinds.ORDER if kind != "doubt"]  # that one only releases a relay
    for priority in (kinds.URGENT, kinds.PROMPT, kinds.ROUTINE):
        own = [kind for kind in listed if kinds.priority_of(kind) == priority]
        rows = [(t("alarm." + kind), alarms.advice(t, kind)) for kind in own]
        found.append(Part(t(f"priority.{priority}"), rows))
    return found


def as_markdown(t: Words) -> str:
    lines = ["# " + t("manual.card"), "", f"{t('manual.card_intro')} [PDF, A4](card.pdf)."]
    for heading, rows in parts(t):
        lines += ["", "## " + heading, "", f"| {t('manual.shown')} | {t('manual.action')} |"]
        lines += ["|---|---|"] + [f"| {shown} | {action} |" for shown, action in rows]
    return "\n".join(lines) + "\n"


def _table(part: Part, width: float) -> platypus.Table:
    rows = [[paragraph(part.heading, _SIZE + 1, BOLD), ""]]
    rows += [[paragraph(name, _SIZE, BOLD), paragraph(text, _SIZE)] for name, text in part.rows]
    table = platypus.Table(rows, colWidths=[_NAMES_WIDTH, width - _NAMES_WIDTH])
    whole = ((0, 0), (-1, -1))
    table.setStyle(
        [
            ("SPAN", (0, 0), (1, 0)),
            ("BACKGROUND", (0, 0), (1, 0), colors.lightgrey),
            ("LINEBELOW", *whole, 0.25, colors.grey),
            ("VALIGN", *whole, "TOP"),
            ("TOPPADDING", *whole, 0.5),
            ("BOTTOMPADDING", *whole, 1),
            ("LEFTPADDING", *whole, 2),
            ("RIGHTPADDING", *whole, 2),
        ]
    )
    return table


def as_pdf(t: Words) -> bytes:
    """One A4 page, whose bytes are the same for the same wording."""
    file, width, height = io.BytesIO(), A4[0] - 2 * _MARGIN, A4[1] - 2 * _MARGIN
    flow: list[platypus.Flowable] = [paragraph(t("manual.card"), 12, BOLD)]
    flow += [paragraph(t("manual.card_intro"), _SIZE), platypus.Spacer(0, mm)]
    flow += [_table(part, width) for part in parts(t)]
    frame = platypus.Frame(_MARGIN, _MARGIN, width, height, 0, 0, 0, 0)
    document = platypus.BaseDocTemplate(file, pagesize=A4, title=t("manual.card"), invariant=1)
    document.addPageTemplates([platypus.PageTemplate(frames=[frame])])
    document.build(flow)
    return file.getvalue()
