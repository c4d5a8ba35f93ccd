"""The printable verification protocol."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from textwrap import shorten

from .. import calc
from ..calc import methods
from ..firmware import NAME, VERSION
from ..firmware.verification.types import Case, Outcome
from ..ui import exports, report
from ..ui.words import Words
from . import sweep
from .html import Value, join, page, signatures, table, tag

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


def _mark(passed: bool) -> str:
    return "✓" if passed else tag("span", "×", 'class="bad"')


def _map(t: Words, swept: sweep.Sweep) -> str:
    def cell(place: tuple[int, int]) -> str:
        worst = max(cells[place] for cells in swept.cells.values())
        lightness = 100 - 45 * min(1, worst / sweep.ALLOWANCE_PCT) ** 0.5
        return tag(
            "td",
            t.decimal(f"{worst * 1e4:.1f}"),
            f'class="n" style="background: hsl(35 90% {lightness:.0f}%)"',
        )

    rows = [
        [Value(str(temp)), *(cell((base, temp)) for base in sweep.DENSITIES)]
        for temp in sweep.TEMPS
    ]
    return table(t, [[f"°C \\ {t('unit.kgm3')}", *map(str, sweep.DENSITIES)], *rows], dense=True)


def _case_title(t: Words, case: Case, index: int, outcome: Outcome) -> str:
    """The case's name and source, over its inputs."""
    given = case["inputs"]
    inputs = [
        shorten(f"{t.label(field.name)}: {report.setting(t, field, given[field.name])}", 160)
        for field in methods.find(case["method"]).fields
        if field.name in given
    ]
    about = f"· {report.citation(t, outcome['source'])} · {t('basis.' + outcome['basis'])}"
    title = join(
        [tag("b", report.case_name(t, case, index)), about, tag("small", " · ".join(inputs))]
    )
    return tag("td", title, 'colspan="7" class="title"')


def _case_rows(t: Words, outcome: Outcome, passed: bool) -> list[list[str]]:
    if "refusal" in outcome or not outcome["figures"]:
        recorded = outcome.get("refusal", ["internal", {"text": "not refused"}])
        refusal = f"{t('print.refused')}: {report.recorded_refusal(t, recorded)}"
        return [[tag("td", refusal, 'colspan="6"'), _mark(passed)]]
    rows = []
    for line in outcome["figures"]:
        place, _, figure = line["name"].rpartition(".")
        notes = [f"№ {int(place.partition('.')[2]) + 1}"] if place else []
        notes += [report.erratum(t, line)] if "printed" in line else []
        name = join([exports.heading(t, figure), *(tag("small", note) for note in notes)])
        numbers = [
            line["expected"]
            if "tolerance" in line
            else report.expected(t, figure, line["expected"]),
            line.get("tolerance", ""),
            line["fixed"][:13].rstrip(".") if "tolerance" in line else "",
            "" if line["array"] is None else f"{line['array']:.7g}",
            "" if line.get("deviation_pct") is None else f"{line['deviation_pct']:z.5f}",
        ]
        rows.append(
            [
                tag("td", name, 'style="width: 40%"'),
                *(Value(t.decimal(n)) if "tolerance" in line else n for n in numbers),
                _mark(line["passed"] and (passed or not outcome["passed"])),
            ]
        )
    return rows


def build(
    t: Words, cases: Sequence[Case], runs: Sequence[Run], swept: sweep.Sweep, passed: bool
) -> str:
    """The figures listed are those of the last runtime, which is the nearest to a panel."""
    facts = [
        (t("print.software"), f"{NAME} {VERSION}, calc {calc.VERSION}"),
        (t("time"), time.strftime("%Y-%m-%d %H:%M %z")),
        (
            t("print.conclusion"),
            tag(
                "b",
                t("print.all_passed" if passed else "print.some_failed"),
                'class="bad"' * (not passed),
            ),
        ),
    ]
    runtimes = [[t("print.runtime"), t("code_checksum"), t("print.cases")]]
    for run in runs:
        intact = t("intact" if run.checksum == run.released else "altered")
        tally = t(
            "verified", count=len(run.outcomes) - len(run.failures()), high=len(run.failures())
        )
        runtimes.append(
            [report.citation(t, run.name), join([tag("small", run.checksum), intact]), tally]
        )
    worst = [
        [
            f"{t('print.worst')}: {t('print.' + path)}",
            Value(t.decimal(f"{swept.worst(path):.7f} %")),
        ]
        for path in ("fixed", "array")
    ]
    for group, paths in swept.others.items():
        both = " / ".join(t.decimal(f"{deviation:.7f} %") for deviation in paths.values())
        worst.append([t.choice("group", group), Value(both)])
    worst.append([t("print.allowance"), Value(t.decimal(f"{sweep.ALLOWANCE_PCT} %"))])
    titles = [
        "quantity",
        "print.reference",
        "print.tolerance",
        "print.fixed",
        "print.array",
    ]
    rows: list[list[str]] = [[*map(t, titles), t("deviation_pct") + ", %", ""]]
    everywhere = [
        all(run.outcomes[n]["passed"] for run in runs) for n in range(len(runs[0].outcomes))
    ]
    for ok, index in sorted(zip(everywhere, range(len(cases)))):
        outcome = runs[-1].outcomes[index]
        rows += [[_case_title(t, cases[index], index, outcome)], *_case_rows(t, outcome, ok)]
    parts = [
        table(t, facts, heading=False),
        tag("p", f"{t('print.scope')} {t('not_approved')}."),
        *(tag("small", t("status." + name)) for name in _DOCUMENTS),
        table(t, runtimes),
        tag("h2", f"{t('print.sweep')} ({swept.count})"),
        table(t, worst, heading=False),
        tag("p", t("print.map")),
        _map(t, swept),
        signatures(t),
        tag(
            "h2",
            f"{t('print.cases')}: {report.citation(t, runs[-1].name)}",
            'style="break-before: page"',
        ),
        table(t, rows, dense=True),
    ]
    return page(t, t("print.protocol"), parts)
