"""The collector, into SQLite and into PostgreSQL."""

import asyncio
import json
import shutil
from contextlib import closing

import pytest

from host_tests.device.rig import Rig
from host_tests.studies import fleet_study
from host_tests.support import peers, runtimes
from tankpanel.firmware.links import figures
from tankpanel.firmware.links.mqtt.outbox import Outbox
from tankpanel.firmware.storage import lines
from tankpanel.tools.fleet.intake import Intake
from tankpanel.tools.fleet.proof import Prover
from tankpanel.tools.fleet.store import Store, StoreError

pytestmark = pytest.mark.slow


async def published(folder):
    """What a panel of two tanks and four tickets sends: each topic's end, and its payload."""
    rig = Rig(str(folder))
    tank = await rig.plain(product="Diesel")
    await rig.plain(2, product="Diesel")
    for level_mm in (5100, 5200, 5300, 5400):
        rig.panel.transfers.open(1, {"kind": "receipt"})
        await rig.pump(tank, level_mm)
        rig.panel.transfers.close(1)
    rig.devices[2].fault = "silent"
    await rig.run(1)
    found = [m[:2] for m in Outbox(rig.panel.history, {}, []).messages("tickets", 1, 4) if m]
    for tank in rig.panel.tanks():
        about = figures.tank_object(rig.panel, tank) | {"time": None}
        found.append((f"tank/{tank.number}", figures.to_json(about)))
    return found


def about(tickets):
    said = {"site": "North", "version": "1", "time": 1_797_000_000}  # a slow clock
    return "panel", json.dumps(said | {"logs": {"tickets": tickets}}).encode()


def forged(payload, old, new):
    """With its checksum made right again."""
    body = payload[payload.index(b'"record":') + 9 : -1].replace(old, new)
    checksum = lines.checksum_of(lines.pack_json(body.decode())).encode()
    return b'{"checksum":"%s","log":"tickets","record":%s}' % (checksum, body)


def story(store, messages):
    intake, prover = Intake(store), Prover(store)
    tickets = [message for message in messages if message[0] == "record/tickets"]

    def take(panel, *more):
        with store.transaction():
            for topic, payload in more:
                intake.take(f"tankpanel/{panel}/{topic}", payload, is_retained=panel == "b")
            while prover.prove_some():
                pass

    def proofs(panel):
        return [
            p
            for (p,) in store.rows(
                "SELECT proof FROM movements WHERE panel = ? ORDER BY ticket", panel
            )
        ]

    take("a", tickets[3], tickets[1], tickets[1], about(6))
    assert proofs("a") == ["waiting"] * 2
    take("a", ("lost", b'{"log":"tickets","first":1,"last":1}'))
    assert store.rows("SELECT first_n, last_n, lost_in FROM missing_records ORDER BY 1") == [
        (1, 1, "panel"),
        (3, 3, "transit"),
        (5, 6, "transit"),
    ]
    take("a", *messages, *messages, about(4))
    assert proofs("a") == ["recomputed"] * 4 and intake.counts["records"] == 4
    assert store.rows("SELECT SUM(gross_kg) FROM movements") == [(32_000,)]
    assert store.rows("SELECT site, product, tanks, without_figure, gross_kg FROM stock") == [
        ("North", "Diesel", 2, 1, 432_000)
    ]
    for view in ("missing_records", "chain_faults", "silent_panels", "rejected"):
        assert not store.rows("SELECT * FROM " + view)

    false = (tickets[1][0], forged(tickets[1][1], b'"gross_kg":"8000"', b'"gross_kg":"9000"'))
    take("b", *[false if message == tickets[1] else message for message in messages], about(4))
    assert proofs("b") == ["recomputed", "differs", "recomputed", "recomputed"]
    take("a", false)
    assert store.rows("SELECT panel, n, fault FROM chain_faults ORDER BY 1") == [
        ("a", 2, "two_records"),
        ("b", 3, "broken_link"),
    ]
    assert store.rows("SELECT panel FROM silent_panels") == [("b",)]
    assert store.rows("SELECT tanks, without_figure, gross_kg FROM stock") == [(4, 3, 432_000)]

    junk = [
        ("record/tickets", tickets[0][1].replace(b"8000", b"8001")),
        ("record/tickets", forged(tickets[0][1], b'"T1"', b'"\\u0000"')),
        ("record/tickets", forged(tickets[0][1], b'"n":1', b'"n":1e30')),
        ("tank/1", messages[-2][1].replace(b"432000", b"NaN")),
        ("tank/99999999999", messages[-2][1]),
        ("tank/1", b"[" * 100_000),
        ("panel", b"\xff"),
        ("blob/x", b"{}"),
    ]
    take("c", *junk, ("tank/2", b""))
    assert len(store.rows("SELECT * FROM rejected")) == len(junk) and not proofs("c")
    take("d", ("blob/" + messages[0][0][5:], b'{"settings": 7}'), tickets[0])
    assert proofs("d") == ["waiting"]


def test_sqlite(cli, tmp_path):
    with closing(Store(str(tmp_path / "tankpanel-fleet.sqlite"))) as store:
        story(store, asyncio.run(published(tmp_path)))
    found = cli("collect --status --json", 1)
    assert found["stock"][0]["gross_kg"] == 432_000 and len(found["chain_faults"]) == 2
    assert "broken_link" in cli("collect --status", 1)
    assert "no database" in cli("collect --status --database other.sqlite", 2)
    assert "postgresql://" in cli("collect --database mysql://x", 2)
    assert "the broker" in cli(f"collect --broker 127.0.0.1:{peers.free_port()} --seconds 0.1", 1)


def test_postgres_and_a_small_fleet_with_its_broker_and_collector_killed(tmp_path):
    with peers.postgres(tmp_path / "pg") as url:
        with closing(Store(url)) as store:
            story(store, asyncio.run(published(tmp_path)))
            store.run("DROP SCHEMA public CASCADE")
            store.run("CREATE SCHEMA public")
            store.run("CREATE DATABASE bare ENCODING 'SQL_ASCII' LOCALE 'C' TEMPLATE template0")
        for _ in range(2):  # such a database gives bytes, unless it is asked for text
            with closing(Store(url.replace("/postgres?", "/bare?"))) as store:
                assert store.rows("SELECT current_database(), CAST(? AS TEXT)", "РВС") == [
                    ("bare", "РВС")
                ]
        if not peers.MOSQUITTO:
            pytest.skip("mosquitto is not installed")
        found = fleet_study.run(tmp_path, url, panels=12, tanks=2)
    assert found["stored"] == found["made"] > 300 and not found["wrong"]


def test_a_stored_database_opens_and_a_newer_one_is_refused(cli, tmp_path):
    shutil.copy(runtimes.ROOT / "host_tests/formats/1.3.0/fleet.sqlite", tmp_path)
    with closing(Store(str(tmp_path / "fleet.sqlite"))) as store:
        store.run("UPDATE tickets SET proof = 'due'")
        Prover(store).prove_some()
        assert store.rows("SELECT gross_kg, proof FROM movements") == [(320_000, "recomputed")]
        store.run("UPDATE format SET version = 4")
    with pytest.raises(StoreError, match="newer"):
        Store(str(tmp_path / "fleet.sqlite"))
