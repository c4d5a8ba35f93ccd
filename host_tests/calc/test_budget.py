"""The budget against GTC, and each bound's coverage by Monte Carlo. Both use one plain model."""

import math
import random

import numpy as np
import pytest
from GTC import exp, reporting, ureal

from tankpanel.calc import methods
from tankpanel.calc.accuracy.budget import Budget, uncertainty_kg
from tankpanel.calc.forms.fields import parse
from tankpanel.calc.tank_stock import checked, sources
from tankpanel.firmware.verification import inline_table

LIMITS = {"table_error_pct": 0.2, "level_error_mm": 1, "water_error_mm": 1, "temp_error_c": 0.3}
LIMITS |= {"density_error_kgm3": 0.5, "density_temp_error_c": 0.3, "computer_error_pct": 0.015}
WEIGHED = {"pressure_error_pct": 0.075, "sensor_height_error_mm": 3, "gas_density_error_kgm3": 0.3}
SHARED = ("table_error_pct", "sensor_height_error_mm", "gas_density_error_kgm3")
SAMPLED = ("density_error_kgm3", "density_temp_error_c")


def ctl(rho15, temp_c, power):
    """Crude oil by Р 50.2.076."""
    rise = 613.9723 / rho15**2 * (temp_c - 15)
    return power(-rise * (1 + 0.8 * rise))


def mass_kg(tank, state, error, power):
    """An upright cylinder. `error(name)` is the deviation of the input that has that limit."""
    level = state["level_mm"] + error("level_error_mm")
    water = state["water_level_mm"] and state["water_level_mm"] + error("water_error_mm")
    temp = state["temp_c"] + error("temp_error_c")
    volume = tank["area"] * (level - water) / 1000 * (1 + error("table_error_pct") / 100)
    if "pressure_pa" in state:
        gas, height = 1.2 + error("gas_density_error_kgm3"), 200 + error("sensor_height_error_mm")
        load = state["pressure_pa"] * (1 + error("pressure_error_pct") / 100) / 9.81 * 1000
        if state["water_level_mm"] > 200:
            load, height = load - (1000 - gas) * (water - height), water
        density = load / (level - height) + gas
    else:
        rho15 = observed = state["density_kgm3"] + error("density_error_kgm3")
        for _ in range(8):
            rho15 = observed / ctl(rho15, 20 + error("density_temp_error_c"), power)
        density = rho15 * ctl(rho15, temp, power)
    return volume * (1 + 37.5e-6 * (temp - 20)) * density * (1 + error("computer_error_pct") / 100)


def combined(tank, states, signs, draw, power):
    """Σ cᵢ·mᵢ, and each error in it by its name and the place of its state, or by "" if shared."""
    errors, total = {}, 0
    for place, (state, sign) in enumerate(zip(states, signs)):

        def error(name, place=place):
            is_shared = name in SHARED or name in SAMPLED and not tank.get("two_samples")
            key = name, "" if is_shared else place
            if key not in errors:
                errors[key] = draw((LIMITS | WEIGHED)[name])
            return errors[key]

        total = total + sign * mass_kg(tank, state, error, power)
    return total, errors


def by_gtc(tank, states, signs):
    return combined(tank, states, signs, lambda limit: ureal(0, limit / math.sqrt(3)), exp)


def ours(tank, states, signs):
    texts = {"table": f"0:0 20000:{tank['area'] * 20}", "shape": "vertical", "standard": "r50"}
    texts |= LIMITS | {"group": "crude", "density_temp_c": 20}
    if "pressure_pa" in states[0]:
        texts |= WEIGHED | {"method": "hydrostatic", "gravity_ms2": 9.81}
        texts |= {"sensor_height_mm": 200, "gas_density_kgm3": 1.2}
    budget, table = Budget(), inline_table(texts["table"])
    for place, (state, sign) in enumerate(zip(states, signs)):
        given = parse(methods.find("tank").fields, {k: str(v) for k, v in (texts | state).items()})
        stock = table, given, checked.measure(table, given)
        budget.add(sign, sources.of_stock(stock, tank.get("two_samples") and place), place)
    return budget


def case(seed):
    """A stock, a transfer or a balance with a transfer in it, by either method."""
    rng = random.Random(seed)
    tank = {"area": rng.choice((20, 80, 400)), "two_samples": seed % 4 == 1}
    density, water = rng.randrange(780, 920), rng.choice((0, 60, 300))
    first, second = (rng.randrange(1500, 12_000) for _ in range(2))
    levels, signs = (
        ([first], [1]),
        ([first, second], [-1, 1]),
        ([first, first, second, second], [-1, 1, -1, 1]),
    )[seed % 3]
    states = [{"level_mm": mm, "water_level_mm": water, "temp_c": 20} for mm in levels]
    for state in states:
        if seed % 5 < 2:
            column = (density - 1.2) * (state["level_mm"] - max(200, water))
            state["pressure_pa"] = round(9.81e-3 * (column + 998.8 * max(0, water - 200)), 2)
        else:
            state["density_kgm3"] = density
    return tank, states, signs


