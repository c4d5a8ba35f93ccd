"""API gravity, relative density and weight in air, over arrays."""

from ..fixed import Fixed
from .backend import records, vector

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Array


SIXTY_F_C = 140 / 9
_WATER_KGM3 = 999.016
_API_SPAN, _API_ZERO = 141.5, 131.5


def typed(api: Fixed | None, relative: Fixed | None) -> dict[str, float]:
    found = vector([relative or 0]) if api is None else 1 / (vector([api]) + _API_ZERO) * _API_SPAN
    return records({"rho_observed": found * _WATER_KGM3})[0]


def to_api(densities: "Array") -> "Array":
    return _API_SPAN * _WATER_KGM3 / densities - _API_ZERO


def describe(at_60f: "Array") -> "dict[str, Array]":
    return {"base_density_rd": at_60f / _WATER_KGM3, "shifted_api": to_api(at_60f) + _API_ZERO}


def in_air(bases: "Array") -> "Array":
    return bases * 1.000149926 - 1.199407795
