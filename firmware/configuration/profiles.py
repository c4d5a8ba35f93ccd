"""Gauge profiles, and the points and gauges that follow from them."""

from ...calc.fixed import ONE
from ...hal.points import Point

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Texts
    from ...hal.gauges import Gauge
    from .types import GaugePoint, Profile


_QUANTITIES = {
    "level": "length",
    "water": "length",
    "pressure": "pressure",
    "vapour": "pressure",
    "density": "density",
}


def _generic() -> "Texts":
    names = ["level", "water", "pressure"] + [f"temp{n + 1}" for n in range(12)]
    names += ["density", "vapour"]
    points = [{"source": name, "register": str(2 * n)} for n, name in enumerate(names)]
    return {"function": "4", "gap": "4", "gauge_points": points}


def _made_by(name: str) -> "Callable[[], Texts]":
    def texts() -> "Texts":
        from . import makers

        found: Texts = getattr(makers, name)()
        return found

    return texts


BUILT_IN: "dict[str, Callable[[], Texts]]" = {
    "Generic float": _generic,
    "VEGA level": _made_by("vega_level"),
    "VEGAPULS C": _made_by("vega_c_series"),
    "VEGABAR": _made_by("vega_pressure"),
    "MTS Level Plus": _made_by("mts"),
    "ОВЕН МВ110-8А": _made_by("owen"),
    "СЕНС ПМП-201Е": _made_by("sens"),
    "Струна+": _made_by("struna"),
    "Rosemount 5300": _made_by("rosemount"),
    "Enraf FlexLine": _made_by("enraf"),
    "Solartron 7828": _made_by("solartron"),
    "Rheonics": _made_by("rheonics"),
    "HART": _made_by("hart"),
}


def sources(profile: "Profile") -> list[str]:
    return [row["source"] for row in profile["gauge_points"]]


def _unit_scales(row: "GaugePoint") -> dict[int, int]:
    if row.get("unit_codes"):
        from ...hal.hart.units import converted

        return {c: converted(row["scale"], c, "density", ONE) or 0 for c in (91, 92, 93, 94)}
    codes = ((row["unit_code_mm"], 1), (row["unit_code_m"], 1000))
    return {code: mm * row["scale"] for code, mm in codes if code is not None}


def _modbus_point(row: "GaugePoint", width: int) -> Point:
    """Where a register has a `width` of two words, so has every status and unit."""
    status = units = None
    if row["status_register"] is not None:
        words = max(width, int(row["status_bits"]) // 16)
        status = (width * row["status_register"], words, row["status_mask"])
    if row["unit_register"] is not None:
        units = (width * row["unit_register"], _unit_scales(row))
    return Point(
        width * row["register"],
        row["data_type"],
        row["word_order"],
        row["scale"],
        row["offset"],
        row["error_value"],
        status,
        units,
        max(width, int(row["unit_bits"] or 16) // 16),
        row.get("status_good") or 0,
    )


def point(profile: "Profile", source: str, channel: str = "level") -> Point | None:
    """How to read one of a profile's quantities, as a Fixed number, for a tank's `channel`."""
    for row in profile["gauge_points"]:
        if row["source"] == source and profile["function"] == "hart":
            from ...hal.hart.gauge import Variable

            quantity = _QUANTITIES.get(channel, "temperature")
            return Variable(row["register"], quantity, ONE, row["scale"], row["offset"])
        if row["source"] == source:
            return _modbus_point(row, 1 + (profile.get("reads") == "wide"))
    return None


def gauge(profile: "Profile", address: int, device_channel: int | None = None) -> "Gauge":
    from ...hal.gauges import Gauge

    if profile["function"] == "hart":
        from ...hal.hart.gauge import HartGauge

        return HartGauge(address, 0, 0)
    function, gap = int(profile["function"]), -1 if profile["reads"] else profile["gap"]
    if profile["select_register"] is None or device_channel is None:
        found = Gauge(address, function, gap)
    else:
        from ...hal.modbus.selected import SelectedGauge

        register, proof = profile["select_register"], profile["proof_register"]
        found = SelectedGauge(address, function, gap, register, device_channel, proof)
    if profile["reads"] == "wide":
        found.width = 2
    return found
