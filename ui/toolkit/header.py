"""The bar on every screen: back, title, alarm banner, clock, who is logged in, and language."""

import lvgl as lv

from ..text import alarms as words
from ..text import report
from . import theme
from .theme import HEADER, TOUCH
from .widgets import Label, Occasional, box, button, tappable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.alarms.lines import Line
    from ..types import Action, Widget
    from .page import Page


_BANNER = 260
_CLOCK = 104


class Header:
    _time: tuple[int | None, bool] | None = None  # on show: the minute of the day, and its trust
    _aside_count = 0
    _named: "tuple[list[Line], str, str]" = [], "", ""  # the last lines, their sign and their text

    def __init__(self, page: "Page") -> None:
        self._app = app = page.app
        bar = box(page.root, 0, 0, app.width, HEADER, "bar")
        left = 16
        if page.can_go_back:
            button(bar, (4, 4, 64, TOUCH), "←", page.queued(page.go_back), "bar_key", "big")
            left = 80
        right = app.width - 4
        if not page.is_dialog:
            right -= 60
            other = "EN" if app.t.language == "ru" else "RU"
            button(bar, (right, 4, 60, TOUCH), other, page.queued(app.switch_language), "bar_key")
        right -= _CLOCK + 8
        self._clock = Label(bar, right, 19, _CLOCK, "", "strong", "bar_ink", "right")
        self._who = Label(bar, right, 34, _CLOCK, "", "small", "bar_ink", "right")
        right -= _BANNER
        self._banner = Occasional(lambda: self._make_banner(page, bar, right))
        self.title = Label(bar, left, None, right - left - 8, "", "strong", "bar_ink")
        self._bar, self._title_span, self._queued = bar, (left, right - 8), page.queued

    def add_key(self, sign: str, action: "Action") -> None:
        """One more key, which takes its room from the title."""
        left, right = self._title_span
        button(self._bar, (left - 8, 4, TOUCH, TOUCH), sign, self._queued(action), "bar_key", "big")
        self.title.obj.set_x(left + TOUCH)
        self.title.obj.set_width(right - left - TOUCH)

    def _make_banner(self, page: "Page", bar: "Widget", x: int) -> "Widget":
        self._plate = plate = box(bar, x, 4, _BANNER, TOUCH, "alarm_fill", 6)
        tappable(plate, page.queued(self._app.open_alarms))
        self._sign = Label(plate, 4, None, 44, "", "strong", "white", "center")
        self._aside = Label(plate, 4, 32, 44, "", "small", "white", "center")
        self._alarm = Label(plate, 50, None, _BANNER - 54, "", "small", "white")
        self._fill = "alarm_fill"
        return plate

    def refresh(self) -> None:
        panel, t = self._app.panel, self._app.t
        minute = panel.local_time(panel.clock.now()) // 60 % 1440 if panel.clock.is_set() else None
        if (time := (minute, panel.history.timeline.is_trusted())) != self._time:
            self._time, doubt = time, "" if time[1] else "? "
            self._clock.set(
                "––:––" if minute is None else f"{doubt}{minute // 60:02d}:{minute % 60:02d}"
            )
        role, _, name = (panel.access.who() or "").partition(":")
        who = t.choice("role", role) if role else t("sealed") * panel.board.sealed()
        who = report.shortened(name, 11) if name else who
        if bool(who) != bool(self._who.text):
            self._clock.obj.set_y(8 if who else 19)
        self._who.set(who)
        self._show_alarms()

    def _show_alarms(self) -> None:
        """The top line of the alarms. Under its sign stands the count of what is put aside."""
        panel, t, alarms = self._app.panel, self._app.t, self._app.panel.alarms
        lines, proof = alarms.lines(), panel.proof
        shelved, out = len(alarms.shelved), alarms.routing.out_of_service
        is_shown = bool(lines or panel.scanner.trials or proof or shelved or out)
        self._banner.show(is_shown)
        if not is_shown:
            return
        aside = shelved + out if lines or panel.scanner.trials or proof else 0
        if aside != self._aside_count:
            self._aside_count = aside
            self._aside.set(f"×{aside}" if aside else "")
            self._sign.obj.set_style_translate_y(-10 if aside else 0, 0)
        if proof and all(each.acknowledged or proof.is_its_own(each.alarms[0]) for each in lines):
            self._say("T", proof.tank.settings["name"] + ": " + t("proof_test"), False)
        elif lines and not (lines[0].acknowledged and panel.scanner.trials):
            if lines is not self._named[0]:
                count = str(min(99, len(lines))) * (len(lines) > 1)
                sign = ("✓" if lines[0].acknowledged else "!") + count
                self._named = lines, sign, words.line_name(t, panel, lines[0])
            self._say(self._named[1], self._named[2], not lines[0].acknowledged)
        elif panel.scanner.trials:
            self._say("T", t("quality.test"), False)
        else:
            counts = (("shelved_count", shelved), ("out_of_service_count", out))
            self._say("×", "\n".join([t(key, count=n) for key, n in counts if n]), False)

    def _say(self, sign: str, text: str, urgent: bool) -> None:
        fill, tone = ("alarm_fill", "white") if urgent else ("warn_fill", "black")
        if fill != self._fill:
            self._fill = fill
            self._plate.set_style_bg_color(theme.colors[fill], lv.PART.MAIN)
        self._sign.set(sign, tone)
        self._aside.set(self._aside.text, tone)
        self._alarm.set(text, tone)
