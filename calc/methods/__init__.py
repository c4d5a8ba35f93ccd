"""The methods. Each declares its inputs and outputs once; form, command and working follow."""

from ..cast import cast
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .method import Method


# Name: module and attribute. A module is imported on first use, to spare the panel's memory.
_CATALOGUE = (
    ("density", "converter", "CONVERTER"),
    ("tank", "tank", "TANK"),
    ("tank-transfer", "tank_transfer", "TANK_TRANSFER"),
    ("gauging", "gauging", "GAUGING"),
    ("gauging-transfer", "gauging", "GAUGED_TRANSFER"),
    ("transfer-error", "gauging", "TRANSFER_ERROR"),
    ("relative-error", "relative_error", "RELATIVE_ERROR"),
    ("rail", "rail", "RAIL"),
    ("weighing", "weighing", "WEIGHING"),
    ("level-check", "level_check", "LEVEL_CHECK"),
    ("gost-dynamic", "gost_flow", "DYNAMIC"),
    ("gost-static", "gost_tank", "STATIC"),
    ("gost-hydrostatic", "gost_tank", "HYDROSTATIC"),
    ("gost-net", "gost_flow", "NET"),
    ("gost-weighing", "gost_direct", "DIRECT"),
    ("proving", "proving", "PROVING"),
    ("meter-check", "proving", "METER_CHECK"),
    ("comparison", "comparison", "COMPARISON"),
    ("natural-loss", "natural_loss", "NATURAL_LOSS"),
    ("pipeline", "pipeline", "PIPELINE"),
)
NAMES = tuple(entry[0] for entry in _CATALOGUE)
WITH_BUDGET = ("tank", "tank-transfer", "gauging", "gauging-transfer")


def find(name: str) -> "Method":
    for known, module, attribute in _CATALOGUE:
        if known == name:
            loaded = __import__(__name__ + "." + module, None, None, (attribute,))
            return cast("Method", getattr(loaded, attribute))
    raise Refusal("not_a_choice", name="calculation", text=name, known=", ".join(NAMES))
