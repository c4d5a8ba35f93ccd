"""A page's list: short entries two to a line, each value under its label. It scrolls by finger.

Only the lines in view are made, and a page more each way while a finger drags them.
"""

import lvgl as lv

from .theme import GAP, TOUCH
from .widgets import Label, box, button, tappable

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..types import Action, Shown, Widget
    from .page import Page
    from .stage import Finger


_SPACE = 3
_DRAG = 20  # pixels that a gloved finger may slip in a tap
_COUNT_WIDTH = 96


class Entry:
    def __init__(
        self, label: str, value: "Shown", action: "Action | None", note: str, tone: str, fill: str
    ) -> None:
        self.label, self.value, self.action = label, value, action
        self.note, self.tone, self.fill = note, tone, fill
        self.text = value() if callable(value) else value
        if self.text == "✓":  # a mark, and no value
            self.label, self.value, self.text = "✓ " + label, "", ""

    def is_short(self) -> bool:
        fits = len(self.label) <= (40 if self.value else 32) and len(self.text) <= 26
        return fits and bool(self.fill) and not self.note

    def label_share(self) -> int:
        """How much of a line its value leaves to the label, in per cent."""
        if len(self.text) > 26:
            return 40
        return 56 if len(self.text) > 15 or callable(self.value) else 72


