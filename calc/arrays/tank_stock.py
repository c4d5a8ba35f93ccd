"""The stocks of many tanks at once, from their tables and their inputs."""

from ..cast import cast
from ..fixed import ONE
from . import bounds, gravity, observation, oils, reduction, tank_bounds
from .backend import Columns, floats, np, records, rounded, vector
from .calibration import Fills, has_product, slices

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import Array, Bands, ComputedStock, Figures, NamedArrays, Observation, Product


_NOTHING = ("volume_m3", "volume15_m3", "volume20_m3", "gross_kg", "net_kg", "air_weight_kg")


def batches_of(stocks: "Sequence[ComputedStock]") -> "list[tuple[list[int], Batch]]":
    """The stocks that are computed alike, each batch with their places in the list."""
    rows, ways = [], cast("dict[object, list[int]]", {})
    for index, (table, given, result) in enumerate(stocks):
        floor_mm = given["water_level_mm"] or None
        if floor_mm is None and given.get("bottom") == "water":
            floor_mm = min(given["level_mm"], table.levels_um[0] * (ONE // 1000))
        rows.append(slices(table, given["level_mm"], floor_mm))
        way = has_product(rows[-1]) and (reduction.kind_of(given), observation.is_weighed(given))
        ways.setdefault(way or "vapour_kg" in result, []).append(index)
    return [
        (indices, Batch([stocks[n] for n in indices], [rows[n] for n in indices]))
        for indices in ways.values()
    ]


def measure(stocks: "Sequence[ComputedStock]") -> "list[Figures]":
    """Every figure of each stock. A stock's result is read only for its bands and its ties."""
    found: list[Figures] = [{}] * len(stocks)
    for indices, batch in batches_of(stocks):
        for index, figures in zip(indices, batch.compute()):
            found[index] = figures
    return found


def sample(product: "Product", taken: "Observation", bands: "Bands") -> "Figures":
    """The density of one sample at 15 °C."""
    temps = vector([taken[1]])
    observed = oils.glass_corrected(vector([taken[0]]), temps, [taken[2]])
    liquids = reduction.reduce([product], [bands], observed, temps)
    return records({"rho15": liquids.densities(15.0)})[0]


class Batch:
    """Stocks whose densities are found in the same way. `found` has a column for each figure.

    A part that a tank lacks, such as a pontoon or ballast, counts as zero there.
    """

    def __init__(
        self, stocks: "Sequence[ComputedStock]", rows: "Sequence[Sequence[float]]"
    ) -> None:
        self.tables, self.tanks, self.results = zip(*stocks)
        self.has_product = has_product(rows[0])
        self.response: tuple[Array, Array, Array]  # β in the tank, β in the sample, and G
        self.given, self.fills = Columns(self.tanks), Fills(rows)
        self.found: NamedArrays = {
            "level_mm": self.given["level_mm"],
            "water_level_mm": self.given["water_level_mm"],
            "total_volume_m3": self.fills.total_m3,
            "water_volume_m3": self.fills.water_m3,
            "dead_volume_m3": floats([t.volumes[0] * t.unit_ul / 10**9 for t in self.tables]),
        }

    def compute(self) -> "list[Figures]":
        return self.full() if self.has_product else self.empty()

    def _add_vapour(self) -> None:
        from . import vapour

        vapour.add(self)

    def empty(self) -> "list[Figures]":
        if "vapour_kg" in self.results[0]:
            found, samples = self.found, observation.Samples(self.tanks)
            bands = [result["bands"] for result in self.results]
            self.liquids = reduction.reduce(self.tanks, bands, samples.observed, samples.temps)
            found["temp_c"] = self.given["temp_c"]
            found["gross_kg"] = found["gross_error_kg"] = found["temp_c"] * 0
            self._add_vapour()
        return [dict(figures, **dict.fromkeys(_NOTHING, 0)) for figures in records(self.found)]

    def full(self) -> "list[Figures]":
        self._add_density()
        self._add_volume()
        self._add_masses()
        tank_bounds.add(self)
        if self.tanks[0]["group"] == "lpg":
            self._add_vapour()
        rows = records(self.found)
        for given, result, figures in zip(self.tanks, self.results, rows):
            document = tank_bounds.document_of(given)
            figures.update(bounds.tank_limits(document, result["gross_kg"]))
        return rows

    def where(self, name: str, *choices: str) -> "Array":
        """One for each tank whose setting is among the choices, and zero for the others."""
        return floats([tank.get(name) in choices for tank in self.tanks])

    def _has(self, name: str, *choices: str) -> bool:
        return any(tank.get(name) in choices for tank in self.tanks)

    def _add_density(self) -> None:
        found, tanks = self.found, self.tanks
        temps, found["point_count"] = observation.temperatures(tanks)
        bands = [result["bands"] for result in self.results]
        self.source: observation.Samples | observation.Weighings
        if observation.is_weighed(tanks[0]):
            self.source = observation.Weighings(tanks)
            self.liquids = reduction.reduce(tanks, bands, self.source.observed, temps)
            found["rho_tank"] = self.source.observed
        else:
            self.source = samples = observation.Samples(tanks)
            self.liquids = reduction.reduce(tanks, bands, samples.observed, samples.temps)
            found["rho_tank"] = self.liquids.densities(temps)
        found["temp_c"], found["rho_observed"] = temps, self.source.observed
        found["rho15"], found["rho20"] = self.liquids.densities(15.0), self.liquids.densities(20.0)
        if self._has("density_unit", "api", "rd"):
            found.update(gravity.describe(self.liquids.densities(gravity.SIXTY_F_C)))

    def _afloat(self, kind: str) -> "Array":
        return floats(
            [t["pontoon"] == kind and t["level_mm"] >= t["pontoon_float_mm"] for t in self.tanks]
        )

    def _add_volume(self) -> None:
        found, given = self.found, self.given
        base_m3 = self.fills.product_m3
        if self._has("pontoon", "yes"):
            mass_kg = given["pontoon_kg"] * self._afloat("yes")
            sunk_m3 = found["size_of_pontoon_volume_m3"] = mass_kg / found["rho_tank"]
            calibrated_m3 = mass_kg / np.maximum(given["pontoon_density_kgm3"], 1)
            found["pontoon_volume_m3"] = calibrated_m3 - sunk_m3
            base_m3 = base_m3 + found["pontoon_volume_m3"]
        alpha = (given["wall_alpha_ppm"] * 2 + given["gauge_alpha_ppm"]) * 1e-6
        wall = alpha * (found["temp_c"] - 20.0) + 1
        if self._has("shell", "bare", "insulated"):
            shelled = self.where("shell", "bare", "insulated")
            wall = wall * (1 - shelled) + self._shell_factors() * shelled
        found["base_volume_m3"], found["wall_factor"] = base_m3, wall
        found["volume_m3"] = base_m3 * wall
        self.displaced_m3: Array = None
        if self._has("pontoon", "deducted", "not_deducted"):
            self._add_roofs()

    def _shell_factors(self) -> "Array":
        given, theirs, temps = self.given, Columns(self.results), self.found["temp_c"]
        bare = self.where("shell", "bare")
        mixed = rounded((temps * 7 + given["air_temp_c"]) / 8, theirs["wall_temp_c"], 1)
        wall_c = self.found["wall_temp_c"] = mixed * bare + temps * (1 - bare)
        linear = given["shell_alpha_ppm"] * 1e-6 * (wall_c - given["calibration_temp_c"]) + 1
        return rounded(linear * linear, theirs["wall_factor"], 1 / 10**5)

    def _add_roofs(self) -> None:
        found, given, rho15 = self.found, self.given, self.found["rho15"]
        shown = Columns(self.results)["tank_gravity_api"]
        api = found["tank_gravity_api"] = rounded(gravity.to_api(found["rho_tank"]), shown, 1 / 10)
        per_api_m3 = given["per_api_m3"] * self._afloat("deducted")
        roof_kg = (
            given["roof_air_kg"] * self._afloat("not_deducted") * rho15 / gravity.in_air(rho15)
        )
        sunk_m3 = roof_kg / found["rho_tank"]
        found["roof_volume_m3"] = (given["table_gravity_api"] - api) * per_api_m3 - sunk_m3
        found["volume_m3"] = found["volume_m3"] + found["roof_volume_m3"]
        self.displaced_m3 = (api + gravity.API_ZERO) * per_api_m3 + sunk_m3

    def _add_masses(self) -> None:
        found, rho15 = self.found, self.found["rho15"]
        gross_kg = found["gross_kg"] = found["volume_m3"] * found["rho_tank"]
        found["ctl"] = found["rho_tank"] / rho15
        found["volume15_m3"], found["volume20_m3"] = gross_kg / rho15, gross_kg / found["rho20"]
        found["air_weight_kg"] = found["volume15_m3"] * gravity.in_air(rho15)
        if isinstance(self.source, observation.Weighings):  # with no gas, the air is off already
            lifted_kg = found["volume15_m3"] * -gravity.in_air(0)
            found["air_weight_kg"] += lifted_kg * (self.given["gas_density_kgm3"] <= 0)
        others = [(tank["water_pct"] or 0) + (tank["solids_pct"] or 0) for tank in self.tanks]
        salts_pct = self.given["salts_mgdm3"] / rho15 / 10
        self.oil_share = (vector([100 * ONE - pct for pct in others]) - salts_pct) / 100
        found["ballast_pct"] = vector(others) + salts_pct
        found["net_kg"] = gross_kg * self.oil_share
