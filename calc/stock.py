"""Tank stock by the static and the hydrostatic method (VEKTOR §12, МИ 3242 §11)."""

from . import crosscheck, gravity, stock_bounds
from .arrays import backend
from .arrays import stock as array_path
from .blank import blank
from .cast import cast
from .density import glass_corrected
from .fields import need
from .fixed import ONE, Fixed, div, fx, mean, mul, ratio
from .limits import dead_volume_matters, notes_of
from .products import unidentified
from .refusal import Refusal
from .table import Fill

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .density import Liquid
    from .table import Table
    from .types import Job, Observation, StockResult, TankConstants, TankInputs


_CALIBRATION_C = fx("20")
_WHOLE_PCT = 100 * ONE
_SALTS_PCT = fx("0.1")  # mg/dm³ over kg/m³, in per cent
_LOWEST_HYDROSTATIC_MM = fx("500")  # VEKTOR §10.7
_LEAST_HEAD_MM = fx("100")
_FIRST_WATER_MM = fx("50")  # what a water gauge may leap to from zero
_WATER_DOMINATES = fx("10")  # times more water than product over the sensor
_API_ROOFS = ("deducted", "not_deducted")
_MOST_FIGURES = 48


def in_product(height_mm: Fixed, level_mm: Fixed, water_mm: Fixed) -> bool:
    """Whether a temperature point is in the product, not in vapour or water."""
    return height_mm < level_mm and (height_mm > water_mm or not water_mm)


def net_share(ballast_pct: Fixed) -> Fixed:
    """1 − ΣW/100."""
    if ballast_pct >= _WHOLE_PCT:
        raise Refusal("ballast_too_high")
    return ONE - ratio(ballast_pct, 100)


def require_upright(given: "TankConstants") -> None:
    if given["pontoon"] in _API_ROOFS and given["shape"] != "vertical":
        raise Refusal("upright_only", name="pontoon")


