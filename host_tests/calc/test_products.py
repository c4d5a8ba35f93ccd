"""The corrected figures and the other products, as a person asks for them on the command line."""

import html
import random
import re
from decimal import Decimal as D

import numpy as np
import pytest

from host_tests.device.examples import example
from host_tests.support import independent, product_cases
from host_tests.support.runtimes import ROOT
from tankpanel.calc import methods
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import records, verification
from tankpanel.tools.cli.verify import precision
from tankpanel.tools.reference.oracle_products import Lpg
from tankpanel.tools.reports import documents
from tankpanel.ui.text.words import Words

VESSEL = "--table v.csv --shape vertical --standard r50 --group crude"
WEIGHED = f"tank {VESSEL} --temp 20 --gravity 9.81"
DENSITY = "density --standard api --group"


@pytest.fixture(autouse=True)
def table(tmp_path):
    (tmp_path / "v.csv").write_text("level_mm,volume_m3\n0,0\n10000,1000\n")


@pytest.mark.parametrize(
    ("command", "expected"),
    [
        (
            f"{WEIGHED} --level 6000 --pressure-pa 52031"
            " --vapour-pressure 2000 --vapour-height 10000 --vapour-error 2",
            {"gross_kg": 510000},
        ),
        (f"{WEIGHED} --level 6000 --pressure-pa 44074.4", {"gross_kg": 449280}),
        (
            f"tank {VESSEL} --document mi3242 --level 5000 --temp=-20 --density 850"
            " --density-temp=-20 --gauge-alpha 12.5",
            {"gross_kg": 424362.5},
        ),
        (
            f"tank {VESSEL} --level 5000 --temp 20 --gravity-api 40.3 --density-temp 20"
            " --roof-air 8000 --pontoon-rest 100 --pontoon-float 200",
            {"gross_kg": 411411 - 8010.4},
        ),
        (f"{DENSITY} lpg --density 330 --temp 30", {"rho15": 380.00741, "ctl": 0.86840413}),
        (f"{DENSITY} bitumen --density 820 --temp 200", {"rho20": 933.88129}),
        (f"{DENSITY} bitumen --density 850 --temp 200", {"rho15": 966, "ctl": 850 / 966}),
        (f"{DENSITY} special --alpha 0.00108 --density 780 --temp 31.5", {"rho15": 794.21621}),
        (f"{DENSITY} crude --gravity-api 40.3 --temp 15.5556", {"rho_observed": 822.822}),
    ],
)
def test_figures(cli, command, expected):
    found = cli(command + " --json")
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=3e-6)


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        (f"{DENSITY} special --density 780 --temp 20", "--alpha"),
        (f"{DENSITY} special --alpha 0.0017 --density 780 --temp 20", "0.001674"),
        (f"{DENSITY} lpg --alpha 0.001 --density 530 --temp 20", "--group special"),
        (f"{DENSITY} lpg --density 530 --temp 93.1", "−46 … 93"),
        (f"{DENSITY} lpg --density 700 --temp 15", "687.789"),
        (f"{DENSITY} lpg --density 200 --temp 90", "outside the range"),
        (f"{DENSITY} lpg --density 530 --temp 15 --pressure 1", "no correction for pressure"),
        (f"{DENSITY} lpg --density 400 --temp 15 --to-temp 80", "critical point"),
        (f"{DENSITY} bitumen --density 1000 --temp=-26", "−25 … 275"),
        (f"{DENSITY} crude --density 850 --temp 180", "−50 … 150"),
        (f"{DENSITY} crude --density 850 --gravity-api 30 --temp 20", "no effect"),
        ("density --standard r50 --group lpg --density 530 --temp 15", "API"),
    ],
)
def test_refusals(cli, command, cause):
    assert cause in cli(command, 2)


def test_lpg_in_a_tank_says_what_its_mass_is(cli):
    command = "tank --table v.csv --standard api --group lpg --level 5000 --temp 20"
    command += " --density 530 --density-temp=-5"
    assert "liquid alone" in cli(command)
    found = cli(command + " --json")
    assert found["gross_error_pct"] > 0 and not {"verdict", "gross_limit_pct"} & set(found)


