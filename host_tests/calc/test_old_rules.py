"""first_release/ is a panel as the first release left it, with each figure since corrected.

Tank 1 has a ticket with two samples. Tank 2 is hydrostatic, with a raised sensor and an open
receipt. Tanks 3 and 4 are under МИ 3242 at −20 °C, and 4 was given its αs on purpose.
"""

import asyncio
import json
import shutil

import pytest

from host_tests.device.check_shift import exported
from host_tests.device.rig import POINTS, Rig, near
from host_tests.support.runtimes import ROOT
from tankpanel.firmware.backups import backup
from tankpanel.firmware.exports import evidence
from tankpanel.tools.sim.farm import SimulatedTank

OLD = ROOT / "host_tests/first_release"


def test_recompute_passes_each_old_figure_and_gives_both(cli):
    found = cli(f"recompute {OLD}/journal.tpx --json")
    assert found["failed"] == 0
    both = {
        (each["log"], each["tank"] or each["number"], each["figure"]): [
            each["recorded"],
            each["today"],
        ]
        for each in found["revised"]
    }
    ticket = max(n for log, n, _ in both if log == "tickets" and isinstance(n, int))
    for place, figures in {
        ("calculations", 1, "gross_error_pct"): [0.419, 5.292],
        ("calculations", 2, "gross_error_pct"): [0.288, 0.526],
        ("calculations", 3, "gross_kg"): [424363, 424575],
        ("tickets", ticket, "net_error_pct"): [0.302, 0.385],
        ("snapshots", "T3", "gross_kg"): [424363, 424575],
    }.items():
        assert both[place] == pytest.approx(figures, abs=0.0005), place
    assert both["calculations", 4, "verdict"] == ["within", "exceeded"]
    assert both["calculations", 5, "conditions"] == [[], ["density_off_group"]]
    assert "level_coarse" in both["calculations", 6, "conditions"][1]
    assert "±0.419 % on record, ±5.292 % by today's rules" in cli(f"recompute {OLD}/journal.tpx")


def test_a_printed_old_record_keeps_its_figure_and_says_todays(cli, tmp_path):
    said = cli(f"protocol {OLD}/journal.tpx --number 1 --report p.html")
    page = (tmp_path / "p.html").read_text(encoding="utf-8")
    assert "5.292" in said and "5.292" in page and "Within the permitted error" in page


def test_an_old_figure_does_not_pass_under_a_new_version_nor_a_wrong_one_under_the_old():
    with (OLD / "journal.tpx").open("rb") as file:
        found = evidence.Evidence(file)
    for record in found.logs["calculations"]:
        assert not found.differences(record) and found.differences(record | {"calc": "1.4.0"})
    record = json.loads(json.dumps(found.logs["calculations"][0]))
    record["result"]["gross_error_pct"] = "0.43"
    assert found.differences(record) == ["gross_error_pct"]
    for nothing in (0, None, "", []):
        assert found.differences(record | {"result": nothing}) == ["result"]


@pytest.mark.parametrize("restored", [False, True], ids=["folder", "backup"])
def test_an_update_changes_one_mass_and_the_audit_trail_says_why(restored, tmp_path):
    async def story():
        if not restored:
            shutil.copytree(OLD / "data", tmp_path / "data")
        rig = Rig(str(tmp_path))
        for number, level_mm, temp_c in (
            (1, 4000, 20),
            (2, 1000, 20),
            (3, 5000, -20),
            (4, 5000, -20),
        ):
            rig.devices[number] = SimulatedTank(10000, level_mm, 803.6, POINTS)
            rig.devices[number].temp_c, rig.devices[number].sensor_mm = temp_c, 800
        if restored:
            await backup.restore(rig.panel, lambda: (OLD / "panel.tpb").open("rb"))
        rig.board.set_seal(True)
        await rig.run(2)
        for number, mass in ((1, "340000"), (2, "80020"), (3, "424575"), (4, "424362.5")):
            near(rig.result(number)["gross_kg"], mass, "0.5")
        rig.boot()
        await rig.run(1)
        entries = [
            e for e in rig.panel.audit.log.records() if e["event"] == "gauge_alpha_corrected"
        ]
        assert [e["changes"] for e in entries] == [[["tank/3", "gauge_alpha_ppm", "12.5", "0"]]]
        if not restored:
            await rig.pump(rig.devices[2], 3000)
            rig.log_in("operator")
            assert "result" in rig.panel.transfers.close(2)
        return exported(rig)

    found = asyncio.run(story())
    assert not any(found.differences(record) for log in found.logs.values() for record in log)
