"""The lines of the reference set. Each is one case, as JSON."""

import json

from .. import DATA
from ..storage.lines import Reader

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job, Json


_FILES = ("reference-printed.jsonl", "reference-computed.jsonl")


def lines() -> "Iterator[bytes]":
    for name in _FILES:
        with open(DATA + name, "rb") as file:
            yield from Reader(file)


class Parser:
    """A released name for `json.loads`, as a job."""

    def __init__(self, keeps_bytes: bool = False) -> None:
        pass

    def parse(self, line: bytes) -> "Job[Json]":
        yield None
        return json.loads(line)
