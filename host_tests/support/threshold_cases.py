"""Reference cases on either side of every threshold that decides a verdict, a mark or a refusal.

The thresholds are typed here from the standards, or from the manual where they are our own.
"""

from decimal import Decimal as D

from tankpanel.tools.reference.oracle_products import Lpg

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
HYDRO = {k: v for k, v in TANK.items() if "density" not in k}
HYDRO |= {"method": "hydrostatic", "gravity_ms2": "9.8", "pressure_pa": "39200"}
CAR = {"car_type": "0:0 3000:75", "level_mm": "2800", "temp_c": "60"}
CAR |= {"density_kgm3": "900", "density_temp_c": "20"}
RAIL = {"water_pct": "0", "solids_pct": "0", "cars": [CAR]}
# Each grade's least temperature, and its most ρ20, water and solids: ГОСТ Р 8.787 table 5.
GRADES = {
    "F5": ("20", "955", "0.3", "0.1"),
    "F12": ("20", "960", "0.3", "0.12"),
    "M40": ("40", None, "1", "0.5"),
    "M100": ("40", None, "1", "1"),
    "M100P": ("50", None, "1", "1"),
}


def _sides(ceilings):
    """All at their ceilings, then all 0.1 % over."""
    yield ceilings, False
    yield {name: str(D(most) * D("1.001")) for name, most in ceilings.items()}, True


def _marks(codes, are_there=True):
    return {"conditions": [codes if are_there else ""]}


def _tanks():
    vektor = {"water_pct": "1", "solids_pct": "0.05", "salts_mgdm3": "900"}
    vektor |= {"table_error_pct": "0.25", "level_error_mm": "1", "temp_error_c": "0.3"}
    vektor |= {"density_error_kgm3": "0.5", "pressure_error_pct": "0.075"}
    vektor |= {"computer_error_pct": "0.015", "water_error_mm": "1"}
    codes = "level_coarse temp_coarse density_coarse {}computer_coarse water_coarse"
    first = "water_high solids_high salts_high table_coarse "
    for errors, over in _sides(vektor):
        texts = HYDRO | errors | {"water_level_mm": "100"}
        yield "tank", texts, _marks(first + codes.format("pressure_coarse "), over)
    mi3242 = {"level_error_mm": "3", "temp_error_c": "0.5", "density_error_kgm3": "0.5"}
    for errors, over in _sides(mi3242 | {"computer_error_pct": "0.05", "water_error_mm": "3"}):
        texts = TANK | errors | {"document": "mi3242", "water_level_mm": "100"}
        yield "tank", texts, _marks(codes.format(""), over)
    yield "tank", HYDRO | {"document": "mi3242"}, _marks("method_not_covered")
    for level, limit in (("1499", "0.35"), ("1501", "0.30")):  # 80 kg a millimetre
        yield "tank", TANK | {"level_mm": level}, {"gross_limit_pct": [limit, "0"]}
    for top, over in (("629.9", False), ("630.1", True)):  # Kf = 1.3
        table = f"0:0 4000:{1000 - D(top)} 6000:{top}"
        texts = TANK | {"shape": "horizontal", "table": table}
        yield "tank", texts, _marks("shape_factor_high", over)
    for count in (4, 5):
        points = {"point_heights_mm": " ".join(["100"] * count), "temp_c": ""}
        yield (
            "tank",
            TANK | points | {"point_temps_c": "20 " * count},
            _marks("few_points", count < 5),
        )
    for water, first in (("50", True), ("50.1", False)):
        texts = TANK | {"table": "0:30 10000:1030", "water_level_mm": water}
        yield "tank", texts, _marks("dead_volume", first)


def _samples():
    """МИ 3242 §7.6 and §11.2.3; VEKTOR §12.1.5.3."""
    for errors, over in _sides({"density_temp_error_c": "0.2"}):
        texts = TANK | errors | {"document": "mi3242", "instrument": "hydrometer20"}
        yield "tank", texts, _marks("sample_temp_coarse", over)
    for document, level, count, few in (
        ("vektor", "5000", 10, False),
        ("vektor", "5000", 9, True),
        ("vektor", "5001", 6, False),
        ("vektor", "5001", 5, True),
        ("mi3242", "5001", 10, True),
    ):
        texts = TANK | {"document": document, "level_mm": level, "density_kgm3": ""}
        texts["profile_kgm3"] = "800 " * (count - 1) + str(800 + count)
        yield "tank", texts, _marks("few_densities", few) | {"rho_observed": ["801", "0"]}


