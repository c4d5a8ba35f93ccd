"""Data stored by a release opens, whole, in every later one.

Each folder of formats/ is a panel's folder, backup and export as one release wrote them. None is
ever regenerated: a new format gets a folder of its own. The key in a sample is no real panel's.
"""

import asyncio
import shutil

import pytest

from host_tests.device.check_shift import exported
from host_tests.device.check_updates import install_a_release
from host_tests.device.rig import Rig, near
from host_tests.device.stories import fill
from host_tests.support.runtimes import ROOT
from tankpanel.calc.forms.fields import parse
from tankpanel.firmware import jobs, verification
from tankpanel.firmware.access import PERSON
from tankpanel.firmware.backups import backup
from tankpanel.firmware.configuration.drafts import Draft
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.links.mqtt import FIELDS
from tankpanel.firmware.links.mqtt.publisher import Publisher
from tankpanel.firmware.records import State
from tankpanel.firmware.updates import installing
from tankpanel.firmware.verification import inline_table, results_file
from tankpanel.tools.sim.farm import SimulatedTank

FORMATS = sorted((ROOT / "host_tests/formats").iterdir())


@pytest.mark.parametrize("restored", [False, True], ids=["folder", "backup"])
@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_panel_goes_on_from_stored_data(folder, restored, tmp_path):
    async def story():
        if not restored:
            shutil.copytree(folder / "data", tmp_path / "data")
        rig = Rig(str(tmp_path))
        rig.devices[1] = SimulatedTank(10000, 6000, 803.6, (100, 300, 500, 700, 900))
        rig.devices[1].temp_c = 20
        if restored:
            await backup.restore(rig.panel, lambda: (folder / "panel.tpb").open("rb"))
        else:
            rig.log_in("operator")
            assert Draft(rig.files, "tank/1").rows == {10_000: 10**9}
        await rig.run(1)
        near(rig.result()["gross_kg"], "480000", "0.5")
        names = [
            t.settings["name"] for t in rig.panel.tanks() if rig.panel.transfers.current(t.number)
        ]
        assert rig.panel.storage_problems() == [("restored_transfer", n) for n in names] * restored
        assert jobs.finish(rig.panel.audit.log.verify()) >= 4
        assert rig.records("tickets")[0]["result"]["gross_kg"] == "320000"
        near(rig.panel.transfers.progress(1)["gross_kg"], "240000")

    asyncio.run(story())


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_an_export_still_recomputes(folder):
    with (folder / "journal.tpx").open("rb") as file:
        found = evidence.Evidence(file)
    assert not found.faults and all(found.logs.values())
    assert not any(found.differences(record) for log in found.logs.values() for record in log)


def test_a_sealed_tank_of_the_first_release_keeps_its_checksum_and_takes_new_settings(tmp_path):
    shutil.copytree(FORMATS[0] / "data", tmp_path / "data")
    rig = Rig(str(tmp_path))
    parameters = rig.panel.tank(1).parameters
    rig.board.set_seal(True)
    rig.log_in("installer")
    asyncio.run(rig.panel.editor.amend("tank/1", jump_mm="40"))
    assert rig.panel.tank(1).parameters == parameters
    assert list(rig.panel.audit.log.records())[-1]["changes"] == [["tank/1", "jump_mm", "25", "40"]]


