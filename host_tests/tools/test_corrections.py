"""A day with corrections, as the commands, the papers and the fleet see it."""

import asyncio
import json
import shutil
from contextlib import closing

import pytest

from host_tests.device import check_operations
from host_tests.device.check_corrections import HEAVIER, begin, correct, unseen
from host_tests.device.check_depot import transfer
from host_tests.device.check_operations import REASON
from host_tests.device.rig import PLAIN_SAMPLE, Rig
from host_tests.support import peers
from host_tests.support.runtimes import ROOT
from host_tests.tools.test_exports import page_of, rewritten
from tankpanel.firmware import jobs
from tankpanel.firmware.links.mqtt.outbox import Outbox
from tankpanel.firmware.movements.product_change import change_product
from tankpanel.firmware.storage import lines
from tankpanel.tools.cli import control
from tankpanel.tools.cli.control_actions import Desk
from tankpanel.tools.fleet.intake import Intake
from tankpanel.tools.fleet.proof import Prover
from tankpanel.tools.fleet.store import Store
from tankpanel.tools.service import control as socket_control

STORED = ROOT / "host_tests/formats/1.7.0"


async def a_day(rig):
    """Tickets: 1 is a receipt, 2 tank to tank, 3 a movement, 4 its late dispatch, 5 a change of
    product. After the shift's end, 6 recomputes 1, 7 corrects 6, and 8 joins 3 and 4."""
    await begin(rig, 3, product="A")
    rows = [{"document_number": "W1", "compartment": n, "document_kg": "41200"} for n in "12"]
    await transfer(rig, 3, 6000, counterparty="Acme", waybills=rows)
    await check_operations.internal(rig, 500, 500)
    await unseen(rig, 4400)
    await transfer(rig, 1, 4200)
    await change_product(rig.panel, 2, "B", PLAIN_SAMPLE, {})
    await rig.run(12, 3600)
    rig.log_in("operator")
    await rig.panel.setup.enter_lab(3, HEAVIER)
    correct(rig, "resample", 1, REASON)
    correct(rig, "amend", 6, {"counterparty": "Acme Ltd", "waybills": rows}, REASON)
    correct(rig, "join", 3, 4, REASON)
    rig.panel.transfers.open(1, {"kind": "internal", "to_tank": "3"})
    for step, person in (("hand_over", "First"), ("take_over", "Second")):
        texts = {"person": person, "note": f"A note of {person}"}
        jobs.finish(getattr(rig.panel.handover, step)("operator", "1111", texts))
    await rig.run(1, 3600)
    rig.panel.history.settle()


@pytest.fixture
def day(cli, tmp_path):
    """It is the stored sample of the format."""
    shutil.copytree(STORED / "day", tmp_path / "data")
    cli("export --data data all.tpx")
    return tmp_path


def test_the_stored_day_is_what_the_panel_makes_of_it_today(tmp_path):
    rig = Rig(str(tmp_path / "now"))
    asyncio.run(a_day(rig))
    shutil.copytree(STORED / "day", tmp_path / "then/data")
    stored = Rig(str(tmp_path / "then"))
    for old, new in zip(stored.records("tickets"), rig.records("tickets"), strict=True):
        assert [old.get(n) for n in ("kind", "replaces")] == [
            new.get(n) for n in ("kind", "replaces")
        ]
    assert stored.panel.transfers.current(3)["other"] == 1 and not stored.panel.storage_problems()


def test_both_versions_print_and_the_books_use_the_latest(day, cli):
    found = cli("recompute all.tpx --json")
    assert found["replaced"] == {"1": 7, "6": 7, "3": 8, "4": 8} and not found["unproved"]
    for number, words in (
        (1, ["Replaced by ticket № 7", " 80000 kg", "Compartment 2"]),
        (7, ["Corrects the documents of № 6. P1 (Operator): Why", " 82400 kg", "Acme Ltd"]),
        (2, ["T1 → T2", "Left the tank 40.000 t", "agrees with what left"]),
        (5, ["Former product A", "Product B"]),
    ):
        cli(f"ticket all.tpx --number {number} --report t.html")
        page = " ".join(page_of(day / "t.html").split())
        assert all(each in page for each in words) and ("Replaced" in page) == (number == 1), page
    depot = cli("balance all.tpx --json")["depot"]
    names = ("received", "dispatched", "moved_in", "adjustment", "unaccounted")
    assert [depot[name + "_kg"] for name in names] == [82_400, 24_000, 40_000, 0, 0]
    cli("shift-report all.tpx --report s.html")
    page = page_of(day / "s.html")
    assert page.count("Replaced by ticket") == 4 and "82.400 0.000 480.000" in " ".join(
        page.split()
    )
    cli("hand-over all.tpx --report h.html")
    page = page_of(day / "h.html")
    assert all(words in page for words in ("First", "A note of Second", "Tank to tank", "482.400"))


