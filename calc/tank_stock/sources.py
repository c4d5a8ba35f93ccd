"""What each error does to a stock, in kilograms: s = (∂m/∂x)·Δx, with its sign.

A standard's bound needs only the sizes. A difference of two stocks also needs the signs, and to
know which errors are the same in both. The table's error counts as one error of its scale.
"""

from ..accuracy.bounds import Floats
from ..accuracy.budget import LINEAR, Budget, Source
from ..calibration import slope_m3_per_mm
from ..cast import cast
from ..fixed import Fixed, to_float
from . import error_bounds, observation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping, Sequence

    from ..types import ComputedStock, Observation, Quantity, Record


_VAPOUR_PERC = 0.03  # about how fast a saturated vapour's density grows with the temperature


class _Sources:
    """Collects the sources of one stock in `found`."""

    def __init__(self, stock: "ComputedStock", sample_name: object) -> None:
        table, self._given, self._result = stock
        given, result = self._given, self._result
        self._sample_name = sample_name
        self._fill = observation.fill_of(table, given)
        self._mass_kg, self._rho = to_float(result["gross_kg"]), to_float(result["rho_tank"])
        self._kg_per_m3 = self._rho * to_float(result["wall_factor"])
        # The mass that follows the density. It includes what a roof or a pontoon displaces.
        self._dense_kg = self._mass_kg * error_bounds.roof_gains(given, result)[1]
        if result.get("pontoon_volume_m3") is not None:
            self._dense_kg += to_float(given["pontoon_kg"])
        self.found: list[Source] = []

    def _add(
        self, name: "Quantity", value: Fixed | None, per_unit_kg: float, shared_by: object = None
    ) -> None:
        if limit := cast("Mapping[str, Fixed]", self._given).get(name):
            self.found.append(Source(name, value, limit, per_unit_kg * to_float(limit), shared_by))

    def add_volume(self, by_level_kg: float = 0, by_water_kg: float = 0) -> None:
        """The arguments are what a millimetre of each level does through the density."""
        given, fill, per_m3 = self._given, self._fill, self._kg_per_m3
        table_kg = per_m3 * to_float(fill.product_m3)
        self._add("table_error_pct", fill.product_m3, table_kg / 100, given["table"] or "")
        by_level_kg += per_m3 * slope_m3_per_mm(fill.surface)
        self._add("level_error_mm", fill.level_mm, by_level_kg)
        if fill.water_mm and fill.interface:
            by_water_kg -= per_m3 * slope_m3_per_mm(fill.interface)
            self._add("water_error_mm", fill.water_mm, by_water_kg)
        self._add("computer_error_pct", self._result["gross_kg"], self._mass_kg / 100)

    def add_sampled(self, sample: "Observation") -> None:
        """A densitometer's reading is each state's own, as the tank's temperature is."""
        result, dense_kg = self._result, self._dense_kg
        beta, sample_beta, gain = result["response"]
        is_gauged = cast("Record", self._given).get("density_gauged") == "use"
        shared_by = None if is_gauged else (sample, self._sample_name)
        self._add("density_error_kgm3", sample[0], dense_kg * gain / to_float(sample[0]), shared_by)
        self._add("density_temp_error_c", sample[1], dense_kg * gain * sample_beta, shared_by)
        by_vapour_kg = 0.0
        if "vapour_estimated" in result.get("notes", ()):
            by_vapour_kg = _VAPOUR_PERC * to_float(result["vapour_kg"])
        self._add("temp_error_c", result["temp_c"], by_vapour_kg - dense_kg * beta)
        if column_pct := result.get("column_error_pct"):
            effect_kg = self._mass_kg * to_float(column_pct) / 100
            self.found.append(Source(LINEAR, result["rho15"], column_pct, effect_kg, shared_by))
        self.add_volume()

    def add_weighed(self) -> None:
        """From ρ = (P/g − (ρwater − ρgas)·hwater)/hproduct + ρgas."""
        given, known = self._given, Floats(self._given)
        product_mm, water_mm = observation.heads_mm(given)
        volume_m3 = self._dense_kg / self._rho
        per_gm2 = volume_m3 / to_float(product_mm)  # the mass for each g/m² on the sensor
        per_pa = 1000 * per_gm2 / known["gravity_ms2"]
        self._add("pressure_error_pct", given["pressure_pa"], per_pa * known["pressure_pa"] / 100)
        self._add("vapour_error_pa", given.get("vapour_pressure_pa"), -per_pa)
        rho_gas, rho_water = known["gas_density_kgm3"], known["water_density_kgm3"]
        at_sensor = rho_water if water_mm else self._rho
        height_mm, gas_kgm3 = given["sensor_height_mm"], given["gas_density_kgm3"]
        self._add("sensor_height_error_mm", height_mm, per_gm2 * (at_sensor - rho_gas), height_mm)
        self._add("gas_density_error_kgm3", gas_kgm3, volume_m3, gas_kgm3)
        self.add_volume(per_gm2 * (rho_gas - self._rho), per_gm2 * (self._rho - at_sensor))


def of_stock(
    stock: "ComputedStock", sample_name: object = None, expanded: "Sequence[str]" = ()
) -> list[Source]:
    """Equal samples count as one, unless their `sample_name` differs.

    `expanded` names the limits that are a certificate's expanded uncertainty.
    """
    _, given, result = stock
    found, sample = [], observation.sample_of(given) if "temp_c" in result else None
    if "rho_tank" in result:
        sources = _Sources(stock, sample_name)
        if sample:
            sources.add_sampled(sample)
        else:
            sources.add_weighed()
        found = sources.found
    if vapour_kg := result.get("vapour_kg"):
        limit = error_bounds.VAPOUR_ERROR_PCT
        effect_kg = to_float(vapour_kg) * to_float(limit) / 100
        found.append(Source("vapour_error_pct", vapour_kg, limit, effect_kg, (sample, sample_name)))
    for source in found:
        source.is_expanded = source.name in expanded
    return found


def budget_of(
    stocks: "Sequence[ComputedStock]", two_samples: bool = False, expanded: "Sequence[str]" = ()
) -> Budget:
    """Of one stock, or of the change from the first of two to the second."""
    budget, parts = Budget(), ((-1, "before"), (1, "after")) if stocks[1:] else ((1, ""),)
    for stock, (sign, state) in zip(stocks, parts):
        budget.add(sign, of_stock(stock, state if two_samples else None, expanded), state)
    return budget