def _other_products():
    bitumen = TANK | {"standard": "api", "group": "bitumen", "density_temp_c": "15"}
    for density, is_near in (("966.5", True), ("966.51", False), ("965.49", False)):
        yield "tank", bitumen | {"density_kgm3": density}, _marks("column_unknown", is_near)
    lpg = TANK | {"standard": "api", "group": "lpg", "density_unit": "rd", "density_kgm3": ""}
    lpg["density_temp_c"] = "15.555555555556"
    for relative, temp, beyond in (
        ("0.4951", "50", False),
        ("0.4949", "50", True),
        ("0.5899", "20", False),
        ("0.5901", "20", True),
        ("0.55", "50.1", True),
    ):
        texts = lpg | {"density_rd": relative, "temp_c": temp}
        yield "tank", texts, _marks("vapour_not_covered", beyond)


def _level_pairs():
    """МИ 3242 appendix А."""
    highers = "11 12 13 15 16 17 18 19 20 22 23 24 25 27 28 29"
    known = {name: TANK[name] for name in TANK if name not in ("table", "shape", "level_mm")}
    for lower, higher in enumerate(map(int, highers.split()), 1):
        for short in (0, 0.5):
            levels = 100 * higher - short, 100 * lower
            states = [{"gross_kg": f"{20 * h:g}", "level_mm": f"{h:g}"} for h in levels]
            yield "transfer-error", known | {"states": states}, _marks("levels_inadmissible", short)


def _low_levels():
    """Under 0.5 m, under 0.1 m over the sensor, or under a tenth of the water over it."""
    held = HYDRO | {"held_density_kgm3": "803.8"}
    for level, sensor, water, low in (
        (500, 0, 0, False),
        (499.5, 0, 0, True),
        (1000, 900, 0, False),
        (1000, 900.1, 0, True),
        (2200.2, 0, 2000, False),
        (2199.8, 0, 2000, True),
    ):
        pressure = 9.8 * (0.8 * (level - max(sensor, water)) + water)
        texts = {"level_mm": level, "sensor_height_mm": sensor, "water_level_mm": water}
        texts = {name: f"{value:g}" for name, value in (texts | {"pressure_pa": pressure}).items()}
        yield "tank", held | texts, _marks("level_low density_held", low)


def _rail():
    table1 = {"table_error_pct": "0.5", "level_error_mm": "5", "temp_error_c": "0.5"}
    table1 |= {"density_temp_error_c": "0.5", "density_error_kgm3": "1"}
    codes = "density_coarse level_coarse sample_temp_coarse table_coarse temp_coarse"
    for errors, over in _sides(table1):
        yield "rail", RAIL | errors, _marks(codes, over)
    for errors, over in _sides({"water_error_mm": "5", "density_error_kgm3": "2"}):
        texts = RAIL | errors | {"sampling": "portable"}
        yield "rail", texts, _marks("density_coarse level_coarse", over)
    yield "rail", RAIL | {"instrument": "hydrometer20", "density_error_kgm3": "5"}, _marks("")
    for grade, (coldest, heaviest, water, solids) in GRADES.items():
        for ballast, over in _sides({"water_pct": water, "solids_pct": solids}):
            car = CAR | {"temp_c": str(D(coldest) - D("0.02") * over)}
            car |= {"density_kgm3": str(D(heaviest or 900) + (D("0.3") if over else D("-0.1")))}
            codes = "grade_density " * bool(heaviest) + "grade_solids grade_temp grade_water"
            yield "rail", RAIL | ballast | {"grade": grade, "cars": [car]}, _marks(codes, over)
    for reading, rho15 in (("930.249", "930.9"), ("930.251", "931")):  # table 7 adds 0.7 kg/m³
        car = CAR | {"density_kgm3": reading, "density_temp_c": "15"}
        texts = RAIL | {"instrument": "hydrometer15", "meniscus": "yes", "cars": [car]}
        yield "rail", texts, {"rows.0.rho15": [rho15, "0"]}
    for temp, over in _sides({"temp_c": "90"}):
        yield "rail", RAIL | {"cars": [CAR | temp]}, _marks("grade_temp", over)


