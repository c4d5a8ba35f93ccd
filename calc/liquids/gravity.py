"""Other ways to state a density or a mass: API gravity, relative density, and weight in air."""

from ..fixed import ONE, Fixed, div, fx, mul

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Result, TypedDensity
    from .density import Liquid


SIXTY_F_C = 140 * ONE // 9
WATER_KGM3 = fx("999.016")  # at 60 °F
_API_SPAN, API_ZERO = fx("141.5"), fx("131.5")
_IN_AIR = fx("1.000149926"), fx("1.199407795")


def to_api(density_kgm3: Fixed) -> Fixed:
    """API MPMS 11.1 §11.1.5.1. This changes the unit, and not the temperature."""
    return div(mul(_API_SPAN, WATER_KGM3), density_kgm3) - API_ZERO


def to_relative(density_kgm3: Fixed) -> Fixed:
    return div(density_kgm3, WATER_KGM3)


def typed_kgm3(given: "TypedDensity") -> Fixed | None:
    """A density in kg/m³, in whichever unit it was typed."""
    api, relative = given.get("gravity_api"), given.get("density_rd")
    if api is not None:
        return div(mul(_API_SPAN, WATER_KGM3), api + API_ZERO)
    return given.get("density_kgm3") if relative is None else mul(relative, WATER_KGM3)


def describe(result: "Result", liquid: "Liquid") -> None:
    """Add the liquid's API gravity and its relative density, both at 60 °F."""
    base = liquid.density_kgm3(SIXTY_F_C)
    result["base_gravity_api"] = to_api(base)
    result["base_density_rd"] = to_relative(base)


def in_air_kgm3(base_kgm3: Fixed) -> Fixed:
    """API MPMS 11.5.3: in air of 1.199228 kg/m³, against weights of 8000 kg/m³."""
    return mul(_IN_AIR[0], base_kgm3) - _IN_AIR[1]


def air_weight_kg(mass_kg: Fixed, rho15: Fixed) -> Fixed:
    """What a scale would show for a mass of this liquid."""
    return mass_kg * in_air_kgm3(rho15) // rho15


def against_weights_kg(in_air_kg: Fixed) -> Fixed:
    """What a scale would show for a mass from which the air's buoyancy is already taken off."""
    return mul(in_air_kg, _IN_AIR[0])
