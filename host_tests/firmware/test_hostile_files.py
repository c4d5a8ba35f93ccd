"""Any file gives a result or a refusal in words: mutated, or built to exhaust memory or time."""

import asyncio
import hashlib
import json
import os
import random
import resource
import shutil
import subprocess
import sys
import zipfile

import openpyxl
import pytest

from host_tests.device.rig import Rig, no_self_test
from host_tests.support import runtimes
from tankpanel.calc.forms.fields import parse
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.backups import backup
from tankpanel.firmware.configuration import consistency, profiles, schema
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.links import registers
from tankpanel.firmware.records import KINDS
from tankpanel.firmware.sheets import records
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import reference
from tankpanel.tools.cli import main
from tankpanel.tools.workbooks import spreadsheets
from tankpanel.ui.text import exports
from tankpanel.ui.text.words import Names, Words

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]

SAMPLES = sorted((runtimes.ROOT / "host_tests/formats").iterdir())
MUTANTS = int(os.environ.get("MUTANTS", "60"))  # of each sample; `make campaign` asks for more
ODD = (
    None,
    True,
    -1,
    0,
    2,
    10**30,
    1.5,
    "",
    "x",
    "-1",
    "1e999",
    "../x",
    ";" * 30,
    "\ud800",
    [],
    {},
)
ODD += ([[]], [None], ["x"], {"x": []}, [1, 2], "0" * 16, "tickets", "hydrostatic")
NESTED = b"[" * 100_000 + b"]" * 100_000


def mutate_json(value, rng):
    if isinstance(value, dict | list) and value and rng.random() < 0.9:
        key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
        if rng.random() < 0.15:
            del value[key]
        else:
            value[key] = mutate_json(value[key], rng)
        return value
    if isinstance(value, str) and value and rng.random() < 0.5:
        at = rng.randrange(len(value))
        return value[:at] + rng.choice(("", ";", "9", "-", " ", "e9", "²")) + value[at + 1 :]
    return rng.choice(ODD)


def mutate_bytes(data, rng):
    at, count = rng.randrange(len(data)), rng.choice((1, 1, 9, 512))
    new = rng.choice((b"", bytes(count), rng.randbytes(count), data[at : at + count] * 2, b"\n"))
    return data[:at] + new + data[at + count :] * (rng.random() < 0.9)


def mutate_line(stored, rng):
    """One line changes, and gets a right checksum."""
    at = rng.randrange(len(stored))
    return [*stored[:at], lines.pack(mutate_json(lines.unpack(stored[at]), rng)), *stored[at + 1 :]]


def mutate_export(data, rng):
    if rng.random() < 0.2:
        return mutate_bytes(data, rng)
    return with_right_checksum(mutate_line(data.splitlines(keepends=True), rng))


def with_right_checksum(stored):
    if b'"sha256"' in stored[-1] and isinstance(end := lines.unpack(stored[-1]), dict):
        stored[-1] = lines.pack(end | {"sha256": hashlib.sha256(b"".join(stored[:-1])).hexdigest()})
    return b"".join(stored)


def mutate_backup(path, rng):
    if rng.random() < 0.2:
        return mutate_bytes(path.read_bytes(), rng)
    reader, files = backup.Backup(lambda: path.open("rb")), {}
    for name, piece, _ in reader.pieces():
        files[name] = files.get(name, b"") + piece
    header, name = reader.header, rng.choice([n for n in files if not n.startswith("tables")])
    what = rng.choice(("header", "header", "file", "file", "entry"))
    if what == "header":
        header = mutate_json(header, rng)
    elif what == "file":
        files[name] = b"".join(mutate_line(files[name].splitlines(keepends=True), rng))
        if "transfers" in name:
            files[name[:-1] + "a"] = files[name[:-1] + "b"] = files[name]
    data = lines.pack(header)
    for each, content in files.items():
        entry = {"file": each, "size": len(content)}
        data += lines.pack(mutate_json(entry, rng) if (what, each) == ("entry", name) else entry)
        data += content
    return data + lines.pack({"sha256": hashlib.sha256(data).hexdigest()})


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda folder: folder.name)
def test_mutated_exports(sample, tmp_path, monkeypatch, capsys):
    parser, statuses = main.build_parser(), set()
    monkeypatch.setattr(main, "build_parser", lambda: parser)
    for seed in range(MUTANTS):
        path = tmp_path / "m.tpx"
        path.write_bytes(mutate_export((sample / "journal.tpx").read_bytes(), random.Random(seed)))
        later = ("hand-over", "inventory") * (sample == SAMPLES[-1])
        for command in ("recompute", "ticket", "protocol", "shift-report", "balance", *later):
            report = ["--report", str(tmp_path / "r.html")] * (command != "recompute")
            status, (out, err) = main.main([command, str(path), *report]), capsys.readouterr()
            assert status in (0, 1, 2) and (out or err) and "refusal." not in out + err, seed
            statuses.add(status)
    assert statuses == {0, 1, 2}


