"""Calibration tables and lists of records, as people save them."""

import io
import random
import zipfile
from decimal import Decimal as D

import openpyxl
import pytest

from host_tests.support import runtimes
from tankpanel.calc import methods
from tankpanel.calc.fixed import ONE
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration, records, rows
from tankpanel.tools.workbooks import spreadsheets
from tankpanel.ui.text.words import Names, Words

# Centimetres and litres: a dead volume, a level stretch, and a gentle curve.
ROWS = [(cm, 12 if cm < 2 else 12 + 40 * cm + cm * cm // 3) for cm in range(60)]
EXPECTED = [(10 * cm * ONE, litres * ONE // 1000) for cm, litres in ROWS]


def m3(litres, mark=","):
    return f"{litres // 1000}{mark}{litres % 1000:03d}"


def spaced(litres, space=" "):
    return f"{litres:,}".replace(",", space)


def lines(heading, form, source=ROWS):
    return "\n".join([heading, *(form(cm, litres) for cm, litres in source)]) + "\n"


def paged(cm, litres):
    furniture = (
        "\n\x0cЛист 2\n  H, см     V, л\n-----------------\n"
        if cm == 30
        else "\n- 3 -\n" * (cm == 45)
    )
    return f"{furniture}{cm:6}  {spaced(litres):>8}"


RUSSIAN = lines(
    "Резервуар № 4, вместимость 4 м3;;\n;;\nУровень, см;Объём, м3;Коэффициент, м3/мм",
    lambda c, v: f"{c};{m3(v)};0,004",
)
MATRIX = "Вместимость, дм³\nсм\t" + "\t".join("0123456789") + "\n"
MATRIX += "".join(
    f"{10 * n}\t" + "\t".join(spaced(v) for _, v in ROWS[10 * n : 10 * n + 10]) + "\n"
    for n in range(6)
)
FORMS = {
    "clean": lines("level_mm,volume_m3", lambda c, v: f"{10 * c},{m3(v, '.')}").encode(),
    "cp1251 with a footer": (RUSSIAN + ";;\nПоверитель;Иванов;\nИтого;3,532;\n")
    .replace("\n", "\r\n")
    .encode("cp1251"),
    "cp866": RUSSIAN.encode("cp866") + b"\x1a",
    "utf-8 with a mark": RUSSIAN.encode("utf-8-sig"),
    "utf-16 big-endian": b"\xfe\xff" + RUSSIAN.encode("utf-16-be"),
    "utf-16 without a mark": RUSSIAN.encode("utf-16-le"),
    "old Mac line ends": RUSSIAN.replace("\n", "\r").encode(),
    "matrix": MATRIX.encode("utf-16"),
    "matrix of spaces": MATRIX.replace("\t", "   ").encode(),
    "pages of aligned text": lines("  H, см     V, л", paged).encode(),
    "single spaces": lines("Level (cm) Volume (litres)", lambda c, v: f"{c} {v}").encode(),
    "quoted decimal commas": lines(
        '"Height, m","Capacity, m³"', lambda c, v: f'"0,{c:02d}","{m3(v)}"'
    ).encode(),
    "heading cut by its commas": lines("Уровень, см,Объем, л", lambda c, v: f"{c},{v}").encode(),
    "hard spaces": lines("взлив, см;литры", lambda c, v: f"{c};{spaced(v, chr(160))}").encode(
        "cp1251"
    ),
    "row numbers, volume first": lines(
        "№;V, куб. м;H, мм;Примечание", lambda c, v: f"{c + 1};{m3(v)};{10 * c};ok"
    ).encode(),
    "units and numbers under the heading": lines(
        "Уровень;Вместимость;Погрешность\nсм;л;%\n1;2;3", lambda c, v: f"{c};{v};0,2"
    ).encode(),
    "side by side": lines(
        "cm;l;;cm;l",
        lambda c, v: f"{c};{v};;" + ("{};{}".format(*ROWS[c + 31]) if c < 29 else ";"),
        ROWS[:31],
    ).encode(),
    "descending, with a repeat": lines(
        "cm|l", lambda c, v: f"{c}|{v}", ROWS[::-1] + ROWS[:1]
    ).encode(),
}


def read(data, **answers):
    table = jobs.finish(calibration.read(lambda: io.BytesIO(data), answers))[0]
    return [table.row(n) for n in range(len(table))]


@pytest.mark.parametrize("name", FORMS)
def test_every_form_gives_the_clean_rows(name):
    assert read(FORMS[name]) == EXPECTED


@pytest.mark.slow
@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_every_form_under_micropython(binary, tmp_path):
    for index, data in enumerate(FORMS.values()):
        (tmp_path / str(index)).write_bytes(data)
    script = f"""
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration
for index in range({len(FORMS)}):
    table = jobs.finish(calibration.read(lambda: open("{tmp_path}/%d" % index, "rb"), {{}}))[0]
    print([table.row(n) for n in range(len(table))])
"""
    assert runtimes.unix(binary, "-c", script).splitlines() == [str(EXPECTED)] * len(FORMS)


def test_inches_gallons_and_uneven_steps():
    assert read(b"inches,gallons\n1,2\n2.5,100\n")[1] == (63_500 * ONE // 1000, 378_541_178_000)
    assert read(b"Dip in inches,Imperial gallons\n0,0\n1,100\n")[1][1] == 454_609 * ONE // 10**6


@pytest.mark.parametrize(
    ("data", "code", "line"),
    [
        (b"mm,l\n0,0\n10,50\n20,40\n30,90\n", "volume_falls", 4),
        (b"mm,l\n0,0\n10,50\n10,51\n30,90\n", "conflicting_rows", 4),
        (b"mm,l\n0,NaN\n10,50\n20,60\n", "unreadable_row", 2),
        (b"mm,l\nNaN,0\n10,50\n20,60\n", "unreadable_row", 2),
        (b"mm,l\n0,0\n1O,50\n20,60\n", "unreadable_row", 3),
        (b"mm,l\n0,0\nabc,def\n20,60\n", "unreadable_row", 3),
        (b"mm,l\n0,0\n10,\n20,60\n", "unreadable_row", 3),
        (b"mm,l\n0,0\n10,50\n20,6O\n", "unreadable_row", 4),
        (b"mm,l\n0,0\n10,50\ncm,l\n20,60\n", "units_change", 4),
        (b"mm,m3\n0,0\n10,0,5\n20,1\n", "extra_cells", 3),
        (b"mm,l\n0,0\n10,-5\n", "implausible_row", 3),
        (b"mm;l\n100;1,075\n200;2,150\n", "ask_comma", 2),
        (b"level,volume l\n0,0\n10,5\n", "ask_level_unit", None),
        (b"level in cubits,volume l\n0,0\n10,5\n", "ask_level_unit", None),
        (b"level mm,volume\n0,0\n10,5\n", "ask_volume_unit", None),
        (b"ullage mm,volume l\n0,90\n10,50\n", "ask_reference_height", None),
        (b"1;0;0\n2;10;7\n3;20;19\n", "ask_columns", 1),
        (b"", "no_table", None),
        (b"%PDF-1.4", "not_text", None),
        (b"x" * 5000, "line_too_long", 1),
        (b"mm,l\n" + b"1,1\n" * 1_100_000, "file_too_large", None),
        (b"mm,l\n" + b"".join(b"%d,%d\n" % (n, n) for n in range(30_001)), "too_many_rows", 30_002),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals_name_their_cause_and_line(data, code, line):
    with pytest.raises(Refusal) as caught:
        read(data)
    assert (caught.value.code, caught.value.details.get("line")) == (code, line)


def test_answers_settle_what_the_file_does_not_say():
    units = {"level_unit": "mm", "volume_unit": "l"}
    assert read(b"100;1,075\n200;2,150\n", comma="thousands", **units)[0][1] == 1075 * ONE // 1000
    assert read(b"100;1,075\n200;2,150\n", comma="decimal", **units)[0][1] == 1075 * ONE // 10**6
    assert read(b"1;0;0\n2;10;7\n3;20;19\n", level_column="2", volume_column="3", **units)[2] == (
        20 * ONE,
        19 * ONE // 1000,
    )


def test_a_typo_is_a_warning_and_a_change_of_belt_is_not():
    def warnings(change):
        data = lines("cm,l", lambda c, v: f"{c},{change(c, v)}").encode()
        table = jobs.finish(calibration.read(lambda: io.BytesIO(data), {}))[0]
        return jobs.finish(rows.suspicious_levels(table))

    assert warnings(lambda cm, litres: litres + 20 * (cm == 37)) == [370 * ONE]
    assert warnings(lambda cm, litres: litres + 30 * max(0, cm - 37)) == []


def test_any_mangled_file_gives_a_sound_table_or_a_worded_refusal():
    rng, words, outcomes = random.Random(3), [Words("en"), Words("ru")], set()
    for _ in range(1500):
        data = bytearray(rng.choice(list(FORMS.values())))
        for _ in range(rng.choice((1, 1, 2, 8, 60))):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.choice((0, 1, 1, 40))] = bytes(
                rng.choices(b'0123456789,.;\t \n"-eE\x00\xff\xd0\xa0', k=rng.randrange(3))
            )
        try:
            found = read(bytes(data))
        except Refusal as refusal:
            assert all(t.refusal(refusal) and not t.missing for t in words)
            outcomes.add(refusal.code)
        else:
            assert all(a[0] < b[0] and 0 <= a[1] <= b[1] for a, b in zip(found, found[1:]))
            outcomes.add("table")
    assert {"table", "volume_falls", "unreadable_row"} < outcomes


@pytest.mark.slow
@pytest.mark.parametrize("columns", [1, 3])
def test_30_000_rows_import_and_store_under_a_1_mb_heap(columns, tmp_path):
    def pair(row):
        """The steps are uneven, so the levels cannot be held as a range."""
        return f"{row + row // 1000};{D(row * 3001 + row % 7) / 10**3}"

    height = 30_000 // columns
    body = [";".join(pair(row + n * height) for n in range(columns)) for row in range(height)]
    (tmp_path / "t.csv").write_text("\n".join([";".join(["mm;m3"] * columns), *body]))
    script = f"""
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration
from tankpanel.firmware.storage.blobs import Blobs
from tankpanel.hal.files import Files
files = Files("{tmp_path}")
table = jobs.finish(calibration.read(lambda: files.open("t.csv"), {{}}))[0]
jobs.finish(Blobs(files).put_table(table))
print(len(table), table.row(29999))
"""
    assert (
        runtimes.unix(runtimes.UNIX, "-c", script, heap="1M").strip()
        == f"30000 {30028 * ONE, 90027003 * ONE // 1000}"
    )


def test_workbooks(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Таблица"], [], ["Уровень, см", "Объём, м³"], *([cm, v / 1000] for cm, v in ROWS)]:
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'
    word = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    body = [
        word.format("cm") + word.format("litres"),
        *(cell.format(c) + cell.format(v) for c, v in ROWS),
    ]
    with zipfile.ZipFile(tmp_path / "t.ods", "w") as file:
        file.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        file.writestr("META-INF/manifest.xml", "<manifest/>")
        table = "".join(f"<table:table-row>{row}</table:table-row>" for row in body)
        sheet = f'<table:table table:name="T">{table}</table:table>'
        file.writestr("content.xml", f"<office:document-content>{sheet}</office:document-content>")
    for name in ("t.xlsx", "t.ods"):
        assert read(spreadsheets.opener(tmp_path / name)().read()) == EXPECTED
    book.create_sheet("Other").append([1, 2])
    book.save(tmp_path / "two.xlsx")
    with pytest.raises(Refusal, match="ask_sheet"):
        spreadsheets.opener(tmp_path / "two.xlsx")
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "t.xlsx").read_bytes()[:900])
    with pytest.raises(Refusal, match="bad_workbook"):
        spreadsheets.opener(tmp_path / "cut.xlsx")


def cars(text, encoding="utf-8"):
    fields = methods.find("weighing").fields[2].fields
    return jobs.finish(records.read(lambda: io.BytesIO(text.encode(encoding)), fields, Names()))


def test_a_train_is_read_as_people_save_it():
    expected = [{"car_number": "05123", "tare_kg": "24230", "loaded_kg": "63500"}]
    assert cars("car_number,tare_kg,loaded_kg\n05123,24230,63500\n") == expected
    assert (
        cars(
            "Ведомость\n№;Вагон;Тара, т;Брутто, кг\n1;05123;24,23;63 500\nИтого;;24,23;63 500\n",
            "cp1251",
        )
        == expected
    )
    for text in (
        'Car;"Tare\nkg";Loaded (tonnes)\n05123;24.230,0;63,5\n',
        "Car;Tare;Loaded\n;kg;thousand kg\n05123;24.230;63,5\n",
        "Вагон;Тара;Брутто\n05123;24,23 т;63 500 кг\n",
        "All masses in kg\n,,car,tare,loaded\n,,05123,24230,63500\n",
    ):
        assert cars(text) == expected
    for text, code in (
        ("car;tare;loaded kg\n1;24 t;63500\n2;24;63500\n", "column_needs_unit"),
        ("car,tare,loaded_kg\n1,24,63500\n", "column_needs_unit"),
        ("car,tare_kg,laoded_kg\n1,24230,63500\n", "unknown_column"),
        ("car;tare t;loaded t\n1;24,230;63,500\n", "ask_comma"),
        ("car,tare_kg,loaded_kg\n1,2423O,63500\n", "not_a_number.*'line': 2"),
    ):
        with pytest.raises(Refusal, match=code):
            cars(text)
