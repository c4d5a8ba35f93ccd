"""The product that lies in a pipeline."""

from .. import crosscheck
from ..arrays.methods import inventory as array_path
from ..fixed import Fixed, fx, mul
from ..forms import inputs
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Result
    from .types import Pipe, PipelineInputs


_PI = fx("3.14159265359")
_MM2_IN_A_M2 = 1_000_000


def capacity_m3(pipe: "Pipe") -> Fixed:
    """As its certificate gives it, or else V = π·d²·L/4."""
    if pipe["capacity_from"] == "certificate":
        return pipe["pipe_volume_m3"]
    square_mm2 = mul(pipe["pipe_bore_mm"], pipe["pipe_bore_mm"])
    return mul(mul(_PI, square_mm2), pipe["pipe_length_m"]) // (4 * _MM2_IN_A_M2)


def measure(given: "PipelineInputs") -> "Result":
    """m = V·(share filled)·ρ, with the density at the pipeline's temperature."""
    volume_m3 = mul(capacity_m3(given), given["filled_pct"]) // 100
    mass_kg = mul(volume_m3, given["density_kgm3"])
    result: Result = {"volume_m3": volume_m3, "gross_kg": mass_kg, "conditions": []}
    return crosscheck.check_all(result, lambda: array_path.pipeline(given))


PIPELINE = Method(
    inputs.PIPE + (inputs.pipe_density(),),
    measure,
    "volume_m3 V = V₀·k/100\n *gross_kg m = V·ρ",
)