def test_what_a_panel_noted_for_its_next_start_is_taken_up(tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.1.0/data", tmp_path / "data")
    rig = Rig(str(tmp_path))
    assert (2, "level_jump") in [(alarm.tank, alarm.kind) for alarm in rig.panel.alarms.listed()]
    assert rig.panel.tank(2).checks.has_standing_doubt()
    assert rig.panel.activities[3].detector.resting_place().level_mm == 5000


def test_a_stored_ledger_and_key_are_taken_up(cli, tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.2.0", tmp_path, dirs_exist_ok=True)
    cli("authenticate --data data journal.tpx")
    (tmp_path / "data/history-1/tickets/000000001.log").unlink()
    assert cli("storage --data data --json", 1)["problems"] == ["Damaged or gone: Tickets № 1"]


def test_a_stored_network_and_trend_are_taken_up(tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.2.0/data", tmp_path / "data")
    rig = Rig(str(tmp_path))
    for _ in range(2):
        rig.clock.advance(1000)
        rig.board.network.poll(rig.clock.uptime_ms())
    assert (rig.board.network.state, rig.board.network.address) == ("online", "192.0.2.9")
    rig.panel.log("snapshots").records = None  # so that only the series can answer
    rig.clock.set(1_797_577_474)
    rig.panel.history.timeline.confirm()
    masses = jobs.finish(rig.panel.journal.trend_counts(1, "gross_kg", 24))
    assert masses[-3:] == [400_000, 720_000, 720_000]


def test_a_record_of_the_first_release_is_not_asked_for_marks_that_came_later(tmp_path):
    async def story():
        rig = Rig(str(tmp_path))
        tank = await rig.plain()
        await rig.panel.setup.set_table("tank/1", inline_table("0:30 10000:1030"))
        await rig.run(1)
        rig.panel.transfers.open(1, {"kind": "dispatch"})
        tank.water_mm = 20
        await rig.pump(tank, 4000)
        rig.panel.transfers.close(1)
        return exported(rig)

    found = asyncio.run(story())
    (ticket,) = found.logs["tickets"]
    assert ticket["result"]["conditions"] == ["dead_volume", "dead_volume_crossed"]
    ticket["result"]["conditions"] = []
    assert found.differences(ticket) == ["conditions"]
    del ticket["calc"], ticket["result"]["closer_error_kg"]
    assert not found.differences(ticket)


def test_stored_links_and_connections_are_taken_up(tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.3.0/data", tmp_path / "data")
    panel = Rig(str(tmp_path)).panel
    assert panel.scanner.connections["Gateway"].settings["protocol"] == "rtu_tcp"
    publisher = Publisher(panel, parse(FIELDS, panel.links.texts("mqtt")))
    publisher._resume("sample")
    assert panel.links.is_on("mqtt") and publisher.outbox.sure["tickets"] == 1
    assert State(panel.log("snapshots").newest["states"][1]).inputs["vapour_pressure_pa"] == "2000"


def test_a_stored_depot_is_taken_up(cli, tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.4.0", tmp_path, dirs_exist_ok=True)
    panel = Rig(str(tmp_path)).panel
    settings = panel.settings
    jobs.finish(panel.access.log_in(PERSON + "A1", "4821"))
    assert panel.access.role() == "operator"
    assert settings.colour_of(panel.tank(1).settings) == "straw"
    near(settings.air_temp_c(2), "-12")
    assert settings.upkeep(1)["proof_witness"] == "Post 2"
    # From 5 000 mm up to 9 000, and down to 6 000 in a dispatch that is still open.
    line = cli("balance journal.tpx --json")["tanks"][0]
    names = ("received_kg", "dispatched_kg", "unaccounted_kg", "document_difference_kg")
    assert [line[name] for name in names] == [320_000, 240_000, 0, -5000]


def test_stored_safeguards_and_habits_are_taken_up(tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.5.0/data", tmp_path / "data")
    panel = Rig(str(tmp_path)).panel
    assert panel.alarms.shelved == [(2, "proof_due")] and panel.alarms.relays.horn == "M:8"
    assert panel.tank(3).service["reason"] == "Cleaning"
    assert panel.alarms.routing.relays_of(panel.options, 2, "high_switch") == ["M:2"]
    assert sorted(panel.tank(2).gauges.witnesses) == ["pump", "switch"]
    assert panel.tank(2).checks.life.pulses["level"].is_lively()
    assert panel.alarms.known(2)["high"].figures[2] == "4900.0"


def test_a_tank_of_an_earlier_release_is_guarded_untouched(tmp_path):
    async def story():
        shutil.copytree(ROOT / "host_tests/formats/1.4.0/data", tmp_path / "data")
        rig = Rig(str(tmp_path))
        for number in rig.panel.scanner.tanks:
            rig.devices[number] = SimulatedTank(10000, 6000, 803.6, (100, 300, 500, 700, 900))
            rig.devices[number].temp_c = 20
        await rig.run(10)
        assert rig.board.relays[0]
        assert 9500 <= await fill(rig, rig.devices[1], to_mm=9800) <= 9530
        assert not rig.panel.tank(1).live.doubts

    asyncio.run(story())


def test_a_stored_update_key_and_decoded_table_are_taken_up(tmp_path):
    shutil.copytree(ROOT / "host_tests/formats/1.6.0", tmp_path, dirs_exist_ok=True)
    rig = Rig(str(tmp_path))
    rig.files.is_slow = True
    install_a_release(rig)
    update = jobs.finish(
        installing.examine(rig.panel, lambda: (tmp_path / "update.tpu").open("rb"))
    )
    assert update.release["version"] == "99.0.0"
    copy = rig.panel.blobs.copy_of_table(rig.panel.tank(1).settings["table"])
    assert (list(copy.levels_um), copy.volumes[1] * copy.unit_ul) == ([0, 10**7], 10**12)


def test_stored_books_with_vapour_and_a_register_are_taken_up(cli):
    """Propane goes from 18 to 56 m³ in a vessel of 90 m³."""
    books = ROOT / "host_tests/formats/1.6.0/books.tpx"
    with books.open("rb") as file:
        found = evidence.Evidence(file)
    assert not any(found.differences(record) for log in found.logs.values() for record in log)
    state = State(found.logs["tickets"][0]["states"][1])
    assert state.settled_min < 120 and state.inputs["molar_mass"] == "44.096"
    assert found.settings_of(state.settings)["instruments"][0]["certificate_number"] == "C-1"
    assert cli(f"balance {books} --json")["tanks"][0]["received_kg"] == 18_889


def test_the_books_go_on_from_a_stored_inventory(cli, tmp_path):
    """A receipt of 320 000 kg was documented as 325 000, and 55 kg of that is natural loss."""
    shutil.copytree(ROOT / "host_tests/formats/1.8.0", tmp_path, dirs_exist_ok=True)
    told = cli("inventory journal.tpx --report i.html --json")
    (line,) = told["products"]
    assert told["books_confirmed"] and (line["book_difference_kg"], line["written_off_kg"]) == (
        -4900,
        55,
    )
    rig = Rig(str(tmp_path))
    rig.clock.set(rig.panel.journal.last("inventories")["time"] + 3600)
    rig.panel.history.timeline.confirm()
    act = jobs.finish(rig.panel.inventory.draw_up({}))
    assert (
        act["lines"][0]["books"]["opening_kg"] == "723393" == act["lines"][0]["result"]["actual_kg"]
    )


def test_a_stored_verification_opens():
    with (ROOT / "host_tests/formats/1.6.0/verification.tpv").open("rb") as file:
        _, own, outcomes = results_file.read(file)
    assert [(each["id"], each["passed"]) for each in outcomes] == [("A1", True)]
    assert verification.run(own[0])["passed"]


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_a_ticket_of_any_release_can_be_corrected(folder, tmp_path):
    shutil.copytree(folder / "data", tmp_path / "data")
    rig, reason = Rig(str(tmp_path)), {"person": "P", "reason": "R"}
    rig.log_in("installer")
    corrections, sample = rig.panel.corrections, {"density_kgm3": "804", "density_temp_c": "20"}
    second = jobs.finish(corrections.amend(1, {"document_kg": "320001"}, reason))
    assert second["result"]["document_difference_kg"] == "-1"
    third = jobs.finish(corrections.resample(second["n"], reason, 0, sample))
    expected_kg = {"receipt": 900 * 804 - 400_000, "dispatch": 400 * 804}
    assert int(third["result"]["gross_kg"]) == expected_kg[third["result"]["direction"]]
    found = exported(rig)
    assert not any(found.differences(record) for record in found.logs["tickets"])


@pytest.mark.parametrize(
    ("language", "heading"),
    [("en", '"Measured less the document, kg"'), ("ru", '"Измерено минус документ, кг"')],
)
def test_a_released_csv_heading_outlives_its_label(cli, tmp_path, language, heading):
    shutil.copytree(ROOT / "host_tests/formats/1.4.0", tmp_path, dirs_exist_ok=True)
    cli(f"export --data data --log tickets a.csv --lang {language}")
    cli(f"balance journal.tpx --output b.csv --lang {language}")
    for name in ("a.csv", "b.csv"):
        assert heading in (tmp_path / name).read_text(encoding="utf-8").partition("\n")[0]