def state_at(level_mm):
    return {"level_mm": level_mm, "water_level_mm": 0, "temp_c": 20, "density_kgm3": 835}


@pytest.mark.parametrize(
    ("tank", "levels", "signs", "bound_kg", "u_kg"),
    [
        ({"area": 80}, [4700], [1], 737, 387.1),
        ({"area": 80}, [4200, 4700], [-1, 1], 189, 98.6),
        ({"area": 80, "two_samples": True}, [4200, 4700], [-1, 1], 356, 186.7),
        ({"area": 80}, [4200, 4200, 4700, 4700], [-1, 1, -1, 1], 245, 127.0),
    ],
)
def test_the_check_figures(tank, levels, signs, bound_kg, u_kg):
    states = [state_at(level) for level in levels]
    assert by_gtc(tank, states, signs)[0].u == pytest.approx(u_kg, abs=0.1)
    budget = ours(tank, states, signs)
    assert budget.bound_kg() / 1e12 == pytest.approx(bound_kg, abs=0.5)
    assert uncertainty_kg(budget.rows()) / 1e12 == pytest.approx(u_kg, rel=0.02)


@pytest.mark.parametrize("seed", range(45))
def test_every_row_against_gtc(seed):
    """GTC differentiates exactly, where the standard has table Г.1's β and leaves the wall out."""
    rows, (total, errors) = ours(*case(seed)).rows(), by_gtc(*case(seed))
    assert uncertainty_kg(rows) / 1e12 == pytest.approx(total.u, rel=0.02)
    found = {(row["source"], row["state"]): row["uncertainty_kg"] / 1e12 for row in rows}
    for (name, place), error in errors.items():
        state = str(place) if len(case(seed)[1]) > 1 else "0"
        expected, tolerance = (
            abs(reporting.u_component(total, error)),
            0.06 if "temp" in name else 0.01,
        )
        assert found.get((name, state), 0) == pytest.approx(
            expected, rel=tolerance, abs=total.u / 40
        )
    shares = [row["share_pct"] / 1e12 for row in rows]
    assert shares == sorted(shares, reverse=True) and sum(shares) == pytest.approx(100)


@pytest.mark.parametrize("seed", range(30))
def test_the_coverage_of_each_bound(seed):
    """The standards' factor of 1.1 stands for 0.95, and gives 0.943 for a sum of many terms.

    Their β is up to 4 % low for heavy crude. So at most 7 % may lie outside.
    """
    rng = np.random.default_rng(seed)
    exact = combined(*case(seed), lambda limit: 0, np.exp)[0]
    drawn = combined(*case(seed), lambda limit: rng.uniform(-limit, limit, 100_000), np.exp)[0]
    assert np.mean(abs(drawn - exact) <= ours(*case(seed)).bound_kg() / 1e12) >= 0.93


def test_a_certificates_expanded_uncertainty_is_halved():
    method, table = methods.find("tank"), inline_table("0:0 10000:800")
    texts = {"table": "t", "standard": "r50", "group": "crude", "density_temp_c": "20"}
    given = parse(method.fields, texts | {k: str(v) for k, v in state_at(4700).items()})
    stock = table, given, checked.measure(table, given)
    first = sources.budget_of([stock], expanded=["table_error_pct"]).rows()[0]
    assert first["distribution"] == "normal"
    assert first["uncertainty_kg"] / 1e12 == pytest.approx(313_960 * 0.0025 / 2)


def test_instruments_within_their_limits_never_fail_a_comparison():
    rng, method, repeats = random.Random(1), methods.find("comparison"), 0

    def off(value, limit, places):
        return f"{value + rng.choice((-1, 1, rng.uniform(-1, 1))) * limit * 0.98:.{places}f}"

    for _ in range(200):
        level, temp, rho15 = rng.uniform(2000, 9900), rng.uniform(-20, 60), rng.uniform(800, 900)
        reading, rho20 = (
            off(level / (1 + 12.5e-6 * (temp - 20)), 1, 0),
            rho15 * ctl(rho15, 20, math.exp),
        )
        texts = {
            "table": "0:0 10000:1000",
            "shape": "vertical",
            "standard": "r50",
            "group": "crude",
        }
        texts |= {"gauge_alpha_ppm": "0", "level_mm": off(level, 1, 3), "temp_c": off(temp, 0.3, 3)}
        texts |= {"density_kgm3": off(rho20, 0.5, 3), "density_temp_c": off(20, 0.3, 3)}
        texts |= {
            "base_height_mm": "11000",
            "measured_base_mm": "11000",
            "hand_instrument": "meter",
        }
        texts |= {"readings_mm": f"{reading} {reading}", "temps_c": off(temp, 0.2, 3)}
        texts |= {"densities_kgm3": off(rho20, 0.5, 3), "hand_temp_c": off(20, 0.2, 3)}
        result = method.run(texts, inline_table)
        assert result["verdict"] == "within", texts
        repeats += "notes" in result
        failing = texts | {"level_mm": f"{level + 4.1:.3f}"}
        assert method.run(failing, inline_table)["rows"][0]["verdict"] == "exceeded"
    assert repeats > 20
