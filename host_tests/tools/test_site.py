"""The site file: checking it, applying it, exporting it, and showing it in the simulator."""

import asyncio
import io
import shutil
from functools import partial
from pathlib import Path

import openpyxl
import pytest

from host_tests.device.rig import Rig, refused
from host_tests.support.runtimes import ROOT
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.backups import ticket_numbers
from tankpanel.firmware.commissioning import applying, site_file
from tankpanel.hal.files import Files
from tankpanel.tools.cli.control_actions import Desk
from tankpanel.tools.service import control

SAMPLE = ROOT / "host_tests/formats/1.8.0/site"


@pytest.fixture
def site(cli):
    """Writes the sample with some of its text replaced."""
    shutil.copytree(SAMPLE, ".", dirs_exist_ok=True)

    def edit(*pairs, more=""):
        text = (SAMPLE / "site.toml").read_text()
        for old, new in pairs:
            assert old in text
            text = text.replace(old, new, 1)
        Path("site.toml").write_text(text + more)
        return (text + more).splitlines()

    return edit


def panel_at(folder):
    return Rig(".", Files(folder)).panel


@pytest.mark.parametrize("name", ["site.toml", "site.tps", "site.xlsx"])
def test_each_stored_form_sets_a_panel_up(cli, site, name):
    assert cli(f"site apply --data d {name} --json")["tanks"] == 2
    panel = panel_at("d")
    first, second = (tank.texts for tank in panel.tanks())
    assert (first["group"], first["level_error_mm"], second["gravity_ms2"]) == (
        "products",
        "0.5",
        "9.8156",
    )
    assert first["instruments"][0]["serial_number"] == "007" and len(panel.tank(2).table) == 2
    assert panel.links.texts("web") == {"web": "yes", "web_port": "8080"}
    entry = panel.audit.log.newest
    assert entry["event"] == "site_applied" and ["link/web", "web", None, "yes"] in entry["changes"]
    assert cli(f"site apply --data d {name} --json")["changes"] == 0
    assert (
        "Site file applied" in cli("export --data d a.csv --log audit") + Path("a.csv").read_text()
    )


@pytest.mark.parametrize("name", ["out.toml", "out.xlsx"])
def test_an_export_makes_the_same_panel_and_holds_no_secret(cli, site, name):
    async def prepare():
        rig = Rig(".", Files("a"))
        await rig.demo(False)
        rig.log_in("installer")
        await rig.panel.setup.set_table("tank/3", rig.panel.tank(3).table, False)
        await rig.panel.setup.set_table("car/66", rig.panel.tank(3).table)
        norm = {"product": "Нефть", "norm_for": "receipt", "norm_kgt": "0.1", "norm_order": 'П "1"'}
        await rig.panel.editor.change({"books": {"norms": [norm]}})
        rig.panel.links.change("web", {"web": "yes", "web_password": "a long secret"})

    asyncio.run(prepare())
    assert cli(f"site export --data a {name} --json")["tanks"] == 3
    assert cli(f"site check --data a {name} --output out.tps --json")["changes"] == 0
    assert b"secret" not in Path("out.tps").read_bytes()
    cli(f"site apply --data b {name}")
    a, b = (applying.exported(panel_at(folder).settings.sections) for folder in "ab")
    assert a == b and b["tank/3"]["certified"] == "no"
    assert "--pin" in cli("site apply --data a site.toml", 2)


