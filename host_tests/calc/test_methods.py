"""The methods against separately written ones, their conditions, and their refusals."""

import random
from collections import Counter
from decimal import Decimal

import numpy as np
import pytest

from host_tests.device.examples import example
from host_tests.support import cases, independent
from tankpanel.calc import methods, transfer
from tankpanel.calc.accuracy import limits
from tankpanel.calc.fixed import ONE, fx
from tankpanel.calc.readings import tape
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import verification
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.cli.verify import precision
from tankpanel.tools.reference import oracle

TANK = {
    "table": "0:0 10000:1000",
    "shape": "vertical",
    "standard": "r50",
    "group": "crude",
    "level_mm": "5000",
    "temp_c": "20",
    "density_kgm3": "800",
    "density_temp_c": "20",
}
HYDRO = {"method": "hydrostatic", "gravity_ms2": "9.8", "pressure_pa": "39200"}
PONTOON = {"pontoon": "yes", "pontoon_kg": "8000", "pontoon_density_kgm3": "1000"}
PONTOON |= {"pontoon_rest_mm": "1000", "pontoon_float_mm": "1200"}


def run(method, texts):
    return methods.find(method).run(texts, verification.inline_table)


def tank(*changes, **more):
    texts = dict(TANK)
    for change in (*changes, more):
        texts |= change
    return run("tank", texts)


@pytest.mark.parametrize("method", cases.METHODS)
def test_against_the_independent_computation(method):
    for texts in cases.seeded(method, 60, "methods"):
        expect = {
            name: [f"{value:.12f}", f"{independent.tolerance(name, value, texts):.12f}"]
            for name, value in independent.compute(method, texts).items()
        }
        with precision(np.float32):
            outcome = verification.run({"method": method, "inputs": texts, "expect": expect})
        assert outcome["passed"], outcome


def test_the_proving_cases_reach_all_three_branches():
    found = [independent.proving(texts) for texts in cases.seeded("proving", 60, "methods")]
    ratios = [figures["systematic_pct"] / figures["sd_mean_pct"] for figures in found]
    branches = Counter(int(ratio >= 0.8) + int(ratio > 8) for ratio in ratios)
    assert min(branches[branch] for branch in range(3)) >= 5


@pytest.mark.parametrize(
    ("changes", "gross_kg", "conditions"),
    [
        ({}, 400_000, []),
        ({"water_level_mm": "1000"}, 320_000, []),
        ({"table": "0:5 10000:1005"}, 404_000, []),  # no water, though there is a dead volume
        (PONTOON, 398_400, []),  # 8 t displaces 10 m³ of this oil, and the table allowed for 8
        (PONTOON | {"level_mm": "1100"}, 88_000, ["pontoon_lifting"]),
        (PONTOON | {"level_mm": "1000"}, 80_000, []),
        (
            {
                "temp_c": "",
                "point_heights_mm": "50 200 900 6000",
                "point_temps_c": "4 19 21 -30",
                "water_level_mm": "100",
            },
            392_000,
            ["few_points"],
        ),
        ({"water_pct": "1.1", "salts_mgdm3": "901"}, 400_000, ["water_high", "salts_high"]),
        ({"shape": "horizontal", "table": "0:0 4000:300 6000:700"}, 400_000, ["shape_factor_high"]),
        (HYDRO, 400_000, []),
        (
            HYDRO | {"water_level_mm": "1000", "sensor_height_mm": "500", "pressure_pa": "36260"},
            320_000,
            [],
        ),
        (HYDRO | {"level_mm": "400", "pressure_pa": "3136"}, 32_000, ["level_low"]),
        (
            HYDRO | {"level_mm": "400", "pressure_pa": "1", "held_density_kgm3": "803.833"},
            32_000,
            ["level_low", "density_held"],
        ),
        ({"level_mm": "0", "temp_c": ""}, 0, []),
    ],
)
def test_stock(changes, gross_kg, conditions):
    result = tank(changes)
    assert abs(result["gross_kg"] - gross_kg * ONE) < ONE / 2
    assert result["conditions"] == conditions


def test_a_dead_volume_is_product_or_water_as_the_bottom_is_set():
    """500 m³ over 30 m³ of dead volume, at 850 kg/m³; 0.1 mm of water is 8.5 kg."""
    dead = {"table": "0:30 10000:1030", "density_kgm3": "850"}
    found = [
        tank(dead, bottom=bottom, water_level_mm=water)
        for bottom in ("dry", "water")
        for water in ("0", "0.1")
    ]
    masses = [each["gross_kg"] / ONE for each in found]
    assert masses == pytest.approx([450_500, 424_991.5, 425_000, 424_991.5], abs=0.1)
    assert [each["conditions"] for each in found] == [[], ["dead_volume"], [], []]
    above_zero = tank(table="20:32 10000:1030", bottom="water")
    assert (above_zero["volume_m3"], above_zero["check"]) == (498 * ONE, "agreed")
    for bottom, marks in (("dry", ["dead_volume_crossed"]), ("water", [])):
        first = tank(dead, bottom=bottom)
        second = tank(dead, bottom=bottom, water_level_mm="200", level_mm="2000")
        assert transfer.between(first, second, "vektor", 0)["conditions"] == marks


