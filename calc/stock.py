"""Tank stock by the static and the hydrostatic method (VEKTOR §12, МИ 3242 §11)."""

from . import crosscheck, stock_bounds
from .arrays import backend
from .arrays import stock as array_path
from .density import glass_corrected
from .fields import need
from .fixed import ONE, Fixed, div, fx, mean, mul, whole
from .limits import dead_volume_matters
from .refusal import Refusal
from .steady import API_ROOFS, Steady
from .steady import net_share as net_share
from .table import Fill

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Sequence

    from .density import Liquid
    from .table import Table
    from .types import Job, Observation, StockResult, TankConstants, TankInputs


_CALIBRATION_C = fx("20")
_LOWEST_HYDROSTATIC_MM = fx("500")  # VEKTOR §10.7
_LEAST_HEAD_MM = fx("100")
_FIRST_WATER_MM = fx("50")  # what a water gauge may leap to from zero
_WATER_DOMINATES = fx("10")  # times more water than product over the sensor


def in_product(height_mm: Fixed, level_mm: Fixed, water_mm: Fixed) -> bool:
    """Whether a temperature point is in the product, not in vapour or water."""
    return height_mm < level_mm and (height_mm > water_mm or not water_mm)


def _fill(table: "Table", given: "TankInputs", previous: "Stock | None") -> Fill:
    last = previous.fill if previous and previous.steady.table is table else None
    water_bottom = given.get("bottom") == "water"
    return Fill(table, given["level_mm"], given["water_level_mm"], water_bottom, last)


def _immersed(heights: list[Fixed], temps: list[Fixed], fill: Fill) -> list[Fixed]:
    found = [t for h, t in zip(heights, temps) if in_product(h, fill.level_mm, fill.water_mm)]
    if not found:
        raise Refusal("no_immersed_point")
    return found


def require_upright(given: "TankConstants") -> None:
    if given["pontoon"] in API_ROOFS and given["shape"] != "vertical":
        raise Refusal("upright_only", name="pontoon")


