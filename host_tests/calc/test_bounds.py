"""Every error bound against the numerical derivatives of its own mass formula.

Each input is moved by a small part of its error, and the moves of the mass are added as squares.
Where a standard's formula is not the derivative, the ratio must be that given in
docs/reference/methods.md.
"""

import random
from decimal import Decimal as D
from math import hypot

import pytest

from host_tests.support import cases, product_cases
from tankpanel.calc import methods
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware.verification import inline_table

PART = D("0.001")


def run(method, texts):
    return methods.find(method).run(texts, inline_table)


def by(amount):
    return lambda text: f"{D(text) + D(amount) * PART:.12f}"


def by_pct(pct):
    return lambda text: f"{D(text) * (1 + D(pct) * PART / 100):.12f}"


def table_by(pct):
    def scaled(text):
        rows = (pair.split(":") for pair in text.split())
        return " ".join(f"{level}:{by_pct(pct)(volume)}" for level, volume in rows)

    return scaled


def changed(texts, path, move):
    if isinstance(path, str):
        return texts | {path: move(texts[path])}
    rows, index, name = path
    return texts | {
        rows: [changed(r, name, move) if n == index else r for n, r in enumerate(texts[rows])]
    }


def derived_pct(method, texts, moves, figure, *more_pct):
    """The root of the sum of squares. `figure` gives a mass before any rounding."""
    mass = figure(run(method, texts))
    shifts = [figure(run(method, changed(texts, *move))) - mass for move in moves]
    return hypot(*(100 * shift / mass / float(PART) for shift in shifts), *more_pct)


def gross(result):
    return result.get("unrounded", result).get("gross_kg", result["gross_kg"])


def tank_moves(texts):
    moves = [
        ("table", table_by(texts["table_error_pct"])),
        ("level_mm", by(texts["level_error_mm"])),
    ]
    moves += [("water_level_mm", by(texts["water_error_mm"]))] * bool(D(texts["water_level_mm"]))
    moves.append(("temp_c", by(-D(texts["temp_error_c"]) * (1 if D(texts["temp_c"]) > 0 else -1))))
    if texts["method"] == "hydrostatic":
        moves.append(("pressure_pa", by_pct(texts["pressure_error_pct"])))
        return moves + [("vapour_pressure_pa", by("10"))] * ("vapour_gauged" in texts)
    inward = 1 if D(texts["density_temp_c"]) < 0 else -1
    moves.append(("density_temp_c", by(inward * D(texts["density_temp_error_c"]))))
    return moves + [("density_kgm3", by(texts["density_error_kgm3"]))]


def tank_ratio(texts, name="gross"):
    moves, figure = tank_moves(texts), gross
    if name == "net":
        errors = ("water_error_pct", "solids_error_pct", "salts_error_mgdm3")
        moves += [(e.replace("_error", ""), by(texts[e])) for e in errors]
        texts, figure = texts | {"mass_route": "in_tank"}, lambda result: result["net_kg"]
    computer = float(texts["computer_error_pct"])
    stated = run("tank", texts)[name + "_error_pct"] / 1e12
    return stated / 1.1 / derived_pct("tank", texts, moves, figure, computer)


def spread(ratio, make, keep=lambda texts: True, count=60):
    """The least and the greatest ratio of a bound to its derivative."""
    rng, found = random.Random(ratio.__name__ + make.__name__), []
    while len(found) < count:
        if keep(texts := make(rng)):
            found.append(ratio(texts))
    print(f"{min(found):.3f} to {max(found):.3f}")
    return min(found), max(found)


def within(found, low, high):
    return low <= found[0] and found[1] <= high


def oil_tank(rng):
    """Its walls are upright if it is called vertical, and it has no pontoon."""
    texts = cases.tank(rng, ("api", "crude", D(rng.randrange(700, 1000))))
    if texts["shape"] == "vertical":
        texts["table"] = "0:0 20000:5000"
    return {name: text for name, text in texts.items() if "pontoon" not in name}


