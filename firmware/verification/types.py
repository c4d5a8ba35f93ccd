"""A reference case and its outcome. Both are fit for JSON."""

from typing import TypedDict

from ...calc.types import Texts
from ..records.types import RecordedRefusal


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
