"""Both paths against the oracle, over density, temperature and pressure."""

from dataclasses import dataclass, field
from decimal import Decimal

from ...calc import methods
from ...calc.refusal import Refusal
from . import oracle
from .oracle_products import Lpg

ALLOWANCE_PCT = 0.015  # VEKTOR §7.2, for the computer
FIXED_LIMIT_PCT = 0.0002
DENSITIES = (615, 650, 700, 750, 770, 771, 780, 788, 810, 838, 839, 870, 900, 950, 1000, 1080, 1160)
TEMPS = (-50, -25, 0, 15, 25, 50, 75, 100, 125, 150)
PRESSURES = ("0", "5", "10.34")
# The other groups: their inputs, base densities and temperatures.
OTHERS = (
    (
        {"group": "lpg"},
        (351, 380, 450, 490, 530, 570, 600, 628, 645, 660, 686),
        (-46, -20, 0, 25, 50, 75, 93),
    ),
    ({"group": "bitumen"}, (851, 900, 960, 967, 1020, 1100), (-25, 15, 100, 180, 275)),
    ({"group": "special", "alpha_perc": "0.000414"}, (615, 850, 1160), TEMPS),
    ({"group": "special", "alpha_perc": "0.001674"}, (615, 850, 1160), TEMPS),
)


@dataclass
class Sweep:
    """For each path, its worst deviation in per cent at each density and temperature."""

    count: int = 0
    cells: dict[str, dict[tuple[int, int], float]] = field(
        default_factory=lambda: {"fixed": {}, "array": {}}
    )

    others: dict[str, dict[str, float]] = field(default_factory=dict)  # by group, then by path

    def worst(self, path: str) -> float:
        return max(*self.cells[path].values(), *(each[path] for each in self.others.values()))

    def passed(self) -> bool:
        return self.worst("fixed") <= FIXED_LIMIT_PCT and self.worst("array") <= ALLOWANCE_PCT


def _deviations(product: dict[str, str], base: int, temp: int, pressure: str) -> dict[str, float]:
    oil, state = oracle.liquid(product), (Decimal(temp), Decimal(pressure))
    observed = round(oil.density(Decimal(base), *state), 4)
    truth = float(oil.density(oil.base(observed, *state), Decimal(15)))
    texts = {"density_kgm3": str(observed), "temp_c": str(temp), "pressure_mpa": pressure}
    try:
        result = methods.find("density").run(product | texts)
    except (Refusal, ArithmeticError):
        return {"fixed": 100.0, "array": 100.0}
    found = {"fixed": result["rho15"] / 1e12, "array": result["array"]["rho15"]}
    return {path: 100 * abs(value / truth - 1) for path, value in found.items()}


def run() -> Sweep:
    sweep = Sweep()
    for standard in ("r50", "api"):
        for group in ("crude", "products", "lube"):
            bases = [base for base in DENSITIES if base > oracle.Oil(standard, group).least]
            for base, temp, pressure in (
                (b, t, p) for b in bases for t in TEMPS for p in PRESSURES
            ):
                sweep.count += 1
                product = {"standard": standard, "group": group}
                for path, deviation in _deviations(product, base, temp, pressure).items():
                    sweep.cells[path][base, temp] = max(
                        deviation, sweep.cells[path].get((base, temp), 0)
                    )
    for product, densities, temps in OTHERS:
        worst = sweep.others.setdefault(product["group"], {"fixed": 0.0, "array": 0.0})
        for base, temp in ((b, t) for b in densities for t in temps):
            if product["group"] != "lpg" or temp < Lpg().critical_c(Decimal(base)):
                sweep.count += 1
                found = _deviations(product | {"standard": "api"}, base, temp, "0")
                worst.update({path: max(worst[path], found[path]) for path in found})
    return sweep
