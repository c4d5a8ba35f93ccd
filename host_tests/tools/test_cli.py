"""The `tankpanel` command."""

import asyncio
import csv
import io
import json
import os

import pytest

from host_tests.device.examples import example
from host_tests.device.rig import Rig
from host_tests.support import runtimes
from tankpanel.calc import methods
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.cli.common import flag_of

DENSITY = "density --standard r50 --group crude --density 850 --temp 15"
HOSTILE = '=1+1<script>"x"'


def write_table(path, inline):
    path.write_text("level_mm,volume_m3\n" + inline.replace(" ", "\n").replace(":", ","))


@pytest.mark.parametrize("method", methods.NAMES)
def test_each_method(method, cli, tmp_path):
    (texts, name, shown), words = example(method), [method]
    for key, value in texts.items():
        if key == "table":
            write_table(tmp_path / "table.csv", value)
            value = "table.csv"
        elif isinstance(value, list):
            for row in value:
                if "car_type" in row:
                    write_table(tmp_path / "type85.csv", row["car_type"])
                    row["car_type"] = "85"
            with (tmp_path / "rows.csv").open("w", newline="") as file:
                writer = csv.DictWriter(file, value[0])
                writer.writeheader()
                writer.writerows(value)
            value = "rows.csv"
        words += [flag_of(key), *value.split()]
    result = methods.find(method).run(example(method)[0], inline_table)
    status = int(
        method in ("proving", "meter-check", "level-check", "comparison")
        and result["verdict"] == "exceeded"
    )
    assert cli([*words, "--json"], status)[name] == pytest.approx(
        float(shown), abs=0.6 * 10 ** -len(shown.partition(".")[2])
    )
    assert shown in cli([*words, "--report", "r.html"], status).replace(" ", "")
    assert shown in (tmp_path / "r.html").read_text(encoding="utf-8").replace("\u00a0", "")
    assert "--report" in cli([method, "--help"])
    if method in ("rail", "weighing"):
        cli([*words, "--forms", "f.csv", "--lang", "ru"])
        assert f"{int(shown) / 1000:.3f}".replace(".", ",") in (tmp_path / "f.csv").read_text(
            encoding="utf-8"
        )


def test_the_documented_keys_and_the_decimal_comma(cli, tmp_path):
    found = cli("density --standard api --group crude --density 823,7 --temp 26,8 --json")
    assert found["rho15"] == pytest.approx(832.434, abs=0.001) and found["cpl"] == 1
    assert found["ctl"] == pytest.approx(0.98951, abs=5e-6) and found["rho20"] < found["rho15"]
    assert cli(DENSITY.replace("15", "-12,5") + " --json")["rho15"] < 850
    write_table(tmp_path / "t.csv", "0:0 10000:1000")
    assert (
        cli("table t.csv --level 2500,5 --json").items() >= {"rows": 2, "volume_m3": 250.05}.items()
    )
    tank = "tank --table t.csv --level 5000 --temp 20 --standard r50 --group crude --json "
    static = cli(tank + "--water-level 1000 --density 800 --density-temp 20")
    assert (static["volume_m3"], static["gross_kg"]) == (400, 320_000)
    weighed = cli(tank + "--pressure-pa 39240 --gravity 9,81")
    assert weighed["gross_kg"] == 400_000
    assert weighed["gross_error_pct"] == pytest.approx(
        1.1 * (0.075**2 + 0.25**2 + 0.015**2) ** 0.5, abs=1e-5
    )


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (
            DENSITY.replace("15", "151"),
            "Temperature: 151 °C is outside the range −50 … 150 °C (--temp)",
        ),
        (DENSITY.replace("850", "nan"), "“nan” is not a number"),
        (DENSITY + " --pressure 11", "--pressure"),
        ("density --standard r50", "--group"),
        ("density --standard gost", "invalid choice"),
        ("table absent.csv", "No such file"),
        ("table bare.csv", "--level-unit"),
        (
            "table bare.csv --level-unit cm --volume-unit l --level 101",
            "outside the range 0 … 100 mm",
        ),
        ("table t.csv --output t.csv", "overwrite"),
        ("tank --table t.csv --level 1 --temp 5 --standard r50 --group crude", "--density"),
        ("tank --table t.csv --pressure-pa 1 --density 800", "not both"),
        ("tank --table t.csv --gravity 9.8", "no effect"),
        ("verify --micropython /absent", "no MicroPython"),
        ("backup --data . b.tpb", "not a panel's data folder"),
        ("recompute t.csv", "not a journal export"),
        ("sim --seconds soon", "not a number"),
    ],
)
def test_refusals(command, words, cli, tmp_path):
    write_table(tmp_path / "t.csv", "0:0 10000:1000")
    (tmp_path / "bare.csv").write_text("0,0\n10,7\n")
    assert words in cli(command, 2)