def test_the_limit_changes_at_120_tonnes():
    below, above = (tank(level_mm=level, table_error_pct="0.27") for level in ("1499", "1501"))
    assert (below["gross_limit_pct"], above["gross_limit_pct"]) == (fx("0.35"), fx("0.30"))
    assert tank()["verdict"] == "within" and above["verdict"] == "exceeded"


def first_row(texts, name, **changes):
    return {name: [texts[name][0] | changes, *texts[name][1:]]}


@pytest.mark.parametrize(
    ("method", "change", "code"),
    [
        ("tank", lambda _: {"water_level_mm": "2601"}, "out_of_range.*water_level_mm"),
        ("tank", lambda _: {"level_mm": "2606"}, "out_of_range.*level_mm"),
        ("tank", lambda _: {"water_pct": "60", "solids_pct": "40"}, "ballast_too_high"),
        ("tank", lambda _: {"temp_c": "NaN"}, "not_a_number.*temp_c"),
        ("tank", lambda _: {"levle_mm": "1"}, "unknown_field"),
        ("tank", lambda _: HYDRO | {"sensor_height_mm": "2600"}, "sensor_uncovered"),
        ("tank", lambda _: HYDRO | {"pressure_pa": "0"}, "out_of_range"),
        ("density", lambda _: {"standard": "r50"}, "out_of_range.*pressure_mpa"),
        ("gauging", lambda _: {"readings_mm": "2600 2598"}, "readings_differ"),
        ("gauging", lambda _: {"measured_base_mm": "2743"}, "base_height_changed"),
        ("gauging", lambda _: {"temp_rule": "samples", "diameter_mm": "2740"}, "samples_needed"),
        ("gauging-transfer", lambda x: {"gaugings": x["gaugings"][:1] * 2}, "zero_transfer"),
        ("gost-static", lambda x: {"states": x["states"][:1] * 2}, "zero_transfer"),
        ("gost-hydrostatic", lambda x: first_row(x, "states", pressure_pa="1"), "contradictory"),
        ("gost-net", lambda _: {"water_volume_pct": "100"}, "ballast_too_high"),
        ("rail", lambda x: first_row(x, "cars", water_level_mm="2905"), "water_level_mm.*'row': 1"),
        ("rail", lambda x: {"cars": x["cars"] * 101}, "row_count"),
        ("rail", lambda _: {"water_pct": "100"}, "ballast_too_high"),
        ("weighing", lambda x: first_row(x, "cars", tare_kg="63501"), "tare_above_gross"),
        ("level-check", lambda _: {"readings_mm": "1 2 3"}, "few_readings"),
        ("proving", lambda _: {"least_runs": "5"}, "run_count"),
    ],
)
def test_nonsense_is_refused_by_name(method, change, code):
    texts = example(method)[0]
    with pytest.raises(Refusal, match=code):
        run(method, texts | change(texts))


@pytest.mark.parametrize("method", methods.NAMES)
def test_every_extreme_input_gives_a_result_or_a_refusal(method):
    """One number at a time goes to each end of its range; the paths must not fall out either."""
    texts, tried = example(method)[0], 0
    for field in methods.find(method).fields:
        for inner in getattr(field, "fields", [field]):
            for end in (getattr(inner, "low", None), getattr(inner, "high", None)):
                if end is not None:
                    value = {inner.name: f"{end / ONE:.6f}"}
                    tried += 1
                    try:
                        with precision(np.float32):
                            run(
                                method,
                                texts
                                | (
                                    value
                                    if inner is field
                                    else first_row(texts, field.name, **value)
                                ),
                            )
                    except Refusal as refusal:
                        assert refusal.code != "crosscheck", value
    assert tried


def test_rail_conditions_and_a_failing_car():
    texts = example("rail")[0]
    assert run("rail", texts)["conditions"] == ["density_coarse"]  # 1.5 kg/m³, for a meter
    texts |= {"density_error_kgm3": "1"}
    assert run("rail", texts)["conditions"] == []
    assert run("rail", texts | {"grade": "F5"})["conditions"] == [
        "grade_density",
        "grade_solids",
        "grade_water",
    ]
    assert run("rail", texts | first_row(texts, "cars", temp_c="39"))["conditions"] == [
        "grade_temp"
    ]
    composite = {"sampling": "composite", "density_kgm3": "946", "density_temp_c": "40.2"}
    cars = [texts["cars"][0] | {"in_sample": "yes" if n < 2 else "no"} for n in range(9)]
    assert run("rail", texts | composite | {"cars": cars[:8]})["conditions"] == []
    assert run("rail", texts | composite | {"cars": cars})["conditions"] == ["few_cars_sampled"]
    cars[0]["level_mm"] = "110"
    train = run("rail", texts | {"cars": cars})
    assert train["gross_error_pct"] < train["gross_limit_pct"] and train["verdict"] == "exceeded"


