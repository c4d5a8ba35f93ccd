"""A transfer from two typed stocks, static or hydrostatic (VEKTOR §13, §14.1.4, §14.2.2)."""

from ..cast import cast
from ..forms import inputs
from ..forms.fields import Rows
from ..jobs import finish, row_by_row
from . import gauging, tank
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Job, TankInputs, TransferResult
    from .types import TankTransferInputs


def measuring(given: "TankTransferInputs") -> "Job[TransferResult]":
    """The same two steps that make a ticket on the panel."""
    states = [cast("TankInputs", dict(given, **row)) for row in given["states"]]
    results = yield from row_by_row(states, tank.measure)
    return gauging.between_states(given, states, results)


def measure(given: "TankTransferInputs") -> "TransferResult":
    return finish(measuring(given))


_CONSTANTS = tuple(field for field in tank.CONSTANTS if field is not inputs.AIR_TEMP)
TANK_TRANSFER = Method(
    tank.VESSEL
    + _CONSTANTS
    + (Rows("states", tank.STATE + (inputs.AIR_TEMP,), 2, 2),)
    + gauging.PAPERS,
    measure,
    gauging.TRANSFER_STEPS,
    tank.STEPS,
    in_steps=measuring,
)
