"""The vapour over LPG, over arrays."""

from .backend import floats, np, vector, within

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array, TankInputs
    from .tank_stock import Batch


# M, Tc in K, Pc in kPa, ω, and the relative density.
_PROPANE = 44.096, 369.89, 4251.2, 0.1521, 0.507025
_BUTANE = 58.122, 425.13, 3796.0, 0.2008, 0.584127


def _absolute_kpa(given: "TankInputs") -> float:
    """0 without a sensor."""
    pressure_pa = given.get("vessel_pressure_pa")
    if pressure_pa is None:
        return 0
    return pressure_pa / 1e12 / 1000 + 101.325 * (given["vessel_sensor"] == "gauge")


def _densities(batch: "Batch") -> "Array":
    kelvins = batch.found["temp_c"] + 273.15
    relative = batch.liquids.base / 999.016
    butane = within((relative - _PROPANE[4]) / (_BUTANE[4] - _PROPANE[4]), 0, 1)
    moles = (1 - butane) * (_PROPANE[4] / _PROPANE[0]), butane * (_BUTANE[4] / _BUTANE[0])
    light, heavy = [
        np.exp((1 - fluid[1] / kelvins) * (5.373 * (1 + fluid[3]))) * count * fluid[2]
        for count, fluid in zip(moles, (_PROPANE, _BUTANE))
    ]
    mass, critical_k, critical_kpa, acentric = [
        (light * _PROPANE[n] + heavy * _BUTANE[n]) / (light + heavy) for n in range(4)
    ]
    is_estimated = floats([tank.get("vessel_pressure_pa") is None for tank in batch.tanks])
    pressures = floats([_absolute_kpa(tank) for tank in batch.tanks])
    pressures = pressures + (light + heavy) / (moles[0] + moles[1]) * is_estimated
    inverse = critical_k / kelvins
    virial = (0.139 - inverse**4.2 * 0.172) * acentric + 0.083 - inverse**1.6 * 0.422
    b, typed = virial * inverse * pressures / critical_kpa, batch.given["molar_mass"]
    return pressures * (typed + mass * (typed <= 0)) / (((1 - b) * b + 1) * kelvins * 8.314463)


def add(batch: "Batch") -> None:
    """The batch has its liquids' temperatures and masses already."""
    found, given = batch.found, batch.given
    tops = [table.volumes[-1] * table.unit_ul * 1000 for table in batch.tables]
    vessels_m3 = vector([tank.get("vessel_m3") or top for tank, top in zip(batch.tanks, tops)])
    alpha = (given["wall_alpha_ppm"] * 2 + given["gauge_alpha_ppm"]) / 10**6
    room_m3 = np.maximum(vessels_m3 - found["total_volume_m3"], 0)
    found["vapour_volume_m3"] = room_m3 * (alpha * (found["temp_c"] - 20) + 1)
    found["rho_vapour"] = _densities(batch)
    found["vapour_kg"] = found["vapour_volume_m3"] * found["rho_vapour"]
    found["size_of_vapour_volume_m3"] = vessels_m3
    found["size_of_vapour_kg"] = vessels_m3 * found["rho_vapour"]
    found["total_kg"] = found["gross_kg"] + found["vapour_kg"]
    found["total_error_kg"] = np.sqrt(
        found["gross_error_kg"] ** 2 + (found["vapour_kg"] * (11 / 100)) ** 2
    )
