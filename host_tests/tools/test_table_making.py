"""Tables from dimensions and from doses, and the typos that a table's shape shows."""

import csv
import random
from decimal import Decimal as D
from math import atan, degrees
from pathlib import Path

import numpy as np
import pytest
from fluids.geometry import TANK
from scipy.optimize import brentq

from tankpanel.calc.calibration import Table
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import rows

LYING = "--shape horizontal --diameter 2400 --length 7000"
TILT = f"--tilt {degrees(atan(0.02)):.8f} --gauge-position 1500"
DISHED = "--heads ellipsoidal --head-depth 400"


def lying(kind, depth=0.4, diameter=2.4, length=7):
    sides = {"sideA": kind, "sideB": kind}
    if kind == "torispherical":
        sides |= {"sideA_f": 1, "sideA_k": 0.1, "sideB_f": 1, "sideB_k": 0.1}
    elif kind:
        sides |= {"sideA_a": depth, "sideB_a": depth}
    return TANK(D=diameter, L=length, horizontal=True, **sides)


def litres_of(name="t.csv"):
    listed = list(csv.reader(Path(name).read_text().splitlines()))[1:]
    return {float(mm): 1000 * float(m3) for mm, m3 in listed}


def write(name, table):
    Path(name).write_text("level_mm,volume_l\n" + "".join(f"{mm},{n}\n" for mm, n in table.items()))


ORACLES = {
    LYING: lying(None),
    LYING + " --heads conical --head-depth 400": lying("conical"),
    LYING + " --heads spherical --head-depth 400": lying("spherical"),
    f"{LYING} {DISHED}": lying("ellipsoidal"),
    LYING + " --heads torispherical": lying("torispherical"),
    "--shape sphere --diameter 10500": lying("spherical", 5.25, 10.5, 0),
    "--shape vertical --diameter 4730 --height 5963 --cone-depth 250": TANK(
        D=4.73, L=5.963, horizontal=False, sideA="conical", sideA_a=0.25
    ),
}


@pytest.mark.parametrize("flags", ORACLES)
def test_a_calculated_table_equals_the_oracles(cli, flags):
    tank, made = ORACLES[flags], cli(f"make-table {flags} --step 70 --output t.csv --json")
    table = litres_of()
    assert made["rows"] == len(table) and max(table) == pytest.approx(1000 * tank.h_max)
    assert made["capacity_m3"] == pytest.approx(tank.V_total, abs=1e-4)
    for mm, litres in table.items():
        assert litres == pytest.approx(1000 * tank.V_from_h(min(mm / 1000, tank.h_max)), abs=0.1)
    assert cli("table t.csv --json")["warnings"] == []


@pytest.mark.parametrize(
    ("flags", "expected"),
    [
        (f"{LYING} {TILT}", {300: 1867.8, 1500: 20164.7, 2400: 31503.1}),
        (f"{LYING} {DISHED} {TILT}", {300: 1951.9, 1500: 21755.4, 2400: 33908.3}),
        ("--shape vertical --belts b.csv --cone-depth 150", {100: 1265.8, 2000: 162277.7}),
        ("--shape vertical --belts b.csv --cone-depth 150 --cone up", {100: 4430.2}),
    ],
)
def test_tilts_and_belts_give_figures_that_were_computed_apart(cli, flags, expected):
    """A cone of 150 mm holds π/12·10.43²·0.1³/0.15² m³ at 100 mm."""
    Path("b.csv").write_text("height mm;diameter mm\n1500;10430\n1500;10420\n1500;10410\n")
    cli(f"make-table {flags} --step 100 --output t.csv")
    assert {mm: litres_of()[mm] for mm in expected} == pytest.approx(expected, abs=0.11)


def test_dimensions_that_make_no_tank_are_refused(cli):
    for flags, said in (
        ("--shape vertical --diameter 2000", "--height"),
        ("--shape sphere --diameter 2000 --length 5", "no effect"),
        (LYING + " --heads conical", "--head-depth"),
        (LYING + " --heads spherical --head-depth 1300", "--head-depth"),
        (LYING + " --heads torispherical --crown-radius 1000", "--crown-radius"),
        (LYING + " --heads torispherical --knuckle-radius 1300", "--knuckle-radius"),
        (LYING + " --tilt 1", "--gauge-position"),
        ("--shape vertical --diameter 9000 --height 40000 --step 1", "30"),
    ):
        assert said in cli(f"make-table {flags} --output t.csv", 2) and not Path("t.csv").exists()


def test_a_calculated_table_stays_marked_and_is_never_within(cli):
    cli("make-table --shape vertical --diameter 11000 --height 9000 --step 500 --output t.csv")
    assert cli("table t.csv --output u.csv --json")["calculated"]
    tank = "tank --table u.csv --level 8000 --temp 20 --standard r50 --group crude"
    tank += " --density 850 --density-temp 20"
    found = cli(tank + " --json")
    assert found["gross_error_pct"] > 1.1 and found["verdict"] == "exceeded"
    assert "not for custody transfer" in cli(tank)
    assert "under 1 %" in cli(tank + " --table-error 0.1", 2)


