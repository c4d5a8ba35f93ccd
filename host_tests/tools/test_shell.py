"""No command ends in a traceback, whatever a shell gives it, and its status is always true."""

import os
import shutil
import subprocess
import sys

import pytest

from host_tests.support.runtimes import ROOT
from tankpanel.tools.cli.main import main

WINDOWS_1251 = os.fsdecode("таблица".encode("cp1251"))
ODD_WORDS = (".", "", "tables", WINDOWS_1251, "no/such/file", "x" * 300, "all.tpx/x")
TANK = "--table t.csv --standard r50 --group crude"
# Sound commands. Each value in them is spoilt in turn.
COMMANDS = (
    f"tank {TANK} --level 500 --temp 20 --density 800 --density-temp 20 --report r.html",
    "table t.csv --output out.csv --previous t.csv",
    "table t.csv --sheet one",
    "tank-transfer --table t.csv --standard r50 --group crude --states s.csv",
    "rail --cars cars.csv --tables tables --forms forms.csv",
    "overfill --table t.csv --critical-high 9000 --inflow 10 --response 5",
    "recompute all.tpx",
    "chain all.tpx",
    "ticket all.tpx --number 1 --report r.html",
    "hand-over all.tpx --report r.html",
    "shift-report all.tpx --report r.html",
    "protocol all.tpx --report r.html",
    "balance all.tpx --from 2026-12-20 --to 2026-12-22 --report r.html --output r.csv",
    "backup --data data out.tpb",
    "restore --data spare panel.tpb --last-ticket 20",
    "restore --data data panel.tpb --pin 2222 --user Nobody",
    "archive --data data tables --pin 2222",
    "export --data data out.tpx",
    "storage --data data",
    "identity --data data",
    "instruments --data data --report r.html --output r.csv",
    "authenticate --data data all.tpx",
    "authenticate --data data --ticket 1 --gross 5 --net 4 --code 1",
    "control sample --data data --tank T1 --pin 1111",
    "control link --data data mqtt mqtt_authority=t.csv",
    "systemd-unit --data data --serial port --user me --output u.service",
    "collect --database fleet.sqlite --broker 127.0.0.1:0 --id one --user me --authority t.csv",
    "collect --database fleet.sqlite --status",
    "make-key owner.key",
    "verify --cases t.csv",
)


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "host_tests/formats/1.7.0/day", "data")
    (tmp_path / "tables").mkdir()
    for name in ("t.csv", "tables/72.csv"):
        (tmp_path / name).write_text("level mm;volume l\n0;0\n10000;1000000\n")
    (tmp_path / "s.csv").write_text("level_mm;temp_c\n100;20\n")
    (tmp_path / "cars.csv").write_text(
        "car_type;level_mm;temp_c;density_kgm3;density_temp_c\n72;2000;50;946;40\n"
    )
    assert not main(["export", "--data", "data", "all.tpx"])
    assert not main(["backup", "--data", "data", "panel.tpb"])
    return tmp_path


def status_of(words):
    try:
        return main(words)
    except SystemExit as stop:
        return stop.code


@pytest.mark.parametrize("command", COMMANDS)
def test_an_odd_word_is_refused_in_words(desk, command, capsys):
    words = command.split()
    for place in [n for n in range(1, len(words)) if not words[n].startswith("--")]:
        for odd in ODD_WORDS:
            spoilt = words[:place] + [odd] + words[place + 1 :]
            assert status_of(spoilt) in (0, 1, 2), (spoilt, capsys.readouterr().err)


@pytest.mark.parametrize("command", COMMANDS[:13])
def test_a_file_may_have_a_name_in_windows_1251(desk, command, capsys):
    expected, words = status_of(command.split()), command.split()
    for place, word in enumerate(words):
        if "." in word:
            words[place] = WINDOWS_1251 + word
            if os.path.exists(word):
                shutil.copy(word, words[place])
    assert status_of(words) == expected, capsys.readouterr().err


def _run(command, **streams):
    words = [sys.executable, "-m", "tankpanel.tools.cli.main", *command.split()]
    return subprocess.run(words, check=False, **({"stderr": subprocess.PIPE} | streams))


@pytest.mark.slow
def test_the_status_does_not_depend_on_who_reads_the_output(desk):
    (desk / "cut.tpx").write_bytes((desk / "all.tpx").read_bytes()[:-200])
    reader, writer = os.pipe()
    os.close(reader)
    for command, status in (("recompute cut.tpx", 1), ("recompute all.tpx", 0), ("--help", 0)):
        done = _run(command, stdout=writer)
        assert (done.returncode, done.stderr) == (status, b"")
    assert _run("recompute nothing.tpx", stdout=writer, stderr=writer).returncode == 2
    os.close(writer)
    with open("/dev/full", "wb") as full:
        done = _run("recompute all.tpx", stdout=full)
    assert done.returncode == 2 and b"No space left" in done.stderr


@pytest.mark.parametrize(
    "place",
    [
        "postgresql://me:s3cr%zz@127.0.0.1:1/db",
        "postgresql://me:s3cr et@127.0.0.1:1/db",
        "postgresql://127.0.0.1:1/db?password=s3cr%",
        "postgresql://me:s3cr@[127.0.0.1:1/db",
        "postgresql:/me:s3cr@127.0.0.1:1/db",
        "host=127.0.0.1 port=1 password=s3cr",
        "mysql://me:s3cr@127.0.0.1:1/db",
    ],
)
def test_a_database_password_is_never_printed(cli, place):
    assert "s3cr" not in cli(["collect", "--status", "--database", place], 2)
    assert "s3cr" not in cli(["collect", "--database", place, "--broker", "127.0.0.1:1"], 2)
