"""For the metrologist: identity, verification against the reference set, and the test mode."""

from ... import calc
from ...calc.cast import cast
from ...calc.fixed import Fixed, rounded, to_text
from ...calc.forms.fields import Number, parse
from ...firmware import NAME, VERSION
from .. import screens
from ..prompts import dialogs
from ..prompts.forms import Form
from ..text import report
from .samples import quantity_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Callable

    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


_RANGES = {
    "temp_c": ("-200", "300"),
    "pressure_pa": ("0", "1000000"),
    "vapour_pressure_pa": ("-100000", "1000000"),
}


async def identity_screen(app: "App") -> None:
    t, panel = app.t, app.panel

    def build(page: "Page") -> None:
        page.title(t("identity"))
        page.item(f"{NAME} {VERSION}", f"calc {calc.VERSION}", note=t("not_approved"))
        groups = " ".join(panel.checksum[n : n + 8] for n in range(0, 64, 8))
        veto = panel.scanner.veto
        page.item(
            t("code_checksum") + " · " + t("altered" if veto else "intact"),
            note=groups,
            tone="alarm" if veto else "ink",
        )
        if panel.board.image_lacks:
            page.item(t("image_lacks", text=", ".join(panel.board.image_lacks)), tone="warn")
        page.item(t("seal"), t("sealed" if panel.board.sealed() else "unsealed"))
        hindrance = panel.key.hindrance()
        page.item(
            t("panel_id"),
            report.grouped(panel.key.panel_id) or "—",
            note=t.refusal(hindrance) if hindrance else "",
        )
        page.item(t("log.audit"), str(panel.audit.log.count), note=panel.audit.log.head)
        for tank in panel.tanks():
            checksums = t(
                "tank_checksums", text=tank.parameters, other=tank.settings["table"] or "—"
            )
            page.item(tank.settings["name"], note=checksums)
        page.key(t("instruments"), lambda: screens.instruments.register_screen(app))
        page.key(t("update"), lambda: screens.update.update_screen(app))
        page.key(t("check_code"), lambda: screens.codes.code_menu(app))

    await app.show(build)


async def verification_screen(app: "App") -> None:
    """A released name."""
    await screens.verification.verification_screen(app)


async def test_mode(app: "App", show_tank: "Callable[[App, int], Awaitable[None]]") -> None:
    t, panel = app.t, app.panel
    await app.permitted(lambda: panel.access.require("metrologist"))
    options = [(tank.number, tank.settings["name"]) for tank in panel.tanks()]
    number = await dialogs.choose(app, t("test_mode"), options, intro=t("test_mode_intro"))
    if number is None:
        return
    tank = panel.tank(number)
    raw = {name: tank.gauges.raw(name)[0] for name in tank.gauges.names}
    names = {name: name + "_" + quantity_of(name).rsplit("_", 1)[1] for name in raw}
    fields = [
        Number(names[n], *_RANGES.get(quantity_of(n), ("0", "50000"))) for n in tank.gauges.names
    ]

    async def start(texts: "Texts") -> None:
        typed = cast("dict[str, Fixed]", parse(fields, texts))
        await panel.trials.start(number, {name: typed[names[name]] for name in raw})
        await show_tank(app, number)

    def end() -> None:
        panel.trials.end()
        form.close(True)

    texts = {
        names[name]: to_text(rounded(value, 2)) for name, value in raw.items() if value is not None
    }
    form = Form(app, lambda: t("test_mode"), fields, texts)
    form.warn_unsaved = False
    form.keys.append(("end_test", end))
    await form.run("apply", start, stay=True)