class Stock:
    """One measurement on the integer path. `result` holds its figures, not yet rounded.

    `given` has the fields of the `tank` method. Pass the tank's previous measurement to reuse
    what has not changed: the table's rows, all that is `steady`, and the bounds' budget.
    Unless it is made `at_once`, its `search` has yet to be run, and then `complete`.
    """

    # One is made for each tank in each scan, and MicroPython rebuilds an object for every second
    # attribute that it is given. So it has four, and defaults here for what is rare.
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
        self.given = given
        self.fill: Fill = _fill(table, given, previous)
        if previous and self.fill.product_m3 and previous.steady.holds_for(table, given):
            self.steady: Steady = previous.steady
        else:
            self.steady = Steady(table, given)
            self._start(previous, at_once)
        if at_once:
            self._measure()

    @property
    def table(self) -> "Table":
        return self.steady.table

    @property
    def sample(self) -> "Observation | None":
        """None if the density comes from pressure."""
        return self.steady.sample

    @property
    def liquid(self) -> "Liquid":
        return self.steady.liquid

    @property
    def identity(self) -> object:
        return self.steady.identity

    @property
    def budget(self) -> stock_bounds.Budget | None:
        return self.steady.budget

    @property
    def conditions(self) -> list[str]:
        return self.result["conditions"]

    def _start(self, previous: "Stock | None", at_once: bool) -> None:
        if self.fill.product_m3:
            self._observe(previous.steady if previous else None)
            if at_once:
                for _ in self.search:
                    pass
                self.steady.complete(self.given)

    def complete(self) -> None:
        if self.fill.product_m3:
            self.steady.complete(self.given)
        self._measure()

    def _leave_empty(self, result: "StockResult") -> None:
        for name in ("volume_m3", "volume15_m3", "volume20_m3", "gross_kg", "net_kg"):
            result[name] = 0
        if self.given.get("air_weight") == "yes":
            result["air_weight_kg"] = 0
        result["verdict"] = "empty"
        result["check"] = "agreed"  # there is no arithmetic to disagree on

    def _begin(self) -> "StockResult":
        fill, result = self.fill, self.steady.figures.copy()
        self.result: StockResult = result
        result["level_mm"], result["water_level_mm"] = fill.level_mm, fill.water_mm
        result["total_volume_m3"], result["water_volume_m3"] = fill.total_m3, fill.water_m3
        result["conditions"] = self.steady.conditions.copy()
        return result

    def _measure(self) -> None:
        """All that follows from the readings."""
        result, steady = self._begin(), self.steady
        if not self.fill.product_m3:
            self._leave_empty(result)
            return
        temp_c = result["temp_c"] = self._temperature(result)
        rho_tank = steady.liquid.density_kgm3(temp_c) if steady.sample else result["rho_observed"]
        result["rho_tank"] = rho_tank
        self._mass(self._volume(temp_c), rho_tank)
        steady.budget = stock_bounds.add(self, steady.budget)
        if "dead_volume_m3" in result and self.steps_at_first_water():
            self.conditions.append("dead_volume")

    def steps_at_first_water(self) -> bool:
        """Its first water has turned a dead volume to water, and by more than the bound."""
        is_first = 0 < self.fill.water_mm <= _FIRST_WATER_MM
        return is_first and dead_volume_matters(self.result, self.result)

    def _temperature(self, result: "StockResult") -> Fixed:
        """VEKTOR formula 3, unless the mean is given."""
        given = self.given
        if given["temp_c"] is not None:
            return given["temp_c"]
        temps = given["point_temps_c"]
        if not temps:
            raise Refusal("missing", name="temp_c")
        heights = given["point_heights_mm"]
        if heights is None:
            raise Refusal("missing", name="point_heights_mm")
        if len(heights) != len(temps):
            raise Refusal("points_mismatch")
        if max(heights) >= self.fill.level_mm or min(heights) <= self.fill.water_mm:
            temps = _immersed(heights, temps, self.fill)
        result["point_count"] = whole(len(temps))
        return mean(temps)

    def _observe(self, last: Steady | None) -> None:
        """The density that identifies the liquid: a sample's, or that from pressure."""
        given, steady, temp_c = self.given, self.steady, self._temperature({})
        if given["method"] == "static":
            reading = need(given, "density_kgm3")
            steady.sample = (reading, need(given, "density_temp_c"), given["instrument"])
        else:
            self._choose_hydrostatic_source()
        if steady.sample is None:
            observed = self._density_from_pressure()
        else:
            observed, temp_c = glass_corrected(*steady.sample), steady.sample[1]
        self.search = steady.observe(given, observed, temp_c, last)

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
        self.steady.conditions.append("level_low")
        if given["held_density_kgm3"] is not None:
            self.steady.conditions.append("density_held")
            self.steady.sample = (given["held_density_kgm3"], 15 * ONE, "meter")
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

    def _volume(self, temp_c: Fixed) -> Fixed:
        """VEKTOR formulas 1, 4 and 5. API's shell and roof each replace their term there."""
        result = self.result
        floats = self.steady.has_pontoon and self._is_floating() and self.given["pontoon"]
        result["base_volume_m3"] = self.fill.product_m3
        if floats == "yes":
            result["base_volume_m3"] += self._pontoon_m3(result["rho_tank"])
        result["wall_factor"] = self._wall_factor(temp_c)
        volume_m3 = mul(result["base_volume_m3"], result["wall_factor"])
        if floats and floats != "yes":
            volume_m3 += self._roof_m3()
        result["volume_m3"] = volume_m3
        return volume_m3

    def _wall_factor(self, temp_c: Fixed) -> Fixed:
        alpha_ppm = self.steady.wall_alpha_ppm
        if alpha_ppm is not None:
            return ONE + mul(alpha_ppm, temp_c - _CALIBRATION_C) // 1_000_000
        from .upright import shell_factor

        return shell_factor(self.given, temp_c, self.result)

    def _is_floating(self) -> bool:
        given, level_mm = self.given, self.fill.level_mm
        require_upright(given)
        if given["pontoon_rest_mm"] > given["pontoon_float_mm"]:
            raise Refusal("order", name="pontoon_rest_mm", other="pontoon_float_mm")
        if given["pontoon_rest_mm"] < level_mm < given["pontoon_float_mm"]:
            self.conditions.append("pontoon_lifting")
        return level_mm >= given["pontoon_float_mm"]

    def _pontoon_m3(self, rho_tank: Fixed) -> Fixed:
        self.floating_kg = mass = self.given["pontoon_kg"]
        gain_m3 = div(mass, self.given["pontoon_density_kgm3"]) - div(mass, rho_tank)
        self.result["pontoon_volume_m3"] = self._borne(gain_m3)
        return gain_m3

    def _roof_m3(self) -> Fixed:
        from .upright import roof_m3

        gain_m3, self.displaced_m3 = roof_m3(self.given, self.result)
        self.result["roof_volume_m3"] = self._borne(gain_m3)
        return gain_m3

    def _borne(self, gain_m3: Fixed) -> Fixed:
        if 2 * abs(gain_m3) > self.fill.product_m3:
            raise Refusal("pontoon_too_heavy")
        return gain_m3

    def _mass(self, volume_m3: Fixed, rho_tank: Fixed) -> None:
        """МИ 3242 formulas 6–8; VEKTOR formulas 14 and 15."""
        result, steady, liquid = self.result, self.steady, self.steady.liquid
        result["ctl"] = liquid.volume_factor(rho_tank, liquid.rho15)
        result["volume15_m3"] = mul(volume_m3, result["ctl"])
        result["volume20_m3"] = mul(liquid.volume_factor(rho_tank, liquid.rho20), volume_m3)
        result["gross_kg"] = mul(volume_m3, rho_tank)
        if steady.sample and liquid.rounds():
            self._take_route()
        if steady.net_share is not None:
            result["net_kg"] = mul(result["gross_kg"], steady.net_share)
        if steady.in_air_kgm3 is not None:
            result["air_weight_kg"] = result["gross_kg"] * steady.in_air_kgm3 // liquid.rho15

    def _take_route(self) -> None:
        """Rounded factors make the routes to the mass differ."""
        result, route = self.result, self.given["mass_route"]
        result["unrounded"] = dict(result.get("unrounded", {}), gross_kg=result["gross_kg"])
        if route == "at15":
            result["gross_kg"] = mul(result["volume15_m3"], result["rho15"])
        elif route == "at20":
            result["gross_kg"] = mul(result["volume20_m3"], result["rho20"])


def cross_check(stocks: "Sequence[Stock]") -> list[tuple[Stock, Refusal]]:
    """Run the array path over all the stocks at once, and return those that disagree."""
    batches: list[tuple[object, list[Stock]]] = []  # a dict would hash each tuple in full
    for stock in stocks:
        if backend.np is not None and stock.fill.product_m3:
            kind = stock.steady.batch, "roof_volume_m3" in stock.result
            for known, batch in batches:
                if known == kind:
                    batch.append(stock)
                    break
            else:
                batches.append((kind, [stock]))
    failed = []
    for _, batch in batches:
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
