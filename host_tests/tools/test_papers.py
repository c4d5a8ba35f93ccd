"""The papers as PDF, as workbooks and as printed pages, read back by other programs."""

import asyncio
import csv
import io
import re
import shutil
import zipfile
from datetime import datetime

import pypdfium2
import pytest
from playwright.sync_api import sync_playwright
from python_calamine import CalamineWorkbook

from host_tests.device import check_inventory
from host_tests.device.rig import Rig
from host_tests.firmware.test_formats import FORMATS
from host_tests.support import big_depot, browser
from host_tests.tools.test_exports import page_of, rewritten
from tankpanel.firmware.exports.evidence import Evidence
from tankpanel.firmware.storage import lines
from tankpanel.tools.cli import control
from tankpanel.tools.cli.control_actions import Desk
from tankpanel.tools.cli.main import main
from tankpanel.tools.service import control as socket_control
from tankpanel.ui.text.words import Words

# Each paper, and masses in kilograms that its first page must have.
PAPERS = {
    "ticket --number 1": (400_000, 480_000, 80_000, 79_600, 84_000, -4000, 28_000),
    "ticket --number 2": (40_000, 40_010, -10),
    "ticket --number 3": (480_000, 440_000, 40_000),
    "shift-report": (6_400_000, 120_000, 80_000, 6_439_680, -320),
    "hand-over": (399_680, 6_439_680),
    "balance": (6_400_000, 80_000, 6_439_680, -320),
    "inventory": (3393, 6_443_073, 6_447_368, -4320, 14),
}
SIGNED = {"en": "signature, name", "ru": "подпись, Ф"}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("depot")
    asyncio.run(big_depot.a_day(Rig(str(folder))))
    assert not main(["export", "--data", str(folder / "data"), str(folder / "all.tpx")])
    return folder


@pytest.fixture
def depot(folder, tmp_path):
    shutil.copytree(folder, tmp_path, dirs_exist_ok=True)
    return tmp_path


def pages_of(pdf):
    texts = [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(pdf)]
    return [" ".join(text.split()) for text in texts]


def tonnes_in(text):
    found = re.findall(r"−?(?:(?<![\d.,])\d )?\d{1,3}[.,]\d{3}(?!\d)", text)
    return {int(re.sub("[ .,]", "", each).replace("−", "-")) for each in found}


def sheets_of(path):
    book = CalamineWorkbook.from_path(path)
    return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]


def assert_is_signed_under_its_figures(pages, command, language):
    assert [SIGNED[language] in page for page in pages] == [True] + [False] * (len(pages) - 1)
    assert set(PAPERS[command]) <= tonnes_in(pages[0]), command
    assert big_depot.FIRM in pages[0] and "К5" in pages[0] and "[U+" not in "".join(pages)


@pytest.mark.parametrize("language", ("ru", "en"))
@pytest.mark.parametrize("command", PAPERS)
def test_a_paper_reads_back_from_pdf_and_from_a_workbook(command, language, depot, cli):
    for name in ("p.pdf", "p.xlsx"):
        cli(f"{command} all.tpx --lang {language} --report {name}")
    assert_is_signed_under_its_figures(pages_of(depot / "p.pdf"), command, language)
    size = sorted(pypdfium2.PdfDocument(depot / "p.pdf")[0].get_size())
    assert size == pytest.approx([595.3, 841.9], abs=0.1)
    cells = [cell for row in sheets_of(depot / "p.xlsx")[0] for cell in row]
    assert {kg / 1000 for kg in PAPERS[command]} <= {n for n in cells if isinstance(n, float)}
    assert any(isinstance(cell, datetime) and cell.day == 21 for cell in cells)
    assert not [
        n for n in cells if isinstance(n, str) and re.fullmatch(r"[−±]?[\d\s]+[.,]\d+.{0,3}", n)
    ]


@pytest.mark.slow
@browser.needs_chromium
def test_a_browser_prints_the_signatures_under_the_figures(depot, cli):
    with sync_playwright() as playwright:
        page = browser.launch(playwright).new_page()
        for command in PAPERS:
            for language in SIGNED:
                cli(f"{command} all.tpx --lang {language} --report p.html")
                page.goto((depot / "p.html").as_uri())
                pages = pages_of(page.pdf(prefer_css_page_size=True))
                assert_is_signed_under_its_figures(pages, command, language)


def test_every_figure_of_an_inventory_is_the_records(depot, cli):
    with (depot / "all.tpx").open("rb") as file:
        act = Evidence(file).logs["inventories"][-1]
    told = cli("inventory all.tpx --report i.xlsx --json")
    cli("inventory all.tpx --report i.pdf")
    assert told["books_confirmed"] and told["products"][0]["finding"] == "shortage"
    names = "tanks pipelines actual book book_difference allowed written_off shortage surplus"
    rows, page = (
        {row[0]: row for row in sheets_of(depot / "i.xlsx")[0]},
        pages_of(depot / "i.pdf")[0],
    )
    for line in act["lines"]:
        masses = [int(line["result"][name + "_kg"]) for name in names.split()]
        assert rows[line["product"]][1:10] == [kg / 1000 for kg in masses]
        printed = " ".join(f"{kg / 1000:,.3f}" for kg in masses).replace(",", " ")
        assert printed.replace("-", "−") in page


