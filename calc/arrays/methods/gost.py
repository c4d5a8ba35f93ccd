"""The methods of ГОСТ 26976-86 on the array path."""

from ...fixed import ONE, Fixed
from ..backend import Columns, floats, np, records, total, vector
from ..bounds import COVERAGE, rss

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...methods.types import (
        DirectInputs,
        DynamicInputs,
        GostInputs,
        GostResult,
        HydrostaticInputs,
        NetInputs,
        StaticInputs,
    )
    from ...types import Array, Figures, NamedArrays, Record


def _with_limits(found: "NamedArrays", given: "GostInputs", mass_kg: Fixed) -> "Figures":
    """One result's figures and the limits of §3.1. The integer mass gives the side of 100 t."""
    is_small = given["goods"] == "products" and mass_kg < 100_000 * ONE
    limit = (8 if is_small or given["goods"] == "waste" else 5) / 10
    return dict(records(found)[0], gross_limit_pct=limit, net_limit_pct=limit)


def _bound(given: "Record", *terms: "Array") -> "Array":
    return rss(Columns([given])["computer_error_pct"], *terms) * COVERAGE


def _thermal_pct(known: Columns, heat: "Array") -> "Array":
    errors_c = rss(known["temp_error_c"], known["density_temp_error_c"])
    return errors_c * known["beta_perc"] * 100 / heat


def ballast(known: Columns) -> "tuple[Array, Array]":
    """Water and salts in kg/m³, and the share of the mass that is left without the solids."""
    water = known["water_volume_pct"] * known["water_density_kgm3"] / 100
    return water + known["salts_kgm3"], 1 - known["solids_pct"] / 200


def _ballast_error_kgm3(known: Columns) -> "Array":
    by_density = known["water_volume_pct"] * known["water_density_error_kgm3"] / 100
    by_volume = known["water_density_kgm3"] * known["water_volume_error_pct"] / 100
    return rss(by_density, by_volume, known["salts_error_kgm3"])


def _oil_pct(known: Columns, densities: "Array") -> "Array":
    errors = rss(known["density_error_kgm3"], _ballast_error_kgm3(known))
    return errors * 100 / (densities - ballast(known)[0])


def dynamic(given: "DynamicInputs", theirs: "GostResult") -> "Figures":
    known = Columns([given])
    heat = known["beta_perc"] * (known["density_temp_c"] - known["temp_c"]) + 1
    squeeze = known["gamma_permpa"] * (known["pressure_mpa"] - known["density_pressure_mpa"]) + 1
    volume, (water, clean) = known["volume_m3"] * heat, ballast(known)
    found: NamedArrays = {
        "ctl": heat,
        "cpl": squeeze,
        "gross_kg": volume * known["density_kgm3"] * squeeze,
    }
    found["net_kg"] = found["gross_kg"] * clean - volume * water
    common = rss(known["volume_error_pct"], _thermal_pct(known, heat))
    density_pct = known["density_error_kgm3"] / known["density_kgm3"] * 100
    found["gross_error_pct"] = _bound(given, common, density_pct)
    found["net_error_pct"] = _bound(given, common, _oil_pct(known, known["density_kgm3"]))
    figures = _with_limits(found, given, theirs["gross_kg"])
    if given["goods"] == "crude":
        figures.update(gross_limit_pct=25 / 100, net_limit_pct=35 / 100)
    return figures


def net(given: "NetInputs", theirs: "GostResult") -> "Figures":
    known = Columns([given])
    (water, clean), density = ballast(known), known["density_kgm3"]
    share = water / density
    errors = rss(share * known["density_error_kgm3"], _ballast_error_kgm3(known))
    found: NamedArrays = {
        "ballast_pct": share * 100,
        "net_kg": known["gross_kg"] * (1 - share) * clean,
    }
    oil_pct = errors * 100 / (density - water)
    found["net_error_pct"] = _bound(given, known["gross_error_pct"], oil_pct)
    return _with_limits(found, given, theirs["net_kg"])


def direct(given: "DirectInputs") -> "Figures":
    known, net_kg = Columns([given]), vector([given["loaded_kg"] - given["tare_kg"]])
    scale_pct = rss(known["loaded_error_kg"], known["tare_error_kg"]) / net_kg * 100
    found = records({"net_kg": net_kg, "net_error_pct": _bound(given, scale_pct)})[0]
    return dict(found, net_limit_pct=(3 if given["goods"] == "grease" else 5) / 10)


