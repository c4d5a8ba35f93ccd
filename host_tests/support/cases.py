"""Seeded inputs for every method, spread over the whole range and dense at the band limits."""

import random
from decimal import Decimal as D

from tankpanel.tools.reference import oracle

GROUPS = [(s, g) for s in ("r50", "api") for g in ("crude", "products", "lube")]
INSTRUMENTS = ("meter", "hydrometer15", "hydrometer20")
CAR = "0:0 100:0.435 1500:36.5 2900:72.959 3000:74"


def number(rng, low, high, places=2):
    return f"{rng.uniform(low, high):.{places}f}"


def temperature(rng):
    return rng.choice(
        ("-50", "150", number(rng, -50, 150), number(rng, -50, 150), number(rng, 0, 40))
    )


def some_oil(rng):
    """A standard, a group, and a base density: half of the products lie at a band limit."""
    standard, group = rng.choice(GROUPS + [("r50", "products"), ("api", "products")])
    oil = oracle.Oil(standard, group)
    base = rng.uniform(float(oil.least) + 0.05, float(oil.most) - 0.05)
    if group == "products" and rng.random() < 0.5:
        base = float(rng.choice(oil.ranges[1:])[0]) + rng.uniform(-1, 1) * 10 ** rng.uniform(-4, 0)
    return standard, group, D(f"{base:.6f}")


def sample(standard, group, base, t, p="0", instrument="meter"):
    """What an instrument would read for this oil."""
    true = oracle.Oil(standard, group).density(base, D(t), D(p))
    return f"{true / oracle.through_glass(D(1), D(t), instrument):.4f}"


def density(rng, oil=None, t=None, p=None, to=None, instrument=None):
    standard, group, base = oil or some_oil(rng)
    t, instrument = t or temperature(rng), instrument or rng.choice(INSTRUMENTS)
    p = p or rng.choice(("0", "10.34", number(rng, 0, 10.34)))
    return {
        "standard": standard,
        "group": group,
        "density_kgm3": sample(standard, group, base, t, p, instrument),
        "temp_c": t,
        "pressure_mpa": p,
        "instrument": instrument,
        "to_temp_c": to or temperature(rng),
        "to_pressure_mpa": p if to else number(rng, 0, 10.34),
    }


def tank(rng, oil=None):
    standard, group, base = oil or some_oil(rng)
    capacity, height = 10 ** rng.uniform(0, 5), rng.randrange(1000, 20000, 100)
    shares = (0, 0.05, 0.2, 0.5, 0.8, 1)
    curve = [f"{height * h:.0f}:{capacity * h * h * (3 - 2 * h):.6f}" for h in shares]
    level, t = rng.uniform(700, height), temperature(rng)
    texts = {
        "table": " ".join(curve),
        "standard": standard,
        "group": group,
        "shape": rng.choice(("vertical", "horizontal")),
        "document": rng.choice(("vektor", "mi3242")),
        "level_mm": f"{level:.1f}",
        "temp_c": t,
        "water_pct": number(rng, 0, 5),
        "solids_pct": number(rng, 0, 0.5),
        "salts_mgdm3": number(rng, 0, 5000, 0),
        "salts_error_mgdm3": number(rng, 0, 500, 0),
    }
    for name, most in (("table", 0.5), ("computer", 0.1), ("water", 0.2), ("solids", 0.02)):
        texts[name + "_error_pct"] = number(rng, 0.01, most, 3)
    for name in ("level_error_mm", "water_error_mm", "temp_error_c", "density_temp_error_c"):
        texts[name] = number(rng, 0.1, 2)
    texts["density_error_kgm3"] = number(rng, 0.1, 2)
    if rng.random() < 0.3:
        water = rng.choice((0, round(rng.uniform(0, level / 2), 1)))
        sensor, gas, gravity = rng.randrange(200), rng.randrange(3), D(number(rng, 9.78, 9.83, 4))
        floor = D(str(max(water, sensor)))
        weight = (D(sample(standard, group, base, t)) - gas) * (D(texts["level_mm"]) - floor)
        weight += (1000 - gas) * (floor - sensor)
        texts |= {
            "method": "hydrostatic",
            "pressure_pa": f"{weight * gravity / 1000:.3f}",
            "pressure_error_pct": number(rng, 0.02, 0.2, 3),
            "gravity_ms2": str(gravity),
            "sensor_height_mm": str(sensor),
            "gas_density_kgm3": str(gas),
        }
    else:
        water = rng.choice((0, 0, rng.uniform(0, level - 1), level - rng.uniform(0.5, 3)))
        t_lab, instrument = temperature(rng), rng.choice(INSTRUMENTS)
        texts |= {
            "method": "static",
            "density_kgm3": sample(standard, group, base, t_lab, "0", instrument),
            "density_temp_c": t_lab,
            "instrument": instrument,
        }
    texts["water_level_mm"] = f"{water:.1f}"
    if not water and level > height / 2 and rng.random() < 0.3:
        texts |= {
            "pontoon": "yes",
            "pontoon_kg": f"{1 + capacity * 10:.0f}",
            "pontoon_density_kgm3": number(rng, 700, 900),
            "pontoon_rest_mm": "300",
            "pontoon_float_mm": "400",
        }
    return texts


