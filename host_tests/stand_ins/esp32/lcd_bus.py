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
        assert options["freq"] <= 12_000_000, "with no bounce buffer, the picture would shift"
        machine.events.append("display")