def test_a_users_text_stays_text(depot, cli):
    cli("ticket all.tpx --number 1 --report t.xlsx")
    cli("export --data data --log tickets l.xlsx")
    act, (listed,) = (
        dict(row[:2] for row in sheets_of(depot / "t.xlsx")[0]),
        sheets_of(depot / "l.xlsx"),
    )
    assert (act["Note"], act["Quality passport"]) == (big_depot.HOSTILE, "007")
    assert act["To, UTC+3"] == datetime(2026, 12, 21, 9, 4) and act["Gross mass"] == 80
    rows = [dict(zip(listed[0], row)) for row in listed[1:]]
    assert (rows[0]["Note"], rows[1]["Document's number"]) == (big_depot.HOSTILE, "1-2")
    assert rows[0]["Gross mass, kg"] == 80_000 and isinstance(rows[0]["Time"], datetime)
    for name in ("t.xlsx", "l.xlsx"):
        assert b"<f>" not in zipfile.ZipFile(depot / name).read("xl/worksheets/sheet1.xml")
    cli("ticket all.tpx --number 1 --report t.pdf")
    assert big_depot.HOSTILE in pages_of(depot / "t.pdf")[0]


def test_an_act_states_what_was_not_met_and_gives_no_advice(depot, cli):
    cli("ticket all.tpx --number 1 --report t.html")
    page = page_of(depot / "t.html")
    assert (
        "The sample is from before this product came in." in page and "Sample the tank" not in page
    )
    assert not re.search(r"color: *(red|#[a-f]00)", (depot / "t.html").read_text("utf-8"))


def test_an_old_ticket_names_its_product(cli, tmp_path):
    shutil.copytree(FORMATS[0], tmp_path, dirs_exist_ok=True)
    cli("ticket journal.tpx --report t.html")
    assert "Product Crude oil" in " ".join(page_of(tmp_path / "t.html").split())
    for log in ("tickets", "snapshots"):
        cli(f"export --data data --log {log} l.csv")
        rows = csv.DictReader(
            io.StringIO((tmp_path / "l.csv").read_text("utf-8-sig")), delimiter=";"
        )
        assert {row["Product name"] for row in rows} == {"Crude oil"}


def test_commas_bring_points_and_plain_dates_in_either_language(depot, cli):
    cli("export --data data --log tickets t.csv --lang ru --delimiter comma")
    titles, row, *_ = csv.reader(io.StringIO((depot / "t.csv").read_text("utf-8-sig")))
    assert (
        row[1].startswith("2026-12-21 09:04") and row[10] == "1.081" and "Код квитанции" in titles
    )


@pytest.mark.parametrize(
    "command",
    [
        "verify --report x.pdf",
        "ticket all.tpx --report x.docx",
        "balance all.tpx --output x.pdf",
        "export --data data x.pdf",
        "backup --data data x.xlsx",
    ],
)
def test_no_file_is_written_under_another_formats_name(command, depot, cli):
    assert "is not made as" in cli(command, 2) and not list(depot.glob("x.*"))


def test_a_protocol_has_its_figures_as_numbers(cli, tmp_path):
    (tmp_path / "n.csv").write_text(
        "Норма естественной убыли, кг/т;Масса брутто, т\n0,170;50\n", "utf-8"
    )
    command = "natural-loss --book 50000 --actual 49700 --legal-error 0,56 --losses n.csv --report "
    cli(command + "p.xlsx")
    cli(command + "p.pdf")
    assert {row[0]: row[2] for row in sheets_of(tmp_path / "p.xlsx")[0]}["Shortage"] == 13
    assert "Shortage X − min(E, X) 13 kg" in pages_of(tmp_path / "p.pdf")[0]


def test_the_fonts_have_every_letter_of_the_phrases():
    from tankpanel.tools.reports import pdf

    text = "".join(phrase for language in SIGNED for phrase in Words(language).phrases.values())
    assert pdf._drawable(text) == text and pdf._drawable("油") == "[U+6CB9]"


def test_books_that_the_tickets_do_not_give_are_refused(depot, cli):
    stored = (depot / "all.tpx").read_bytes().splitlines(keepends=True)
    at = max(n for n, line in enumerate(stored) if b'"last_ticket"' in line)
    act = lines.unpack(stored[at])
    act["lines"][0]["books"] |= {"received_kg": "94000", "dispatched_kg": "10000"}
    (depot / "f.tpx").write_bytes(rewritten([*stored[:at], lines.pack(act), *stored[at + 1 :]]))
    assert "give other books" in cli("inventory f.tpx --report i.html", 1)
    cli("export --data data --log inventories i.tpx")
    assert not cli("inventory i.tpx --report i.html --json")["books_confirmed"]
    assert "was not checked against the tickets" in page_of(depot / "i.html")


def test_an_inventory_by_commands(cli, tmp_path, monkeypatch):
    rig = Rig(str(tmp_path))
    asyncio.run(check_inventory.begin(rig, "A"))
    desk = Desk(rig.panel)
    monkeypatch.setattr(socket_control, "ask", lambda _, request: asyncio.run(desk.answer(request)))
    monkeypatch.setattr(control.sys, "platform", "linux")
    (tmp_path / "n.csv").write_text("product;norm_for;norm_kgt;norm_order\nA;storage;3;No. 1\n")
    (tmp_path / "b.csv").write_text("product;book, t\nA;402\n")
    assert "give --pin" in cli("control books --data data --norms n.csv", 2)
    cli("control books --data data --norms n.csv --chair Chair --pin 2222")
    asyncio.run(rig.run(2, 12 * 3600 + 60))
    draft = cli("control inventory --data data --book-stocks b.csv --pin 1111 --json")
    assert (draft["number"], draft["products"][0]["written_off_kg"]) == (None, 40)
    assert "Inventory act № 2" in cli("control accept-inventory --data data --pin 2222")
    assert "Draw up the act again" in cli("control accept-inventory --data data --pin 2222", 2)
