"""Typing numbers and text. A wrong entry is refused in place, and stays there to be mended."""

from ...calc.cast import cast
from ...calc.fixed import to_text
from ...calc.forms.fields import OPTIONAL, Whole
from ...calc.refusal import Refusal
from .. import screens
from ..toolkit.bind import bind
from ..toolkit.theme import GAP, HEADER, TOUCH
from ..toolkit.widgets import Label, box, button, outline

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.forms.fields import Field, Number, Text
    from ..app import App
    from ..toolkit.page import Page
    from ..types import Callback


_LONGEST_NUMBER = 14
_LAYOUTS = {
    "ru": ("ЙЦУКЕНГШЩЗХЪ", "ФЫВАПРОЛДЖЭЁ", "ЯЧСМИТЬБЮ.,№"),
    "en": ("QWERTYUIOP()", "ASDFGHJKL:_+", "ZXCVBNM%#.,="),
    "signs": ("!@#$%^&*()_+", "[]{}<>=?;:'\"", "\\|`~,."),
}
_NEXT = {"ru": ("en", "ABC"), "en": ("ru", "АБВ"), "signs": ("en", "ABC")}
_DIGIT_ROW = "1234567890-/"


class Entry:
    """The text being typed. The first key replaces what was there; erasing edits it."""

    is_secret = False  # then what was there is only a stand-in, and cannot be edited

    def __init__(self, app: "App", text: str, longest: int, shown: "Callable[[str], str]") -> None:
        self._app = app
        self.text = text
        self.error = ""
        self._longest = longest
        self._shown = shown
        self._untouched = True

    def attach(self, value: Label, error: Label) -> None:
        self._labels = value, error
        self.put(self.text, self._untouched, self.error)

    def put(self, text: str, untouched: bool = False, error: str = "") -> None:
        self.text, self._untouched, self.error = text[: self._longest], untouched, error
        self._labels[0].set(self._shown(self.text), "dim" if untouched else "ink")
        self._labels[1].set(error)

    def type(self, key: str) -> None:
        self.put(key if self._untouched else self.text + key)

    def erase(self) -> None:
        self.put("" if self._untouched and self.is_secret else self.text[:-1])

    def negate(self) -> None:
        text = "" if self._untouched else self.text
        self.put(text[1:] if text.startswith("-") else "-" + text)

    def press(self, on_enter: "Callback", allowed: str | None, key: str) -> None:
        """A key of a PC's keyboard. `allowed` are the signs of a number; None allows any text."""
        key = "." if key == "," and allowed is not None else key
        if key == "\n":
            on_enter(None)
        elif key == "\b":
            self.erase()
        elif allowed is not None and key == "-" and key in allowed:
            self.negate()
        elif key >= " " and (allowed is None or key in allowed + "0123456789"):
            self.type(key)

    def submit(self, page: "Page", field: "Field") -> None:
        text = self.text.strip()
        try:
            if text and not (self._untouched and self.is_secret):
                text = field.dump(field.parse(text))
            elif not text and field.default != OPTIONAL:
                raise Refusal("missing", name=field.name)
        except Refusal as refusal:
            self.put(self.text, error=self._app.t.refusal(refusal))
        else:
            page.finish(text)