def _others():
    for level, verdict in (("1003", "within"), ("1003.01", "exceeded")):
        yield (
            "level-check",
            {"level_mm": level, "readings_mm": "1000 " * 10},
            {"verdict": [verdict]},
        )
    net = {"gross_error_pct": "0.3", "density_kgm3": "850", "density_error_kgm3": "0.5"}
    net |= {"water_volume_pct": "0", "salts_kgm3": "0", "solids_pct": "0"}
    for goods, mass, limit in (
        ("products", "99900", "0.8"),
        ("products", "100000", "0.5"),
        ("waste", "500000", "0.8"),
    ):
        yield "gost-net", net | {"goods": goods, "gross_kg": mass}, {"net_limit_pct": [limit, "0"]}
    yield "gost-net", net | {"goods": "bitumen", "gross_kg": "500000"}, {"verdict": [""]}
    scale = {"tare_kg": "0", "loaded_error_kg": "50", "tare_error_kg": "0"}
    for goods, mass, expect in (
        ("products", "100000", {"net_limit_pct": ["0.5", "0"]}),
        ("products", "100100", {"verdict": [""]}),
        ("bitumen", "200000", {"net_limit_pct": ["0.5", "0"]}),
        ("grease", "200000", {"net_limit_pct": ["0.3", "0"]}),
    ):
        yield "gost-weighing", scale | {"goods": goods, "loaded_kg": mass}, expect
    yield "level-check", {"level_mm": "1000", "readings_mm": "1000 " * 9}, "few_readings"
    run = {"time_s": "60", "pulse_count": "1000", "reference_kg": "1000"}
    for duty, points, limit in (("working", "123", "0.25"), ("control", "12", "0.2")):
        texts = {"runs": [run | {"point": point} for point in points * 5], "duty": duty}
        texts |= {"pulses_pert": "1000", "reference_error_pct": "0.05"}
        limits = {"meter_limit_pct": [limit, "0"], "sd_limit_pct": ["0.05", "0"]}
        yield "proving", texts, limits | _marks("few_flow_points", len(points) < 3)
    # Two runs of 1 ± x have S = √2·x, and a ratio of 1000 kg to the meter's mass.
    for spread, mass, codes in (
        (35, 1000, ""),
        (36, 1000, "runs_scattered"),
        (0, 1050, ""),
        (0, 1051, "factor_implausible"),
        (0, 950, ""),
        (0, 949, "factor_implausible"),
    ):
        runs = [
            {"point": "1", "time_s": "60", "pulse_count": str(pulses), "reference_kg": str(mass)}
            for pulses in (100_000 - spread, 100_000 + spread)
        ]
        texts = {"runs": runs, "pulses_pert": "100000", "least_runs": "2"}
        texts |= {"reference_error_pct": "0.05", "working_limit_pct": "1"}
        expect = _marks((codes + " few_flow_points").strip())
        yield "proving", texts, expect | {"verdict": ["exceeded" if codes else "within"]}


def _ranges():
    """An expectation that is text is a refusal."""
    within = {"conditions": [""]}
    lpg, bitumen = ({"standard": "api", "group": group} for group in ("lpg", "bitumen"))
    at_60f = lpg | {"density_unit": "rd", "temp_c": "15.555555555556"}
    for inside, outside in (("0.35", "0.3499"), ("0.688", "0.68802")):
        yield "density", at_60f | {"density_rd": inside}, within
        yield "density", at_60f | {"density_rd": outside}, "out_of_range"
    critical = Lpg().critical_c(D("0.4") * D("999.016"))
    for below, expect in (("1.001", within), ("0.999", "near_critical")):
        texts = at_60f | {"density_rd": "0.4", "to_temp_c": f"{critical - D(below):.5f}"}
        yield "density", texts, expect
    for density, expect in (("850.01", within), ("849.99", "out_of_range")):
        yield "density", bitumen | {"density_kgm3": density, "temp_c": "15"}, expect
    gap = {"rho15": ["966", "0.0001"], "conditions": ["density_in_gap"]}
    yield "density", bitumen | {"density_kgm3": "850", "temp_c": "200"}, gap


def cases():
    found = (*_tanks(), *_level_pairs(), *_low_levels(), *_rail(), *_others(), *_ranges())
    found += (*_samples(), *_other_products())
    for index, (method, texts, expect) in enumerate(found, 1):
        case = {"id": f"threshold-{index}", "method": method, "source": "Limits and conditions"}
        case |= {"basis": "computed", "inputs": {k: v for k, v in texts.items() if v}}
        yield case | {"refused" if isinstance(expect, str) else "expect": expect}
