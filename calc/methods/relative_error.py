"""The bound of a mass whose instruments state only relative errors: МИ 3242 §13.1, note 2."""

from .. import crosscheck
from ..accuracy import bounds, limits
from ..arrays.methods import transfer_error as array_path
from ..fixed import from_float
from ..forms import inputs
from ..forms.fields import OPTIONAL, Number
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Result
    from .types import RelativeErrors


def mass_bound(given: "RelativeErrors") -> "Result":
    """δm = 1.1·√(δV² + δρ² + δt² + δN²). With the mass, it also gets the verdict of table 1."""
    errors = bounds.Floats(given)
    combined = bounds.rss(
        errors["volume_error_pct"],
        errors["density_error_pct"],
        errors["temp_error_pct"],
        errors["computer_error_pct"],
    )
    result: Result = {"gross_error_pct": from_float(bounds.COVERAGE * combined), "conditions": []}
    if mass_kg := given["gross_kg"]:
        result["gross_error_kg"] = bounds.share_of(mass_kg, result["gross_error_pct"])
        bounds.judge(result, limits.permitted_pct("mi3242", mass_kg))
    return crosscheck.check_all(result, lambda: array_path.from_relative_errors(given))


RELATIVE_ERROR = Method(
    (
        inputs.percent("volume_error_pct"),
        inputs.percent("density_error_pct"),
        inputs.percent("temp_error_pct"),
        inputs.percent("computer_error_pct", "0"),
        Number("gross_kg", "1", "200000000", OPTIONAL),
    ),
    mass_bound,
    "*gross_error_pct δm = 1.1·√(δV² + δρ² + δt² + δN²)\n gross_error_kg\n gross_limit_pct",
)
