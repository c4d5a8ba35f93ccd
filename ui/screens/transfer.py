"""Opening, following and closing a receipt or a dispatch."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed
from ...calc.limits import document_of
from ...calc.transfer import SETTLING_MIN
from ...firmware.movements.transfers import FIELDS
from .. import dialogs, keypad, report, screens
from ..theme import GAP
from ..widgets import Label, Readout, box

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ...firmware.movements.types import OpenTransfer
    from ...firmware.records.types import Ticket
    from ...firmware.storage.types import Stamp
    from ..app import App
    from ..page import Page


_GRID = ("net_kg", "flow_th", "gross_error_pct", "to_limit", "shortfall_kg", "settled_min")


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
        t("opened") + " " + report.when(t, since, panel.local_time) + "\n" + opened["note"],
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
        mass.set(t.number("gross_kg", found.get("gross_kg")))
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
            caption.set(t.label(name))
            hopeless = (
                name == "shortfall_kg" and is_limited and "gross_kg" in found and name not in found
            )
            value.set(t("unreachable") if hopeless else t.quantity(name, figures.get(name)))

    page.live(update)


async def transfer_screen(app: "App", number: int) -> None:
    t, transfers, note = app.t, app.panel.transfers, ""

    async def write_note() -> None:
        nonlocal note
        text = await keypad.ask_text(app, FIELDS[1], note)
        note = note if text is None else text

    async def begin(kind: str) -> None:
        await app.permitted(lambda: transfers.open(number, {"kind": kind, "note": note}))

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
            page.item(t("note"), note or "—", write_note)
        if not opened or opened["kind"] == "unopened":
            page.key(t("open_receipt"), lambda: begin("receipt"), not opened)
            page.key(t("open_dispatch"), lambda: begin("dispatch"), not opened)
        if opened:
            page.key(t("close_transfer"), lambda: close(page, opened["kind"]), main=True)

    await app.show(build)
