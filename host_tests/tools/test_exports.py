"""Exports and what is printed from them: damaged, cut, forged, and after the clock went wrong."""

import asyncio
import csv
import hashlib
import hmac
import io
import re
import shutil

import pytest

from host_tests.device.campaign import transfer
from host_tests.device.power_cuts import restart
from host_tests.device.rig import Rig
from host_tests.support.runtimes import ROOT
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import inline_table

FIRST = ROOT / "host_tests/formats/1"
TICKETS = "data/history-1/tickets/000000001.log"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    """Tickets 1 to 4 are of the first tank, and 5 of the second; then the shift ends."""
    folder = tmp_path_factory.mktemp("made")

    async def story():
        rig = Rig(str(folder))
        await rig.plain(2)
        await rig.panel.setup.set_table("tank/2", inline_table("0:0 10000:1500"))
        await rig.plain(1)
        for number, level_mm in ((1, 5100), (1, 5300), (1, 5600), (1, 6000), (2, 4000)):
            await transfer(rig, number, level_mm)
        await rig.run(13, 3600)
        return rig.panel.tank(2).settings["table"]

    return folder, asyncio.run(story())


@pytest.fixture
def data(made, tmp_path):
    shutil.copytree(made[0] / "data", tmp_path / "data")
    return tmp_path


def flip(path, text):
    stored = path.read_bytes()
    at = stored.index(text)
    path.write_bytes(stored[:at] + bytes([stored[at] ^ 1]) + stored[at + 1 :])


def rewritten(stored):
    """With its last line's checksum made right again, as a forger would."""
    end = lines.unpack(stored[-1]) | {"sha256": hashlib.sha256(b"".join(stored[:-1])).hexdigest()}
    return b"".join([*stored[:-1], lines.pack(end)])


def page_of(path):
    return re.sub("(?s)<style.*</style>|<[^>]+>", " ", path.read_text(encoding="utf-8")).replace(
        "\u00a0", ""
    )


def test_a_damaged_ticket_or_table_holds_up_no_other(data, made, cli):
    flip(data / TICKETS, b'"16000"')
    flip(data / "data/tables" / made[1], b"TABLE")
    told = cli("export --data data all.tpx", 1)
    assert "Tickets № 2" in told and made[1] in told
    for number, mass in ((1, "8000"), (3, "24000"), (4, "32000")):
        cli(f"ticket all.tpx --number {number} --report t.html")
        assert f" {mass} kg" in page_of(data / "t.html")
    assert "Tickets № 2" in cli("ticket all.tpx --number 2 --report bad.html", 1)
    assert "table is damaged" in cli("ticket all.tpx --report bad.html", 1)
    assert "Lost on the panel before the export: Tickets № 2" in cli("recompute all.tpx", 1)
    cli("shift-report all.tpx --report s.html", 1)
    assert "perhaps of this shift: Tickets № 2" in page_of(data / "s.html")
    assert "Tickets № 2" in cli("export --data data --log tickets t.csv", 1)
    rows = list(csv.reader(io.StringIO((data / "t.csv").read_text("utf-8-sig")), delimiter=";"))
    assert [row[0] for row in rows[1:]] == list("12345") and len({len(row) for row in rows}) == 1
    assert "Damaged or gone" in rows[2][rows[0].index("Remark")] and rows[3][8] == "24000"
    assert len(cli("backup --data data b.tpb --json", 1)["missing"]) == 2
    assert "Tickets № 2" in cli("restore --data spare b.tpb")
    assert len(cli("storage --data data --json", 1)["problems"]) == 2


def test_the_last_ticket_is_never_silently_the_one_before(data, cli):
    flip(data / TICKETS, b'"120000"')
    cli("export --data data all.tpx", 1)
    assert "Tickets № 5" in cli("ticket all.tpx --report t.html", 1)


def test_an_export_with_any_line_cut_out_or_doubled_fails(data, cli):
    cli("export --data data --log tickets t.tpx")
    assert (
        cli("recompute t.tpx --json").items()
        >= {"covers": {"tickets": [1, 5]}, "signed": True}.items()
    )
    stored = (data / "t.tpx").read_bytes().splitlines(keepends=True)
    for at in range(1, len(stored)):
        (data / "cut.tpx").write_bytes(b"".join(stored[:at] + stored[at + 1 :]))
        told = cli("recompute cut.tpx", 1)
        if b'"closed_by"' in stored[at]:
            assert f"Missing from the file: Tickets № {lines.unpack(stored[at])['n']}" in told
            cli("ticket cut.tpx --number 3 --report t.html", 1)
        (data / "cut.tpx").write_bytes(b"".join(stored[: at + 1] + stored[at:]))
        cli("recompute cut.tpx", 1)
    (data / "crlf.tpx").write_bytes(
        b"\xef\xbb\xbf" + b"".join(stored).replace(b"\n", b"\r\n") + b"\r\n"
    )
    cli("recompute crlf.tpx")
    cli("authenticate --data data crlf.tpx")


def test_a_flip_in_the_exported_file_costs_one_record(data, cli):
    cli("export --data data all.tpx")
    for text in (b'"log":"tickets"', b'"16000"'):
        flip(data / "all.tpx", text)
    assert "not whole" in cli("ticket all.tpx --number 3 --report t.html")
    cli("ticket all.tpx --number 2 --report t.html", 1)


