"""What is done in an unusual way for speed gives just what the usual way does."""

import json
import random
import re
from decimal import ROUND_HALF_UP, Decimal, localcontext

import pytest

from host_tests import cases, product_cases, runtimes
from tankpanel.calc import methods
from tankpanel.calc.density import Liquid
from tankpanel.calc.fields import dump, finish, parse
from tankpanel.calc.fixed import ONE, fx
from tankpanel.calc.refusal import Refusal
from tankpanel.calc.stock import Stock, checked, cross_check
from tankpanel.firmware import verification
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import case_file, inline_table, reference
from tankpanel.ui.words import Words

PARSING = """
import json
from tankpanel.calc.fields import finish
from tankpanel.firmware.verification import case_file
parser = case_file.Parser()
print(sum(finish(parser.parse(line)) == json.loads(line) for line in case_file.lines()))
"""


@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_the_reference_set_is_read_as_json_reads_it(binary):
    assert int(runtimes.unix(binary, "-c", PARSING)) == verification.count()


@pytest.mark.parametrize(
    "line",
    [
        b'{"a":[],"b":{},"c":[[],{"d":""},["e","f"]],"":"g"}\r\n',
        b'{"a":[{}]}',
        b'{"a":"b","c":[]}',
        b'{"a":true,"b":["c",1,"d"],"e":null}',
        b'{"a": "b", "c": "\\"{"}',
        b'{"a":"{[:,]}"}',
        b"{}",
    ],
)
def test_so_is_a_line_of_any_other_shape(line):
    assert finish(case_file.Parser().parse(line)) == json.loads(line)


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


def outcome(work):
    def figures(found):
        if isinstance(found, dict):
            return {name: figures(value) for name, value in found.items() if name != "calibration"}
        if isinstance(found, list):
            return [figures(each) for each in found]
        return found if isinstance(found, int | float | str | tuple | None) else None

    try:
        return figures(work())
    except Refusal as refusal:
        return refusal.code, refusal.details


def test_a_method_with_pauses_gives_what_it_does_without():
    for case in verification.cases():
        method, texts = methods.find(case["method"]), case["inputs"]
        paused = outcome(lambda: finish(method.job(texts, inline_table)))  # noqa: B023
        assert paused == outcome(lambda: method.run(texts, inline_table)), case["id"]  # noqa: B023


def test_a_density_is_never_taken_without_its_temperature():
    with pytest.raises(TypeError):
        Liquid("r50", "crude", fx("850"))


def test_a_stock_takes_nothing_from_the_one_before_that_has_changed():
    rng, fields = random.Random(2), methods.find("tank").fields
    tables = [inline_table(f"0:0 100:{n} 2000:90 2010:91 5000:{300 + n}") for n in (1, 2)]
    levels = [fx(mm) for mm in ("0", "99.9", "100", "1999.9", "2000", "2005", "2010", "5000")]
    computed = 0
    for make in (cases.tank, product_cases.tank) * 20:
        given, previous = parse(fields, make(rng)), None
        for _ in range(30):
            water_mm, level_mm = sorted(rng.choices(levels, k=2))
            given = dict(given, level_mm=level_mm, water_level_mm=water_mm)
            if given["density_kgm3"] and rng.random() < 0.2:
                given["density_kgm3"] += ONE // 10
            table = tables[rng.random() < 0.2]
            expected = outcome(lambda: Stock(table, given).result)  # noqa: B023
            assert outcome(lambda: Stock(table, given, previous).result) == expected  # noqa: B023
            if isinstance(expected, dict):
                previous, computed = Stock(table, given, previous), computed + 1
    assert computed > 500


def test_nor_when_any_one_input_has_changed_on_either_path():
    rng, fields, reused = random.Random(3), methods.find("tank").fields, 0
    for make in (cases.tank, product_cases.tank, product_cases.shelled, product_cases.roofed) * 8:
        texts = make(rng)
        table, given = inline_table(texts["table"]), parse(fields, texts)
        changes = [{f.name: c} for f in fields for c in getattr(f, "choices", ())]
        changes += [{name: v + v // 100} for name, v in given.items() if isinstance(v, int)]
        for change in changes:
            try:
                changed = parse(fields, dump(fields, given | change))
                previous = checked(Stock(table, given))
            except Refusal:
                continue
            before = outcome(lambda: previous.result)  # noqa: B023
            expected = outcome(lambda: checked(Stock(table, changed)).result)  # noqa: B023
            assert outcome(lambda: checked(Stock(table, changed, previous)).result) == expected  # noqa: B023
            assert outcome(lambda: previous.result) == before  # noqa: B023
            reused += (
                isinstance(expected, dict)
                and Stock(table, changed, previous).steady is previous.steady
            )
    assert reused > 100


def test_old_and_new_samples_go_through_the_array_path_together():
    rng, fields, stocks = random.Random(4), methods.find("tank").fields, []
    for make in (cases.tank, product_cases.tank) * 100:
        texts = make(rng)
        table, given = inline_table(texts["table"]), parse(fields, texts)
        alone = checked(Stock(table, given))
        stocks.append((alone, Stock(table, given, alone if rng.random() < 0.5 else None)))
    assert not cross_check([stock for _, stock in stocks])
    for alone, stock in stocks:
        assert stock.result.get("array") == pytest.approx(alone.result.get("array"), rel=1e-6)


@pytest.mark.parametrize("name", ["rho15", "rho20", "beta_perc", "wall_alpha_ppm"])
def test_a_kept_figure_that_goes_bad_is_caught(name):
    texts = {"standard": "r50", "group": "crude", "table": "-", "level_mm": "900", "temp_c": "60"}
    texts |= {"density_kgm3": "850", "density_temp_c": "20"}
    table, given = inline_table("0:0 1000:100"), parse(methods.find("tank").fields, texts)
    steady = (previous := checked(Stock(table, given))).steady
    owner = {"beta_perc": vars(steady.liquid.curve), "wall_alpha_ppm": vars(steady)}
    owner.get(name, steady.figures)[name] *= 2
    ((_, refusal),) = cross_check([Stock(table, given, previous)])
    assert refusal.code == "crosscheck"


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
