"""`tankpanel balance` and `tankpanel overfill`, and the demo's history."""

import asyncio
import random
from types import SimpleNamespace

import numpy as np
import pytest

from host_tests.device.check_depot import transfer
from host_tests.device.rig import Rig
from host_tests.support.runtimes import ROOT
from host_tests.tools.test_exports import page_of
from tankpanel.calc.fixed import ONE, fx
from tankpanel.firmware import jobs
from tankpanel.firmware.balance import journal, reckoning
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.overfill import plan
from tankpanel.firmware.verification import inline_table

NAMES = ("opening_kg", "received_kg", "dispatched_kg", "closing_kg", "unaccounted_kg")


@pytest.fixture
def day(tmp_path):
    """From 08:00 at UTC+3: a receipt, a dispatch, and 10 mm lost from the second tank."""

    async def story():
        rig = Rig(str(tmp_path))
        for number in (1, 2):
            await rig.plain(number, movement_mm="50", product="Oil")
        await rig.run(1, 3600)
        await transfer(rig, 1, 8000)
        await rig.run(2, 3600)
        early = b"".join(evidence.export(rig.panel, ["tickets"]))
        await transfer(rig, 1, 7000)
        rig.devices[2].level_mm -= 10
        await rig.run(26, 3600)
        (tmp_path / "early.tpx").write_bytes(early)
        for kind in ("tickets", "snapshots"):
            (tmp_path / f"{kind}.tpx").write_bytes(b"".join(evidence.export(rig.panel, [kind])))

    asyncio.run(story())


def figures(found):
    return [[line[name] for name in NAMES] for line in found["tanks"]]


def test_the_balance_of_exports(cli, day, tmp_path):
    found = cli("balance snapshots.tpx tickets.tpx --report b.html --output b.csv --json")
    assert figures(found) == [[400000, 240000, 80000, 560000, 0], [400000, 0, 0, 399200, -800]]
    assert [(n["number"], n["finding"]) for n in found["tanks"]] == [(1, "balanced"), (2, "loss")]
    bounds = [line["bound_kg"] for line in found["tanks"]]
    assert found["products"][0]["bound_kg"] == pytest.approx(np.hypot(*bounds), abs=0.5)
    assert "399.200 −0.800 0.234" in " ".join(page_of(tmp_path / "b.html").split())
    assert '"T2";"Oil";400000;0;0;399200;-800;234' in (tmp_path / "b.csv").read_text("utf-8")
    assert "A loss beyond the bound" in cli("balance tickets.tpx snapshots.tpx tickets.tpx")


@pytest.mark.parametrize(
    "times",
    [
        ["--from", "2026-12-20T11:00", "--to", "2026-12-21"],
        ["--from", "20.12.2026 11:00"],
        ["--from", "2026-12-20 08:00Z"],
        ["--from", "1797753600"],
    ],
)
def test_a_span(cli, day, times):
    found = cli(["balance", "snapshots.tpx", "tickets.tpx", *times, "--json"])
    assert figures(found)[0] == [640000, 0, 80000, 560000, 0]


@pytest.mark.parametrize("steps", [[3600], [3600] * 9 + [0, 60, 1800, 500_000]])
def test_the_nearest_stock_is_found_in_few_reads(steps):
    rng, held, time, reads = random.Random(1), {}, 1_800_000_000, []
    for n in range(5, 700):
        time += rng.choice(steps)
        if len(steps) == 1 or rng.random() < 0.9:  # else it is lost
            held[n] = {"n": n, "time": time, "untimed": len(steps) > 1 and rng.random() < 0.1}
    books = SimpleNamespace(first=5, last=699, snapshot=lambda n: reads.append(n) or held.get(n))
    times = [each["time"] for each in held.values() if not each["untimed"]]
    for _ in range(500):
        wanted, known = rng.randint(times[0] - 9999, time + 9999), held.get(rng.randint(5, 699))
        reads.clear()
        found = jobs.finish(reckoning.nearest(books, wanted, known))
        assert found["time"] == min(times, key=lambda each: abs(each - wanted))
        assert len(reads) <= (2 if len(steps) == 1 else 40)


