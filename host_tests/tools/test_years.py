"""Archives, a replaced panel and a shared folder, as the commands and the fleet see them."""

import asyncio
import json
import shutil
from contextlib import closing

import pytest

from host_tests.device import check_years
from host_tests.device.check_corrections import correct
from host_tests.device.check_depot import transfer
from host_tests.device.check_operations import REASON
from host_tests.device.check_protection import save_backup
from host_tests.device.check_replacing import spare_for
from host_tests.device.rig import Rig
from host_tests.support import peers, runtimes
from host_tests.tools.test_exports import page_of
from tankpanel.firmware import jobs
from tankpanel.firmware.access import people
from tankpanel.firmware.backups import backup
from tankpanel.firmware.links.mqtt.publisher import Publisher
from tankpanel.firmware.records import KINDS
from tankpanel.hal.clock import Clock
from tankpanel.tools import folder_lock
from tankpanel.tools.cli import control
from tankpanel.tools.cli.control_actions import Desk
from tankpanel.tools.fleet.intake import Intake
from tankpanel.tools.fleet.store import Store
from tankpanel.tools.service import control as socket_control
from tankpanel.tools.sim.board import VirtualClock

STORED = runtimes.ROOT / "host_tests/formats/1.7.0/years"


async def two_archives(rig):
    await check_years.old_records(rig)
    check_years.archive(rig)
    for _ in range(60):
        rig.panel.history.record("installer", "changed", [])
    for _ in range(3):
        await check_years.to_morning(rig, False, 1)
    await rig.run(2, 4 * 86400)
    rig.log_in("installer")
    check_years.archive(rig)


@pytest.fixture
def years(cli, tmp_path):
    """It is the stored sample of an archive, and of the accounts of days."""
    shutil.copytree(STORED, tmp_path, dirs_exist_ok=True)
    cli("export --data data last.tpx")
    return [f"stick/{path.name}" for path in sorted((tmp_path / "stick").iterdir())]


def test_stored_accounts_still_balance_their_days(years, tmp_path):
    rig = Rig(str(tmp_path))
    rig.clock.set(rig.panel.log("snapshots").newest["time"])
    line = check_years.balance(rig, rig.clock.now() - 40 * 86400)["depot"]
    assert check_years.masses(line, "opening", "received", "closing") == [400_000, 24_000, 424_000]


def test_the_chain_is_proved_through_the_archives(years, cli, tmp_path):
    first, second = years
    found = cli(f"chain {second} last.tpx {first} --json")
    panel = Rig(str(tmp_path)).panel
    for kind in [kind for kind in KINDS if panel.log(kind).count]:
        assert found["held"][kind] == [[1, panel.log(kind).count]]
    assert not any(found["repeated"].values()) and not any(found["lost"].values())
    assert cli(f"recompute {first} --json")["failed"] == 0
    assert cli(f"authenticate --data data {second} --json")["genuine"]
    assert "Audit trail № 51–100" in cli(f"chain {first} last.tpx", 1)
    assert cli(f"chain {first} {first} {second} last.tpx --json")["repeated"]["audit"] == [[1, 50]]
    depot = cli(f"balance {first} {second} last.tpx --json")["depot"]
    assert (depot["received_kg"], depot["unaccounted_kg"]) == (24_000, 0)

    other = Rig(str(tmp_path / "other"))
    other.clock.advance(1000)
    asyncio.run(two_archives(other))
    problems = cli(f"chain other/stick/{other.stick.names()[0]} {second} --json", 1)["problems"]
    assert sum("does not follow" in text for text in problems) == 2
    assert sum("names no archive" in text for text in problems) == 1


def test_a_report_on_less_than_was_asked_for_says_so(years, cli, tmp_path):
    rig = Rig(str(tmp_path / "other"))
    rig.clock.advance(3 * 3_600_000)
    asyncio.run(rig.plain())
    asyncio.run(rig.run(34, 3600))  # the shifts end with the records № 10, 22 and 34
    rig.panel.log("snapshots").retire()
    cli("export --data other/data other.tpx")
    assert "less than the period" in cli("shift-report other.tpx --report shift.html", 1)
    assert "span_shortened" not in cli("balance last.tpx --json")["depot"]["remarks"]
    for span in ("--from 2026-12-01", "--to 2027-03-01"):
        assert "span_shortened" in cli(f"balance last.tpx {span} --json")["depot"]["remarks"]


