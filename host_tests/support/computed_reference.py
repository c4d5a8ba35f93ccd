"""Writes the independently computed half of the reference set.

Run `python -m host_tests.support.computed_reference` after changing `cases` or `independent`.
"""

import json
import random
from decimal import Decimal as D
from pathlib import Path

from host_tests.support import cases, independent, product_cases, threshold_cases
from tankpanel.tools.reference import oracle

FILE = Path(__file__).parents[2] / "firmware/data/reference-computed.jsonl"
STANDARDS = {"r50": "Р 50.2.076", "api": "МИ 3242 Г"}
GROUPS = {"lpg": "API MPMS 11.2.4", "bitumen": "ASTM D4311", "special": "API MPMS 11.1"}
SOURCES = {
    "tank": "VEKTOR §12, §14; МИ 3242 §11, §13",
    "tank-transfer": "VEKTOR §13, §14.1.4, §14.2.2",
    "gost-weighing": "ГОСТ 26976 §3.1",
    "rail": "ГОСТ Р 8.787 §11",
    "weighing": "ГОСТ Р 8.787 §12",
    "level-check": "ГОСТ Р 8.787 §14",
    "gost-dynamic": "ГОСТ 26976 (1), (2), (9), (11)",
    "gost-net": "ГОСТ 26976 (10), (12)",
    "gost-static": "ГОСТ 26976 (3), (4)",
    "gost-hydrostatic": "ГОСТ 26976 (5)–(8)",
    "proving": "ReportViz §3.5–3.14",
    "meter-check": "ReportViz §3.7",
}


def chosen():
    rng = random.Random(1)
    yield from (("density", texts) for texts in cases.corners(rng))
    for base in (650, *range(695, 1000, 10), 1100):  # every row of the β table
        yield "tank", cases.tank(rng, (rng.choice(("r50", "api")), "crude", D(base)))
    for runs in range(2, 21):  # every Student quantile
        yield "proving", cases.proving(rng, runs)
    for ratio in (0.79, 0.81, 7.9, 8.1):  # either side of each change of rule for Θ/S0
        texts = cases.proving(rng, 5) | {"computer_error_pct": "0"}
        error = ratio * independent.proving(texts)["sd_mean_pct"] / 1.1
        yield "proving", texts | {"reference_error_pct": f"{error:.7f}"}
    for method in SOURCES:
        count = (
            3
            if method in ("level-check", "tank-transfer")
            or method.startswith("gost-")
            and method != "gost-dynamic"
            else 12
        )
        yield from ((method, texts) for texts in cases.seeded(method, count, "reference"))
    yield from product_cases.reference(rng)


def text():
    lines, counts = [], {}
    for method, texts in chosen():
        counts[method] = counts.get(method, 0) + 1
        expect = {
            name: [f"{value:.10g}", f"{independent.tolerance(name, value, texts):.2g}"]
            for name, value in independent.compute(method, texts).items()
        }
        source = GROUPS.get(texts.get("group")) or STANDARDS.get(texts.get("standard"))
        case = {
            "id": f"{method}-{counts[method]}",
            "method": method,
            "source": SOURCES.get(method, source),
            "basis": "computed",
            "inputs": texts,
            "expect": expect,
        }
        lines.append(json.dumps(case, ensure_ascii=False, separators=(",", ":")) + "\n")
    for standard, group in cases.GROUPS:  # just outside each end of each range
        oil = oracle.Oil(standard, group)
        for end, base in (("low", oil.least - D("0.012")), ("high", oil.most + D("0.012"))):
            texts = {"standard": standard, "group": group, "temp_c": "15"}
            texts["density_kgm3"] = cases.sample(standard, group, base, "15")
            case = {
                "id": f"range-{standard}-{group}-{end}",
                "method": "density",
                "source": STANDARDS[standard],
            }
            case |= {"basis": "computed", "inputs": texts, "refused": "out_of_range"}
            lines.append(json.dumps(case, ensure_ascii=False, separators=(",", ":")) + "\n")
    for case in threshold_cases.cases():
        lines.append(json.dumps(case, ensure_ascii=False, separators=(",", ":")) + "\n")
    return "".join(lines)


if __name__ == "__main__":
    FILE.write_text(text(), encoding="utf-8")
