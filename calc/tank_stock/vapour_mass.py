"""The vapour in an LPG's vessel, and the total: m = Vliquid·ρliquid + (Vvessel − Vliquid)·ρv."""

from ..fixed import Fixed, fx, mul, rounded
from ..products import vapour
from ..refusal import Refusal
from . import formulas

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..calibration import Table
    from ..liquids.density import Liquid
    from ..types import StockResult, TankInputs


_ATMOSPHERE_PA = fx("101325")


def _measured_kpa(given: "TankInputs") -> Fixed | None:
    """The absolute pressure, or None if no sensor gives it."""
    pressure_pa = given.get("vessel_pressure_pa")
    if pressure_pa is None:
        return None
    return (pressure_pa + _ATMOSPHERE_PA * (given["vessel_sensor"] == "gauge")) // 1000


def add(table: "Table", given: "TankInputs", result: "StockResult", liquid: "Liquid") -> None:
    """The vessel is as large as its table, unless its volume is given."""
    table_m3, temp_c, base_kgm3 = (
        table.row(len(table) - 1)[1],
        result["temp_c"],
        liquid.curve.base_kgm3,
    )
    vessel_m3, pressure_kpa = given.get("vessel_m3") or table_m3, _measured_kpa(given)
    if rounded(vessel_m3, 3) < rounded(table_m3, 3):
        raise Refusal("vessel_too_small")
    wall = formulas.wall_factor(temp_c, given["wall_alpha_ppm"], given["gauge_alpha_ppm"])
    result["vapour_volume_m3"] = mul(max(0, vessel_m3 - result["total_volume_m3"]), wall)
    result["rho_vapour"] = vapour.density_kgm3(
        base_kgm3, temp_c, pressure_kpa, given.get("molar_mass")
    )
    result["vapour_kg"] = mul(result["vapour_volume_m3"], result["rho_vapour"])
    result["total_kg"] = result["gross_kg"] + result["vapour_kg"]
    result["notes"] += ["vapour_estimated"] * (pressure_kpa is None)
    result["conditions"] += ["vapour_not_covered"] * (not vapour.is_covered(base_kgm3, temp_c))
