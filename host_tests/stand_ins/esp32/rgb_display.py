"""Stands in for lvgl_micropython's `rgb_display`: it starts LVGL, and draws into memory."""

import lvgl as lv


class RGBDisplay:
    def __init__(self, data_bus, display_width, display_height, color_space):
        rate = data_bus.frames_a_second(display_width, display_height)
        assert 24 <= rate < 30, "a slower picture flickers, and a faster one may shift"
        lv.init()
        self._display = display = lv.display_create(display_width, display_height)
        self._pixels = bytearray(display_width * display_height // 5)
        display.set_color_format(color_space)
        display.set_buffers(self._pixels, None, len(self._pixels), lv.DISPLAY_RENDER_MODE.PARTIAL)
        display.set_flush_cb(lambda *_: display.flush_ready())

    def init(self):
        pass