def test_a_newer_export_is_refused(data, cli):
    cli("export --data data all.tpx")
    stored = (data / "all.tpx").read_bytes().splitlines(keepends=True)
    (data / "new.tpx").write_bytes(
        rewritten([lines.pack(lines.unpack(stored[0]) | {"export": 5}), *stored[1:]])
    )
    for command in ("recompute", "ticket --report t.html", "authenticate --data data"):
        assert "newer release" in cli(command + " new.tpx", 2)


def test_a_forgery_that_recomputes_fails_on_the_panel(data, cli):
    code = cli("export --data data --log tickets t.tpx --json")["code"]
    stored = (data / "t.tpx").read_bytes().splitlines(keepends=True)
    secret = lines.unpack((data / "data/key.a").read_bytes())["data"]["secret"].encode()
    message = b"export " + hashlib.sha256(b"".join(stored[:-1])).hexdigest().encode()
    assert code == hmac.new(secret, message, "sha256").hexdigest()[:32]
    assert cli("authenticate --data data t.tpx --json") == {"genuine": True}
    last = max(n for n, line in enumerate(stored) if b'"closed_by"' in line)
    edited = lines.pack(lines.unpack(stored[last]) | {"kind": "dispatch", "name": "T9"})
    shorter = lines.pack(lines.unpack(stored[0]) | {"covers": {"tickets": [1, 4]}})
    for forged in (
        [*stored[:last], edited, *stored[last + 1 :]],
        [shorter, *stored[1:last], stored[-1]],
    ):
        (data / "f.tpx").write_bytes(rewritten(forged))
        cli("recompute f.tpx")
        assert cli("authenticate --data data f.tpx --json", 1)["reason"] == "export_code_wrong"

    cli("ticket t.tpx --number 1 --report t.html")
    number = int.from_bytes(hmac.digest(secret, b"ticket 1 8000 7960", "sha256")[:8]) % 10**12
    printed = re.search(r"Ticket code: (\d{4} \d{4} \d{4})", page_of(data / "t.html"))[1]
    assert printed.replace(" ", "") == f"{number:012d}"
    cli(f"authenticate --data data --ticket 1 --gross 8000 --net 7960 --code {printed}")
    cli(f"authenticate --data data --ticket 1 --gross 9000 --net 7960 --code {printed}", 1)


def test_an_export_of_the_first_release_opens_unsigned(cli, tmp_path):
    shutil.copytree(FIRST, tmp_path, dirs_exist_ok=True)
    assert "unsigned" in cli("recompute journal.tpx")
    cli("ticket journal.tpx --report t.html")
    assert "Unsigned" in page_of(tmp_path / "t.html")
    assert "unsigned" in cli("authenticate --data data journal.tpx", 1)
    stored = (tmp_path / "journal.tpx").read_bytes().splitlines(keepends=True)
    at = stored.index(lines.pack({"log": "audit"})) + 1
    (tmp_path / "cut.tpx").write_bytes(b"".join(stored[:at] + stored[at + 1 :]))
    assert "Missing from the file: Audit trail № 1" in cli("recompute cut.tpx", 1)
    cli("export --data data new.tpx")
    cli("authenticate --data data new.tpx")
    assert cli("storage --data data --json")["logs"]["tickets"] == [1, 1]


def tickets_in(path):
    return re.findall(r"note-(\w+)", page_of(path))


@pytest.mark.parametrize("set_to", [-30 * 3600, -5 * 3600, "dead"])
def test_a_shift_report_holds_its_own_records_whatever_the_clock_does(set_to, cli, tmp_path):
    async def story():
        rig, shifts = Rig(str(tmp_path)), {}
        tank, waiting = await rig.plain(lab_valid_h="8760"), []
        for hour in range(45):
            await rig.run(1, 3600)
            last = rig.panel.journal.last("snapshots")
            if last["shift"]:
                shifts[last["n"]], waiting = waiting, []
            restart(rig)
            await rig.run(1)
            if hour % 2:
                rig.panel.transfers.open(1, {"kind": "receipt", "note": f"note-{hour}"})
                await rig.pump(tank, tank.level_mm + 50)
                rig.panel.transfers.close(1)
                waiting.append(str(hour))
            if hour == 18 and set_to == "dead":
                rig.clock.set(946_684_800)
            elif hour == 18:
                rig.panel.site_time.set(rig.clock.now() + set_to)
        return shifts

    shifts = asyncio.run(story())
    cli("export --data data all.tpx")
    assert len(shifts) >= 3
    for number, expected in shifts.items():
        cli(f"shift-report all.tpx --number {number} --report s.html")
        assert tickets_in(tmp_path / "s.html") == expected
    cli("ticket all.tpx --report t.html")
    cli("export --data data --log tickets t.csv")
    for name in ("s.html", "t.html", "t.csv"):
        assert ("clock not trusted" in page_of(tmp_path / name)) == (set_to == "dead")


def test_a_shift_report_knows_a_new_tank_and_an_early_export(cli, tmp_path):
    async def story():
        rig = Rig(str(tmp_path))
        await rig.plain()
        await rig.panel.setup.remove_tank(1)
        (await rig.plain(name="New")).level_mm = 5001
        cli("export --data data --log tickets early.tpx")
        restart(rig)
        await rig.run(13, 3600)

    asyncio.run(story())
    cli("export --data data --log snapshots s.tpx")
    assert "before the shift ended" in cli("shift-report s.tpx early.tpx --report s.html", 1)
    page = " ".join(page_of(tmp_path / "s.html").split())
    assert "T1 Crude oil 400.000 0.000 0.000 – – – – – –" in page
    assert "New Crude oil – – – 0.000 0.000 400.080 – – –" in page
