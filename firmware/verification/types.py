"""A reference case and its outcome. Both are fit for JSON."""

from typing import Protocol, TypedDict

from ...calc.types import Texts
from ...hal.clock import Clock
from ..access import Access
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from ..measuring.grader import Grader
from ..measuring.scanner import Scanner
from ..movements.activity import Activity
from ..records.calculations import Calculations
from ..records.history import History
from ..records.types import RecordedRefusal


class Site(Protocol):
    """What a comparison uses of the panel."""

    clock: Clock
    access: Access
    settings: Settings
    editor: Editor
    scanner: Scanner
    grader: Grader
    history: History
    activities: dict[int, Activity]

    @property
    def calculations(self) -> Calculations: ...


class Case(TypedDict, total=False):
    id: str
    method: str
    source: str
    basis: str
    self_test: bool
    inputs: Texts
    expect: dict[str, list[str]]  # value and tolerance; if corrected, also the misprint and why
    refused: str | None


class Comparison(TypedDict, total=False):
    name: str
    expected: str
    tolerance: str
    fixed: str
    array: float | None
    paths_pct: float | None
    deviation_pct: float | None
    printed: str
    reason: str
    passed: bool


class Outcome(TypedDict, total=False):
    id: str
    method: str
    source: str
    basis: str
    figures: list[Comparison]
    refusal: RecordedRefusal
    passed: bool


class ResultsHeader(TypedDict):
    verification: int  # the file's format
    name: str  # of the panel and its runtime
    checksum: str  # of its calc/
    released: str
    own: int  # how many of the cases are the metrologist's
    count: int