def tank_transfer(rng):
    """A dispatch of most of a tank, with a sample of its own at each end."""
    while (texts := tank(rng, ("r50", "crude", D(850))))["water_level_mm"] != "0.0":
        pass
    names = "level_mm temp_c pressure_pa density_kgm3 density_temp_c instrument water_pct"
    names += " solids_pct salts_mgdm3 water_level_mm"
    first = {name: texts.pop(name) for name in names.split() if name in texts}
    second = first | {"level_mm": "650", "water_pct": number(rng, 0, 5, 3)}
    if "pressure_pa" in first:
        sensor = float(texts["sensor_height_mm"])
        share = (650 - sensor) / (float(first["level_mm"]) - sensor)
        second["pressure_pa"] = f"{float(first['pressure_pa']) * share:.3f}"
    return {k: v for k, v in texts.items() if "pontoon" not in k} | {"states": [first, second]}


def _mazut_sample(rng):
    return {"density_kgm3": number(rng, 900, 990, 1), "density_temp_c": number(rng, 20, 90, 1)}


def _ballast(rng):
    return {"water_pct": number(rng, 0, 2), "solids_pct": number(rng, 0, 1)}


def rail(rng):
    cars = [
        {
            "car_type": CAR,
            "level_mm": number(rng, 1000, 2999, 0),
            "water_level_mm": number(rng, 10, 300, 0),
            "temp_c": number(rng, 20, 90, 1),
        }
        | _mazut_sample(rng)
        for _ in range(rng.randint(1, 3))
    ]
    sampling = rng.choice(("spot", "composite", "portable"))
    texts = {"sampling": sampling, "cars": cars, "gauge_alpha_ppm": rng.choice(("12.5", "23"))}
    return texts | _mazut_sample(rng) | _ballast(rng)


def weighing(rng):
    cars = [
        {"tare_kg": number(rng, 8000, 27000, 0), "loaded_kg": number(rng, 35000, 94000, 0)}
        for _ in range(rng.randint(1, 3))
    ]
    texts = {
        "weighed": rng.choice(("static", "motion", "train")),
        "cars": cars,
        "capacity_kg": "100000",
        "tare_error_kg": "60",
        "loaded_error_kg": "150",
        "air_pressure_mmhg": number(rng, 700, 790, 0),
        "air_temp_c": number(rng, -40, 50, 0),
    }
    if len(cars) == 2:
        texts |= {"instrument": "hydrometer20", "meniscus": "yes"}
    return texts | _mazut_sample(rng) | _ballast(rng)


def level_check(rng):
    level = rng.randrange(500, 3300)
    readings = [str(level + rng.randint(-2, 2)) for _ in range(10)]
    return {"level_mm": str(level + 3), "readings_mm": " ".join(readings)}


def _oil_ballast(rng):
    return {
        "water_volume_pct": number(rng, 0, 5),
        "salts_kgm3": number(rng, 0, 3),
        "solids_pct": number(rng, 0, 1),
        "density_kgm3": number(rng, 700, 950, 1),
    }


def gost_dynamic(rng):
    texts = {
        "goods": rng.choice(("crude", "products")),
        "volume_m3": f"{10 ** rng.uniform(1, 4):.3f}",
        "beta_perc": number(rng, 0.0005, 0.0013, 5),
        "gamma_permpa": number(rng, 0.0005, 0.0015, 5),
        "ballast": "yes",
    }
    for prefix in ("", "density_"):
        texts |= {prefix + "temp_c": temperature(rng), prefix + "pressure_mpa": number(rng, 0, 10)}
    return texts | _oil_ballast(rng)


def gost_net(rng):
    return _oil_ballast(rng) | {
        "gross_kg": number(rng, 1e4, 1e7, 0),
        "gross_error_pct": number(rng, 0.1, 0.5),
        "density_error_kgm3": number(rng, 0.5, 5),
    }


def _states(rng):
    levels = rng.uniform(7000, 12000), rng.uniform(500, 4000)
    return [{"level_mm": f"{h:.0f}", "volume_m3": f"{h * rng.uniform(0.9, 1):.1f}"} for h in levels]


