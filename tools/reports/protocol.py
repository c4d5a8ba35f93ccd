"""The printable verification protocol."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import shorten

from ... import calc
from ...calc import methods
from ...firmware import NAME, VERSION
from ...firmware.verification.types import Case, Comparison, Outcome
from ...ui.text import report
from ...ui.text.words import Words
from ..reference import sweep
from .html import Value, render

_DOCUMENTS = ("mass", "density", "gost26976", "proving", "products")


@dataclass
class Run:
    """The cases' outcomes on one runtime, and the checksums of its calc/."""

    name: str
    checksum: str
    released: str
    outcomes: list[Outcome]

    def failures(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes if not outcome["passed"]]

    def failed(self) -> int:
        return len(self.failures()) + (self.checksum != self.released)


@dataclass
class _Line:
    """One figure of a case."""

    heading: str
    notes: list[str]
    numbers: list[str]
    passed: bool


@dataclass
class _Case:
    name: str
    source: str
    basis: str
    inputs: list[str]
    passed: bool
    refusal: str
    lines: list[_Line]


def _line(t: Words, line: Comparison, passed: bool) -> _Line:
    place, _, figure = line["name"].rpartition(".")
    notes = [f"№ {int(place.partition('.')[2]) + 1}"] if place else []
    notes += [report.erratum(t, line)] if "printed" in line else []
    if "tolerance" not in line:
        numbers = [report.expected(t, figure, line["expected"]), "", "", "", ""]
    else:
        texts = [
            line["expected"],
            line["tolerance"],
            line["fixed"][:13].rstrip("."),
            "" if line["array"] is None else f"{line['array']:.7g}",
            "" if line.get("deviation_pct") is None else f"{line['deviation_pct']:z.5f}",
        ]
        numbers = [Value(t.decimal(text)) for text in texts]
    return _Line(t.heading(figure), notes, numbers, line["passed"] and passed)


def _case(t: Words, case: Case, index: int, outcome: Outcome, passed: bool) -> _Case:
    """`passed` is of all the runtimes, and `outcome` of the one whose figures are listed."""
    given, refusal, lines = case["inputs"], "", []
    inputs = [
        shorten(f"{t.label(field.name)}: {report.setting(t, field, given[field.name])}", 160)
        for field in methods.find(case["method"]).fields
        if field.name in given
    ]
    if "refusal" in outcome or not outcome["figures"]:
        recorded = outcome.get("refusal", ["internal", {"text": "not refused"}])
        refusal = report.recorded_refusal(t, recorded)
    else:
        lines = [_line(t, line, passed or not outcome["passed"]) for line in outcome["figures"]]
    name, source = report.case_name(t, case, index), report.citation(t, outcome["source"])
    return _Case(name, source, t("basis." + outcome["basis"]), inputs, passed, refusal, lines)


def _map_cell(t: Words, swept: sweep.Sweep, place: tuple[int, int]) -> tuple[str, int]:
    """The worst deviation at a density and a temperature, and the lightness that shows it."""
    worst = max(cells[place] for cells in swept.cells.values())
    lightness = 100 - 45 * min(1, worst / sweep.ALLOWANCE_PCT) ** 0.5
    return t.decimal(f"{worst * 1e4:.1f}"), round(lightness)


def _worst(t: Words, swept: sweep.Sweep) -> list[tuple[str, str]]:
    rows = [
        (f"{t('print.worst')}: {t('print.' + path)}", t.decimal(f"{swept.worst(path):.7f} %"))
        for path in ("fixed", "array")
    ]
    for group, paths in swept.others.items():
        both = " / ".join(t.decimal(f"{deviation:.7f} %") for deviation in paths.values())
        rows.append((t.choice("group", group), both))
    rows.append((t("print.allowance"), t.decimal(f"{sweep.ALLOWANCE_PCT} %")))
    return [(label, Value(figure)) for label, figure in rows]


def build(
    t: Words, cases: Sequence[Case], runs: Sequence[Run], swept: sweep.Sweep, passed: bool
) -> str:
    """The figures listed are those of the last runtime, which is the nearest to a panel."""
    everywhere = [
        all(run.outcomes[n]["passed"] for run in runs) for n in range(len(runs[0].outcomes))
    ]
    titles = ("quantity", "print.reference", "print.tolerance", "print.fixed", "print.array")
    return render(
        "protocol",
        t,
        t("print.protocol"),
        software=f"{NAME} {VERSION}, calc {calc.VERSION}",
        time=time.strftime("%Y-%m-%d %H:%M %z"),
        passed=passed,
        status=[t("status." + name) for name in _DOCUMENTS],
        runs=runs,
        citation=report.citation,
        sweep_count=swept.count,
        worst=_worst(t, swept),
        map_titles=[f"°C \\ {t('unit.kgm3')}", *map(str, sweep.DENSITIES)],
        map=[
            (temp, [_map_cell(t, swept, (base, temp)) for base in sweep.DENSITIES])
            for temp in sweep.TEMPS
        ],
        case_titles=[*map(t, titles), t("deviation_pct") + ", %", ""],
        cases=[
            _case(t, cases[index], index, runs[-1].outcomes[index], ok)
            for ok, index in sorted(zip(everywhere, range(len(cases))))
        ],
    )