@pytest.mark.parametrize("odd", [{"who": 2}, {"time": {}}])
def test_a_malformed_calculation_gives_no_protocol(odd, tmp_path, capsys):
    stored = (SAMPLES[-1] / "journal.tpx").read_bytes().splitlines(keepends=True)
    last = max(at for at, line in enumerate(stored) if b'"inputs"' in line)
    stored[last] = lines.pack(lines.unpack(stored[last]) | odd)
    path, report = tmp_path / "m.tpx", tmp_path / "r.html"
    path.write_bytes(with_right_checksum(stored))
    assert main.main(["protocol", str(path), "--report", str(report)])
    assert Words("en").refusal(Refusal("malformed")) in capsys.readouterr().err
    assert not report.exists()


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda folder: folder.name)
def test_mutated_backups(sample, tmp_path, monkeypatch):
    """What is restored must also run, restart and export; what is refused must change nothing."""
    monkeypatch.setattr(reference, "self_testing", no_self_test)
    t, restored = Words("en"), 0

    async def story(path):
        rig = Rig(str(tmp_path / "unit"))
        try:
            await backup.restore(rig.panel, lambda: path.open("rb"))
        except Refusal as refusal:
            assert t.refusal(refusal) and not rig.panel.settings.sections
            return False
        rig.boot()
        await rig.run(2)
        jobs.finish(rig.panel.scrub.round())
        assert not rig.panel.settings.damage and registers.read(rig.panel, 100, 100)
        assert b"".join(Export(rig.panel, KINDS).chunks())
        for kind in KINDS:
            assert b"".join(exports.Sheet(t, rig.panel, kind).chunks())
        for tank in rig.panel.tanks():
            try:
                jobs.finish(rig.panel.journal.trend(tank.number, "gross_kg", 24))
            except Refusal as refusal:
                assert t.refusal(refusal)
        return True

    for seed in range(MUTANTS):
        shutil.rmtree(tmp_path / "unit", ignore_errors=True)
        (tmp_path / "m.tpb").write_bytes(mutate_backup(sample / "panel.tpb", random.Random(seed)))
        print("seed", seed)
        restored += asyncio.run(story(tmp_path / "m.tpb"))
    assert 0 < restored < MUTANTS and not [key for key in t.missing if key.startswith("refusal")]


def test_mutated_gauge_profiles(tmp_path):
    fields, names, t, read = schema.fields_of("profile"), Names(), Words("en"), 0
    for seed in range(5 * MUTANTS):
        rng = random.Random(seed)
        rows = rng.choice(list(profiles.BUILT_IN.values()))()["gauge_points"]
        columns = sorted({name for row in rows for name in row})
        grid = [columns, *([row.get(name, "") for name in columns] for row in rows)]
        if seed % 2:
            rng.choice(grid)[rng.randrange(len(columns))] = json.dumps(rng.choice(ODD)).strip('"')
        data = "\n".join(map(";".join, grid)).encode()
        (tmp_path / "p.csv").write_bytes(data if seed % 2 else mutate_bytes(data, rng))
        try:
            job = records.read(spreadsheets.opener(tmp_path / "p.csv"), fields[2].fields, names)
            profile = parse(fields, {"gauge_points": jobs.finish(job)})
            consistency.check_profile(profile)
            read += all(profiles.point(profile, source) for source in profiles.sources(profile))
        except Refusal as refusal:
            assert t.refusal(refusal)
    assert 0 < read < 5 * MUTANTS and not t.missing


def _cap():
    resource.setrlimit(resource.RLIMIT_DATA, (400 << 20, 400 << 20))
    resource.setrlimit(resource.RLIMIT_CPU, (20, 20))


def capped(folder, *words):
    """The command, with 400 MB of memory and 20 s of processor time."""
    done = subprocess.run(
        [runtimes.BIN / "tankpanel", *words],
        capture_output=True,
        text=True,
        cwd=folder,
        preexec_fn=_cap,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
    )
    assert done.returncode in (0, 1, 2) and "Traceback" not in done.stderr, done.stderr
    return done.stdout + done.stderr


