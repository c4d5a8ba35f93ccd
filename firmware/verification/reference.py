"""Runs reference cases. The panel, the command line and pytest all come through here."""

import json

from ...calc import crosscheck, methods
from ...calc.calibration import UL, UM, Table
from ...calc.cast import cast
from ...calc.fixed import Fixed, fx, fx_of_bytes, to_text
from ...calc.jobs import finish
from ...calc.refusal import Refusal
from .case_file import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping, Sequence

    from ...calc.types import Job, Result
    from .types import Case, Comparison, Outcome


_FIGURES_AT_ONCE = 8
_NO_FIGURES: dict[str, Fixed] = {}


def cases() -> "Iterator[Case]":
    """The reference set, one case at a time."""
    for line in lines():
        yield json.loads(line)


def count() -> int:
    return sum(1 for _ in lines())


def find(index: int) -> "Job[Case | None]":
    for number, line in enumerate(lines()):
        if number == index:
            return cast("Case", json.loads(line))
        yield None
    return None


def inline_table(text: str) -> Table:
    """A case carries the rows it needs as `level_mm:volume_m3` pairs."""
    rows = [pair.partition(b":") for pair in text.encode("utf-8", "replace").split()]
    levels = [fx_of_bytes(row[0], "level_mm") // UM for row in rows]
    volumes = [fx_of_bytes(row[2], "volume_m3") // UL for row in rows]
    steps = range(1, len(rows))
    if not steps or any(levels[n] <= levels[n - 1] or volumes[n] < volumes[n - 1] for n in steps):
        raise Refusal("bad_inline_table", text=text[:40])
    return Table(levels, volumes)


def _figure(result: "Result", path: str) -> tuple[object, float | None, float | None]:
    """A figure such as `rows.0.rho15`, its array result, and their deviation in per cent."""
    steps, owner = path.split(".") if "." in path else [path], result
    try:
        for step in steps[:-1]:
            owner = owner[int(step) if step.isdigit() else step]  # type: ignore[literal-required]
        figures = cast("Mapping[str, Fixed]", owner)
        value = figures.get("verdict", "") if steps[-1] == "verdict" else figures[steps[-1]]
    except (KeyError, IndexError, TypeError):
        raise Refusal("unknown_field", text=path)
    floats = owner.get("array", {})
    array_result = floats.get(steps[-1])
    if array_result is None or not crosscheck.has_relative_limit(steps[-1], floats):
        return value, array_result, None
    exact = owner.get("unrounded", _NO_FIGURES).get(steps[-1], cast("Fixed", value))
    return value, array_result, crosscheck.deviation_pct(exact, array_result)


def _is_as_expected(value: object, path: str, expected: "Sequence[str]") -> bool:
    if isinstance(value, int):
        return abs(value - fx(expected[0], path)) <= fx(expected[1], path)
    return value == expected[0]


def _compare(result: "Result", path: str, expected: list[str], is_brief: bool) -> "Comparison":
    value, array_result, between_paths = _figure(result, path)
    value = " ".join(value) if isinstance(value, list) else value
    passed = _is_as_expected(value, path, expected)
    if is_brief:
        return {"paths_pct": between_paths, "passed": passed}
    line: Comparison = {
        "name": path,
        "expected": expected[0],
        "array": array_result,
        "paths_pct": between_paths,
    }
    if len(expected) > 2:
        line["printed"], line["reason"] = expected[2:]
    if isinstance(value, int):
        reference = fx(expected[0], path)
        line["tolerance"], line["fixed"] = expected[1], to_text(value)
        line["deviation_pct"] = 100 * (value - reference) / abs(reference) if reference else None
    else:
        line["fixed"] = str(value)
    line["passed"] = passed
    return line


def run(case: "Case", tables: "Callable[[str], Table]" = inline_table) -> "Outcome":
    """The outcome of one case, fit for JSON. A case with `refused` passes by that refusal."""
    return finish(_run(case, tables))


def _run(case: "Case", tables: "Callable[[str], Table]", is_brief: bool = False) -> "Job[Outcome]":
    about = {name: case.get(name, "") for name in ("id", "method", "source", "basis")}
    outcome = cast("Outcome", about)
    outcome["figures"] = []
    try:
        result = yield from methods.find(case["method"]).job(case["inputs"], tables)
        for path in sorted(case.get("expect", ())):
            if not len(outcome["figures"]) % _FIGURES_AT_ONCE:
                yield None
            outcome["figures"].append(_compare(result, path, case["expect"][path], is_brief))
            if len(case["expect"][path]) > 2:
                outcome["basis"] = "corrected"
    except Refusal as refusal:
        outcome["refusal"] = [refusal.code, refusal.details]
        outcome["passed"] = refusal.code == case.get("refused")
    except (
        ArithmeticError,
        ValueError,
        IndexError,
    ) as error:  # damaged code can fail in any of these ways
        outcome["refusal"] = ["internal", {"text": repr(error)}]
        outcome["passed"] = False
    else:
        passed = bool(outcome["figures"])
        for figure in outcome["figures"]:
            passed = passed and figure["passed"]
        outcome["passed"] = passed
    return outcome


def run_each(cases: "Sequence[Case]") -> "Job[list[Outcome]]":
    outcomes = []
    for case in cases:
        outcomes.append((yield from _run(case, inline_table)))
        yield len(outcomes) / len(cases)
    return outcomes


def run_all(on_outcome: "Callable[[Outcome], object]", is_brief: bool = False) -> "Job[None]":
    """A brief outcome is judged alike, but its figures have only `passed` and `paths_pct`."""
    for line in lines():
        case = json.loads(line)
        yield None
        on_outcome((yield from _run(case, inline_table, is_brief)))
        yield None


def self_test() -> bool:
    return finish(self_testing())


def self_testing() -> "Job[bool]":
    """The short test at start: the first cases, which cover both standards and both methods."""
    for case in cases():
        if not case.get("self_test"):
            return True
        if not (yield from _run(case, inline_table))["passed"]:
            return False
    return False
