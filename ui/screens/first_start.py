"""The first start: language, PINs, then the clock and its time zone."""

from ...calc.fields import Whole, parse
from ...calc.fixed import ONE
from ...calc.hints import Any, Texts
from ...firmware import schema
from ...firmware.calendar import from_typed, to_calendar
from ..forms import Form
from . import login

_ZONE = [field for field in schema.fields_of("panel") if field.name == "utc_offset_h"][0]
_CLOCK = (
    Whole("year", "2025", "2099"),
    Whole("month", "1", "12"),
    Whole("day", "1", "31"),
    Whole("hour", "0", "23"),
    Whole("minute", "0", "59"),
)


async def set_clock(app: Any) -> None:
    panel = app.panel
    texts = {_ZONE.name: _ZONE.dump(panel.options[_ZONE.name])}
    if panel.clock.is_set():
        now = to_calendar(panel.local_time(panel.clock.now()))
        texts.update({field.name: str(value) for field, value in zip(_CLOCK, now)})

    async def save(texts: Texts) -> None:
        values = parse((_ZONE,) + _CLOCK, texts)
        local = from_typed(*[values[field.name] for field in _CLOCK])
        panel.actions.set_clock(local - values[_ZONE.name] * 3600 // ONE)
        await panel.actions.amend("panel", **{_ZONE.name: texts[_ZONE.name]})

    await Form(app, lambda: app.t("clock"), (_ZONE,) + _CLOCK, texts).run("save", save)


async def first_start(app: Any) -> None:
    async def begin(page: Any, language: str) -> None:
        app.prefer(language=language)
        if await login.choose_all_pins(app):
            page.finish()
            await set_clock(app)

    def build(page: Any) -> None:
        page.title(app.t("welcome"))
        page.text(app.t("welcome_text"))
        page.item("Русский", "", lambda: begin(page, "ru"))
        page.item("English", "", lambda: begin(page, "en"))

    await app.show(build, back=False)
