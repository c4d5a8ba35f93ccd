"""Finds clipped or overlapping text, broken words, missing glyphs and small targets on a screen."""

import struct

import lvgl as lv

from tankpanel.ui import FOLDER
from tankpanel.ui.toolkit import theme


def glyphs_of(name):
    """The code points in a binary LVGL font, from its cmap section."""
    with open(f"{FOLDER}fonts/{name}.bin", "rb") as file:
        data = file.read()
    base = data.find(b"cmap") - 4
    found = {ord("\n")}
    for index in range(struct.unpack_from("<I", data, base + 8)[0]):
        offset, start, length, _, count, kind = struct.unpack_from(
            "<IIHHHB", data, base + 12 + 16 * index
        )
        if kind in (1, 3):
            steps = struct.unpack_from(f"<{count}H", data, base + offset)
        else:
            steps = [n for n in range(length) if kind == 2 or not n or data[base + offset + n]]
        found.update(start + step for step in steps)
    return found


def area_of(obj):
    area = lv.area_t()
    obj.get_coords(area)
    return area.x1, area.y1, area.x2, area.y2


def is_label(obj):
    return obj.check_type(lv.label_class)


def text_of(obj):
    return lv.label.get_text(obj)


def visible(obj=None, target=None):
    """Each visible widget, with the tappable one that it is or lies in."""
    obj = obj or lv.screen_active()
    found = []
    for index in range(obj.get_child_count()):
        child = obj.get_child(index)
        if not child.has_flag(lv.obj.FLAG.HIDDEN):
            inner = child if child.has_flag(lv.obj.FLAG.CLICKABLE) else target
            found.append((child, inner))
            found += visible(child, inner)
    return found


class Inspector:
    def __init__(self):
        self._fonts = {theme.fonts[name].line_height: name for name in theme.FONTS}
        self._glyphs = {name: glyphs_of(name) for name in theme.FONTS}
        self._widths = {}

    def _width(self, text, font):
        if (text, font) not in self._widths:
            if len(self._widths) > 3000:
                self._widths.clear()
            probe = lv.label(lv.layer_sys())
            probe.set_style_text_font(theme.fonts[font], 0)
            probe.set_text(text)
            probe.update_layout()
            self._widths[text, font] = probe.get_width()
            probe.delete()
        return self._widths[text, font]

    def _inked(self, obj, text, font):
        """The part of a label's box that its text covers."""
        x1, y1, x2, y2 = area_of(obj)
        spare = max(0, x2 - x1 + 1 - self._width(text, font))
        align = obj.get_style_text_align(0)
        left = (
            spare
            if align == lv.TEXT_ALIGN.RIGHT
            else spare // 2
            if align == lv.TEXT_ALIGN.CENTER
            else 0
        )
        return x1 + left, y1 + 2, x2 - spare + left, y2 - 2

    def faults(self):
        lv.screen_active().update_layout()
        faults, boxes = [], []
        for obj, _ in visible():
            x1, y1, x2, y2 = area_of(obj)
            if obj.has_flag(lv.obj.FLAG.CLICKABLE) and min(x2 - x1, y2 - y1) + 1 < theme.TOUCH:
                faults.append(("small target", (x1, y1, x2, y2)))
            text = text_of(obj) if is_label(obj) else ""
            if not text:
                continue
            font = self._fonts[obj.get_style_text_font(0).line_height]
            faults += [("no glyph", c, text) for c in text if ord(c) not in self._glyphs[font]]
            words = text.replace("-", " ").replace("/", " ").split()
            if words and self._width(max(words, key=len), font) > x2 - x1 + 1:
                faults.append(("broken word", text))
            ink, outer = self._inked(obj, text, font), obj.get_parent()
            while outer:
                bounds = area_of(outer)
                if (
                    ink[0] < bounds[0]
                    or ink[1] < bounds[1]
                    or ink[2] > bounds[2]
                    or ink[3] > bounds[3]
                ):
                    faults.append(("clipped", text))
                outer = outer.get_parent()
            for other, other_text in boxes:
                if (
                    ink[0] < other[2]
                    and other[0] < ink[2]
                    and ink[1] < other[3]
                    and other[1] < ink[3]
                ):
                    faults.append(("overlap", text, other_text))
            boxes.append((ink, text))
        return faults