def _rig_of_the_past(folder):
    """Its records end about now, by the clock that the commands go by."""
    rig = Rig(str(folder))
    rig.clock = VirtualClock(Clock().now() - 18 * 86400)
    rig.boot()
    asyncio.run(check_years.old_records(rig))
    return rig


def test_a_stopped_panel_is_archived_by_command(cli, tmp_path):
    _rig_of_the_past(tmp_path)
    assert cli("storage --data data --json")["unexported_tickets"] == 3
    assert "--pin" in cli("archive --data data . --keep-days 7", 2)
    assert "31 days" in cli("archive --data data . --pin 2222", 2)
    with folder_lock.for_writing(tmp_path / "data"):
        assert "in use" in cli("archive --data data . --keep-days 7 --pin 2222", 2)
    found = cli("archive --data data . --keep-days 7 --pin 2222 --json")
    assert found["moved"]["audit"] == [1, 50] and (tmp_path / found["file"]).is_file()
    cli("export --data data --log tickets t.tpx")
    assert cli("storage --data data --json")["unexported_tickets"] == 0


def _backup_with_an_open_transfer(tmp_path):
    async def story():
        rig = Rig(str(tmp_path / "old"))
        await rig.plain()
        await transfer(rig, 1, 5100)
        rig.panel.transfers.open(1, {"kind": "receipt"})
        rig.log_in("installer")
        jobs.finish(people.add(rig.panel.access, "Anna", "operator", "5555"))
        save_backup(rig)
        return rig

    return asyncio.run(story())


def test_a_panel_with_no_display_is_replaced_by_commands(cli, tmp_path, monkeypatch):
    old = _backup_with_an_open_transfer(tmp_path)
    restore = "restore --data data old/stick/panel.tpb"
    assert "outside the range 1" in cli(restore + " --last-ticket 0", 2)
    said = cli(restore)
    assert all(words in said for words in ("--last-ticket", "control decide", "Anna", "after № 1"))
    assert "14999 tickets as lost" in cli(restore + " --last-ticket 15000")
    cli(restore + " --last-ticket 3")
    assert cli("storage --data data --json", 1)["logs"]["tickets"] == [1, 3]

    rig = Rig(str(tmp_path))
    rig.clock, rig.devices = VirtualClock(Clock().now()), old.devices
    rig.boot()
    asyncio.run(rig.run(1))
    desk = Desk(rig.panel)
    monkeypatch.setattr(socket_control, "ask", lambda _, ask: asyncio.run(desk.answer(ask)))
    monkeypatch.setattr(control.sys.stdin, "isatty", lambda: False)
    cli("control pins --data data --operator 1111 --installer 2222 --metrologist 3333")
    cli("control pins --data data --person Anna 7777 --pin 3333")
    as_anna = "--data data --tank T1 --user Anna --pin 7777"
    assert "came with a backup" in cli(f"control close {as_anna} --yes", 2)
    cli(f"control decide {as_anna} --still-open no")
    assert not rig.panel.transfers.current(1)
    assert "too little" in cli("control archive --data data --pin 2222", 2)


@pytest.mark.slow
def test_the_simulator_stores_nothing_in_a_sites_folder(cli, tmp_path):
    def contents():
        return {path: path.read_bytes() for path in tmp_path.glob("data/**/*") if path.is_file()}

    _backup_with_an_open_transfer(tmp_path)
    cli("sim --headless --seconds 0 --empty --data data")
    cli("restore --data data old/stick/panel.tpb")
    before = contents()
    assert "nothing of this run is stored" in cli("sim --headless --seconds 1 --data data")
    assert contents() == before
    (tmp_path / "data/simulated").touch()
    cli("sim --headless --seconds 1 --data data")
    assert contents().keys() > before.keys() and not (tmp_path / "data/demo").exists()


@pytest.mark.slow
def test_a_micropython_panel_keeps_other_writers_out(tmp_path):
    script = f"""
from tankpanel.hal.linux import service
try:
    held = service.lock_folder({str(tmp_path / "data")!r})
    service.lock_folder({str(tmp_path / "data")!r})
except ValueError as error:
    print("held" in globals(), error)
"""
    assert runtimes.unix(runtimes.BEST, "-c", script).startswith("True ")
    with folder_lock.for_writing(tmp_path / "data"):
        assert runtimes.unix(runtimes.BEST, "-c", script).startswith("False ")