class Listing:
    """`trail` outlives the page: it holds the first line of each page turned so far."""

    def __init__(self, page: "Page", trail: list[int]) -> None:
        self.entries: list[Entry] = []
        self.lazy: tuple[int, Callable[[int], None]] | None = None
        self._page = page
        self._trail = trail
        self._lines: list[list[Entry]] = []
        self._made: list[tuple[int, int, list[Widget]]] = []  # each line's index, top and cards
        self._first = self._end = self._count = 0
        self._bottom = page.height + GAP + 4
        self._reach: tuple[int, int] | None = None  # how far the lines may move, while dragged

    def build(self) -> None:
        # The values of a page stand in one column, all but the very long.
        self._label_share = max(56, min([e.label_share() for e in self.entries if e.note] + [100]))
        for entry in self.entries:
            last = self._lines[-1] if self._lines else []
            if len(last) == 1 and last[0].is_short() and entry.is_short():
                last.append(entry)
            else:
                self._lines.append([entry])
        trail = self._trail
        self._count = count = len(self._lines) + (self.lazy[0] if self.lazy else 0)
        if not count:
            return
        self._frame = box(self._page.body, 0, 0, self._page.app.width, self._bottom)
        while len(trail) > 1 and trail[-1] >= count:
            trail.pop()
        self._first = self._end = trail[-1] = min(trail[-1], count - 1)
        self._below = GAP
        while self._end < count:
            cards, height = self._line(self._end, self._below)
            if self._below + height > self._bottom and self._end > self._first:
                for card in cards:
                    card.delete()
                self._page.forget_last(len(self._live))
                break
            self._made.append((self._end, self._below, cards))
            self._below, self._end = self._below + height + _SPACE, self._end + 1

    def _line(self, index: int, y: int) -> "tuple[list[Widget], int]":
        page, is_fixed = self._page, index < len(self._lines)
        if is_fixed:
            entries = self._lines[index]
        elif self.lazy:
            self.lazy[1](index - len(self._lines))
            entries = [self.entries.pop()]
        self._live: list[Action] = []
        width = (page.width - _SPACE) // 2 if entries[1:] else page.width
        cards, height = [], 0
        for column, entry in enumerate(entries):
            card = box(self._frame, GAP + column * (width + _SPACE), y, width, TOUCH, entry.fill, 4)
            inner = width - 24 - 20 * bool(entry.action)
            fill = self._cell if entry.value and is_fixed and not entry.note else self._row
            height = max(height, fill(card, inner, entry), TOUCH if entry.action else 0)
            if entry.action:
                tappable(card, page.queued(entry.action))
                Label(card, width - 26, None, 20, "›", "big", "dim", "center")
            cards.append(card)
        for card in cards:
            card.set_height(height)
        return cards, height

    def _value(self, card: "Widget", x: int, y: int, width: int, entry: Entry) -> Label:
        font = "strong" if len(entry.text) <= 26 and not callable(entry.value) else "body"
        label, value = Label(card, x, y, width, entry.text, font, entry.tone), entry.value
        if callable(value):
            self._live.append(lambda: label.set(value()))
            self._page.live(self._live[-1])
        return label

    def _cell(self, card: "Widget", inner: int, entry: Entry) -> int:
        tone = "dim" if entry.tone == "ink" else entry.tone
        top = 4 + Label(card, 12, 4, inner, entry.label, "small", tone).height()
        return top + self._value(card, 12, top, inner, entry).height() + 5

    def _row(self, card: "Widget", inner: int, entry: Entry) -> int:
        """A line leads from the label to a value, and the note runs under both."""
        share = min(entry.label_share(), self._label_share) if entry.value else 100
        column = inner * share // 100
        top = 6 if entry.note else 15 if entry.value else None
        label = Label(card, 12, top, column - 12 * bool(entry.value), entry.label, tone=entry.tone)
        height = label.height()
        if entry.value:
            start = 22 + label.obj.get_self_width()
            if start < column - 16 and height < 30:
                box(card, start, (top or 0) + 17, column + 2 - start, 1, "line")
            value = self._value(card, 12 + column, (top or 0) - 1, inner - column, entry)
            height = max(height, value.height() - 2)
        if entry.note:
            return (
                height
                + Label(card, 12, 6 + height, inner, entry.note, "small", "dim").height()
                + 12
            )
        return height + (24 if entry.value else 12)

    def _turn_back(self) -> None:
        if len(self._trail) > 1:
            self._trail.pop()
        else:
            self._trail[0] = max(0, self._trail[0] - 5)

    def _items_before(self, line: int) -> int:
        """A line may hold two, and a paragraph is none."""
        fixed = [entry for entries in self._lines[:line] for entry in entries if entry.fill]
        return len(fixed) + max(0, line - len(self._lines))

    def add_keys(self) -> int:
        """The keys that turn the pages, and where they end."""
        page, first, end, count = self._page, self._first, self._end, self._count
        if not first and end >= count:
            return GAP
        y = page.height + 2 * GAP
        if first:
            button(page.body, (GAP, y, 60, TOUCH), "↑", page.queued(self._turn_back), font="big")
        if end < count:
            turn = page.queued(lambda: self._trail.append(end))
            button(page.body, (GAP + 66, y, 60, TOUCH), "↓", turn, font="big")
        before, shown, total = [self._items_before(line) for line in (first, end, count)]
        text = f"{before + 1}–{shown} / {total}" if shown > before + 1 else f"{shown} / {total}"
        text = text if len(text) <= 10 and shown > before else f"{100 * end // count} %"
        Label(page.body, GAP + 128, y + 18, _COUNT_WIDTH, text, "small", "dim", "center")
        length = max(24, page.height * (end - first) // count)
        top = GAP + (page.height - length) * first // (count - end + first)
        box(page.body, page.app.width - 6, top, 4, length, "dim", 2)
        return GAP + 128 + _COUNT_WIDTH

    def _extend(self) -> tuple[int, int]:
        """Make a page of lines on each side. Returns how far up and down they may then move."""
        above, below = GAP, self._below
        for index in range(self._end, self._count):
            if below >= 2 * self._bottom:
                break
            cards, height = self._line(index, below)
            self._made.append((index, below, cards))
            below += height + _SPACE
        for index in range(self._first - 1, -1, -1):
            if above <= -self._bottom:
                break
            cards, height = self._line(index, 0)
            above -= height + _SPACE
            self._made.insert(0, (index, above, cards))
        return min(0, self._bottom - below), GAP - above

    def follow(self, finger: "Finger") -> None:
        """The lines follow a drag, and on release the nearest one settles at the top."""
        moved = finger.y - finger.from_y
        if not self._reach:
            scrolls = self._first or self._end < self._count
            if not (scrolls and finger.is_down and abs(moved) > _DRAG):
                return
            self._reach, finger.has_dragged = self._extend(), True
        offset = max(self._reach[0], min(self._reach[1], moved))
        for _, top, cards in self._made:
            for card in cards:
                card.remove_state(lv.STATE.PRESSED)
                card.set_y(top + offset)
        if not finger.is_down:
            slack = 0 if offset == self._reach[0] else TOUCH // 2  # the very end must be in view
            whole = [index for index, top, _ in self._made if top + offset >= GAP - slack]
            self._trail[:] = whole[:1] or [self._made[-1][0]]
            self._page.app.wake(None)
