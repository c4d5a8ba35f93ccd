"""Every method again, in plain floats, NumPy and SciPy, from the standards' own formulas.

Nothing here imports calc. Each function takes a method's input texts, in full.
"""

from decimal import Decimal as D
from math import ceil, hypot, sqrt

import numpy as np
from scipy import stats

from tankpanel.tools.reference import oracle

BETA_1E5 = (
    "130 126 123 119 116 113 109 106 103 100 97 94 92 89 86 84 81 79 76 74 72 70 67 65 63 61 59 "
    "57 55 53 52"
)


class Given:
    """Input texts as float attributes; what is left out is zero."""

    def __init__(self, texts):
        self.texts = texts

    def __getattr__(self, name):
        return float(self.texts.get(name, 0))


def rows_of(text):
    return [tuple(D(n) for n in pair.split(":")) for pair in text.split()]


def lookup(text, level):
    """Volume, and volume per millimetre."""
    h, v = np.array(rows_of(text), dtype=float).T
    i = min(np.searchsorted(h, level, "right"), len(h) - 1)
    return np.interp(level, h, v), (v[i] - v[i - 1]) / (h[i] - h[i - 1])


def beta_of(standard, group, rho15):
    if 690 <= rho15 < 1000:
        return int(BETA_1E5.split()[int(rho15 - 690) // 10]) * 1e-5
    oil = oracle.Oil(standard, group)
    coefficient = oil.terms(oil.base(D(rho15), D(15)), D(15), D(0))[2]
    return float(coefficient) * (1.8 if oil.api else 1)


def density(texts):
    oil, t, p = oracle.liquid(texts), D(texts["temp_c"]), D(texts["pressure_mpa"])
    base = oil.base(oracle.through_glass(D(texts["density_kgm3"]), t, texts["instrument"]), t, p)
    rho15 = oil.density(base, D(15))
    to = D(texts["to_temp_c"]), D(texts["to_pressure_mpa"])
    found = {
        "rho15": rho15,
        "rho20": oil.density(base, D(20)),
        "ctl": oil.density(base, t) / rho15,
        "to_ctpl": oil.density(base, *to) / rho15,
    }
    if isinstance(oil, oracle.Oil):
        found |= {"cpl": oil.terms(base, t, p)[1], "to_gamma_permpa": oil.terms(base, *to)[3]}
    return found


def response(texts, rho15, t, sample_t):
    """β in the tank, β in the sample and G, of a product that table Г.1 is not for."""
    oil, step = oracle.liquid(texts), D("0.01")
    base = oil.base(D(rho15) + D("1e-7"), D(15))

    def moved(at, heavier=0, colder=0):
        return float(oil.density(base + heavier, D(at) - colder) / oil.density(base, D(at)) - 1)

    gain = moved(t, step) / moved(sample_t, step) if texts["group"] == "lpg" else 1
    return moved(t, 0, step) * 100, moved(sample_t, 0, step) * 100, gain


def tank(texts):
    g = Given(texts)
    found = {k: float(v) for k, v in oracle.stock(rows_of(texts["table"]), texts).items()}
    total, per_mm = lookup(texts["table"], g.level_mm)
    v0 = total - (lookup(texts["table"], g.water_level_mm)[0] if g.water_level_mm else 0)
    height = g.level_mm - g.water_level_mm
    kf = per_mm * height / v0 if texts["shape"] == "horizontal" else 1
    dh = 100 * hypot(g.level_error_mm, g.water_error_mm if g.water_level_mm else 0) / height
    own = texts["group"] in ("lpg", "bitumen", "special")
    if own:
        beta, sample_beta, gain = response(texts, found["rho15"], g.temp_c, g.density_temp_c)
    else:
        beta = sample_beta = beta_of(texts["standard"], texts["group"], found["rho15"])
        gain = (1 + 2 * beta * g.temp_c) / (1 + 2 * beta * g.density_temp_c)
    if texts["method"] == "static":
        sample = (100 * g.density_error_kgm3 / g.density_kgm3) ** 2
        sample += sample_beta**2 * 1e4 * g.density_temp_error_c**2
        c2 = (kf * dh) ** 2 + gain**2 * sample + beta**2 * 1e4 * g.temp_error_c**2
    else:
        water_m = max(0, g.water_level_mm - g.sensor_height_mm) / 1000
        water_pa = (1000 - g.gas_density_kgm3) * g.gravity_ms2 * water_m
        dp = g.pressure_error_pct * g.pressure_pa / (g.pressure_pa - water_pa)
        head = g.level_mm - max(g.sensor_height_mm, g.water_level_mm)
        c2 = dp**2 + (100 * g.level_error_mm * (kf / height - 1 / head)) ** 2
        if g.water_level_mm:
            kw = lookup(texts["table"], g.water_level_mm)[1] * height / v0
            kw = kw if texts["shape"] == "horizontal" else 1
            w = 1 - 1000 * found["volume_m3"] / found["gross_kg"] if water_m else 0
            c2 += (100 * g.water_error_mm * (kw - w) / height) ** 2
    dm = 1.1 * sqrt(c2 + g.table_error_pct**2 + g.computer_error_pct**2)
    dv = hypot(g.table_error_pct, dh)
    left = 1 - (g.water_pct + g.solids_pct + 0.1 * g.salts_mgdm3 / found["rho15"]) / 100
    dw = hypot(g.water_error_pct, g.solids_error_pct, 0.1 * g.salts_error_mgdm3 / found["rho15"])
    heavy = found["gross_kg"] >= 120_000
    limits = {"vektor": (0.35, 0.30), "mi3242": (0.65, 0.50)}
    found.update(
        net_kg=found["gross_kg"] * left,
        gross_error_pct=dm,
        volume_error_pct=dv,
        std_volume_error_pct=1.1 * hypot(dv, 100 * beta * g.temp_error_c),
        net_error_pct=1.1 * hypot(dm / 1.1, dw / left),
        ballast_error_pct=dw,
        ballast_pct=100 * (1 - left),
        beta_perc=beta,
    )
    if own:
        limited = texts["group"] == "bitumen" and texts["method"] == "static"
        return found | ({"gross_limit_pct": 0.5, "net_limit_pct": 0.5} if limited else {})
    found.update(gross_limit_pct=limits[texts["document"]][heavy])
    if texts["document"] == "vektor":
        found.update(net_limit_pct=(0.75, 0.60)[heavy], volume_limit_pct=0.27)
    else:
        found.update(std_volume_limit_pct=(0.60, 0.40)[heavy])
    return found


def tank_transfer(texts):
    stocks = [tank(texts | state) for state in texts["states"]]
    dn, moved, net = Given(texts).computer_error_pct, [], []
    for name, into in (("gross_kg", moved), ("net_kg", net)):
        into.append(abs(round(stocks[0][name]) - round(stocks[1][name])))
    c = [sqrt((stock["gross_error_pct"] / 1.1) ** 2 - dn**2) for stock in stocks]
    gross = hypot(*(s["gross_kg"] * ci for s, ci in zip(stocks, c))) / moved[0]
    parts = [s["net_kg"] * ci for s, ci in zip(stocks, c)]
    parts += [s["gross_kg"] * s["ballast_error_pct"] for s in stocks]
    return {
        "gross_kg": moved[0],
        "net_kg": net[0],
        "gross_error_pct": 1.1 * hypot(gross, dn),
        "net_error_pct": 1.1 * hypot(hypot(*parts) / net[0], dn),
    }


def _mazut(reading, t):
    """ρ15 to 0.1, and the function that gives the density at a temperature."""
    rho15 = round(float(oracle.Oil("r50", "mazut").base(D(reading), D(t))), 1)
    beta = 186.9696 / rho15**2 + 0.48618 / rho15
    return rho15, lambda t: rho15 * np.exp(-beta * (t - 15) * (1 + 0.8 * beta * (t - 15)))


def _mazut_total(g, masses, errors, gross_divisor):
    mass = sum(round(m) for m in masses)
    error = np.linalg.norm(np.multiply(masses, errors)) / mass
    left = 1 - (g.water_pct + g.solids_pct) / 100
    dw = hypot(sqrt(0.2**2 - 0.1**2 / 2), sqrt(0.02**2 - 0.01**2 / 2)) / sqrt(2)
    return {
        "rows.0.gross_kg": masses[0],
        "gross_kg": mass,
        "net_kg": mass * left,
        "gross_error_pct": error,
        "net_error_pct": 1.1 * hypot(error / gross_divisor, dw / left),
    }


def rail(texts):
    g, cars = Given(texts), [Given(car) for car in texts["cars"]]
    for car in cars:
        car.liquid, car.liquid_mm = lookup(car.texts["car_type"], car.level_mm)
        car.water, car.water_mm = lookup(car.texts["car_type"], car.water_level_mm)
        car.v = (car.liquid - car.water) * (
            1 + (37.5 + g.gauge_alpha_ppm) * 1e-6 * (car.temp_c - 20)
        )
    masses, errors = [], []
    for car in cars:
        if texts["sampling"] == "portable":
            volumes = np.array([c.v for c in cars])
            rho = np.average([c.density_kgm3 for c in cars], weights=volumes)
            rho15, _ = _mazut(rho, np.average([c.temp_c for c in cars], weights=volumes))
        else:
            source = g if texts["sampling"] == "composite" else car
            rho15, at = _mazut(source.density_kgm3, source.density_temp_c)
            rho = at(car.temp_c)
        beta, ratio = beta_of("r50", "mazut", rho15), car.liquid / (car.liquid - car.water)
        a = hypot(0.5, car.liquid_mm * car.level_mm / car.liquid * 300 / car.level_mm)
        c = hypot(0.5, car.water_mm * car.water_level_mm / car.water * 300 / car.water_level_mm)
        dv = 1.1 * ratio * hypot(a, beta * 100 * 0.5, car.water / car.liquid * c, 0.05)
        if texts["sampling"] == "portable":
            term = np.linalg.norm([50 / c.density_kgm3 * c.v for c in cars]) / volumes.sum()
        else:
            gain = (1 + 2 * beta * car.temp_c) / (1 + 2 * beta * source.density_temp_c)
            term = gain * ratio * hypot(50 / source.density_kgm3, beta * 100 * 0.5)
        masses.append(car.v * rho)
        errors.append(1.1 * hypot(dv / 1.1, term))
    return _mazut_total(g, masses, errors, 1.1) | {"gross_limit_pct": 0.65, "net_limit_pct": 0.75}


def weighing(texts):
    g, mode = Given(texts), texts["weighed"]
    reading = g.density_kgm3
    if texts.get("meniscus") == "yes":  # of a hydrometer that is graduated at 20 °C
        reading = (reading + 0.7) * (1 - 0.000025 * (g.density_temp_c - 20))
    rho15, _ = _mazut(reading, g.density_temp_c)
    air = 0.4648 * g.air_pressure_mmhg / (273.15 + g.air_temp_c)

    def error(load):
        if mode == "motion":
            return 2 * 0.001 * max(load, 0.35 * g.capacity_kg)
        return 2 * 20 * (0.5 if load <= 10_000 else 1 if load <= 40_000 else 1.5)

    masses, errors = [], []
    for car in map(Given, texts["cars"]):
        masses.append((car.loaded_kg - car.tare_kg) * (8000 - air) * rho15 / (8000 * (rho15 - air)))
        both = (g.tare_error_kg, g.loaded_error_kg)
        if mode != "train":
            both = error(car.tare_kg), error(car.loaded_kg)
        errors.append(100 * hypot(*both) / masses[-1])
    limits = (0.4, 0.5) if mode == "static" else (0.5, 0.6)
    extra = {"rho_air": air, "gross_limit_pct": limits[0], "net_limit_pct": limits[1]}
    return _mazut_total(g, masses, errors, 1) | extra


def level_check(texts):
    tape = np.mean([float(n) for n in texts["readings_mm"].split()])
    return {
        "difference_mm": float(texts["level_mm"]) - tape,
        "tape_error_mm": 0.3 + 0.15 * (ceil(tape / 1000) - 1),
        "limit_mm": 3,
    }


def gost_dynamic(texts):
    g = Given(texts)
    heat = 1 + g.beta_perc * (g.density_temp_c - g.temp_c)
    m = g.volume_m3 * g.density_kgm3 * heat
    m *= 1 + g.gamma_permpa * (g.pressure_mpa - g.density_pressure_mpa)
    ballast = g.water_volume_pct / 100 * 1000 + g.salts_kgm3
    common = 0.15**2 + (g.beta_perc * hypot(0.5, 0.5) * 100 / heat) ** 2 + 0.1**2
    oil = 0.5**2 + (g.water_volume_pct / 100 * 0.5) ** 2 + (10 * 0.18) ** 2 + 0.25**2
    crude = texts["goods"] == "crude"
    return {
        "gross_kg": m,
        "net_kg": m * (1 - g.solids_pct / 200) - g.volume_m3 * heat * ballast,
        "gross_error_pct": 1.1 * sqrt(common + (50 / g.density_kgm3) ** 2),
        "net_error_pct": 1.1 * sqrt(common + oil * 1e4 / (g.density_kgm3 - ballast) ** 2),
        "gross_limit_pct": 0.25 if crude else 0.8 if m < 1e5 else 0.5,
        "net_limit_pct": 0.35 if crude else 0.8 if m < 1e5 else 0.5,
    }


def gost_net(texts):
    g = Given(texts)
    rho, ballast = g.density_kgm3, g.water_volume_pct * 10 + g.salts_kgm3
    terms = ballast**2 * g.density_error_kgm3**2 / rho**4 + (10 * 0.18 / rho) ** 2
    terms += (g.water_volume_pct / 100 * 0.5 / rho) ** 2 + (0.25 / rho) ** 2
    square = g.gross_error_pct**2 + terms * 1e4 / (1 - ballast / rho) ** 2 + 0.1**2
    return {
        "net_kg": g.gross_kg * (1 - ballast / rho) * (1 - g.solids_pct / 200),
        "net_error_pct": 1.1 * sqrt(square),
    }


def gost_static(texts):
    g, masses, squares, nets, oils = Given(texts), [], [], [], []
    ballast = g.water_volume_pct * 10 + g.salts_kgm3
    for s in map(Given, texts["states"]):
        heat = 1 + g.beta_perc * (s.density_temp_c - s.temp_c)
        wall = 1 + 2 * 12e-6 * ((s.temp_c + s.air_temp_c) / 2 - 20)
        masses.append(s.volume_m3 * wall * s.density_kgm3 * heat)
        thermal = g.beta_perc * hypot(0.5, 0.5) / heat * 100
        squares.append((1200 / s.level_mm) ** 2 + 0.1**2 + (50 / s.density_kgm3) ** 2 + thermal**2)
        nets.append(masses[-1] * (1 - g.solids_pct / 200 - ballast / s.density_kgm3))
        oil = 100 * hypot(0.5, g.water_volume_pct * 0.005, 1.8, 0.25) / (s.density_kgm3 - ballast)
        oils.append(hypot(thermal, oil))
    m, (a, b) = masses[0] - masses[1], map(Given, texts["states"])
    error = 1.1 * sqrt(np.dot(np.square(masses), squares) / m**2 + 0.1**2)
    dv = hypot(
        0.1 * hypot(a.volume_m3, b.volume_m3) / (a.volume_m3 - b.volume_m3),
        1200 / (a.level_mm - b.level_mm),
    )
    return {
        "gross_kg": m,
        "gross_error_pct": error,
        "net_kg": nets[0] - nets[1],
        "net_error_pct": 1.1 * hypot(dv, max(oils), 0.1),
        "net_limit_pct": 0.5,
    }


def gost_weighing(texts):
    g = Given(texts)
    net = g.loaded_kg - g.tare_kg
    return {
        "net_kg": net,
        "net_error_pct": 110 * hypot(g.loaded_error_kg, g.tare_error_kg) / net,
        "net_limit_pct": 0.3 if texts["goods"] == "grease" else 0.5,
    }


def gost_hydrostatic(texts):
    g, (a, b) = Given(texts), map(Given, texts["states"])
    height = (a.level_mm - b.level_mm) / 1000
    drop = a.pressure_pa - b.pressure_pa + 1.3 * g.gravity_ms2 * height
    of_drop = 0.25 * hypot(a.pressure_pa, b.pressure_pa) / drop
    if texts["formula"] == "drop":
        m = drop / g.gravity_ms2 * (a.volume_m3 - b.volume_m3) / height
        square = of_drop**2 + 0.1**2
    else:
        m1, m2 = (s.volume_m3 / s.level_mm * 1000 * s.pressure_pa / g.gravity_ms2 for s in (a, b))
        m = m1 - m2
        square = (m1**2 + m2**2) / m**2 * (0.1**2 + 0.25**2)
    rho = drop / g.gravity_ms2 / height
    return {
        "gross_kg": m,
        "gross_error_pct": 1.1 * sqrt(square + 0.1**2),
        "rho_tank": rho,
        "density_error_kgm3": rho * hypot(of_drop / 100, 0.012 / height),
    }


def _reference_kg(texts, run):
    if texts["reference"] == "master":
        return run.reference_kg
    g, oil = Given(texts), oracle.Oil("r50", texts["group"])
    base = oil.base(D(run.density_kgm3), D(run.density_temp_c), D(run.density_pressure_mpa))
    volume = g.prover_volume_m3 * (1 + 3 * 11.2e-6 * (run.temp_c - 20))
    if texts["reference"] == "compact":
        volume = g.prover_volume_m3 * (1 + g.area_alpha_ppm * 1e-6 * (run.temp_c - 20))
        volume *= 1 + g.rod_alpha_ppm * 1e-6 * (run.rod_temp_c - 20)
    volume *= 1 + 0.95 * run.pressure_mpa * g.bore_mm / (207_000 * g.wall_mm)
    return volume * float(oil.density(base, D(run.temp_c), D(run.pressure_mpa)))


def _runs(texts):
    runs = [Given(run) for run in texts["runs"]]
    reference = np.array([_reference_kg(texts, run) for run in runs])
    meter = np.array([run.pulse_count for run in runs]) / float(texts["pulses_pert"]) * 1000
    return runs, reference, meter


def proving(texts):
    g, (runs, reference, meter) = Given(texts), _runs(texts)
    at = np.array([run.point for run in runs])
    flow = 3.6 * reference / [run.time_s for run in runs]
    factors = [g.set_meter_factor * (reference / meter)[at == p] for p in np.unique(at)]
    means = np.array([f.mean() for f in factors])
    s0 = np.array([100 * f.std(ddof=1) / f.mean() / sqrt(len(f)) for f in factors])
    eps = s0 * [stats.t.ppf(0.975, len(f) - 1) for f in factors]
    s0, eps, factor = s0[eps.argmax()], eps.max(), means.mean()
    parts = hypot(
        g.reference_error_pct, g.computer_error_pct, 100 * abs(means - factor).max() / factor
    )
    if texts.get("service") == "yes":
        slowest = min(flow[at == p].mean() for p in np.unique(at))
        away_c = max(g.service_max_c - g.proving_temp_c, g.proving_temp_c - g.service_min_c)
        ends = np.array([g.pressure_min_mpa, g.pressure_max_mpa])
        heat = g.temp_effect_pct * g.nominal_flow_th / slowest * away_c
        parts = hypot(
            parts, heat, g.pressure_effect_pct * max(abs(ends - g.proving_pressure_mpa)) / 0.1
        )
    theta, s_theta = 1.1 * parts, parts / sqrt(3)
    blend = (eps + theta) / (s0 + s_theta) * hypot(s_theta, s0)
    return {
        "meter_factor": factor,
        "calibration_factor": factor / g.set_meter_factor * g.set_calibration_factor,
        "max_flow_th": max(flow[at == p].mean() for p in np.unique(at)),
        "sd_mean_pct": s0,
        "random_pct": eps,
        "systematic_pct": theta,
        "meter_error_pct": eps if theta / s0 < 0.8 else theta if theta / s0 > 8 else blend,
    }


def meter_check(texts):
    _, reference, meter = _runs(texts)
    worst = abs(100 * (meter - reference) / reference).max()
    return {"meter_error_pct": worst, "rows.0.reference_kg": reference[0]}


def compute(method, texts):
    return {name: float(v) for name, v in globals()[method.replace("-", "_")](texts).items()}


def tolerance(name, value, texts):
    """Bounds are floats, so they get more room; API's five-place factor moves a mass 6e-6."""
    if name.endswith("_pct") or "error" in name:
        return 2e-5 * abs(value) + 2e-8
    if name.endswith("reference_kg"):  # a run's deviation is a small difference from it
        return 1e-8 * value
    rounding = texts.get("standard") == "api" and name.endswith("_kg")
    return (8e-6 if rounding else 2e-6) * abs(value) + 1e-11
