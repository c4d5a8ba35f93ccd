"""A density that is measured in the tank. It stands in for the sample, or is held against it."""

from ...calc.fixed import Fixed
from ...calc.readings.points import in_product
from ...calc.refusal import Refusal
from ..configuration.consistency import sampled_liquid

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.liquids.density import Liquid
    from ...calc.types import TankInputs
    from ..configuration.types import Lab, TankSettings
    from .measurement import Measurement
    from .types import Reading


def _temp_at(given: "TankInputs", height_mm: Fixed) -> Fixed | None:
    """The temperature of the nearest point in use."""
    points = list(zip(given["point_heights_mm"] or (), given["point_temps_c"] or ()))
    if not points:
        return given["temp_c"]
    return min([(abs(at_mm - height_mm), temp_c) for at_mm, temp_c in points])[1]


class Densitometer:
    """`is_dry` and `disagrees` are of the last real measurement."""

    def __init__(self, settings: "TankSettings", lab: "Lab") -> None:
        self._settings = settings
        self._sampled: Liquid | None = None
        self.is_dry = self.disagrees = False
        try:
            self._sampled = sampled_liquid(lab, settings)
        except Refusal:
            pass  # there is no sample

    def _is_off(self, density_kgm3: Fixed, temp_c: Fixed) -> bool:
        try:
            expected = self._sampled.density_kgm3(temp_c) if self._sampled else density_kgm3
        except Refusal:
            return False  # the calculation refuses that temperature too
        return abs(density_kgm3 - expected) > self._settings["density_gap_kgm3"]

    def apply(self, measurement: "Measurement", reading: "Reading") -> None:
        """Use the reading. If the densitometer is dry or has failed, use the sample and say so."""
        given, height_mm = measurement.given, self._settings["density_height_mm"]
        level_mm, water_mm = given["level_mm"] or 0, given["water_level_mm"] or 0
        is_dry, temp_c = not in_product(height_mm, level_mm, water_mm), _temp_at(given, height_mm)
        value, fault = (None, "not_immersed") if is_dry else reading
        if not measurement.test:
            self.is_dry = is_dry
            self.disagrees = bool(value and temp_c is not None and self._is_off(value, temp_c))
        if self._settings["density_gauged"] != "use" or measurement.refusal:
            return
        if value is not None and temp_c is not None:
            given["density_kgm3"], given["density_temp_c"] = value, temp_c
            given["instrument"], measurement.density_is_measured = "meter", True
        elif self._sampled:
            measurement.mark("density_from_sample")
        elif level_mm > water_mm:
            measurement.reject(Refusal("channel_failed", channel="density", fault=fault))
