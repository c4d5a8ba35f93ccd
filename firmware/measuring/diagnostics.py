"""Tools for finding out why a gauge does not read."""

from ...calc.fixed import ONE, Fixed
from ...calc.forms.fields import Choice, Whole
from ...hal import points
from ...hal.modbus.master import BusError

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from .types import Bus, Reply


ADDRESSES = range(1, 248)
PROBE = (
    Whole("address", "1", "247", "1"),
    Choice("function", "4 3", "4"),
    Whole("register", "0", "65534", "0"),
)


async def read_pair(panel: "Bus", address: int, function: int, register: int) -> "Reply":
    """Two raw registers, or the BusError that came instead."""
    try:
        return await panel.scanner.master.read(address, function, register, 2)
    except BusError as error:
        return error


def decodings(words: "Sequence[int]") -> list[tuple[str, list[Fixed | None]]]:
    """For each word order: the pair as float32 and int32, and the first register as int16."""
    rows = []
    for order in points.ORDERS:
        pair, single = points.assemble(words, order), points.assemble(words[:1], order)
        kinds = ((pair, "float32"), (pair, "int32"), (single, "int16"))
        rows.append((order, [points.decode(bits, kind, ONE) for bits, kind in kinds]))
    return rows


async def answers(panel: "Bus", address: int) -> bool:
    """Whether a device is at an address; a Modbus exception is an answer too."""
    panel.access.require("installer")  # every silent address delays the scan by a time-out
    panel.access.touch()
    master = panel.scanner.master
    known = address in master.counters
    reply = await read_pair(panel, address, 4, 0)
    if not known:
        master.forget(address)
    return not isinstance(reply, BusError) or reply.fault == "exception"
