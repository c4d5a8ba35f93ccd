"""Both paths against the oracle over the whole range, and the same digits on every runtime."""

import json
import os
import random
from decimal import Decimal as D

import numpy as np
import pytest

from host_tests.device import digits
from host_tests.support import cases, independent, product_cases, runtimes
from tankpanel.calc import crosscheck, methods
from tankpanel.calc.arrays import oils
from tankpanel.calc.fixed import ONE, exp, fx, to_text
from tankpanel.calc.liquids import r50
from tankpanel.calc.liquids.density import Liquid
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.cli.verify import precision
from tankpanel.tools.reference import oracle

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]

CHUNK = 2500
CHUNKS = range(max(1, int(os.environ.get("CASES", CHUNK)) // CHUNK))


def run(method, texts):
    return methods.find(method).run(texts, inline_table)


def truth(method, texts):
    if method == "density":
        return independent.density(texts)
    return oracle.stock(independent.rows_of(texts["table"]), texts)


def chosen_cases(seed):
    chosen = [("tank", texts) for texts in cases.seeded("tank", CHUNK * 4 // 5, seed)]
    chosen += [("density", texts) for texts in cases.seeded("density", CHUNK // 5, seed)]
    rng, more = random.Random(seed), product_cases
    for method, make in (("density", more.density), ("tank", more.tank), ("tank", more.roofed)):
        chosen += [(method, make(rng)) for _ in range(CHUNK // 25)]
    return chosen


@pytest.mark.parametrize("seed", CHUNKS)
def test_sweep(seed):
    chosen = chosen_cases(seed)
    worst = {"oracle": 0, "paths": 0}
    for method, texts in chosen:
        for dtype in (np.float64, np.float32):
            with precision(dtype):
                result = run(method, texts)  # a false trip of the cross-check would refuse
            exact = result | result.get("unrounded", {})
            assert result["check"] == "agreed"
            worst["paths"] = max(
                worst["paths"],
                *(
                    crosscheck.deviation_pct(exact[name], result["array"][name])
                    for name in crosscheck.figures_of(result)
                    if crosscheck.has_relative_limit(name, result["array"])
                ),
            )
        for name, expected in truth(method, texts).items():
            deviation = abs(D(exact[name]) / ONE / expected - 1) * 100
            assert deviation <= D("0.0002"), (name, texts)
            worst["oracle"] = max(worst["oracle"], float(deviation))
    print("worst, %:", worst)


@pytest.mark.parametrize("seed", CHUNKS)
@pytest.mark.parametrize("runtime", ["wasm", *runtimes.EVERY_UNIX])
def test_the_same_digits_on_every_runtime(runtime, seed, tmp_path):
    lines = [json.dumps(case) for case in chosen_cases(seed)]
    (tmp_path / "cases").write_text("\n".join(lines) + "\n")
    here = [digits.line_for(line) for line in lines]
    if runtime == "wasm":
        script = "from host_tests.device import digits\ndigits.main('/work/cases')"
        there = runtimes.wasm(script, tmp_path)
    else:
        there = runtimes.unix(runtime, "-m", "host_tests.device.digits", tmp_path / "cases")
    if runtime == runtimes.UNIX:  # it has no ulab
        here = [line.replace("agreed", "unchecked") for line in here]
    assert there.splitlines() == here


def test_a_corrupted_constant_trips_the_cross_check(monkeypatch):
    texts = {"standard": "r50", "group": "crude", "density_kgm3": "850", "temp_c": "60"}
    for table, row in (
        (r50.BANDS, (fx("611.2"), fx("616"), 0, 0)),
        (oils._BANDS["r50"], (611.2, 1163.8, 616.0, 0, 0)),
        (oils._BANDS["r50"], (611.2, 1163.8, float("nan"), 0, 0)),
    ):
        with monkeypatch.context() as patch:
            patch.setitem(table, "crude", row)
            with pytest.raises(Refusal, match="crosscheck"):
                run("density", texts)


def test_a_swinging_iteration_is_finished_by_bisection():
    liquid = Liquid("r50", "products", fx("730.4"), fx("60"))
    assert liquid.bracketed and to_text(liquid.rho15, 3) == "770.900"
    assert {to_text(step, 3) for step in liquid.iterations[-2:]} == {"770.887", "770.926"}


@pytest.mark.parametrize("standard", ["r50", "api"])
def test_the_hot_transition_zone_ends_at_the_true_density(standard):
    oil = oracle.Oil(standard, "products")
    for base in range(772, 787):
        for temp in (110, 130, 150):
            observed = oil.density(D(base), D(temp))
            liquid = Liquid(standard, "products", fx(f"{observed:.9f}"), temp * ONE)
            assert abs(liquid.curve.base_kgm3 - base * ONE) <= fx("0.01")
            assert len(liquid.iterations) <= 40


@pytest.mark.parametrize(
    ("group", "inside", "outside"),
    [("crude", "611.2", "611.19"), ("crude", "1163.79", "1163.8"), ("lube", "801.3", "801.29")],
)
def test_the_ends_of_the_range(group, inside, outside):
    assert Liquid("r50", group, fx(inside), 15 * ONE).rho15 == fx(inside)
    with pytest.raises(Refusal, match="out_of_range.*density_kgm3"):
        Liquid("r50", group, fx(outside), 15 * ONE)


def test_text_and_rounding():
    assert fx("20000001") == 20_000_001 * ONE and fx(" −1,5e3 ") == -1500 * ONE
    assert [to_text(fx(n), 0) for n in ("0.5", "1.5", "2.5", "-2.5", "-0.4")] == [
        "1",
        "2",
        "3",
        "-3",
        "0",
    ]
    assert [to_text(fx(n)) for n in ("100", "0", ".250")] == ["100", "0", "0.25"]
    for text in ("", "nan", "inf", "1.2.3", "1e", "1 2", "١", "--1", "1e9999", "0x10"):
        with pytest.raises(Refusal, match="not_a_number"):
            fx(text)
    rng = random.Random(1)
    for x in (D(f"{rng.uniform(-5, 5):.12f}") for _ in range(200)):
        assert abs(D(exp(fx(str(x)))) / ONE - x.exp()) < D("1e-9")