class Stock:
    """One measurement on the integer path. `result` holds its figures, not yet rounded.

    `given` has the fields of the `tank` method. Pass the tank's previous measurement to reuse
    what has not changed: the table's rows, the sample's reduction, and the bounds' steady terms.
    Unless it is made `at_once`, its `search` has yet to be run, and then `complete`.
    """

    floating_kg: Fixed = 0  # of a pontoon, as VEKTOR counts it
    displaced_m3: Fixed = 0  # by a roof, as API does
    search: "Iterable[float | None]" = ()  # for its liquid, if that is not the previous one's

    def __init__(
        self,
        table: "Table",
        given: "TankInputs",
        previous: "Stock | None" = None,
        at_once: bool = True,
    ) -> None:
        self.table, self.given = table, given
        water_bottom = given.get("bottom") == "water"
        last = previous.fill if previous and previous.table is table else None
        fill = Fill(table, given["level_mm"], given["water_level_mm"], water_bottom, last)
        result = cast("StockResult", blank(_MOST_FIGURES))
        self.fill: Fill = fill
        self.result: StockResult = result
        self.conditions: list[str] = []
        self.sample: Observation | None = None  # None: density comes from pressure
        self.budget: stock_bounds.Budget | None = None
        result["level_mm"], result["water_level_mm"] = fill.level_mm, fill.water_mm
        result["total_volume_m3"], result["water_volume_m3"] = fill.total_m3, fill.water_m3
        result["conditions"], result["check"] = self.conditions, "unchecked"
        if table.volumes[0] and not (water_bottom or table.bottom_mm):
            result["dead_volume_m3"] = table.row(0)[1]
        if notes := notes_of(given):
            result["notes"] = notes
        if fill.product_m3:
            self._observe(self._temperature(), previous)
        if at_once:
            for _ in self.search:
                pass
            self.complete(previous)

    def complete(self, previous: "Stock | None" = None) -> None:
        result = self.result
        if not self.fill.product_m3:
            for name in ("volume_m3", "volume15_m3", "volume20_m3", "gross_kg", "net_kg"):
                result[name] = 0
            if self.given.get("air_weight") == "yes":
                result["air_weight_kg"] = 0
            result["verdict"] = "empty"
            result["check"] = "agreed"  # there is no arithmetic to disagree on
            return
        temp_c = result["temp_c"]
        rho_tank = self._density(temp_c)
        self._mass(self._volume(temp_c, rho_tank), rho_tank)
        self._in_other_terms()
        self.budget = stock_bounds.add(self, previous.budget if previous else None)
        if self.steps_at_first_water():
            self.conditions.append("dead_volume")

    def steps_at_first_water(self) -> bool:
        """Its first water has turned a dead volume to water, and by more than the bound."""
        is_first = 0 < self.fill.water_mm <= _FIRST_WATER_MM
        return is_first and dead_volume_matters(self.result, self.result)

    def _temperature(self) -> Fixed:
        """VEKTOR formula 3, unless the mean is given."""
        given, fill = self.given, self.fill
        temp_c = given["temp_c"]
        if temp_c is None:
            if not given["point_temps_c"]:
                raise Refusal("missing", name="temp_c")
            heights = given["point_heights_mm"]
            if heights is None:
                raise Refusal("missing", name="point_heights_mm")
            if len(heights) != len(given["point_temps_c"]):
                raise Refusal("points_mismatch")
            immersed, level_mm, water_mm = given["point_temps_c"], fill.level_mm, fill.water_mm
            if max(heights) >= level_mm or min(heights) <= water_mm:
                points = zip(heights, immersed)
                immersed = [t for h, t in points if in_product(h, level_mm, water_mm)]
            if not immersed:
                raise Refusal("no_immersed_point")
            temp_c = mean(immersed)
            self.result["point_count"] = len(immersed) * ONE
        self.result["temp_c"] = temp_c
        return temp_c

    def _observe(self, temp_c: Fixed, previous: "Stock | None") -> None:
        """The density that identifies the liquid: a sample's, or that from pressure."""
        given = self.given
        if given["method"] == "static":
            reading = need(given, "density_kgm3")
            self.sample = (reading, need(given, "density_temp_c"), given["instrument"])
        else:
            self._choose_hydrostatic_source()
        self.identity: tuple[str, str, Observation | None, Fixed | None] = (
            given["standard"],
            given["group"],
            self.sample,
            given.get("alpha_perc"),
        )
        if self.sample is None:
            observed = self._density_from_pressure()
        else:
            observed, temp_c = glass_corrected(*self.sample), self.sample[1]
        self.result["rho_observed"] = observed
        known = previous and previous.fill.product_m3 and previous.identity == self.identity
        if previous and known and self.sample:
            self.liquid: Liquid = previous.liquid
        else:
            self.liquid = unidentified(given)
            self.search = self.liquid.identify(observed, temp_c)

    def _density(self, temp_c: Fixed) -> Fixed:
        """At the tank's temperature."""
        result, liquid = self.result, self.liquid
        rho_tank = liquid.density_kgm3(temp_c) if self.sample else result["rho_observed"]
        result["rho15"], result["rho20"], result["rho_tank"] = liquid.rho15, liquid.rho20, rho_tank
        result["solution"] = "bracketed" if liquid.bracketed else "iterated"
        if liquid.kind:
            result["reduced_by"] = liquid.kind
            self.conditions += ["density_in_gap"] * liquid.in_gap
        return rho_tank

    def _choose_hydrostatic_source(self) -> None:
        """Where the column is too short to weigh, fall back on the last good density."""
        given, fill = self.given, self.fill
        sensor_mm = given["sensor_height_mm"]
        self.water_head_mm = max(0, fill.water_mm - sensor_mm)
        self.product_head_mm = fill.level_mm - sensor_mm - self.water_head_mm
        unweighable = mul(self.product_head_mm, _WATER_DOMINATES) <= self.water_head_mm
        least_mm, least_head_mm = (
            given.get("least_level_mm") or _LOWEST_HYDROSTATIC_MM,
            _LEAST_HEAD_MM,
        )
        if given.get("was_held") == "yes":
            least_mm += given["hold_band_mm"]
            least_head_mm += given["hold_band_mm"]
        low = fill.level_mm < least_mm or self.product_head_mm < least_head_mm
        if not (low or unweighable):
            return
        self.conditions.append("level_low")
        if given["held_density_kgm3"] is not None:
            self.conditions.append("density_held")
            self.sample = (given["held_density_kgm3"], 15 * ONE, "meter")
        elif unweighable:
            raise Refusal("sensor_uncovered")

    def _density_from_pressure(self) -> Fixed:
        """ρ = P/(g·(H − h)) + ρgas, once the water over the sensor is taken off P.

        With a sensor in the vapour at h3, P = P1 − P3 − g·(ρgas − ρair)·(h3 − h).
        """
        given = self.given
        gas = given["gas_density_kgm3"]
        pressure_pa = need(given, "pressure_pa")
        other = mul(given["water_density_kgm3"] - gas, self.water_head_mm)  # than the product's
        if given.get("vapour_gauged") == "yes":
            if given["vapour_height_mm"] <= self.fill.level_mm:
                raise Refusal("vapour_sensor_covered")
            pressure_pa -= need(given, "vapour_pressure_pa")
            span_mm = given["vapour_height_mm"] - given["sensor_height_mm"]
            other += mul(gas - given["air_density_kgm3"], span_mm)
        head = div(1000 * pressure_pa, given["gravity_ms2"])
        self.product_share = div(head - other, head) if head else 0
        return div(head - other, self.product_head_mm) + gas

    def _volume(self, temp_c: Fixed, rho_tank: Fixed) -> Fixed:
        """VEKTOR formulas 1, 4 and 5. API's shell and roof each replace their term there."""
        given, result, base_m3 = self.given, self.result, self.fill.product_m3
        floats, api_shell = self._is_floating(), given.get("shell") not in (None, "no")
        if api_shell or given["pontoon"] in _API_ROOFS:
            from . import upright
        if floats and given["pontoon"] == "yes":
            self.floating_kg = mass = given["pontoon_kg"]
            gain_m3 = div(mass, given["pontoon_density_kgm3"]) - div(mass, rho_tank)
            result["pontoon_volume_m3"] = self._borne(gain_m3)
            base_m3 += gain_m3
        if api_shell:
            wall = upright.shell_factor(given, temp_c, result)
        else:
            alpha_ppm = 2 * given["wall_alpha_ppm"] + given["gauge_alpha_ppm"]
            wall = ONE + mul(alpha_ppm, temp_c - _CALIBRATION_C) // 1_000_000
        result["base_volume_m3"], result["wall_factor"] = base_m3, wall
        volume_m3 = mul(base_m3, wall)
        if floats and given["pontoon"] != "yes":
            gain_m3, self.displaced_m3 = upright.roof_m3(given, result)
            result["roof_volume_m3"] = self._borne(gain_m3)
            volume_m3 += gain_m3
        result["volume_m3"] = volume_m3
        return volume_m3

    def _is_floating(self) -> bool:
        given, level_mm = self.given, self.fill.level_mm
        if given["pontoon"] in (None, "no"):
            return False
        require_upright(given)
        if given["pontoon_rest_mm"] > given["pontoon_float_mm"]:
            raise Refusal("order", name="pontoon_rest_mm", other="pontoon_float_mm")
        if given["pontoon_rest_mm"] < level_mm < given["pontoon_float_mm"]:
            self.conditions.append("pontoon_lifting")
        return level_mm >= given["pontoon_float_mm"]

    def _borne(self, gain_m3: Fixed) -> Fixed:
        if 2 * abs(gain_m3) > self.fill.product_m3:
            raise Refusal("pontoon_too_heavy")
        return gain_m3

    def _mass(self, volume_m3: Fixed, rho_tank: Fixed) -> None:
        """МИ 3242 formulas 6–8; VEKTOR formulas 14 and 15."""
        given, result, liquid = self.given, self.result, self.liquid
        result["ctl"] = ctl = liquid.volume_factor(rho_tank, liquid.rho15)
        result["volume15_m3"] = mul(volume_m3, ctl)
        result["volume20_m3"] = mul(volume_m3, liquid.volume_factor(rho_tank, liquid.rho20))
        gross_kg = mul(volume_m3, rho_tank)
        if self.sample and liquid.rounds():  # rounded factors make the routes differ
            result["unrounded"] = {"gross_kg": gross_kg}
            if given["mass_route"] == "at15":
                gross_kg = mul(result["volume15_m3"], liquid.rho15)
            elif given["mass_route"] == "at20":
                gross_kg = mul(result["volume20_m3"], liquid.rho20)
        result["gross_kg"] = gross_kg
        water, solids, salts = given["water_pct"], given["solids_pct"], given["salts_mgdm3"]
        if not (water is None and solids is None and salts is None):
            salts_pct = div(mul(_SALTS_PCT, salts), liquid.rho15) if salts else 0
            result["ballast_pct"] = (water or 0) + (solids or 0) + salts_pct
            result["net_kg"] = mul(gross_kg, net_share(result["ballast_pct"]))

    def _in_other_terms(self) -> None:
        given, result, rho15 = self.given, self.result, self.liquid.rho15
        if given.get("air_weight") == "yes":
            result["air_weight_kg"] = result["gross_kg"] * gravity.in_air_kgm3(rho15) // rho15
        if given.get("density_unit") not in (None, "kgm3"):
            gravity.describe(result, self.liquid)

    def batch(self) -> tuple[object, ...]:
        """Stocks with the same of this go through the array path together."""
        given, liquid, roof = self.given, self.liquid, "roof_volume_m3" in self.result
        return (
            liquid.kind or liquid.standard,
            not self.sample,
            "wall_temp_c" in self.result and given["shell"],
            roof and given["pontoon"],
            "air_weight_kg" in self.result,
            "base_density_rd" in self.result,
        )


def cross_check(stocks: "Sequence[Stock]") -> list[tuple[Stock, Refusal]]:
    """Run the array path over all the stocks at once, and return those that disagree."""
    batches: dict[tuple[object, ...], list[Stock]] = {}
    for stock in stocks:
        if backend.np is not None and stock.fill.product_m3:
            batches.setdefault(stock.batch(), []).append(stock)
    failed = []
    for batch in batches.values():
        for stock, floats in zip(batch, array_path.measure(batch)):
            try:
                crosscheck.compare(stock.result, floats)
            except Refusal as refusal:
                failed.append((stock, refusal))
    return failed


def checked(stock: Stock) -> Stock:
    """One tank's stock, once the array path has agreed."""
    for _, refusal in cross_check([stock]):
        raise refusal
    return stock


def measure(table: "Table", given: "TankInputs") -> "StockResult":
    return checked(Stock(table, given)).result


def measuring(table: "Table", given: "TankInputs") -> "Job[Stock]":
    """A checked stock, with pauses."""
    stock = Stock(table, given, at_once=False)
    yield from stock.search
    yield None
    stock.complete()
    yield None
    return checked(stock)
