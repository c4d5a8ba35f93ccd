"""Other ways to state a density or a mass: API gravity, relative density, and weight in air."""

from .fixed import ONE, Fixed, div, fx, mul

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .density import Liquid
    from .types import Result, TypedDensity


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
    """A density in whichever unit it was typed, converted on both paths."""
    api, relative = given.get("gravity_api"), given.get("density_rd")
    if api is not None:
        density = div(mul(_API_SPAN, WATER_KGM3), api + API_ZERO)
    elif relative is not None:
        density = mul(relative, WATER_KGM3)
    else:
        return given.get("density_kgm3")
    from . import crosscheck
    from .arrays import gravity as array_path

    result: Result = {"rho_observed": density}
    crosscheck.check(result, lambda: array_path.typed(api, relative))
    return density


def describe(result: "Result", liquid: "Liquid") -> None:
    """Add the gravity and the relative density at 60 °F. Gravity passes through zero, so the
    cross-check takes it from 131.5 lower."""
    base = liquid.density_kgm3(SIXTY_F_C)
    result["base_gravity_api"], result["base_density_rd"] = to_api(base), to_relative(base)
    result.setdefault("unrounded", {})["shifted_api"] = result["base_gravity_api"] + API_ZERO


def in_air_kgm3(base_kgm3: Fixed) -> Fixed:
    """API MPMS 11.5.3: in air of 1.199228 kg/m³, against weights of 8000 kg/m³."""
    return mul(_IN_AIR[0], base_kgm3) - _IN_AIR[1]
