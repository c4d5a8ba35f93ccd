"""Opening, following and closing a receipt or a dispatch."""

from ...calc.accuracy.limits import document_of
from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed
from ...calc.transfer import SETTLING_MIN
from ...firmware.movements import paperwork
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form, edit
from ..text import report
from ..toolkit.bind import bind
from ..toolkit.theme import GAP
from ..toolkit.widgets import Label, Readout, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ...calc.forms.fields import Field
    from ...calc.types import Texts
    from ...firmware.movements.types import OpenTransfer
    from ...firmware.records.types import Ticket
    from ...firmware.storage.types import Stamp
    from ..app import App
    from ..text.words import Words
    from ..toolkit.page import Page


_GRID = ("net_kg", "flow_th", "gross_error_pct", "to_limit", "shortfall_kg", "settled_min")


def _figure(t: "Words", name: str, value: Fixed | None) -> str:
    """A flow comes from a few readings of the level, and a shortfall is an estimate."""
    if name == "shortfall_kg":
        return t.tonnes(value) + " " + t("unit.t")
    return t.with_unit(name, t.rough(value)) if name == "flow_th" else t.quantity(name, value)


def _running(page: "Page", number: int, opened: "OpenTransfer") -> None:
    t, panel = page.app.t, page.app.panel
    since: Stamp = {"time": opened["opened"], "untimed": opened.get("untimed", False)}
    top = box(page.body, GAP, GAP, page.width, 112, "card", 6)
    Label(top, 12, 6, page.width // 2, t.choice("kind", opened["kind"]), "strong")
    Label(
        top,
        12,
        34,
        page.width // 2,
        t("opened")
        + " "
        + report.when(t, since, panel.local_time)
        + "\n"
        + " · ".join([text for text in (opened.get("document_number"), opened["note"]) if text]),
        "small",
        "dim",
    )
    half = page.width // 2 + 20
    Label(top, half, 6, page.width - half - 12, t("moved_so_far"), "small", "dim", "right")
    mass = Readout(top, half, 38, page.width - half - 12, "huge", t.unit("gross_kg"))
    verdict = Label(top, half, 84, page.width - half - 12, "", "small", align="right")
    width, height, cells = (page.width + 4) // 3, (page.height - 112) // 2, {}
    for index, name in enumerate(_GRID):
        card = box(
            page.body,
            GAP + index % 3 * width,
            GAP + 116 + index // 3 * height,
            width - 4,
            height - 4,
            "card",
            6,
        )
        caption = Label(card, 12, 8, width - 28, "", "small", "dim")
        cells[name] = caption, Label(card, 12, height - 52, width - 28, "", "big", align="right")

    is_limited = document_of(panel.tank(number).settings) != "none"

    def update() -> None:
        found, quality = panel.transfers.progress(number), panel.quality(panel.tank(number).live)
        mass.set(t.number("gross_kg", found.get("total_kg", found.get("gross_kg"))))
        doubts = panel.tank(number).live.doubts
        text = report.quality(t, quality, doubts)
        if "verdict" in found and not doubts and quality in ("good", "outside"):
            text = t(
                "short." + found["verdict"],
                high=t.quantity("gross_limit_pct", found["gross_limit_pct"]),
            )
        elif "gross_error_pct" in found and not doubts and quality in ("good", "outside"):
            text = t("short.no_limit")
        verdict.set(
            text, "dim" if quality == "good" and found.get("verdict") != "exceeded" else "warn"
        )
        figures = cast("Mapping[str, Fixed]", found)
        for name, (caption, value) in cells.items():
            if name == "to_limit":
                falling = (
                    "to_low_min" in found
                    or opened["kind"] == "dispatch"
                    and "to_high_min" not in found
                )
                name = "to_low_min" if falling else "to_high_min"
            elif name == "net_kg" and "target_kg" in opened:
                name = "left_kg"
            caption.set(t.label(name))
            hopeless = (
                name == "shortfall_kg" and is_limited and "gross_kg" in found and name not in found
            )
            value.set(t("unreachable") if hopeless else _figure(t, name, figures.get(name)))

    page.live(update)


async def _amend(app: "App", number: int, opened: "OpenTransfer") -> None:
    texts: Texts = {f.name: opened.get(f.name) for f in paperwork.FIELDS if opened.get(f.name)}
    form = Form(app, lambda: app.t("papers"), paperwork.FIELDS, texts)
    await form.run("save", lambda texts: app.panel.transfers.amend(number, texts))


async def transfer_screen(app: "App", number: int) -> None:
    t, transfers = app.t, app.panel.transfers
    papers: Texts = {}

    async def write(field: "Field") -> None:
        text = await edit(app, field, papers.get(field.name, ""), {})
        if text is not None:
            papers[field.name] = text

    async def begin(kind: str) -> None:
        if question := paperwork.misfit(app.panel.tank(number), kind, papers):
            if not await dialogs.confirm(app, t.refusal(question), t("open_anyway")):
                return
        await app.permitted(lambda: transfers.open(number, dict(papers, kind=kind)))

    async def close(page: "Page", kind: str) -> None:
        settled = transfers.progress(number)["settled_min"] // ONE
        early = kind == "receipt" and settled < SETTLING_MIN
        question = (
            t("close_early", count=settled, high=SETTLING_MIN) if early else t("close_question")
        )
        if await dialogs.confirm(app, question, t("close_transfer")):
            ticket = cast("Ticket", await app.permitted(lambda: transfers.close(number)))
            await screens.journal.ticket_screen(app, ticket)
            page.finish()

    def build(page: "Page") -> None:
        opened = transfers.current(number)
        page.title(app.panel.tank(number).settings["name"] + ": " + t("transfer"))
        page.rebuild_when(lambda: transfers.current(number))
        if opened:
            _running(page, number, opened)
        else:
            page.text(t("transfer_intro"), "dim")
            for field in paperwork.FIELDS:
                value = report.setting(t, field, papers.get(field.name))
                page.item(t.label(field.name), value, bind(write, field))
        if opened and opened["kind"] != "unopened":
            page.key(t("papers"), bind(_amend, app, number, opened))
        if not opened or opened["kind"] == "unopened":
            page.key(t("open_receipt"), lambda: begin("receipt"), not opened)
            page.key(t("open_dispatch"), lambda: begin("dispatch"), not opened)
        if opened:
            page.key(t("close_transfer"), lambda: close(page, opened["kind"]), main=True)

    await app.show(build)
