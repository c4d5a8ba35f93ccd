"""What is done in an unusual way for speed gives just what the usual way does."""

import json
import random
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pytest

from host_tests.support import cases, product_cases
from tankpanel.calc import crosscheck, methods
from tankpanel.calc.fixed import fx
from tankpanel.calc.forms.fields import parse
from tankpanel.calc.jobs import finish
from tankpanel.calc.liquids.density import Liquid
from tankpanel.calc.tank_stock import checked
from tankpanel.calc.tank_stock.steps import compute
from tankpanel.firmware import verification
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import case_file as case_file
from tankpanel.firmware.verification import inline_table, reference
from tankpanel.ui.text.words import Words


def test_a_brief_run_judges_each_figure_as_a_full_one_does(monkeypatch):
    def judged(is_brief):
        found = []
        finish(verification.run_all(found.append, is_brief))
        return [
            (
                o["id"],
                o["basis"],
                o["passed"],
                [(f["passed"], f["paths_pct"]) for f in o["figures"]],
            )
            for o in found
        ]

    sound = list(case_file.lines())[::3]
    spoilt = [re.sub(rb'(:\[")(\d|w)', rb"\g<1>7", line, count=2) for line in sound]
    monkeypatch.setattr(reference, "lines", lambda: sound + spoilt)
    full = judged(False)
    assert judged(True) == full
    assert sum(not passed for _, _, passed, _ in full) > len(sound) // 2


def test_canonical_text_is_sorted_json():
    rng = random.Random(1)

    def text():
        return "".join(rng.choices('ab":,{}\\ я', weights=[9, 9] + [1] * 8, k=rng.randrange(4)))

    for _ in range(2000):
        value = {text(): text() for _ in range(rng.randrange(4))}
        if rng.random() < 0.2:
            value["rows"] = [{text(): text()}]
        expected = json.dumps(value, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        assert lines.canonical(value) == expected


def test_a_density_is_never_taken_without_its_temperature():
    with pytest.raises(TypeError):
        Liquid("r50", "crude", fx("850"))


def test_tanks_of_every_kind_go_through_the_array_path_together():
    rng, fields, stocks, alone = random.Random(4), methods.find("tank").fields, [], []
    for make in (cases.tank, product_cases.tank, product_cases.shelled, product_cases.roofed) * 50:
        texts = make(rng)
        table, given = inline_table(texts["table"]), parse(fields, texts)
        stocks.append((table, given, compute(table, given)))
        alone.append(checked.measure(table, given))
    assert list(checked.disagreements(stocks)) == [None] * len(stocks)
    for (_, _, together), own in zip(stocks, alone):
        for name in crosscheck.figures_of(own):
            assert together["array"][name] == pytest.approx(own["array"][name], 1e-6, 1e-4), name


@pytest.mark.parametrize(("language", "point"), [("en", "."), ("ru", ",")])
def test_a_figure_is_written_as_decimal_would_write_it(language, point):
    rng, t = random.Random(5), Words(language)
    for _ in range(3000):
        value, places = rng.randint(-9999, 9999) * 5 * 10 ** rng.randrange(22), rng.randrange(13)
        with localcontext(prec=60, rounding=ROUND_HALF_UP):
            text = f"{Decimal(value).scaleb(-12):z,.{places}f}"
        text = text.replace(",", "\u00a0").replace(".", point).replace("-", "−")
        assert t.figure(value, places) == text
        assert t.figure(value, places, "%", "±") == f"±{text} %"