def mild(texts):
    temps = [float(texts.get(name, 20)) for name in ("temp_c", "density_temp_c")]
    return all(-20 <= temp <= 50 for temp in temps)


def is_hydrostatic(texts):
    return texts["method"] == "hydrostatic"


def hybrid_tank(rng):
    while not is_hydrostatic(texts := oil_tank(rng)):
        pass
    vapour = rng.randrange(-200, 50_000)
    return texts | {
        "vapour_gauged": "yes",
        "vapour_height_mm": "21000",
        "vapour_error_pa": "10",
        "air_density_kgm3": texts["gas_density_kgm3"],
        "vapour_pressure_pa": str(vapour),
        "pressure_pa": str(D(texts["pressure_pa"]) + vapour),
    }


def upright_product(rng):
    texts = product_cases.tank(rng) | {"shape": "vertical", "table": "0:0 20000:5000"}
    return texts | {"wall_alpha_ppm": "0", "gauge_alpha_ppm": "0"}


def roofed_tank(rng):
    return product_cases.roofed(rng) | {"shell": "no"}


def net_ratio(texts):
    return tank_ratio(texts, "net")


@pytest.mark.parametrize("make", [oil_tank, hybrid_tank])
@pytest.mark.parametrize("ratio", [tank_ratio, net_ratio])
def test_the_hydrostatic_bound_is_the_derivative(make, ratio):
    assert within(spread(ratio, make, is_hydrostatic), 0.99, 1.01)


@pytest.mark.parametrize("ratio", [tank_ratio, net_ratio])
def test_the_static_bound_is_near_it(ratio):
    def keep(texts):
        flat_water = texts["shape"] == "vertical" or not D(texts["water_level_mm"])
        return mild(texts) and flat_water and not is_hydrostatic(texts)

    assert within(spread(ratio, oil_tank, keep), 0.93, 1.15)


def test_the_static_bound_takes_the_surfaces_area_for_the_waters_too():
    """A full lying cylinder is narrow at the top, so the standard's formula understates there."""
    texts = oil_tank(random.Random(1)) | {"method": "static", "shape": "horizontal"}
    texts |= {"table": "0:0 1000:20 2000:50 3000:55", "level_mm": "2900", "water_level_mm": "500"}
    texts |= {"temp_c": "20", "density_kgm3": "850", "density_temp_c": "20", "water_error_mm": "1"}
    result = run("tank", texts)
    stated = result["shape_factor"] / 1e12 * 100 / 2400
    derived = derived_pct("tank", texts, [("water_level_mm", by("1"))], gross)
    assert derived / stated == pytest.approx(20 / 5, rel=1e-3)


def test_the_other_products_bounds_are_the_derivative():
    def keep(texts):
        try:
            return bool(tank_ratio(texts))
        except Refusal:  # a step took it past the end of a range
            return False

    assert within(spread(tank_ratio, upright_product, keep), 0.97, 1.03)


def test_under_a_roof_the_bound_grows_with_what_it_displaces():
    def keep(texts):
        return mild(texts) and texts["pontoon"] == "not_deducted"

    assert within(spread(tank_ratio, roofed_tank, keep), 0.93, 1.15)


def test_a_transfer_between_two_samples():
    def moved(name):
        return lambda result: result["rows"][0][name] - result["rows"][1][name]

    def ratio(texts):
        moves = []
        for index, state in enumerate(texts["states"]):
            own = tank_moves(texts | state)[1:] + [("water_pct", by(texts["water_error_pct"]))]
            moves += [(("states", index, name), move) for name, move in own]
        stated = run("tank-transfer", texts)["net_error_pct"] / 1e12
        return stated / 1.1 / derived_pct("tank-transfer", texts, moves, moved("net_kg"))

    def make(rng):
        exact = ("table_error_pct", "computer_error_pct", "solids_error_pct", "salts_error_mgdm3")
        exact += ("wall_alpha_ppm", "gauge_alpha_ppm")  # formula 39 leaves the wall out
        return cases.tank_transfer(rng) | dict.fromkeys(exact, "0") | {"shape": "horizontal"}

    assert within(spread(ratio, make, lambda x: is_hydrostatic(x), 20), 0.99, 1.01)