def test_reduction_tables(cli, tmp_path):
    grid = "reduction-table --standard r50 --group crude --table-kind gamma --density-from 990"
    grid += " --density-to 1210 --density-step 110 --temp-from -50 --temp-to -49"
    assert cli(grid + " --json")["cells"] == [
        [0.408, 0.351, None],
        [0.409, 0.352, None],
    ]  # table В.1
    cli(grid + " --output g.html")
    assert "0.408" in (tmp_path / "g.html").read_text(encoding="utf-8")
    one = "reduction-table --standard api --group products --temp-from 25 --temp-to 25 --json"
    assert cli(one + " --table-kind 54 --density-from 715.37 --density-to 715.37")["cells"] == [
        [0.98704]
    ]


@pytest.mark.slow
def test_verify_fails_a_wrong_row_alone(cli, tmp_path):
    rows = [
        "id;standard;group;density_kgm3;temp_c;expect_rho15",
        "right;api;crude;823,7;26,8;832,434",
    ]
    (tmp_path / "own.csv").write_text("\n".join([*rows, "wrong;api;crude;823,7;26,8;832,5"]))
    words = [
        "verify",
        "--cases",
        "own.csv",
        "--micropython",
        runtimes.BEST,
        "--report",
        "p.html",
    ]
    found = cli([*words, "--json", "--lang", "ru"], 1)
    assert (found["failed"], found["failed_cases"], len(found["runtimes"])) == (1, ["wrong"], 3)
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert "ПРОВЕРКА НЕ ПРОЙДЕНА" in page and cli("identity --json")["sha256"] in page
    assert "Температура: 26,8 °C" in page and "переставлены цифры" in page
    assert "http" not in page and "<script" not in page


def test_the_checksum_is_what_sha256sum_gives(cli):
    recipe = (
        "find . -type f -not -path '*__pycache__*' | LC_ALL=C sort | xargs sha256sum | sha256sum"
    )
    with os.popen(f"cd {runtimes.ROOT / 'calc'} && {recipe}") as pipe:
        assert (
            cli("identity --json").items() >= {"sha256": pipe.read()[:64], "intact": True}.items()
        )


@pytest.fixture
def worked(tmp_path):
    """A panel's data after a day with one receipt."""

    async def story():
        rig = Rig(str(tmp_path))
        tank = await rig.plain(name="<b>1-2")
        rig.panel.transfers.open(1, {"kind": "receipt", "note": HOSTILE})
        tank.level_mm = 9000
        await rig.run(4, 3600)
        rig.log_in("operator")
        rig.panel.transfers.close(1)
        await rig.run(9, 3600)

    asyncio.run(story())


def test_export_recompute_and_print(worked, cli, tmp_path):
    cli("export --data data all.tpx")
    assert cli("recompute all.tpx --json")["failed"] == 0
    cli("ticket all.tpx --report t.html")
    cli("shift-report all.tpx --report s.html --lang ru")
    for name in ("t.html", "s.html"):
        page = (tmp_path / name).read_text(encoding="utf-8")
        assert "320,000" in page.replace(".", ",") and "&lt;script&gt;" in page
        assert "<script" not in page and "<b>1-2" not in page
    cli("export --data data --log tickets t.csv --lang ru")
    data = (tmp_path / "t.csv").read_bytes()
    _, row = csv.reader(io.StringIO(data.decode("utf-8-sig")), delimiter=";")
    assert data.startswith(b"\xef\xbb\xbf") and row[5] == "'" + HOSTILE
    assert row[1].startswith("20.12.2026 ") and row[8] == "320000" and row[10].startswith("0,")

    stored = (tmp_path / "all.tpx").read_bytes().splitlines(keepends=True)
    at = next(n for n, line in enumerate(stored) if b'"closed_by"' in line)
    forged = lines.pack(
        json.loads(json.dumps(lines.unpack(stored[at])).replace('"320000"', '"330000"'))
    )
    for line, words in (
        (forged, "gross_kg"),
        (stored[at].replace(b"320000", b"330000"), "checksum"),
    ):
        (tmp_path / "bad.tpx").write_bytes(b"".join([*stored[:at], line, *stored[at + 1 :]]))
        assert words in cli("recompute bad.tpx", 1)
        cli("ticket bad.tpx --report bad.html", 1)
    assert not (tmp_path / "bad.html").exists()


def test_backup_and_restore_respect_pins_and_the_seal(worked, cli, tmp_path):
    cli("backup --data data b.tpb")
    assert cli("restore --data spare b.tpb --json") == {"tanks": 1, "journal": True}
    assert cli("identity --data spare --json") == cli("identity --data data --json")
    assert "--pin" in cli("restore --data data b.tpb", 2)
    assert "Wrong PIN" in cli("restore --data data b.tpb --pin 0000", 2)
    cli("restore --data data b.tpb --pin 2222")
    (tmp_path / "data/sealed").touch()
    assert "seal" in cli("restore --data data b.tpb --pin 2222", 2)
