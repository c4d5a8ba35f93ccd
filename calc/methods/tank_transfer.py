"""A transfer from two typed stocks, static or hydrostatic (VEKTOR §13, §14.1.4, §14.2.2)."""

from .. import inputs
from ..cast import cast
from ..fields import Rows, each_row, job_by_job
from . import gauging, tank
from .method import Method

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Job, TankInputs, TransferResult
    from .types import TankTransferInputs


def _states(given: "TankTransferInputs") -> "list[TankInputs]":
    return [cast("TankInputs", dict(given, **row)) for row in given["states"]]


def measure(given: "TankTransferInputs") -> "TransferResult":
    """The same two steps that make a ticket on the panel."""
    states = _states(given)
    return gauging.moved(states[0], each_row(states, tank.measure))


def _measure(given: "TankTransferInputs") -> "Job[TransferResult]":
    states = _states(given)
    return gauging.moved(states[0], (yield from job_by_job(states, tank.measuring)))


_CONSTANTS = tuple(field for field in tank.CONSTANTS if field is not inputs.AIR_TEMP)
TANK_TRANSFER = Method(
    tank.VESSEL + _CONSTANTS + (Rows("states", tank.STATE + (inputs.AIR_TEMP,), 2, 2),),
    measure,
    gauging.TRANSFER_STEPS,
    tank.STEPS,
    in_steps=_measure,
)
