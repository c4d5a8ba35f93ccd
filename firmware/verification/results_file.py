"""A panel's verification as a file, from which a PC prints the protocol.

Its lines are a header, the metrologist's own cases, and then the outcome of every case.
"""

import sys

from ...calc.arrays import backend
from ...calc.cast import cast
from ...calc.refusal import Refusal
from ..storage import lines
from ..storage.shapes import fits, whole
from . import identity, reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator, Sequence

    from ..storage.types import Shape
    from .types import Case, Outcome, ResultsHeader


FORMAT = 1
NAME = "verification.tpv"
_HEADER: "Shape" = {"name": str, "checksum": str, "released": str, "own": whole, "count": whole}
_CASE: "Shape" = {"id": str, "method": str, "inputs": dict}
_OUTCOME: "Shape" = {"id": str, "source": str, "basis": str, "passed": bool, "figures": [dict]}


class Writer:
    """It runs every case again as it writes, since a screen keeps no figures."""

    share = 0.0

    def __init__(self, checksum: str, panel_id: str, own: "Sequence[Case]") -> None:
        bits = 32 if 1.0 + 1e-10 == 1.0 else 64
        runtime = f"{sys.implementation.name}, {sys.platform}, float{bits}"
        self._own = own
        self._header: ResultsHeader = {
            "verification": FORMAT,
            "name": f"{panel_id}: {runtime}" + ", no ulab" * (backend.np is None),
            "checksum": checksum,
            "released": identity.released_checksum(),
            "own": len(own),
            "count": reference.count() + len(own),
        }

    def chunks(self) -> "Iterator[bytes]":
        yield lines.pack(self._header)
        for case in self._own:
            yield lines.pack(case)
        for cases in (reference.cases(), self._own):
            for case in cases:
                self.share += 1 / self._header["count"]
                yield lines.pack(reference.run(case))


def read(file: "Iterable[bytes]") -> "tuple[ResultsHeader, list[Case], list[Outcome]]":
    found = [lines.unpack(line) for line in file if line.strip()]
    if not (found and fits(found[0], {"verification": int})):
        raise Refusal("not_a_verification")
    if found[0]["verification"] > FORMAT:
        raise Refusal("newer_format", value=found[0]["verification"])
    header = cast("ResultsHeader", found[0])
    own = found[1 : 1 + header["own"]] if fits(header, _HEADER) else None
    outcomes = found[1 + len(own or ()) :]
    if not (fits(own, [_CASE]) and fits(outcomes, [_OUTCOME]) and len(outcomes) == header["count"]):
        raise Refusal("verification_damaged")
    return header, cast("list[Case]", own), outcomes