def test_every_mistake_is_reported_at_once_with_its_line(cli, site):
    wrong = {
        "baud = 19200": "baud = 19201",
        "web_port = 8080": 'web_password = "12345678"',
        "link_timeout_s = 10": "link_timeout_s = 10\nadress = 3",
        "error_limit = 0.5": 'error_limit = "half"',
        'module = "pumps"': 'module = "valves"',
        "gravity_ms2 = 9.8156": "gravity_ms2 = 9.8156\nhigh_mm = 9600",
    }
    more = '\n[tanks.3]\nname = "РВС-2"\nproduct = "ДТ"\naddress = 3\ntable = "none.csv"\n'
    more += '\n[tanks.4]\nname = "Т4"\nproduct = "ДТ"\naddress = 2\npontoon_kg = 5\n\n[tanks.17]\n'
    lines = site(*wrong.items(), more=more)
    found = cli("site check site.toml --output bad.tps --json", 1)["mistakes"]
    marks = ["19201", "web_password", "adress", "[tanks.1]", "half", "high_mm = 9600", "[tanks.3]"]
    marks += ["none.csv", "address = 2", "pontoon_kg", "[tanks.17]"]
    places = [max(n for n, line in enumerate(lines, 1) if mark in line) for mark in marks]
    assert [int(text.split()[1].rstrip(":")) for text in found] == places, found
    assert "is it “address”" in found[2] and not Path("bad.tps").exists()
    assert "Mistakes: 11" in cli("site apply --data d site.toml", 2) and not Path("d").exists()


def test_a_workbooks_mistakes_have_their_cells(cli, site):
    book = openpyxl.load_workbook("site.xlsx")
    tanks = book["tanks"]
    column = {cell.value: cell.column_letter for cell in tanks[1]}
    tanks[column["shape"] + "3"], tanks[column["high_mm"] + "3"] = "вертикальный", "9 000,5"
    tanks[column["low_mm"] + "4"], tanks[column["table"] + "4"] = -1, "Лист 9"
    book["tanks outputs"]["A3"] = 5
    book.create_sheet("tanks instrument")
    book.create_sheet("# notes")["A1"] = "Ask the keeper"
    book.save("site.xlsx")
    found = [text.partition(":")[0] for text in cli("site check site.xlsx --json", 1)["mistakes"]]
    cells = [f"tanks!{column[name]}4" for name in ("low_mm", "table")]
    assert sorted(found) == sorted([*cells, "tanks outputs!A3", "tanks instrument"])


def test_files_that_are_no_site(cli):
    for data, said in (
        (b"[tanks.1\n", "line 1"),
        ('name = "Бак"'.encode("cp1251"), "UTF-8"),
        (b"", "nothing"),
        (b"format = 2", "newer"),
    ):
        Path("s.toml").write_bytes(data)
        assert said in cli("site check s.toml", 2)
    Path("s.toml").write_text("tanks = [1]\npanel = 3\n[links.x]\n[products]\na = []")
    assert len(cli("site check s.toml --json", 1)["mistakes"]) >= 4


def test_any_damage_to_the_panels_form_is_refused():
    data = (SAMPLE / "site.tps").read_bytes()
    lines = data.splitlines(keepends=True)
    spoilt = [data[:n] + b"#" + data[n + 1 :] for n in range(0, len(data) - 1, 7)]
    spoilt += [b"".join(lines[:n] + lines[n + 1 :]) for n in range(len(lines))]
    for each in spoilt:
        with pytest.raises(Refusal, match="site_damaged|not_a_site_file"):
            jobs.finish(site_file.read(lambda each=each: io.BytesIO(each)))


async def apply(rig, name="site.tps"):
    def opener():
        return Path(name).open("rb")

    plan = applying.Plan(rig.panel, jobs.finish(site_file.read(opener)))
    await applying.apply(rig.panel, plan, opener, partial(ticket_numbers.permit, rig.panel))
    return plan