def test_tape_rules():
    def settle(text, water=False):
        return tape.settle([fx(n) for n in text.split()], "readings_mm", water) / ONE

    assert [settle("1000 1001"), settle("100 100.6", True), settle("1000 1005 1004 1004")] == [
        1001,
        100,
        1004,
    ]
    ullage = {
        "taken_by": "ullage",
        "base_height_mm": fx("3000"),
        "readings_mm": [fx("400"), fx("401")],
    }
    assert tape.level_mm(ullage) == fx("2600")
    temps = [fx(n) for n in ("10", "18", "34")]
    found = [
        tape.sampled_temp_c(temps, fx(h), fx(d)) / ONE
        for h, d in (("2000", "3000"), ("1500", "3000"), ("2000", "2400"), ("499", "3000"))
    ]
    assert found == [19, 16, 16, 10]


def test_appendix_a_level_pairs():
    pairs = ((100, 1100), (1500, 400), (1600, 2900), (100, 1099), (401, 1500), (1601, 9000))
    assert [limits.levels_admissible(a * ONE, b * ONE) for a, b in pairs] == [True] * 3 + [
        False
    ] * 3


@pytest.mark.parametrize(("start", "sign"), [(2000, 1), (9000, -1), (200, 1)])
def test_the_shortfall_is_where_the_verdict_turns(start, sign):
    def at(level):
        return tank(level_mm=f"{level:.3f}", table_error_pct="0.1", level_error_mm="0")

    rules = "vektor", fx("0.015")
    more_mm = transfer.shortfall_kg(at(start), at(start + sign), sign > 0, *rules) / ONE / 80 + 1
    verdicts = [
        transfer.between(at(start), at(start + sign * more_mm * k), *rules)["verdict"]
        for k in (0.99, 1.001)
    ]
    assert verdicts == ["exceeded", "within"]


def test_a_hydrostatic_transfer_bound():
    first = tank(HYDRO, table_error_pct="0.1")
    second = tank(HYDRO, table_error_pct="0.1", level_mm="1000", pressure_pa="7840")
    c = np.hypot(0.075, 0.1)
    expected = 1.1 * np.sqrt((400 * c / 320) ** 2 + (80 * c / 320) ** 2 + 0.015**2)
    result = transfer.between(first, second, "vektor", fx("0.015"))
    assert result["gross_error_pct"] / ONE == pytest.approx(expected, rel=1e-6)
    assert (result["gross_kg"], result["direction"]) == (320_000 * ONE, "dispatch")


@pytest.mark.parametrize(
    ("grade", "group", "lightest", "heaviest"),
    [
        ("petrol", "products", 700, 790),
        ("diesel", "products", 785, 870),
        ("crude", "crude", 780, 930),
    ],
)
def test_rail_cars_of_other_products_take_their_own_coefficients(grade, group, lightest, heaviest):
    """A car of 50 m³ by its table, against the decimal oracle of Р 50.2.076."""
    rng, oil = random.Random(grade), oracle.Oil("r50", group)
    for _ in range(150):
        reading, at_c, car_c = (
            f"{rng.uniform(*span):.1f}" for span in ((lightest, heaviest), (5, 30), (-30, 40))
        )
        rho15 = round(oil.base(Decimal(reading), Decimal(at_c)), 1)
        volume_m3 = 50 * (1 + Decimal("50e-6") * (Decimal(car_c) - 20))
        car = {"car_type": "0:0 3000:75", "level_mm": "2000", "temp_c": car_c}
        sample = {"density_kgm3": reading, "density_temp_c": at_c}
        texts = {"grade": grade, "water_pct": "0", "solids_pct": "0"}
        found = methods.find("rail").run(texts | {"cars": [car | sample]}, inline_table)
        expected_kg = volume_m3 * oil.density(rho15, Decimal(car_c))
        if abs(found["rows"][0]["unrounded"]["rho15"] / 1e12 - float(rho15)) < 0.04:  # no tie
            assert abs(found["gross_kg"] / 1e12 - float(expected_kg)) <= 0.5
        assert found["conditions"] == ["not_fuel_oil"] and found["check"] == "agreed"
    weighed = {"weighed": "static", "cars": [{"tare_kg": "24000", "loaded_kg": "74000"}]}
    weighed |= {"air_temp_c": "20", "air_pressure_mmhg": "760"}
    found = methods.find("weighing").run(texts | sample | weighed)
    assert found["rho15"] == fx(str(rho15)) and "not_fuel_oil" in found["conditions"]
