"""A density that was typed in kg/m³, as API gravity or as relative density."""

from .. import crosscheck
from ..arrays import gravity as array_path
from ..fixed import Fixed
from ..liquids import gravity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import TypedDensity


def checked_kgm3(given: "TypedDensity") -> Fixed:
    """The density in kg/m³, converted on both paths, for storing as a sample."""
    found = {"rho_observed": gravity.typed_kgm3(given) or 0}
    crosscheck.confirm(found, lambda: {"rho_observed": array_path.typed_kgm3(given)})
    return found["rho_observed"]
