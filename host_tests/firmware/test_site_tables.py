"""Calibration tables as sites write them: each is read right or asked about, and never misread."""

import io
import os
from decimal import Decimal as D
from functools import partial

import openpyxl
import pytest

from host_tests.support import runtimes, site_tables
from tankpanel.calc.calibration import Table
from tankpanel.calc.fixed import ONE
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration, sense
from tankpanel.ui.text import reading
from tankpanel.ui.text.words import Words

FILES = int(os.environ.get("CASES", "10000")) // 10
GALLON = D("3.785411784")
CM = range(0, 300, 5)  # of an upright tank that holds 100 litres in each centimetre
INCHES = range(120)  # of one that holds 60 gallons in each inch
METRIC = [(10 * cm, 100 * cm) for cm in CM]
EVERY_CM = [(10 * cm, 100 * cm) for cm in range(300)]
AMERICAN = [(D("25.4") * n, 60 * GALLON * n) for n in INCHES]


def sheet(top, form="{};{}", bottom=""):
    return top + "\n" + "".join(form.format(cm, 100 * cm) + "\n" for cm in CM) + bottom


def rows(top, row, levels=CM, bottom=""):
    return top + "\n" + "".join(row(level) + "\n" for level in levels) + bottom


def grid(top, label, count=10, levels=300, volume=100):
    def row(start):
        return ";".join(map(str, [label(start), *(volume * (start + n) for n in range(count))]))

    return rows(top, row, range(0, levels, count))