def test_nested_and_huge_exports_and_backups(tmp_path):
    nested = lines.pack_json(NESTED.decode())
    for name, command in (
        ("journal.tpx", ["recompute"]),
        ("panel.tpb", ["restore", "--data", "d"]),
    ):
        header = (SAMPLES[-1] / name).read_bytes().splitlines(keepends=True)[0]
        for start, size in ((nested, 0), (header + nested, 0), (b"", 2 << 30), (header, 2 << 30)):
            with (tmp_path / name).open("wb") as file:
                file.write(start)
                file.truncate(size or len(start))
            assert capped(tmp_path, *command, name).count("\n") < 20
    (tmp_path / "x.tpx").write_bytes((SAMPLES[-1] / "journal.tpx").read_bytes() * 200)
    assert "more than 1 000 faults" in capped(tmp_path, "recompute", "x.tpx")


def test_an_export_is_read_without_holding_its_records(tmp_path):
    script = """
from tankpanel.firmware.exports.export_reader import ExportReader
from tankpanel.firmware.storage import lines
def made(count, head=""):
    yield lines.pack({"export": 1, "version": "", "checksum": "", "time": 0, "panel": {}})
    yield lines.pack({"log": "audit"})
    for n in range(1, count + 1):
        yield (line := lines.pack({"n": n, "prev": head, "time": 0, "note": "x" * 1000}))
        head = lines.checksum_of(line)
    yield lines.pack({"end": True})
reader = ExportReader(made(5000))
print(sum(1 for _ in reader.records()), reader.faults)
"""
    assert runtimes.unix(runtimes.UNIX, "-c", script, heap="1M") == "5000 []\n"


def test_workbooks_that_span_or_unpack_to_too_much(tmp_path):
    for stray in ("IV65536", "XFD1048576", "Z60000"):
        book = openpyxl.Workbook()
        for row in (("mm", "m3"), (0, 0), (1000, 10)):
            book.active.append(row)
        book.active[stray] = 1
        book.save(tmp_path / "t.xlsx")
        assert "stray cell" in capped(tmp_path, "table", "t.xlsx")
    with (
        zipfile.ZipFile(tmp_path / "t.xlsx") as old,
        zipfile.ZipFile(tmp_path / "b.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new,
    ):
        for name in old.namelist():
            with new.open(name, "w") as file:
                head, found, rest = old.read(name).partition(b"<v>1000")
                file.writelines([head, found, *[b"0" * (1 << 20)] * 300 * bool(found), rest])
    assert "too large" in capped(tmp_path, "table", "b.xlsx")


@pytest.mark.parametrize(
    ("filler", "words"),
    [
        (b"\n" * (3 << 20), '"rows": 2'),
        (b";;\r\n" * 1_000_000, '"rows": 2'),
        (b"some words; and more\n" * 90_000, "not rows of a table"),
        (b"x\n" * 1_000_000, "more than 100 000 lines"),
        (b"\n" * (5 << 20), "larger than 4 MB"),
    ],
    ids=range(5),
)
def test_a_table_with_a_long_tail(filler, words, tmp_path):
    (tmp_path / "t.csv").write_bytes(b"mm;m3\n0;0\n1000;10\n" + filler)
    assert words in capped(tmp_path, "table", "t.csv", "--json")


def test_lines_after_a_run_of_empty_ones_keep_their_numbers(cli, tmp_path):
    (tmp_path / "t.csv").write_bytes(b"mm;m3\n0;0\n10;1\n" + b"\r\n" * 9996 + b"20;x\n30;3\n")
    assert "Line 10000:" in cli("table t.csv", 2)


@pytest.mark.parametrize("binary", [sys.executable, *runtimes.EVERY_UNIX])
def test_a_bad_board_json_is_refused_in_words(binary, tmp_path):
    script = "from tankpanel.board_configs.linux.main import main; main('./data')"
    path = f"{runtimes.PATH}:{runtimes.ROOT / 'host_tests/stand_ins'}"
    for text, words in (
        (NESTED, "over 16 KB"),
        (b"[" * 8000 + b"]" * 8000, "nested"),
        (b'{"relays": "/gpio"}', "relays must be a list"),
        (b'{"touch_span": [0, 1]}', "above zero"),
        (b'{"touch": null}', "touch must be text"),
        (b"[]", "one JSON object"),
        (b'{"media": ', "JSON"),
    ):
        (tmp_path / "board.json").write_bytes(text)
        environment = os.environ | {"MICROPYPATH": path}
        done = subprocess.run(
            [binary, "-c", script], capture_output=True, text=True, cwd=tmp_path, env=environment
        )
        assert done.returncode == 2 and done.stderr.count("\n") == 1 and words in done.stderr