def gost_static(rng):
    states = _states(rng)
    for state in states:
        state |= {"temp_c": temperature(rng), "air_temp_c": number(rng, -40, 40, 0)}
        state |= {"density_kgm3": number(rng, 780, 800), "density_temp_c": number(rng, 15, 25)}
    ballast = _oil_ballast(rng) | {"ballast": "yes"}
    del ballast["density_kgm3"]
    return {"states": states, "beta_perc": number(rng, 0.0005, 0.0013, 5)} | ballast


def gost_weighing(rng):
    texts = {"goods": rng.choice(("products", "bitumen", "grease"))}
    for name, low, high in (("loaded", 20000, 90000), ("tare", 5000, 15000)):
        texts |= {
            name + "_kg": number(rng, low, high, 0),
            name + "_error_kg": number(rng, 10, 90, 0),
        }
    return texts


def gost_hydrostatic(rng):
    states = [s | {"pressure_pa": f"{float(s['level_mm']) * 7.85:.0f}"} for s in _states(rng)]
    return {"formula": rng.choice(("masses", "drop")), "states": states, "gravity_ms2": "9.815"}


def meter_check(rng, runs=2, scatter=1e-3, points=2):
    reference = rng.choice(("master", "prover")) if runs * points <= 6 else "master"
    texts = {"reference": reference, "pulses_pert": "100000", "runs": []}
    prover = {"group": "crude", "prover_volume_m3": "1.5", "bore_mm": "400", "wall_mm": "10"}
    state = {"temp_c": number(rng, -20, 70, 1), "pressure_mpa": number(rng, 0, 10)}
    state |= {"density_kgm3": "850", "density_temp_c": state["temp_c"], "density_pressure_mpa": "1"}
    if reference == "prover" and rng.random() < 0.5:
        texts["reference"], state["rod_temp_c"] = "compact", number(rng, -30, 50, 1)
        prover |= {"area_alpha_ppm": "34.6", "rod_alpha_ppm": "11.2"}
    for point in range(1, points + 1):
        for _ in range(runs):
            run = {"point": str(point), "time_s": number(rng, 90 / point, 100 / point)}
            run["pulse_count"] = f"{127_600 * (1 + rng.gauss(0, scatter)):.0f}"
            extra = state if reference == "prover" else {"reference_kg": "1276.5"}
            texts["runs"].append(run | extra)
    return texts | (prover if reference == "prover" else {})


_SERVICE = {
    "service": "yes",
    "nominal_flow_th": "120",
    "temp_effect_pct": "0.0005",
    "service_min_c": "-10",
    "service_max_c": "40",
    "pressure_effect_pct": "0.003",
    "proving_pressure_mpa": "0.6",
    "pressure_min_mpa": "0.2",
    "pressure_max_mpa": "2.5",
}


def proving(rng, runs=None):
    """One flow point and tiny systematic errors reach the branch where Θ/S0 is below 0.8."""
    scatter, points, error = rng.choice(((3e-3, 1, 0.01), (6e-4, 3, 0.05), (5e-5, 2, 0.1)))
    service = _SERVICE | {"proving_temp_c": number(rng, 0, 30)} if points == 2 and not runs else {}
    return (
        meter_check(rng, runs or rng.randint(2, 20), scatter, 1 if runs else points)
        | service
        | {
            "set_meter_factor": number(rng, 0.99, 1.01, 4),
            "set_calibration_factor": number(rng, 40, 50, 3),
            "reference_error_pct": str(error),
            "computer_error_pct": "0.005",
            "least_runs": "2",
        }
    )


METHODS = [
    "density",
    "tank",
    "tank-transfer",
    "gost-weighing",
    "rail",
    "weighing",
    "level-check",
    "gost-dynamic",
    "gost-net",
    "gost-static",
    "gost-hydrostatic",
    "proving",
    "meter-check",
]


def seeded(method, count, seed):
    rng = random.Random(f"{method} {seed}")
    return [globals()[method.replace("-", "_")](rng) for _ in range(count)]


def corners(rng):
    """Density cases where each constant has its greatest effect: both ends of every band."""
    for standard, group in GROUPS:
        for low, high, *_ in oracle.RANGES[standard, group]:
            for base in (low + D("0.012"), high - D("0.012")):
                oil = standard, group, base
                yield density(rng, oil, "15", "0", "150")
                yield density(rng, oil, "-50", "10.34", "150")
                yield density(rng, oil, "150", "10.34", "-50")
    for instrument in INSTRUMENTS[1:]:
        for group in ("crude", "products"):
            yield density(rng, ("api", group, D(611)), "150", "10.34", "150", instrument)
            yield density(rng, ("api", group, D(611)), "150", "10.34", "-50", instrument)