def number_pad(
    page: "Page", entry: Entry, hint: str, extras: str, on_enter: "Callback"
) -> tuple[int, int]:
    """Keys on the right; the entry, a hint and any error on the left. Returns that side's size."""
    app = page.app
    pitch_x, pitch_y = app.width // 8, (app.height - HEADER - GAP) // 4
    left = app.width - 4 * pitch_x

    def key(
        column: int, row: int, text: str, on_tap: "Callback", tall: int = 1, look: str = "key"
    ) -> None:
        area = (left + column * pitch_x, GAP + row * pitch_y, pitch_x - GAP, tall * pitch_y - GAP)
        button(page.body, area, text, on_tap, look, "big" if len(text) < 3 else "body")

    for index, digit in enumerate("7894561230"):
        column = 1 if digit == "0" else index % 3
        key(column, index // 3, digit, app.guard(bind(entry.type, digit)))
    if "." in extras:
        key(2, 3, app.t.decimal("."), app.guard(lambda: entry.type(".")))
    if "-" in extras:
        key(0, 3, "±", app.guard(entry.negate))
    key(3, 0, app.t("erase"), app.guard(entry.erase))
    key(3, 1, app.t("clear"), app.guard(lambda: entry.put("")))
    key(3, 2, app.t("enter"), on_enter, 2, "main")
    page.on_key = lambda pressed: entry.press(on_enter, extras, pressed)
    width = left - 3 * GAP
    window = box(page.body, GAP, GAP, width, 72, "key", 6)
    outline(window, "ink", 2)
    height = Label(page.body, 2 * GAP, 92, width - GAP, hint, tone="dim").height()
    entry.attach(
        Label(window, 12, None, width - 24, "", "big", align="right"),
        Label(page.body, 2 * GAP, 104 + height, width - GAP, tone="alarm"),
    )
    return width, app.height - HEADER


async def ask_number(app: "App", field: "Number", text: str = "", title: str = "") -> str | None:
    """The number's text; "" if an optional one was cleared; None on going back."""
    t = app.t
    entry = Entry(
        app,
        text,
        _LONGEST_NUMBER,
        lambda s: t.with_unit(field.name, t.decimal(s).replace("-", "−")),
    )
    limits = [t.digits(to_text(limit)) for limit in (field.low, field.high)]
    hint = (
        t.label(field.name)
        + "\n"
        + t.with_unit(field.name, t("range", low=limits[0], high=limits[1]))
    )
    extras = "." * (not isinstance(field, Whole)) + "-" * (field.low < 0)

    def build(page: "Page") -> None:
        page.title(title or t("enter_value"))
        screens.help_key.offer(page, () if title else [field])
        optional = "\n" + t("may_be_empty") if field.default == OPTIONAL else ""
        number_pad(
            page, entry, hint + optional, extras, app.guard(lambda: entry.submit(page, field))
        )

    return cast("str | None", await app.show(build, dialog=True))


def _small(letter: str) -> str:
    if "А" <= letter <= "Я":
        return chr(ord(letter) + 32)
    return "ё" if letter == "Ё" else letter.lower()


async def ask_text(app: "App", field: "Text", text: str = "") -> str | None:
    secret = hasattr(field, "is_secret")

    def shown(typed: str) -> str:
        """The end of it, if it is too long for the window."""
        typed = "•" * len(typed) if secret else typed
        return ("…" + typed[-39:] if len(typed) > 40 else typed) + "_"

    entry = Entry(app, text, field.longest, shown)
    entry.is_secret = secret
    technical = hasattr(field, "is_ascii") or field.name.startswith(("wifi_", "ip_", "time_"))
    layout, capitals = "en" if technical else app.t.language, not technical

    def switch(to_layout: str, to_capitals: bool) -> None:
        nonlocal layout, capitals
        layout, capitals = to_layout, to_capitals

    def build(page: "Page") -> None:
        page.title(app.t.label(field.name))
        screens.help_key.offer(page, [field])
        pitch_x, pitch_y = (app.width - GAP) // 12, (app.height - HEADER - 84) // 5
        window = box(page.body, GAP, GAP, page.width, 46, "key", 6)
        outline(window, "ink", 2)
        entry.attach(
            Label(window, 12, None, page.width - 24, "", "strong"),
            Label(page.body, 2 * GAP, 58, page.width - GAP, font="small", tone="alarm"),
        )

        def key(
            column: int, row: int, span: int, text: str, on_tap: "Callback", look: str = "key"
        ) -> None:
            area = (
                GAP + column * pitch_x,
                82 + row * pitch_y,
                span * pitch_x - 6,
                max(TOUCH, pitch_y - 6),
            )
            button(page.body, area, text, on_tap, look, "strong")

        for row, letters in enumerate((_DIGIT_ROW,) + _LAYOUTS[layout]):
            for column, letter in enumerate(letters):
                letter = letter if capitals else _small(letter)
                key(column, row, 1, letter, app.guard(bind(entry.type, letter)))
        other, caption = _NEXT[layout]
        key(0, 4, 2, caption, page.queued(bind(switch, other, capitals)))
        key(2, 4, 1, "Aa", page.queued(bind(switch, layout, not capitals)))
        key(3, 4, 1, "#+", page.queued(bind(switch, "signs", capitals)))
        key(4, 4, 4, app.t("space"), app.guard(lambda: entry.type(" ")))
        key(8, 4, 2, app.t("erase"), app.guard(entry.erase))
        on_enter = app.guard(lambda: entry.submit(page, field))
        key(10, 4, 2, app.t("enter"), on_enter, "main")
        page.on_key = lambda pressed: entry.press(on_enter, None, pressed)

    return cast("str | None", await app.show(build, dialog=True))