def suspects(volumes, unit_ul=10**6):
    table = Table(range(0, 10_000 * len(volumes), 10_000), volumes, unit_ul)
    return [level // ONE // 10 for level in jobs.finish(rows.suspicious_levels(table))]


def sound_tables(rng):
    """Horizontal tanks and upright ones with belts and fittings, in litres and in gallons."""
    for kind in (None, "conical", "ellipsoidal") * 4:
        tank = lying(kind, rng.uniform(0.2, 0.7), rng.uniform(1.2, 3.2), rng.uniform(2, 12))
        yield [1000 * tank.V_from_h(cm / 100) for cm in range(int(100 * tank.D))]
    for _ in range(12):
        steps = np.full(600, rng.uniform(30, 4000))
        for _ in range(8):  # a belt, a heating coil, a manhole
            at, length = rng.randrange(560), rng.choice((3, 7, 30, 600))
            steps[at : at + length] *= rng.uniform(0.9, 1.05)
        yield list(np.cumsum(steps))


def test_no_sound_table_is_warned_of_and_a_swap_of_digits_is_found():
    rng, tried, found = random.Random(31), 0, 0
    for litres in sound_tables(rng):
        whole = [round(each) for each in litres]
        gallons = [round(round(each / 3.785411784) * D("3785411.784")) for each in litres]
        assert (
            suspects(whole) == suspects(gallons, 1) == suspects([n // 10 * 10 for n in whole]) == []
        )
        for row in rng.sample(range(8, len(whole) - 8), 10):
            text = f"{whole[row]:02d}"
            typed = int(text[:-2] + text[:-3:-1])
            if abs(typed - whole[row]) > max(8, 0.03 * (whole[row + 1] - whole[row - 1])):
                warned = suspects([*whole[:row], typed, *whole[row + 1 :]])
                assert warned in ([], [row])
                tried, found = tried + 1, found + bool(warned)
    assert tried > 80 and found >= 0.95 * tried


def test_the_nearest_tank_has_the_oracles_dimensions(cli):
    tank = lying("ellipsoidal", 0.77, 3, 9.2)
    table = {mm: round(1000 * tank.V_from_h((mm - 29) / 1000)) for mm in range(30, 3000, 10)}
    write("t.csv", table | {1500: table[1500] - 9})
    found = cli("table t.csv --fit --residuals r.csv --json")
    sizes = {"diameter_mm": 3000, "length_mm": 9200, "head_depth_mm": 770, "level_offset_mm": -29}
    assert {name: found["fit"][name] for name in sizes} == pytest.approx(sizes, abs=3)
    assert found["fit"]["heads"] == "ellipsoidal" and found["fit"]["residual_worst_mm"] == 1500
    assert ["1 500" in text or "1500" in text for text in found["warnings"]][-1]
    assert len(Path("r.csv").read_text().splitlines()) == len(table) + 1
    write("box.csv", {mm: round(mm * min(mm, 900) ** 0.5) for mm in range(0, 2000, 50)})
    assert cli("table box.csv --fit --json")["fit"]["shape"] is None


def tilted_litres(level_mm):
    """The oracle's sections, summed along a flat-ended tank that slopes by 0.02."""
    section = TANK(D=2.4, L=1, horizontal=True)
    places = (np.arange(350) + 0.5) * 0.02
    depths = np.clip(level_mm / 1000 + (1.5 - places) * 0.02, 0, 2.4)
    return 20 * sum(section.V_from_h(depth) for depth in depths)


def doses(first_mm, dose_l, count, noise=lambda: 0):
    start = tilted_litres(first_mm)
    for n in range(count + 1):
        level = brentq(lambda mm, n=n: tilted_litres(mm) - start - n * dose_l, 0, 2400, xtol=0.01)
        yield f"{level + noise():.1f};{abs(dose_l) if n else ''}"


FIT = "fit-table d.csv --diameter 2450 --gauge-position 1500 --step 100 --output t.csv"


def test_doses_give_back_the_tank_and_show_how_far_the_old_table_is_out(cli):
    lines = ["level mm;dose l", *doses(300, 1300, 20)]
    Path("d.csv").write_text("\n".join(lines))
    cli(f"make-table {LYING} --output old.csv")
    found = cli(FIT + " --previous old.csv --json")
    sizes = {"diameter_mm": 2400, "length_mm": 7000, "first_volume_l": tilted_litres(300)}
    assert {name: found[name] for name in sizes} == pytest.approx(sizes, abs=5)
    assert found["tilt_deg"] == pytest.approx(degrees(atan(0.02)), abs=0.02)
    gap_l = 1000 * lying(None).V_from_h(1.2) - tilted_litres(1200)
    assert (
        found["previous_gap_l"] == pytest.approx(gap_l, abs=8) and len(found["residuals_l"]) == 21
    )
    assert "fitted to doses" in Path("t.csv").read_text().partition("\n")[0]
    for spoilt, said in (
        (lines[:15], "at least 20"),
        (["level mm;dose l", *doses(900, 300, 22)], "at least 60"),
        (lines[:9] + lines[10:] + [lines[-1].partition(";")[0] + ";0"], "a lost dose"),
    ):
        Path("d.csv").write_text("\n".join(spoilt))
        assert said in cli(FIT, 2)


def test_warm_sales_between_receipts_are_reduced_to_the_tank(cli):
    """Р 50.2.076 gives 840 kg/m³ the volume factors 1.00421 at 10 °C and 0.98729 at 30."""
    rng, lines = random.Random(5), ["level mm;dose l;meter_temp c;temp c"]
    for first_mm in (2250, 1900):
        for line in doses(first_mm, -1500, 16, lambda: rng.uniform(-1, 1)):
            lines.append(line.replace(";1500", f";{1500 * 1.00421 / 0.98729:.1f}") + ";30;10")
    Path("d.csv").write_text("\n".join(lines))
    assert "--rho15" in cli(FIT, 2)
    cli(FIT + " --rho15 840")
    assert all(abs(litres_of()[mm] - tilted_litres(mm)) < 80 for mm in range(300, 2300, 400))
