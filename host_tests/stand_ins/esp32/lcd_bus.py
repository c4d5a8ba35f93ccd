"""Stands in for lvgl_micropython's `lcd_bus`, which takes just these keywords."""

import machine

_NEEDED = {"hsync", "vsync", "de", "pclk"} | {f"data{n}" for n in range(16)}
_PARTS = ("front_porch", "back_porch", "pulse_width", "idle_low")
_KNOWN = {f"{axis}sync_{part}" for axis in "hv" for part in _PARTS}
_KNOWN |= {"freq", "de_idle_high", "pclk_idle_high", "pclk_active_low"}


class RGBBus:
    def __init__(self, **options):
        if not _NEEDED <= set(options) <= _NEEDED | _KNOWN:
            raise TypeError("extra or missing keyword arguments")
        self._options = options
        machine.events.append("display")

    def frames_a_second(self, width, height):
        blank = [sum([self._options[f"{a}sync_{part}"] for part in _PARTS[:3]]) for a in "hv"]
        return self._options["freq"] / (width + blank[0]) / (height + blank[1])