def _drop(states: "Sequence[Record]", name: str) -> "Array":
    """The first state's figure less the second's."""
    first, second = [state.get(name) or 0 for state in states]
    return vector([first - second])  # type: ignore[operator]


def _one(squares: "Array") -> "Array":
    """The root of the sum of both states' squares."""
    return floats([total(squares * squares) ** 0.5])


def static_states(given: "StaticInputs") -> "list[Figures]":
    known, state = Columns([given, given]), Columns(given["states"])
    wall_c = (state["temp_c"] + state["air_temp_c"]) / 2
    wall = known["wall_alpha_ppm"] * 2e-6 * (wall_c - known["calibration_temp_c"]) + 1
    heat = known["beta_perc"] * (state["density_temp_c"] - state["temp_c"]) + 1
    volume, (water, clean) = state["volume_m3"] * wall * heat, ballast(known)
    found: NamedArrays = {"wall_temp_c": wall_c, "wall_factor": wall, "ctl": heat}
    found["gross_kg"] = volume * state["density_kgm3"]
    found["net_kg"] = found["gross_kg"] * clean - volume * water
    return records(found)


def static(given: "StaticInputs", theirs: "GostResult") -> "Figures":
    """The transfer between two states that have been checked."""
    rows, known, state = theirs["rows"], Columns([given, given]), Columns(given["states"])
    drop_kg, masses = _drop(rows, "gross_kg"), Columns(rows)
    found: NamedArrays = {
        "gross_kg": abs(drop_kg),
        "net_kg": _drop(rows, "net_kg") * drop_kg / abs(drop_kg),
    }
    thermal, table = _thermal_pct(known, masses["ctl"]), known["table_error_pct"]
    level = known["level_error_mm"] / state["level_mm"] * 100
    density = known["density_error_kgm3"] / state["density_kgm3"] * 100
    shares = rss(level, table, density, thermal) * masses["gross_kg"] / total(drop_kg)
    found["gross_error_pct"] = _bound(given, _one(shares))
    moved = _one(table * state["volume_m3"]) / _drop(given["states"], "volume_m3")
    height = vector([given["level_error_mm"]]) / _drop(given["states"], "level_mm") * 100
    found["volume_error_pct"] = rss(moved, height)
    worse = float(np.max(rss(thermal, _oil_pct(known, state["density_kgm3"]))))
    found["net_error_pct"] = _bound(given, found["volume_error_pct"], worse)
    return _with_limits(found, given, theirs["gross_kg"])


def hydrostatic_states(given: "HydrostaticInputs") -> "list[Figures]":
    state = Columns(given["states"])
    area_m2 = state["volume_m3"] / state["level_mm"] * 1000
    gross_kg = area_m2 * state["pressure_pa"] / (given["gravity_ms2"] / 1e12)
    return records({"area_m2": area_m2, "gross_kg": gross_kg})


def hydrostatic(given: "HydrostaticInputs", theirs: "GostResult") -> "Figures":
    """The transfer by the drop of pressure, or between two states that have been checked."""
    known, states = Columns([given]), given["states"]
    height_m, gravity = abs(_drop(states, "level_mm")) / 1000, known["gravity_ms2"]
    drop_pa = abs(_drop(states, "pressure_pa")) + known["air_density_kgm3"] * gravity * height_m
    found: NamedArrays = {"pressure_drop_pa": drop_pa, "rho_tank": drop_pa / gravity / height_m}
    table, gauge = known["table_error_pct"], known["pressure_error_pct"]
    drop_pct = _one(Columns(states)["pressure_pa"]) / drop_pa * gauge
    relative = rss(drop_pct / 100, known["level_error_mm"] / height_m / 1000)
    found["density_error_kgm3"] = found["rho_tank"] * relative
    if given["formula"] == "masses":
        found["gross_kg"] = abs(_drop(theirs["rows"], "gross_kg"))
        gain = _one(Columns(theirs["rows"])["gross_kg"]) / found["gross_kg"]
        found["gross_error_pct"] = _bound(given, rss(table, gauge) * gain)
    else:
        found["area_m2"] = abs(_drop(states, "volume_m3")) / height_m
        found["gross_kg"] = found["area_m2"] * drop_pa / gravity
        found["gross_error_pct"] = _bound(given, drop_pct, table)
    return _with_limits(found, given, theirs["gross_kg"])
