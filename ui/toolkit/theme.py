"""Calm greys, with colour kept for the liquid and for what is abnormal."""

import lvgl as lv

from .. import FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..types import Widget


PALETTES = {
    "day": {
        "back": 0xD0D4D0,
        "card": 0xF0F4F0,
        "bar": 0x30363C,
        "bar_key": 0x485058,
        "bar_ink": 0xF0F4F0,
        "key": 0xFFFFFF,
        "pressed": 0xA8B0B8,
        "main": 0x30363C,
        "main_ink": 0xFFFFFF,
        "line": 0xA8AEB4,
        "ink": 0x14181C,
        "dim": 0x505860,
        "shell": 0xE0E4E0,
        "oil": 0xC8A060,
        "receipt": 0x508868,
        "dispatch": 0x7868A8,
        "water": 0x4880B8,
        "warn": 0x8A4A00,
        "warn_fill": 0xFFD060,
        "alarm": 0xB81818,
        "alarm_fill": 0xC02020,
    },
    "night": {
        "back": 0x101418,
        "card": 0x20242A,
        "bar": 0x20242A,
        "bar_key": 0x343A42,
        "bar_ink": 0xC8CCD0,
        "key": 0x343A42,
        "pressed": 0x586068,
        "main": 0xA8B0B8,
        "main_ink": 0x101418,
        "line": 0x485058,
        "ink": 0xD8DCE0,
        "dim": 0x98A0A8,
        "shell": 0x181C20,
        "oil": 0x907030,
        "receipt": 0x60A880,
        "dispatch": 0x9888D0,
        "water": 0x386898,
        "warn": 0xF0B040,
        "warn_fill": 0xD8A838,
        "alarm": 0xFF7868,
        "alarm_fill": 0xA82020,
    },
}
# A product's, by day; at night each is three quarters as bright. None is an alarm's, or water's.
LIQUIDS = {
    "amber": 0xC8A060,
    "straw": 0xD8D088,
    "olive": 0x909850,
    "green": 0x70A878,
    "teal": 0x68B0A8,
    "violet": 0x9888B8,
    "rose": 0xC898A8,
    "brown": 0x886848,
    "black": 0x585450,
}
# Font: its size in pixels. Digits are tabular, 0.6 of the size wide. "huge" has digits only.
FONTS = {"small": 15, "body": 18, "strong": 20, "big": 26, "huge": 40}
TOUCH = 56  # the least side of anything that is tapped
GAP = 8
HEADER = 64
FOOTER = TOUCH + 2 * GAP

QUALITY_TONES = {"good": "dim", "invalid": "alarm", "stale": "alarm"}  # the others are "warn"

colors: "dict[str, Widget]" = {}
fonts: "dict[str, Widget]" = {}
# Shared by all the widgets that look alike. Those of an earlier palette may still be in use.
_styles: "dict[tuple[object, ...], Widget]" = {}
_palette = [""]
_ALIGN = {"left": lv.TEXT_ALIGN.LEFT, "center": lv.TEXT_ALIGN.CENTER, "right": lv.TEXT_ALIGN.RIGHT}


def _new_style(key: tuple[object, ...]) -> "Widget":
    style = _styles[key] = lv.style_t()
    style.init()
    return style


def fill_style(fill: str, radius: int) -> "Widget":
    key = (_palette[0], fill, radius)
    if key not in _styles:
        style = _new_style(key)
        style.set_bg_color(colors[fill])
        style.set_bg_opa(255)
        style.set_radius(radius)
    return _styles[key]


def text_style(font: str, tone: str, align: str, centred: bool) -> "Widget":
    key = (_palette[0], font, tone, align, centred)
    if key not in _styles:
        style = _new_style(key)
        style.set_text_font(fonts[font])
        style.set_text_color(colors[tone])
        style.set_text_align(_ALIGN[align])
        style.set_align(lv.ALIGN.LEFT_MID if centred else lv.ALIGN.TOP_LEFT)
    return _styles[key]


def use(palette: str, font_names: "Iterable[str]" = FONTS) -> None:
    _palette[0] = palette
    lv.display_get_default().set_theme(None)  # LVGL's own would style each new widget in vain
    colors.update({name: lv.color_hex(value) for name, value in PALETTES[palette].items()})
    for name, value in LIQUIDS.items():
        colors["liquid." + name] = lv.color_hex(
            value - (value >> 2 & 0x3F3F3F) * (palette == "night")
        )
    colors.update(black=lv.color_hex(0x101010), white=lv.color_hex(0xFFFFFF))
    for name in font_names:
        load_font(name)


def load_font(name: str) -> None:
    if name not in fonts:
        with open(f"{FOLDER}fonts/{name}.bin", "rb") as file:
            data = bytearray(file.seek(0, 2))
            file.seek(0)
            file.readinto(data)
        fonts[name] = lv.binfont_create_from_buffer(data, len(data))


def tone_of(quality: str) -> str:
    return QUALITY_TONES.get(quality, "warn")


def ascent(font: str) -> int:
    """The pixels from the top of a label to the baseline of its text."""
    return int(fonts[font].line_height - fonts[font].base_line)