def test_a_paper_names_its_records_zone_and_an_old_record_keeps_its_own(cli, tmp_path):
    shutil.copytree(runtimes.ROOT / "host_tests/formats/1.6.0/data", tmp_path / "data")
    pages = []
    for zone in ("3", "-3.5"):
        rig = Rig(str(tmp_path))
        rig.log_in("installer")
        asyncio.run(rig.panel.editor.amend("panel", utc_offset_h=zone))
        cli("export --data data all.tpx")
        cli("ticket all.tpx --number 1 --report t.html")
        pages.append(page_of(tmp_path / "t.html").partition("SHA-256")[0])
    assert pages[0] == pages[1] and "UTC+3" in pages[0]


class _Broker:
    """Takes a publisher's messages straight to the collector."""

    is_accepted, unacknowledged = True, ()

    def __init__(self, store):
        self._intake = Intake(store)

    def poll(self):
        return ()

    def has_room(self, count):
        return True

    def publish(self, topic, payload, is_retained=False):
        self._intake.take(topic, payload)
        return 1


def _publish(rig, store):
    publisher = Publisher(rig.panel, {"mqtt": "json", "mqtt_server": "s", "mqtt_period_s": 5})
    publisher._resume(rig.panel.key.panel_id)
    publisher._session = _Broker(store)
    with store.transaction():
        while publisher.step():
            pass
    return rig.panel.key.panel_id


async def _swap_in_a_fleet(folder, store):
    """Ticket 2 is corrected on the old unit after the backup, and ticket 1 on the new one."""
    rig = Rig(str(folder))
    await rig.plain()
    await transfer(rig, 1, 5100)
    await transfer(rig, 1, 5300)
    opener = save_backup(rig)
    correct(rig, "amend", 2, {"vehicle": "Old"}, REASON)
    await transfer(rig, 1, 5600)
    old = _publish(rig, store)
    store.run("UPDATE panels SET status = 'offline'")
    spare = await spare_for(rig, opener)
    backup.skip_tickets(spare.panel, "5")
    await spare.run(2)
    correct(spare, "amend", 1, {"vehicle": "New"}, REASON)
    await transfer(spare, 1, 6000)
    new = _publish(spare, store)
    columns = "ticket, panel, gross_kg, vehicle"
    assert store.rows(f"SELECT {columns} FROM movements ORDER BY 1") == [
        (1, new, 8000, "New"),
        (2, old, 16_000, "Old"),
        (4, old, 24_000, None),
        (7, new, 32_000, None),
    ]
    assert store.rows("SELECT tanks, gross_kg FROM stock") == [(1, 480_000)]
    assert store.rows("SELECT * FROM missing_records") == [(new, "tickets", 5, 5, "panel")]
    for view in ("silent_panels", "chain_faults", "reused_numbers"):
        assert not store.rows("SELECT * FROM " + view)

    careless = await spare_for(spare, save_backup(spare), "third")
    await transfer(spare, 1, 6100)
    _publish(spare, store)
    await careless.run(2)
    await transfer(careless, 1, 6300)
    _publish(careless, store)
    assert store.rows("SELECT * FROM reused_numbers") == [(old, 8)]
    assert store.rows("SELECT COUNT(*) FROM movements") == [(6,)]


def test_a_replaced_panel_has_one_history_in_the_fleet(tmp_path):
    with closing(Store(str(tmp_path / "fleet.sqlite"))) as store:
        asyncio.run(_swap_in_a_fleet(tmp_path, store))


@pytest.mark.slow
def test_and_so_it_has_in_postgres(tmp_path):
    with peers.postgres(tmp_path / "pg") as url, closing(Store(url)) as store:
        asyncio.run(_swap_in_a_fleet(tmp_path, store))


@pytest.mark.slow
@pytest.mark.no_cover
def test_a_month_of_the_decade(cli, tmp_path):
    said = runtimes.unix(runtimes.UNIX, "-m", "host_tests.device.decade", tmp_path, 1, 31)
    ending = json.loads(said.splitlines()[-1])
    found = cli(["chain", *map(str, tmp_path.glob("stick/*.tpx")), "--json"])
    assert found["lost"]["tickets"] == ending["lost_tickets"] and len(found["lost"]["tickets"]) == 2
    assert not any(found["repeated"].values())
