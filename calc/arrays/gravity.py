"""API gravity, relative density and weight in air, over arrays."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..fixed import Fixed
    from ..types import Array, NamedArrays, TypedDensity


SIXTY_F_C = 140 / 9
_WATER_KGM3 = 999.016
_API_SPAN, API_ZERO = 141.5, 131.5


def typed_kgm3(given: "TypedDensity") -> float:
    """A density in kg/m³, in whichever unit it was typed."""
    api, relative = given.get("gravity_api"), given.get("density_rd")
    if api is not None:
        return _API_SPAN * _WATER_KGM3 / (api / 1e12 + API_ZERO)
    if relative is not None:
        return relative / 1e12 * _WATER_KGM3
    return (given.get("density_kgm3") or 0) / 1e12


def mean_kgm3(readings: "Sequence[Fixed]") -> float:
    return sum(readings) / 1e12 / len(readings)


def typed(api: "Fixed | None", relative: "Fixed | None") -> dict[str, float]:
    """A released name for `typed_kgm3`."""
    return {
        "rho_observed": typed_kgm3({"gravity_api": api, "density_rd": relative, "density_kgm3": 0})
    }


def to_api(densities: "Array") -> "Array":
    return _API_SPAN * _WATER_KGM3 / densities - API_ZERO


def describe(at_60f: "Array") -> "NamedArrays":
    return {"base_density_rd": at_60f / _WATER_KGM3, "base_gravity_api": to_api(at_60f)}


def in_air(bases: "Array") -> "Array":
    return bases * 1.000149926 - 1.199407795