def test_a_balance_that_would_mislead_is_refused_or_says_so(cli, day, tmp_path):
    assert "tickets" in cli("balance snapshots.tpx", 2)
    assert "--from" in cli("balance snapshots.tpx tickets.tpx --from yesterday", 2)
    assert "no records" in cli("balance snapshots.tpx tickets.tpx --from 2027-01-01", 2)
    other = ROOT / "host_tests/formats/1/journal.tpx"
    assert "one panel" in cli(f"balance snapshots.tpx tickets.tpx {other}", 2)
    found = cli("balance snapshots.tpx early.tpx --json", 1)
    assert found["warnings"] and found["tanks"][0]["finding"] == "unknown"
    file = tmp_path / "tickets.tpx"
    file.write_bytes(file.read_bytes().replace(b'"80000"', b'"80001"'))
    assert cli("balance snapshots.tpx tickets.tpx --json", 1)["tanks"][0]["finding"] == "unknown"


def test_the_first_releases_export_balances(cli):
    found = cli(f"balance {ROOT}/host_tests/first_release/journal.tpx --json")
    assert [line["number"] for line in found["tanks"]] == [1, 2, 3, 4]
    for line in found["tanks"]:
        opening, received, dispatched, closing, unaccounted = (line[name] for name in NAMES)
        assert closing - opening - received + dispatched - line["adjustment_kg"] == unaccounted
    assert found["tanks"][0]["adjustment_kg"] == 500 * (850 - 800)  # a new sample of 500 m³


@pytest.mark.parametrize(
    ("inflow", "response", "level"),
    [("300", "15", 9050), ("300", "1", 9550), ("10", "15", 9725), ("100,5", "10", 9632.5)],
)
def test_the_highest_high_high(cli, tmp_path, inflow, response, level):
    """By the response time, by the five minutes, and by the 75 mm."""
    (tmp_path / "t.csv").write_text("level_mm,volume_m3\n0,0\n10000,1000\n")
    command = f"overfill --table t.csv --inflow {inflow} --response {response} --critical-high"
    assert cli(command + " 9800 --json")["high_high_mm"] == level
    assert "No level" in cli(command + " 74", 2)
    assert "outside the range" in cli(command + " 10001", 2)


def test_the_plan_follows_a_curved_table():
    rng, levels = random.Random(1), np.arange(0, 3001, 100)
    volumes = np.round(25 * (1 - np.cos(levels / 3000 * np.pi)), 4)
    table = inline_table(" ".join(f"{h}:{v}" for h, v in zip(levels, volumes)))
    for _ in range(100):
        critical, inflow, minutes = rng.randint(2000, 3000), rng.randint(1, 60), rng.randint(0, 30)
        most = np.interp(critical, levels, volumes) - inflow * max(minutes, 5) / 60
        expected = min(critical - 75, np.interp(most, volumes, levels))
        found = plan.highest_high_high_mm(table, *(fx(str(n)) for n in (critical, inflow, minutes)))
        assert -0.1001 < found / ONE - expected < 1e-6


def test_the_demo_opens_with_days_that_balance(cli, tmp_path):
    tanks = cli("sim --headless --seconds 1 --data data --json")["tanks"]
    # The third lies on its side, 2 760 mm across and 8 950 long, and is full to 1 874 of 2 500 mm.
    assert (tanks[2]["fill_pct"], tanks[2]["free_m3"]) == pytest.approx((72.29, 12.286), abs=0.01)
    panel = Rig(str(tmp_path)).panel
    assert panel.log("snapshots").count > 70 and not panel.alarms.listed()
    assert {ticket["kind"] for ticket in panel.log("tickets").records()} == {"receipt", "dispatch"}
    until = panel.log("snapshots").newest["time"]
    found = jobs.finish(journal.balance(panel, None, until))["tanks"]
    assert [line["finding"] for line in found] == ["balanced"] * 3
    assert [line["remarks"] for line in found] == [[], [], ["documents_differ"]]  # 2 % short
