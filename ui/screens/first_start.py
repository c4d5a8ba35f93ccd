"""The first start: language, PINs, then the clock and its time zone."""

from ...calc.cast import cast
from ...calc.fixed import ONE
from ...calc.forms.fields import Whole, parse
from ...firmware.calendar import from_typed, to_calendar
from ...firmware.configuration import schema
from .. import screens
from ..prompts.forms import Form

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..app import App
    from ..toolkit.page import Page


_ZONE = [field for field in schema.fields_of("panel") if field.name == "utc_offset_h"][0]
CLOCK = (
    Whole("year", "2025", "2099"),
    Whole("month", "1", "12"),
    Whole("day", "1", "31"),
    Whole("hour", "0", "23"),
    Whole("minute", "0", "59"),
)


async def set_clock(app: "App") -> None:
    panel = app.panel
    texts = {_ZONE.name: _ZONE.dump(panel.options["utc_offset_h"])}
    if panel.clock.is_set():
        now = to_calendar(panel.local_time(panel.clock.now()))
        texts.update({field.name: str(value) for field, value in zip(CLOCK, now)})

    async def save(texts: "Texts") -> None:
        values = cast("dict[str, int]", parse((_ZONE,) + CLOCK, texts))
        local = from_typed(*[values[field.name] for field in CLOCK])
        panel.site_time.set(local - values[_ZONE.name] * 3600 // ONE)
        await panel.editor.amend("panel", **{_ZONE.name: texts[_ZONE.name]})

    await Form(app, lambda: app.t("clock"), (_ZONE,) + CLOCK, texts).run("save", save)


async def first_start(app: "App") -> None:
    async def begin(page: "Page", language: str) -> None:
        app.prefer(language=language)
        if await screens.login.choose_all_pins(app):
            page.finish()
            await set_clock(app)

    def build(page: "Page") -> None:
        page.title(app.t("welcome"))
        page.text(app.t("welcome_text"))
        if lacks := app.panel.board.image_lacks:
            page.text(app.t("image_lacks", text=", ".join(lacks)), "warn")
        page.item("Русский", "", lambda: begin(page, "ru"))
        page.item("English", "", lambda: begin(page, "en"))

    await app.show(build, back=False)
