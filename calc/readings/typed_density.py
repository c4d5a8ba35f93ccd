"""A density that was typed in kg/m³, as API gravity or as relative density."""

from .. import crosscheck
from ..arrays import gravity as array_path
from ..fixed import Fixed, mean
from ..liquids import gravity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..types import TypedDensity


def checked_kgm3(given: "TypedDensity") -> Fixed:
    """The density in kg/m³, converted on both paths, for storing as a sample."""
    found = {"rho_observed": gravity.typed_kgm3(given) or 0}
    crosscheck.confirm(found, lambda: {"rho_observed": array_path.typed_kgm3(given)})
    return found["rho_observed"]


def checked_mean_kgm3(readings_kgm3: "Sequence[Fixed]") -> Fixed:
    """The plain mean of densities that were read down through a tank: VEKTOR formula 7."""
    found = {"density_kgm3": mean(readings_kgm3)}
    crosscheck.confirm(found, lambda: {"density_kgm3": array_path.mean_kgm3(readings_kgm3)})
    return found["density_kgm3"]