def feet(top, row):
    return rows(top, lambda n: row(n // 12, n % 12, 60 * n), INCHES)


ACROSS, PLAIN = ";0;1;2;3;4;5;6;7;8;9", "Level cm;Volume l"
APPENDIX = "".join(f"{mm};{10 * mm}\n" for mm in range(1, 10))
READ = {
    "a size in the title": (sheet("РВС 5 тыс. м3, высота 12 м\nУровень, см;Объём, л"), METRIC),
    "facts over the heading": (
        sheet("Height, mm;2950;Diameter, mm;3570\nLength;1;2\n" + PLAIN),
        METRIC,
    ),
    "units in a footer": (sheet("Dip;Contents", bottom="\nDips in cm, contents in litres"), METRIC),
    "thousands in the title": (
        rows("Volumes in thousands of litres\nLevel (cm);Volume", lambda c: f"{c};{c / 10}"),
        METRIC,
    ),
    "a gallon over bare units": (
        rows("UK gallons\nInches  Gallons", lambda n: f"{n:6}  {60 * n}", INCHES),
        [(D("25.4") * n, 60 * n * D("4.54609")) for n in INCHES],
    ),
    "hundreds": (sheet("Level (cm);Volume (x100 L)", "{0};{0}"), METRIC),
    "decalitres": (rows("Уровень, см;Объём, дал", lambda c: f"{c};{10 * c}"), METRIC),
    "a multiplier the other way": (sheet("Level cm;Volume (m3 x 1000)"), METRIC),
    "metres with centimetres": (
        rows("Уровень;;Объём\nм;см;л", lambda c: f"{c // 100};{c % 100};{100 * c}"),
        METRIC,
    ),
    "mixed units in cells": (
        rows("Level;Volume", lambda c: f"{c // 100} m {c % 100} cm;{100 * c}L"),
        METRIC,
    ),
    "Indian grouping": (
        rows(
            "Dip (cm);Litres",
            lambda c: f"{c};" + (f"{c // 100},{c % 100:02},000" if c > 99 else f"{1000 * c:,}"),
        ),
        [(mm, 10 * litres) for mm, litres in METRIC],
    ),
    "level beside ullage": (
        rows(
            "Ullage cm;Innage cm;Volume l;Ullage l",
            lambda c: f"{300 - c};{c};{100 * c};{30000 - 100 * c}",
        ),
        METRIC,
    ),
    "ullage in the title": (
        rows(
            "Ullage table\nReference height, m;3,1\nReading, cm;Litres",
            lambda c: f"{310 - c};{100 * c}",
        ),
        METRIC,
    ),
    "mass and per cent beside": (
        rows("H, см;V, л;Масса, кг;%", lambda c: f"{c};{100 * c};{85 * c};{c / 3:.1f}"),
        METRIC,
    ),
    "a belt column": (
        rows(
            "Пояс;Уровень, см;Объём, л",
            lambda c: f"{'' if c % 100 else c // 100 + 1};{c};{100 * c}",
        ),
        METRIC,
    ),
    "a belt's total": (
        rows(PLAIN, lambda c: f"{c};{100 * c}" + "\nИтого по поясу;10000" * (c == 100)),
        METRIC,
    ),
    "full and empty": (sheet(PLAIN + "\nEMPTY;0", bottom="300;FULL\nFULL;29900\n"), METRIC),
    "a tank's name in each row": (sheet("Tank;Level cm;Volume l", "T1;{};{}"), METRIC),
    "a frame": (sheet("| Level cm | Volume l |\n|---|---|", "| {} | {} |"), METRIC),
    "an appendix after each belt": (
        rows(
            PLAIN, lambda c: f"{c};{100 * c}" + f"\n\nmm;l\n{APPENDIX}\n{PLAIN}" * (c in (95, 295))
        ),
        METRIC,
    ),
    "an appendix across": (
        sheet(PLAIN, bottom="\nмм;1;2;3;4;5;6;7;8;9\nл;10;20;30;40;50;60;70;80;90\n"),
        METRIC,
    ),
    "an appendix beside": (
        rows(
            PLAIN + ";;Level mm;Volume l",
            lambda c: f"{c};{100 * c}" + f";;{c // 5 + 1};{2 * c + 10}" * (c < 45),
        ),
        METRIC,
    ),
    "an appendix first": ("mm;l\n" + APPENDIX + "\n" + sheet(PLAIN), METRIC),
    "an appendix under a grid": (
        grid("Litres\ncm" + ACROSS, int) + "\nmm;l\n" + APPENDIX,
        EVERY_CM,
    ),
    "a grid of tens with one unit": (
        grid("Объём, л\nУровень, см" + ACROSS, lambda n: n // 10),
        EVERY_CM,
    ),
    "a grid in millimetres": (
        grid("Litres\nmm;0;10;20;30;40;50;60;70;80;90", lambda n: 10 * n),
        EVERY_CM,
    ),
    "a grid of metres and centimetres": (
        grid("Litres\nm \\ cm" + ACROSS, lambda n: n / 100),
        EVERY_CM,
    ),
    "a grid of feet and inches": (
        grid("Gallons\nft \\ in" + ACROSS + ";10;11", lambda n: n // 12, 12, 120, 60),
        AMERICAN,
    ),
    "a grid that runs down": (
        rows(
            "Gallons\nin \\ ft" + ACROSS,
            lambda n: ";".join(map(str, [n, *(60 * (12 * ft + n) for ft in range(10))])),
            range(12),
        ),
        AMERICAN,
    ),
    "feet written once": (
        feet("Ft,In,Gal", lambda ft, n, gal: f"{'' if n else ft},{n},{gal}"),
        AMERICAN,
    ),
    "gallons, inches, feet": (feet("Gallons;Inches;Feet", "{2};{1};{0}".format), AMERICAN),
    "feet and inches with spaces": (feet("Level Gallons", "{}' {}\" {}".format), AMERICAN),
    "inches after a point": (feet("Gauge (ft.in),Gal", "{}.{},{}".format), AMERICAN),
    "the same from a spreadsheet": (
        feet("Gauge (ft-in)\tGal", lambda ft, n, gal: f"{ft + n / 100:g}\t{gal}"),
        AMERICAN,
    ),
    "imperial in a footer": (
        sheet("Dip cm;Gallons", bottom="\nNote: gallons are imperial"),
        [(mm, litres * D("4.54609")) for mm, litres in METRIC],
    ),
}
TWO_TANKS = sheet("Tank 1\nLevel in;Volume gal") + "\n" + sheet("Tank 2\n" + PLAIN)
# The file, the question, its answer, and the rows that follow.
ASKED = {
    "two tanks in other units": (TWO_TANKS, "ask_part", {"part": "2"}, METRIC),
    "two tanks in one list": (
        rows("Tank;Level cm;Volume l", lambda c: f"A;{c};{70 * c}") + sheet("", "B;{};{}")[1:],
        "ask_part",
        {"part": "2"},
        METRIC,
    ),
    "two tanks side by side": (
        rows(f"Tank 1;;Tank 2\n{PLAIN};{PLAIN}", lambda c: f"{c};{70 * c};{c};{100 * c}"),
        "ask_columns",
        {"level_column": "3", "volume_column": "4"},
        METRIC,
    ),
    "trims as bare numbers": (
        rows(
            "Sounding cm;Volume l\n;0;0.5;1;1.5",
            lambda c: ";".join(map(str, [c, *range(100 * c, 100 * c + 40, 10)])),
        ),
        "ask_columns",
        {"level_column": "1", "volume_column": "2"},
        METRIC,
    ),
    "row numbers with no heading": (
        rows(PLAIN, lambda c: f"{c // 5 + 1};{c};{100 * c}"),
        "ask_columns",
        {"level_column": "2", "volume_column": "3", "level_unit": "cm", "volume_unit": "l"},
        METRIC,
    ),
    "a short second block": (
        rows(PLAIN, lambda c: f"{c};{100 * c}" + ";;295;29500" * (not c), range(0, 295, 5)),
        "ask_columns",
        {"level_column": "1", "volume_column": "2", "blocks": "all"},
        METRIC,
    ),
    "inches that pass for feet": (
        feet("Level (ft),Gal", "{}.{:02},{}".format),
        "ask_level_unit",
        {"level_unit": "ftin"},
        AMERICAN,
    ),
    "feet that pass for inches": (
        rows("Level (ft-in),Gal", lambda n: f"{n / 12:g},{60 * n}", range(0, 120, 6)),
        "ask_level_unit",
        {"level_unit": "ft"},
        AMERICAN[::6],
    ),
    "a company that may mean its gallon": (
        feet("Imperial Oil\nFt,In,Gallons", "{},{},{}".format),
        "ask_volume_unit",
        {"volume_unit": "gal"},
        AMERICAN,
    ),
    "a word that may multiply": (
        sheet("Level cm;Volume (mille litres)", "{0};{0}"),
        "ask_scale",
        {"volume_scale": "100"},
        METRIC,
    ),
    "a size, or a multiplier": (
        rows("Volume, 1000 dm3\nLevel cm;Contents", lambda c: f"{c};{c / 10}"),
        "ask_volume_unit",
        {"volume_unit": "l"},
        METRIC,
    ),
    "a small measure, or points between thousands": (
        rows(PLAIN, lambda c: f"{c};{1.001 + c / 100:.3f}"),
        "ask_dot",
        {"dot": "decimal"},
        [(10 * cm, D(1001 + 10 * cm) / 1000) for cm in CM],
    ),
    "a height that is no unit": (
        sheet("Height of the tank, mm;2950\nLevel;Volume l"),
        "ask_level_unit",
        {"level_unit": "cm"},
        METRIC,
    ),
    "ullages that fall through 1,000": (
        rows(
            "Ullage mm;Volume l;Difference",
            lambda c: f"{2000 - 5 * c:,};{100 * c:,};{1000 - abs(c - 195)}",
        ),
        "ask_reference_height",
        {"reference_height_mm": "2000"},
        [(mm // 2, litres) for mm, litres in METRIC],
    ),
    "a reference that is no height": (
        rows("Reference temperature 15 C\nUllage cm;Volume l", lambda c: f"{310 - c};{100 * c}"),
        "ask_reference_height",
        {"reference_height_mm": "3100"},
        METRIC,
    ),
}
REFUSED = {
    "is_json": [
        "[[0, 0], [10, 5]]",
        '\ufeff{"rows": [' + "[1, 2], " * 900 + "]}",
        '[\n {\n "mm": 0',
    ],
    "extra_cells": [rows("Level cm,Volume m3,Remarks", lambda c: f"{c},{c // 10},{c % 10}00")],
    "units_change": [sheet(PLAIN, bottom="Level cm;Volume, thousand l\n300;30000\n305;30500\n")],
    "unreadable_row": [
        sheet(PLAIN, bottom="300-305;30000\n"),
        sheet(PLAIN, bottom="300;30000 kg\n"),
    ],
}


def examine(text, **answers):
    return jobs.finish(calibration.examine(lambda: io.BytesIO(text.encode("utf-8")), answers))


def holds(table, expected):
    found = [(D(mm) / ONE, 1000 * D(m3) / ONE) for mm, m3 in map(table.row, range(len(table)))]
    return found == [(mm, round(D(litres), 6)) for mm, litres in expected]


@pytest.mark.parametrize("name", READ)
def test_read_with_no_question(name):
    text, expected = READ[name]
    assert holds(examine(text).table, expected)


@pytest.mark.parametrize("name", ASKED)
def test_asked_and_answered(name):
    text, code, answers, expected = ASKED[name]
    with pytest.raises(Refusal) as caught:
        examine(text)
    offered = [candidate["answers"] for candidate in getattr(caught.value, "candidates", ())]
    assert caught.value.code == code
    assert not offered or any(each.items() <= answers.items() for each in offered)
    assert holds(examine(text, **answers).table, expected)


@pytest.mark.parametrize(
    ("code", "text"), [(c, t) for c in REFUSED for t in REFUSED[c]], ids=lambda v: v[:15]
)
def test_refused(code, text):
    with pytest.raises(Refusal, match=code):
        examine(text)


@pytest.mark.parametrize("half", [0, 1])
def test_no_random_file_is_misread(half):
    counts = site_tables.study(range(half, FILES, 2))
    settled, open_ = counts[True], counts[False]
    assert set(settled) <= {"read", "asked"} and set(open_) == {"asked"}, counts
    assert settled["read"] >= 0.99 * settled.total()


def test_a_mangled_file_gives_a_table_or_a_worded_refusal():
    words = Words("ru")
    signs = b"0123456789,.;|\t \n\"'/-xm\xd0"
    for seed in range(FILES // 2):
        site = site_tables.Site(seed)
        data, rng = bytearray(site.data[:1500]), site.rng
        for _ in range(rng.choice((1, 2, 8, 30))):
            at = rng.randrange(min(len(data), rng.choice((200, 1500))))
            data[at : at + rng.choice((0, 1, 1, 9))] = rng.choices(signs, k=rng.randrange(3))
        answers = {name: str(value) for name, value in site.answers.items() if rng.random() < 0.2}
        try:
            table = jobs.finish(calibration.read(partial(io.BytesIO, data), answers))[0]
            assert sense.diameter_mm(table) >= 0 and sense.doubts(table, {}, table) in (
                [],
                [("unreal", None)],
            )
        except Refusal as refusal:
            assert words.refusal(refusal) and not words.missing, seed
            assert all(reading.candidate(words, c) for c in getattr(refusal, "candidates", ()))


@pytest.mark.slow
@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_the_panel_reads_as_the_pc_does(binary, tmp_path):
    files = [text.encode("utf-8") for text, *_ in (*READ.values(), *ASKED.values())]
    files += [site_tables.Site(seed).data for seed in range(100)]
    for index, data in enumerate(files):
        (tmp_path / str(index)).write_bytes(data)
    script = f"""
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration
from tankpanel.firmware.storage.blobs import table_checksum
for index in range({len(files)}):
    try:
        found = jobs.finish(calibration.examine(lambda: open("{tmp_path}/%d" % index, "rb"), {{}}))
        print(jobs.finish(table_checksum(found.table)), found.lines_aside, found.unused_columns)
    except Refusal as refusal:
        print(refusal.code, *[" ".join(c["rows"]) for c in getattr(refusal, "candidates", ())])
"""
    assert runtimes.unix(binary, "-c", script) == runtimes.cpython("-c", script)


@pytest.mark.parametrize(
    ("written", "answered", "litres"), [("dm3", "l", 1), ("gal", "impgal", "4.54609")]
)
def test_an_answered_unit_keeps_the_multiplier_of_the_heading(written, answered, litres):
    text = rows(f"Level cm;Volume, thousand {written}", lambda c: f"{c};{c / 10}")
    assert holds(examine(text, volume_unit=answered).table, [(a, b * D(litres)) for a, b in METRIC])


def test_nothing_is_dropped_unseen():
    found = examine(
        rows(
            "Tank 4\nNo;Level cm;Volume l",
            lambda c: f"{c // 5 + 1};{c};{100 * c}" + "\nCourse 2" * (c == 100),
            bottom="61;300;FULL\n62;305;FULL\nSigned\n",
        )
    )
    assert (found.level_columns, found.volume_columns, found.unused_columns) == ([2], [3], [1])
    assert (found.lines_used, found.lines_aside) == (60, 4)
    assert [(a["first"], a["last"]) for a in found.aside] == [(1, 1), (24, 24), (64, 65)]
    assert (3, 62) in [(a["first"], a["last"]) for a in examine(TWO_TANKS, part="2").aside]


def upright(height_mm=10_000, litres_per_mm=100):
    return Table([0, 1000 * height_mm], [0, int(height_mm * litres_per_mm)], 10**6)


def test_a_table_must_make_sense_as_its_tank():
    def doubts(table, last=None, **tank):
        tank = {k: v * ONE if k.endswith("_mm") else v for k, v in tank.items()}
        return [code for code, _ in sense.doubts(table, tank, last)]

    assert round(sense.diameter_mm(upright()) / ONE) == 11_284  # √(400/π) m
    assert (
        doubts(upright(), upright(9900, 101), shape="vertical", base_height_mm=11_000, high_mm=9000)
        == []
    )
    assert doubts(upright(1000, 1000)) == doubts(upright(litres_per_mm=0.1)) == ["unreal"]
    assert doubts(upright(), shape="horizontal") == ["looks_vertical"]
    lying = Table([0, 250_000, 10**6, 1_750_000, 2 * 10**6], [0, 1360, 9425, 17_490, 18_850], 10**6)
    assert doubts(lying, shape="vertical") == ["looks_horizontal"]
    assert (
        doubts(upright(), base_height_mm=25_400)
        == doubts(upright(), base_height_mm=9000)
        == ["base_height"]
    )
    assert (
        doubts(upright(), high_high_mm=10_500) == doubts(upright(), high_mm=3900) == ["alarm_level"]
    )
    assert doubts(upright(), upright(8000)) == ["last_height"]
    assert sense.doubts(upright(litres_per_mm=120), {}, upright()) == [("last_volume", 20 * ONE)]


def test_the_command_asks_tells_and_warns(cli, tmp_path):
    (tmp_path / "two.csv").write_text(TWO_TANKS)
    asked = cli("table two.csv", 2)
    assert "--part 2" in asked and "Tank 2" in asked and "295 → 29500" in asked
    found = cli("table two.csv --part 2 --level 1000 --json")
    assert (
        found.items()
        >= {"volume_m3": 10, "lines_used": 60, "level_unit": "cm", "warnings": []}.items()
    )
    assert round(found["diameter_mm"]) == 3568 and [3, 62] in found["lines_not_used"]
    told = cli("table two.csv --part 2")
    assert "Level cm" in told and "3–62" in told
    (tmp_path / "t.csv").write_text(sheet(PLAIN))
    assert "real tank" in cli("table t.csv --level-unit mm --json")["warnings"][0]
    (tmp_path / "old.csv").write_text(sheet("cm;gal"))
    against = "--shape horizontal --base-height 2000 --high-high 3000 --previous old.csv"
    assert len(cli(f"table t.csv {against} --json")["warnings"]) == 4
    book = openpyxl.Workbook()
    book.active.append([None, "Gauge\nheight", "Imp.\ngallons"])
    for n in INCHES:
        book.active.append([None, f"{n // 12}'-{n % 12}\"", 60 * n])
    book.save(tmp_path / "t.xlsx")
    assert cli("table t.xlsx --level 2540 --json")["volume_m3"] == 27.27654