def test_a_correction_has_its_own_code(day, cli):
    cli("export --data data --log tickets t.csv")
    rows = [row.split(";") for row in (day / "t.csv").read_text("utf-8-sig").splitlines()]
    (row,) = [row for row in rows if row[0] == "7"]
    code = row[rows[0].index('"Ticket code"')].strip("\"'")
    assert cli(f"authenticate --data data --ticket 7 --gross {row[8]} --net {row[9]} --code {code}")


def forged(day, number, change):
    """The export with one ticket changed, and every checksum after it made right again."""
    stored, previous, kind = [], None, ""
    for line in (day / "all.tpx").read_bytes().splitlines(keepends=True):
        found = lines.unpack(line)
        kind = found.get("log", kind)
        if kind == "tickets" and found.get("n", 0) >= number:
            found |= change(found) if found["n"] == number else {"prev": previous}
            line = lines.pack(found)
            previous = lines.checksum_of(line)
        stored.append(line)
    (day / "forged.tpx").write_bytes(rewritten(stored))


@pytest.mark.parametrize(
    ("number", "change", "words"),
    [
        (6, lambda t: {"counterparty": "Other"}, "counterparty"),
        (6, lambda t: {"sample": t["sample"] | {"density_kgm3": "805"}}, "states"),
        (7, lambda t: {"corrects": [1], "replaces": [1]}, "corrects"),
        (7, lambda t: {"replaces": [2, 6]}, "replaces"),
        (7, lambda t: {"closed": t["closed"] | {"time": 1}}, "closed"),
        (7, lambda t: {"waybills": t["waybills"][:1]}, "document_kg"),
        (8, lambda t: {"new_result": t["new_result"] | {"gross_kg": "1"}}, "gross_kg"),
        (8, lambda t: {"corrects": "x"}, "№ 8"),
        (2, lambda t: {"agreement": t["agreement"] | {"transit_kg": "5"}}, "transit_kg"),
        (2, lambda t: {"arrival": t["arrival"] | {"states": t["states"]}}, "direction"),
    ],
)
def test_a_correction_that_does_not_follow_is_found(day, cli, number, change, words):
    forged(day, number, change)
    assert words in cli("recompute forged.tpx --json", 1)["problems"][0]
    cli(f"ticket forged.tpx --number {number} --report t.html", 1)
    cli("balance forged.tpx", 1)


def collected(store, day):
    history = Rig(str(day)).panel.history
    messages = [m[:2] for m in Outbox(history, {}, []).messages("tickets", 1, 8) if m]
    with store.transaction():
        for topic, payload in reversed(messages):  # a correction may come before its original
            Intake(store).take("tankpanel/p/" + topic, payload)
        Prover(store).prove_some()


def assert_counted_once(store):
    columns = "ticket, version, tank, kind, direction, gross_kg, counterparty, proof"
    assert store.rows(f"SELECT {columns} FROM movements ORDER BY ticket, tank") == [
        (1, 7, 3, "receipt", "receipt", 82_400, "Acme Ltd", "recomputed"),
        (2, 2, 1, "internal", "dispatch", 40_000, None, "recomputed"),
        (2, 2, 2, "internal", "receipt", 40_000, None, "recomputed"),
        (4, 8, 1, "dispatch", "dispatch", 24_000, None, "recomputed"),
        (5, 5, 2, "product_change", "product_change", 0, None, "recomputed"),
    ]


