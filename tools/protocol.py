"""The printable verification protocol."""

import time
from collections.abc import Sequence
from typing import Any

from .. import calc
from ..calc.hints import Texts
from ..calc.refusal import Refusal
from ..firmware import NAME, VERSION
from ..ui.words import Words
from . import sweep
from .html import Value, join, page, signatures, table, tag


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


def _case_rows(t: Words, outcome: Texts, passed: bool) -> list[list[Any]]:
    title = join(
        [
            tag("b", outcome["id"]),
            tag("small", f"{outcome['source']} · {t('basis.' + outcome['basis'])}"),
        ]
    )
    if "refusal" in outcome or not outcome["figures"]:
        code, details = outcome.get("refusal", ("internal", {"text": "not refused"}))
        return [
            [
                title,
                tag(
                    "td",
                    f"{t('print.refused')}: {t.refusal(Refusal(code, **details))}",
                    'colspan="6"',
                ),
                _mark(passed),
            ]
        ]
    rows = []
    for line in outcome["figures"]:
        name: str = line["name"]
        if "printed" in line:
            name = join(
                [
                    name,
                    tag(
                        "small",
                        f"{t('printed_as', text=t.digits(line['printed']))} ({line['reason']})",
                    ),
                ]
            )
        numbers = [
            line["expected"],
            line.get("tolerance", ""),
            line["fixed"][:13].rstrip("."),
            "" if line["array"] is None else f"{line['array']:.7g}",
            "" if line.get("deviation_pct") is None else f"{line['deviation_pct']:.5f}",
        ]
        rows.append(
            [
                name,
                *(Value(t.decimal(n)) for n in numbers),
                _mark(line["passed"] and (passed or not outcome["passed"])),
            ]
        )
    return [[tag("td", title, f'rowspan="{len(rows)}"'), *rows[0]], *rows[1:]]


def build(t: Words, runs: Sequence[Any], swept: sweep.Sweep, passed: bool) -> str:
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
        runtimes.append([run.name, join([tag("small", run.checksum), intact]), tally])
    worst = [
        [
            f"{t('print.worst')}: {t('print.' + path)}",
            Value(t.decimal(f"{swept.worst(path):.7f} %")),
        ]
        for path in ("fixed", "array")
    ]
    worst.append([t("print.allowance"), Value(t.decimal(f"{sweep.ALLOWANCE_PCT} %"))])
    titles = [
        "print.case",
        "quantity",
        "print.reference",
        "print.tolerance",
        "print.fixed",
        "print.array",
    ]
    cases: list[list[Any]] = [[*map(t, titles), t("deviation_pct") + ", %", ""]]
    everywhere = [
        all(run.outcomes[n]["passed"] for run in runs) for n in range(len(runs[0].outcomes))
    ]
    for ok, outcome in sorted(zip(everywhere, runs[-1].outcomes), key=lambda pair: pair[0]):
        cases += _case_rows(t, outcome, ok)
    parts = [
        table(t, facts, heading=False),
        tag("p", f"{t('print.scope')} {t('not_approved')}."),
        table(t, runtimes),
        tag("h2", f"{t('print.sweep')} ({swept.count})"),
        table(t, worst, heading=False),
        tag("p", t("print.map")),
        _map(t, swept),
        signatures(t),
        tag("h2", f"{t('print.cases')}: {runs[-1].name}", 'style="break-before: page"'),
        table(t, cases, dense=True),
    ]
    return page(t, t("print.protocol"), parts)