def test_roles_the_seal_and_what_was_made_on_site(cli, site):
    fitted = "level_mm,volume_m3,note: fitted to doses - not verified\n0,0\n10000,990\n"
    Path("fitted.csv").write_text(fitted)
    site(
        ('table = "upright.csv"\noutputs', "outputs"),
        ("address = 2", "address = 9"),
        ("upright", "fitted"),
    )
    cli("site check site.toml --output new.tps")

    async def check():
        rig = Rig(".")
        for number in (1, 2):
            await rig.plain(number, level_offset_mm="12", base_height_mm="11000")
        before, table = rig.panel.settings.sections, rig.panel.tank(1).texts["table"]
        rig.log_in("installer")
        await refused("login_needed", lambda: apply(rig, "new.tps"))
        rig.log_in("metrologist")
        rig.board.set_seal(True)
        await refused("sealed", lambda: apply(rig, "new.tps"))
        assert rig.panel.settings.sections == before and not rig.panel.links.texts("web")
        rig.board.set_seal(False)
        assert (await apply(rig, "new.tps")).notes == [("site_keeps_table", "РВС-1")]
        first, second = (tank.texts for tank in rig.panel.tanks())
        assert (first["table"], first["level_offset_mm"], second["level_offset_mm"]) == (
            table,
            "12",
            "0",
        )
        assert (second["certified"], second["table_error_pct"]) == ("fitted", "1")
        lower = rig.panel.editor.amend("tank/2", table_error_pct="0.2")
        await refused("calculated_table_error", lambda: lower)
        rig.panel.links.change("web", {"web": "no"})
        rig.boot()
        assert rig.panel.links.texts("web") == {"web": "no"}  # the file is not followed twice

    asyncio.run(check())


class Cut(BaseException):
    pass


class Cutting(Files):
    left = -1

    def write(self, name, chunks, append=False):
        data, self.left = b"".join(chunks), self.left - 1
        super().write(name, [data[: len(data) // 2] if not self.left else data], append)
        if not self.left:
            raise Cut


def test_a_power_cut_at_any_write_leaves_all_or_nothing(site):
    async def check(count):
        files = Cutting(f"cut{count}")
        rig = Rig(".", files)
        files.left = count
        try:
            await apply(rig)
        except Cut:
            rig.boot()
        done = [
            len(rig.panel.tanks()) == 2,
            rig.panel.links.is_on("web"),
            rig.panel.options["baud"] == "19200",
        ]
        assert done in ([True] * 3, [False] * 3), (count, done)
        was_cut, files.left = files.left <= 0, -1
        await apply(rig)
        assert all(tank.table for tank in rig.panel.tanks()) and rig.panel.links.is_on("web")
        return was_cut

    count = 1
    while asyncio.run(check(count)):
        count += 1
    assert count > 6


def test_the_simulator_shows_a_site(cli, site):
    site(('profile = "Generic float"', 'profile = "VEGA level"'))
    tanks = cli("sim --site site.toml --headless --seconds 0.5 --json")["tanks"]
    assert [(tank["name"], tank["level_mm"]) for tank in tanks] == [
        ("РВС-1", 7000),
        ("РВС-2", 7000),
    ]
    assert tanks[0]["gross_kg"] == pytest.approx(700_000 * 0.840, rel=1e-3)


def test_the_commissioning_check_lists_every_lack_at_once(cli, monkeypatch):
    async def prepare():
        await rig.plain(1)
        await rig.plain(2, level_error_mm="3")
        await rig.panel.editor.change(
            {"tank/3": {"name": "T3", "standard": "r50", "group": "crude"}}
        )
        await rig.plain(4)
        rig.devices[4].fault = "silent"
        await rig.run(30)

    rig = Rig(".")
    asyncio.run(prepare())
    monkeypatch.setattr(control, "ask", lambda _, asked: asyncio.run(Desk(rig.panel).answer(asked)))
    tanks = cli("control commissioning --data data --json")["tanks"]
    places = [[lack["place"] for lack in n["lacks"] if not lack["is_advice"]] for n in tanks]
    assert places == [[], ["errors"], ["table", "gauge", "points", "lab"], ["gauge"]]
    cli("control commissioning --data data --report p.html --lang ru")
    assert (
        "1 из 4" in Path("p.html").read_text() and "Точки температуры" in Path("p.html").read_text()
    )
