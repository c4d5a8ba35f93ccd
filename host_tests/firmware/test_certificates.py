"""Calibration tables as certificates print them, and in the files that certificates come as."""

import io
import random
from pathlib import Path

import docx
import openpyxl
import pytest
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import SimpleDocTemplate, Table

from tankpanel.calc.fixed import ONE
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.sheets import calibration

PLAIN = [(cm, f"{0.6 + 0.0661 * cm:.3f}") for cm in range(130)]


def read(text, **answers):
    table = jobs.finish(calibration.examine(lambda: io.BytesIO(text.encode()), answers)).table
    return [
        (table.row(n)[0] // ONE // 10, f"{table.row(n)[1] / ONE:.3f}") for n in range(len(table))
    ]


def in_blocks(rows, count):
    height = -(-len(rows) // count)
    return [rows[line::height] for line in range(height)]


def delimited(rows, count, unit="см"):
    heading = ";".join([f"Уровень, {unit};Вместимость, м3"] * count)
    lines = [";".join(f"{a};{b}" for a, b in line) for line in in_blocks(rows, count)]
    return "\n".join([heading, *lines]).replace(".", ",") + "\n"


def framed(rows, count, unit="см", bar="|"):
    top = ["Уро-  |  Объём,  |", "вень, |  куб.м   |", f"  {unit}  |          |"]
    cells = [[f"{a:6}{b:>11}|" for a, b in line] for line in in_blocks(rows, count)]
    body = ["".join(line + [" " * 17 + "|"] * (count - len(line))) for line in cells]
    rule = "-" * (18 * count + 1)
    lines = [rule, *("|" + n * count for n in top), rule, *("|" + n for n in body), rule]
    return "\n".join(lines).replace("|", bar) + "\n"


def certificate(rng, rows, draw, title="Резервуар 12"):
    """By belts, each perhaps with its appendix, and perhaps with the dead space last."""
    dead, count, has_appendix = rng.choice((0, 8, 16)), rng.randint(1, 4), rng.random() < 0.7
    text, height = title + "\n", rng.choice((40, 45, 60))
    for belt, start in enumerate(range(dead, len(rows), height), 1):
        text += f"Пояс {belt}\n" + draw(rows[start : start + height], count)
        if has_appendix:
            millimetres = [(mm, f"{0.00661 * mm:.3f}") for mm in range(1, 10)]
            text += f"Добавка на миллиметры, пояс {belt}\n" + draw(millimetres, min(count, 3), "мм")
    return text + ("Мёртвая полость\n" + draw(rows[:dead], max(1, count - 1)) if dead else "")


def whole_table(text):
    """Outright, or as the last of the parts that are offered."""
    try:
        return read(text)
    except Refusal as refusal:
        return read(text, **refusal.candidates[-1]["answers"])


@pytest.mark.parametrize("seed", range(24))
def test_a_certificate_by_belts_is_read_whole(seed):
    rng = random.Random(seed)
    bar = rng.choice("|│!")
    draw = delimited if seed % 2 else lambda *given: framed(*given, bar=bar)
    assert read(certificate(rng, PLAIN, draw)) == PLAIN
    survey = "Пояс;Высота, мм;Стенка, мм;Окружность, мм\n1;450;5;9111\n2;600;5;9108\n3;600;4;9105\n"
    survey = (
        survey if seed % 2 else "".join(f"|{n}|\n" for n in survey.replace(";", " | ").splitlines())
    )
    assert whole_table("Обмер поясов\n" + survey + certificate(rng, PLAIN, draw)) == PLAIN


@pytest.mark.parametrize("seed", range(6))
def test_of_two_certificates_in_one_file_each_is_a_part(seed):
    rng, other = random.Random(seed), [(cm, f"{0.2 + 0.04 * cm:.3f}") for cm in range(100)]
    text = certificate(rng, other, delimited, "Резервуар 11") + certificate(rng, PLAIN, delimited)
    assert (read(text, part="1"), read(text, part="2")) == (other, PLAIN)


@pytest.mark.parametrize("indent", range(0, 30, 3))
def test_a_title_over_blocks_loses_none_of_them(indent):
    lines = ["".join(f"{a:8}{b:>10}" for a, b in line) for line in in_blocks(PLAIN, 3)]
    text = "\n".join([" " * indent + "ACME WORKS   CAPACITY 9100", *lines])
    given = {"level_column": "1", "volume_column": "2", "level_unit": "cm", "volume_unit": "m3"}
    assert read(text, blocks="all", **given) == PLAIN


def trims(rows, heading):
    lines = [f"{cm},{float(m3) + 0.02:.3f},{m3},{float(m3) - 0.02:.3f}" for cm, m3 in rows]
    return "\n".join([heading, *lines]) + "\n"


@pytest.mark.parametrize(
    "heading",
    [
        "Depth,-1,0,1",
        "Peilung,+1,0,-1",
        "Depth,-1,even keel,1",
        "Sounding,Trim,Trim,Trim\ncm,-1,0,1\n,m,m,m",
    ],
)
def test_trim_tables_over_pages_and_stacked(heading):
    given = {"level_column": "1", "volume_column": "3", "level_unit": "cm", "volume_unit": "m3"}
    pages = [trims(PLAIN[start : start + 50], heading) for start in (0, 50, 100)]
    assert (
        read("\nYard,,Tank tables,Issued in May\nHull 8,,,Page 2\n".join(pages), **given) == PLAIN
    )
    first = [(cm, f"{0.1 + 0.03 * cm:.3f}") for cm in range(40)]
    text = f"Sump\n{trims(first, heading)}\nService tank\n{trims(PLAIN[1:], heading)}"
    assert (read(text, part="1", **given), read(text, part="2", **given)) == (first, PLAIN[1:])


def test_falling_volumes_suggest_ullages_and_a_size_is_no_multiplier():
    text = "Level cm~Volume m3\n" + "".join(f"{129 - cm}~{m3}\n" for cm, m3 in PLAIN)
    with pytest.raises(Refusal, match="ask_reference_height"):
        read(text)
    assert read(text, reference_height_mm="1290") == PLAIN
    for title in (
        "Ёмкость 10 м3",
        "100 м3",
        "Таблица РВС-100, ёмкость 10 м3",
        "Tank 4, capacity 100 bbl",
    ):
        assert read(title + "\n" + delimited(PLAIN, 1)) == PLAIN


def test_a_lost_page_is_warned_of(cli):
    Path("t.csv").write_text(delimited(PLAIN[:40] + PLAIN[80:], 1))
    assert "missing after 390" in cli("table t.csv --json")["warnings"][0]


def as_word(path):
    document = docx.Document()
    document.add_paragraph("Градуировочная таблица")
    table = document.add_table(len(PLAIN) + 1, 2)
    for row, texts in zip(table.rows, [("Уровень, см", "Объём, м"), *PLAIN]):
        for cell, text in zip(row.cells, texts):
            cell.text = str(text)
    table.cell(0, 1).paragraphs[0].add_run("3").font.superscript = True
    document.save(path)


def as_page(path):
    rows = "".join(f"<tr><td>{cm}<td><p>{m3.replace('.', ',')}</p>" for cm, m3 in PLAIN)
    top = "<tr><th rowspan=2>Уровень, см<th>Объём,<tr><th>м<sup>3</sup>"
    Path(path).write_bytes(f"<html><body><table><tr><td><table>{top}{rows}".encode("cp1251"))


def as_pdf(path):
    rows = [[str(each) for pair in line for each in pair] for line in in_blocks(PLAIN, 2)]
    SimpleDocTemplate(path).build([Table([["Level, cm", "Volume, m3"] * 2, *rows], repeatRows=1)])


@pytest.mark.parametrize(
    ("name", "make"), [("t.docx", as_word), ("t.xls", as_page), ("t.pdf", as_pdf)]
)
def test_documents_are_read_on_a_pc_and_named_on_the_panel(cli, name, make):
    make(name)
    cli(f"table {name} --output t.csv")
    assert read(Path("t.csv").read_text()) == PLAIN
    with pytest.raises(Refusal, match="not_text|is_html"):
        jobs.finish(calibration.examine(lambda: io.BytesIO(Path(name).read_bytes()), {}))
    Path(name).write_bytes(Path(name).read_bytes()[:40])
    cli(f"table {name}", 2)


def test_what_cannot_be_read_is_refused_by_name(cli):
    for name, is_recognised in (("scan.pdf", False), ("ocr.pdf", True)):
        page = Canvas(name)
        page.drawImage(ImageReader(Image.new("L", (50, 70))), 0, 0, 595, 842)
        text = page.beginText(50, 800)
        text.setTextRenderMode(3)
        text.textLines("Level cm   Volume l\n1   10\n2   20\n3   30" * is_recognised)
        page.drawText(text)
        page.save()
        assert "is a scan" in cli(f"table {name}", 2)
    Path("t.rtf").write_text(r"{\rtf1\ansi \par 1 10 \par 2 20}")
    Path("t.doc").write_bytes(b"\xd0\xcf\x11\xe0" + "WordDocument".encode("utf-16-le"))
    assert "RTF" in cli("table t.rtf", 2) and "(.doc)" in cli("table t.doc", 2)


def test_a_sheet_is_chosen_by_what_is_seen_of_its_name(cli):
    book = openpyxl.Workbook()
    book.active["XFD100000"] = book.active["A1"] = "x"
    sheet = book.create_sheet("Бак 3 ")
    for row in [("level cm", "volume m3"), *PLAIN]:
        sheet.append(row)
    book.save("t.xlsx")
    assert "--sheet" in cli("table t.xlsx", 2)
    assert cli(["table", "t.xlsx", "--sheet", "Бак 3", "--json"])["rows"] == len(PLAIN)


def test_lists_and_flags_as_people_write_them(cli):
    Path("66.csv").write_text("level_mm,volume_l\n30,15\n40,38\n1000,22000\n3000,85000\n")
    heading = "car_type;level, mm;water_level, mm;temp, c;density, kgm3;density_temp, c\n"
    rail = "rail --cars cars.csv --water-pct 0.1 --solids-pct 0.01 --json"
    Path("cars.csv").write_text(heading)
    assert "no rows" in cli(rail.removesuffix(" --json"), 2)
    Path("cars.csv").write_text(heading + ";mm;mm;c;kgm3;c\n" + "66;1000;20;20;950;20\n" * 2)
    car = cli(rail)["rows"][0]
    assert car["water_volume_m3"] == 0.01 and "under_first_row" in car["conditions"]  # 15 L × 20/30
    made = cli(
        ["make-table", "--shape", "sphere", "--diameter", "10 000,0", "--output", "s.csv", "--json"]
    )
    assert made["capacity_m3"] == pytest.approx(523.5988, abs=1e-4)
