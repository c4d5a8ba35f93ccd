"""Data stored by a release opens, whole, in every later one.

formats/1 is a panel's folder, backup and export in format 1. It is never regenerated: a new
format gets a folder of its own beside it.
"""

import asyncio
import shutil

import pytest

from host_tests.device.rig import Rig, near
from host_tests.runtimes import ROOT
from tankpanel.firmware import jobs
from tankpanel.firmware.configuration.drafts import Draft
from tankpanel.firmware.records import backup, evidence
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
        assert not rig.panel.storage_problems() and jobs.finish(rig.panel.audit.log.verify()) >= 4
        assert rig.records("tickets")[0]["result"]["gross_kg"] == "320000"
        near(rig.panel.transfers.progress(1)["gross_kg"], "240000")

    asyncio.run(story())


@pytest.mark.parametrize("folder", FORMATS, ids=lambda folder: folder.name)
def test_an_export_still_recomputes(folder):
    with (folder / "journal.tpx").open("rb") as file:
        found = evidence.Evidence(file)
    assert not found.faults and all(found.logs.values())
    assert not any(found.differences(record) for log in found.logs.values() for record in log)