def as_an_older_collector_left_it(store):
    views = ("stock", "silent_panels", "missing_records", "movements")
    for view in views + ("reused_numbers", "histories"):
        store.run("DROP VIEW " + view)
    for table in ("ticket_sides", "replacements", "restores", "successions"):
        store.run("DROP TABLE " + table)
    store.run("DROP INDEX same_record")
    store.run("ALTER TABLE tanks DROP COLUMN body")
    store.run("UPDATE tickets SET proof = 'void' WHERE n > 5")
    store.run("UPDATE format SET version = 1")
    schema = (ROOT / "tools/fleet/schema.sql").read_text("utf-8").replace("NOW_S", "0")
    for statement in schema.split(";\n"):
        if any(f"CREATE VIEW {view} " in statement for view in views):
            store.run(statement)
    assert store.rows("SELECT SUM(gross_kg) FROM movements WHERE kind = 'receipt'") == [(80_000,)]


def fleet_story(place, day):
    with closing(Store(place)) as store:
        collected(store, day)
        assert_counted_once(store)
        as_an_older_collector_left_it(store)
    with closing(Store(place)) as store:
        Prover(store).prove_some()
        assert_counted_once(store)


def test_the_fleet_counts_each_movement_once(day):
    fleet_story(str(day / "fleet.sqlite"), day)
    shutil.copy(STORED / "fleet.sqlite", day / "stored.sqlite")
    with closing(Store(str(day / "stored.sqlite"))) as store:
        assert_counted_once(store)


@pytest.mark.slow
def test_and_so_it_does_in_postgres(day):
    with peers.postgres(day / "pg") as url:
        fleet_story(url, day)


def test_a_panel_with_no_display_does_the_same_by_commands(cli, tmp_path, monkeypatch):
    rig = Rig(str(tmp_path))
    asyncio.run(begin(rig, 2, product="A"))
    desk = Desk(rig.panel)

    def ask(folder, request):
        return json.loads(json.dumps(asyncio.run(desk.answer(json.loads(json.dumps(request))))))

    def run(words, status=0):
        pin = "" if words == "tickets" or "--pin" in words else " --pin 1111"
        return cli(f"control {words}{pin} --data data --json", status)

    monkeypatch.setattr(socket_control, "ask", ask)
    monkeypatch.setattr(control.sys.stdin, "isatty", lambda: False)
    why = "--person P1 --reason Why"
    run("open --tank T1 --kind internal --to-tank T2")
    asyncio.run(check_operations.pump_across(rig, 100, 100))
    assert "--yes" in run("close --tank T2", 2)
    assert run("close --tank T2 --yes")["transit_kg"] == 0
    (tmp_path / "w.csv").write_text(
        "document_number;direction;document_kg\nA;receipt;900\nB;dispatch;100\n"
    )
    run("open --tank T1 --kind receipt")
    run("both-ways --tank T1")
    run("papers --tank T1 --waybills w.csv")
    asyncio.run(rig.pump(rig.devices[1], 4910))
    assert run("close --tank T1 --yes")["document_difference_kg"] == 0
    run("open --tank T1 --kind dispatch")
    assert "either" in run(f"cancel {why}", 2)
    assert run(f"cancel --tank T1 {why}")["void"] == "transfer_cancelled"
    asyncio.run(unseen(rig, 4800))
    assert run(f"claim --ticket 4 --kind dispatch --document 8800 {why}")["replaces"] == [4]
    assert run(f"correct --ticket 5 --vehicle V1 {why}")["document_kg"] == 8800
    assert (
        "installer" in run(f"resample --ticket 6 --density 804 --density-temp 20 {why}", 2).lower()
    )
    run("sample --tank T1 --density 804 --density-temp 20")
    assert run(f"resample --ticket 6 {why}")["gross_kg"] == 8844
    assert "joined" in run(f"join --ticket 7 --other-ticket 2 {why}", 2)
    assert (
        run("change-product --tank T2 --product B --density 750 --density-temp 20")["after_kg"]
        == 382_500
    )
    assert [each["replaced_by"] for each in run("tickets")["tickets"][:5]] == [None, None, 7, 7, 7]
    run("hand-over --person A")
    assert run("take-over --person B --note Seen")["number"] == 1