def test_a_transfer_from_two_typed_stocks(cli, tmp_path):
    rows = "level_mm,temp_c,pressure_pa\n9000,20,75046.5\n4000,20,33354\n"
    (tmp_path / "s.csv").write_text(rows)
    found = cli(f"tank-transfer {VESSEL} --gravity 9.81 --states s.csv --json")
    assert (found["gross_kg"], found["direction"]) == (425000, "dispatch")


def test_a_scattered_proving_fails_unless_its_limit_is_wider(cli, tmp_path):
    pulses = (99850, 99925, 100000, 100075, 100150)
    rows = "".join(f"{point},60,{count},1000\n" for point in (1, 2, 3) for count in pulses)
    (tmp_path / "r.csv").write_text("point,time_s,pulse_count,reference_kg\n" + rows)
    command = "proving --runs r.csv --reference-error 0.05 --json --pulses-pert"
    assert cli(command + " 100000", 1)["conditions"] == ["runs_scattered"]
    assert cli(command + " 100000 --sd-limit 0.12")["verdict"] == "within"
    assert cli(command + " 100 --sd-limit 0.12", 1)["conditions"] == ["factor_implausible"]


def test_readings_at_the_hatch_must_agree():
    (texts,) = [case["inputs"] for case in verification.cases() if case["id"] == "rail-hatch"]
    texts["cars"][0]["far_mm"] = "2808 2810"
    with pytest.raises(Refusal, match="repeat_readings.*far_mm"):
        methods.find("rail").run(texts, verification.inline_table)


def test_the_other_products_bounds_and_limits_against_the_independent_computation():
    rng = random.Random(1)
    for texts in (product_cases.tank(rng) for _ in range(60)):
        expect = {
            name: [f"{value:.12f}", f"{independent.tolerance(name, value, texts):.12f}"]
            for name, value in independent.compute("tank", texts).items()
        }
        outcome = verification.run({"method": "tank", "inputs": texts, "expect": expect})
        assert outcome["passed"], outcome


def test_an_observed_lpg_is_reduced_right_up_to_its_critical_point():
    rng, oil = random.Random(2), Lpg()
    for _ in range(100):
        base = D(f"{rng.uniform(350, 498):.4f}")
        t = D(f"{oil.critical_c(base) - D(10 ** rng.uniform(-6, 0)):.9f}")
        texts = {"standard": "api", "group": "lpg", "temp_c": str(t), "base": "60F"}
        with precision(np.float32):
            found = methods.find("density").run(
                texts | {"density_kgm3": f"{oil.density(base, t):.9f}"}
            )
        assert found["rho_base"] / 1e12 == pytest.approx(float(base), rel=2e-6)


# Names of standards, programs and functions, which Russian writes in Latin letters too.
LATIN = "api mpms astm sha ctl cpl ctpl reportviz tankpanel calc cpython numpy ulab float exp max"
LATIN += " iowa dot qnom qmin mfj kmj utc min"


def english_in(page):
    text = html.unescape(re.sub(r"<style.*?</style>|<[^>]*>|[0-9a-f]{16,}", " ", page, flags=re.S))
    return {word.lower() for word in re.findall(r"[A-Za-z]{3,}", text)} - set(LATIN.split())


def test_no_russian_protocol_has_english_in_it(cli, tmp_path):
    cli("verify --lang ru --report v.html")
    cli(f"ticket {ROOT}/host_tests/first_release/journal.tpx --lang ru --report t.html")
    pages = [(tmp_path / name).read_text(encoding="utf-8") for name in ("v.html", "t.html")]
    for name in methods.NAMES:
        texts = example(name)[0]
        result = records.to_texts(methods.find(name).run(texts, verification.inline_table))
        record = {"method": name, "inputs": texts, "result": result}
        pages.append(documents.calculation(Words("ru"), record, "0" * 64))
        assert ("01.06.2003" in pages[-1]) == name.startswith("gost-")
    assert set().union(*map(english_in, pages)) == set()