def both(name, move):
    return [(("states", index, name), move) for index in (0, 1)]


# Method: its moves, what they cannot reach, and the ratio that its formula keeps to them.
GOST = {
    "gost-hydrostatic": (lambda x: both("pressure_pa", by_pct("0.25")), {"table_error_pct": "0"}),
    "gost-static": (
        lambda x: (
            both("volume_m3", by_pct("0.1"))
            + both("density_kgm3", by("0.5"))
            + both("temp_c", by("-0.5"))
            + both("density_temp_c", by("0.5"))
        ),
        {"level_error_mm": "0", "wall_alpha_ppm": "0"},
    ),
    "gost-dynamic": (
        lambda x: (
            [("volume_m3", by_pct("0.15")), ("density_kgm3", by("0.5"))]
            + [
                ("temp_c", by("0.5")),
                ("density_temp_c", by("0.5")),
                ("water_volume_pct", by("0.18")),
            ]
            + [("salts_kgm3", by("0.25"))]
        ),
        {},
    ),
    "gost-net": (
        lambda x: (
            [("gross_kg", by_pct(x["gross_error_pct"])), ("salts_kgm3", by("0.25"))]
            + [("density_kgm3", by(x["density_error_kgm3"])), ("water_volume_pct", by("0.18"))]
        ),
        {},
    ),
    "gost-weighing": (
        lambda x: [(n + "_kg", by(x[n + "_error_kg"])) for n in ("loaded", "tare")],
        {},
    ),
}


@pytest.mark.parametrize(
    ("method", "name"),
    [(m, "gross") for m in list(GOST)[:3]] + [(m, "net") for m in list(GOST)[2:]],
)
def test_gost_26976(method, name):
    moves, unreached = GOST[method]

    def make(rng):
        return (
            getattr(cases, method.replace("-", "_"))(rng) | unreached | {"computer_error_pct": "0"}
        )

    def ratio(texts):
        derived = derived_pct(method, texts, moves(texts), lambda result: result[name + "_kg"])
        return run(method, texts)[name + "_error_pct"] / 1.1e12 / derived

    def keep(texts):
        return all(
            -50 < float(v) < 150
            for row in [texts, *texts.get("states", ())]
            for n, v in row.items()
            if "temp_c" in n
        )

    assert within(spread(ratio, make, keep, 30), 0.98, 1.02)


def test_a_rail_car_by_volume():
    """ρ15 is rounded to 0.1, so the sample's terms are put in by their own small formula."""

    def ratio(texts):
        car = texts["cars"][0]
        moves = [("level_mm", by("3")), ("water_level_mm", by("3")), ("temp_c", by("0.5"))]
        moves = [
            (("cars", 0, name), move) for name, move in moves + [("car_type", table_by("0.5"))]
        ]
        sample = hypot(50 / float(car["density_kgm3"]), 100 * 0.00065 * 0.5)
        derived = derived_pct(
            "rail", texts, moves, lambda r: r["rows"][0]["gross_kg"], sample, 0.05
        )
        return run("rail", texts)["rows"][0]["gross_error_pct"] / 1.1e12 / derived

    assert within(spread(ratio, cases.rail, lambda x: x["sampling"] == "spot", 30), 0.99, 1.2)


def test_a_rail_car_by_weight():
    def ratio(texts):
        moves = [(("cars", 0, "tare_kg"), by("60")), (("cars", 0, "loaded_kg"), by("150"))]
        derived = derived_pct("weighing", texts, moves, lambda r: r["rows"][0]["gross_kg"])
        return run("weighing", texts)["rows"][0]["gross_error_pct"] / 1e12 / derived

    assert within(spread(ratio, cases.weighing, lambda x: x["weighed"] == "train", 20), 0.998, 1)
