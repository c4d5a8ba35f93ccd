"""After a cut at any write the panel has the old state or the new; a full disk loses nothing."""

import asyncio
import os

import pytest

from host_tests.device import power_cuts
from host_tests.device.media import Cutter
from host_tests.device.rig import Rig, near, refused
from host_tests.support import runtimes

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]

TEARS = (0, 0.01, 0.1, 0.3, 0.5, 0.7, 0.9, 0.999, 1, -0.01, -0.5, -0.9)
LEAST = {"save": 30, "import": 60, "restore": 120, "ticket": 30}
LONGEST = () if os.environ.get("EVERY_CUT") else ("import", "restore")
ON_IMAGES = [
    (kind, name)
    for kind in ("lfs", "fat")
    for name in power_cuts.OPERATIONS
    if name != "product" and name not in LONGEST
]


@pytest.mark.parametrize("operation", power_cuts.OPERATIONS)
def test_torn_writes(operation, tmp_path):
    files = Cutter(f"{tmp_path}/data")
    cuts = asyncio.run(
        power_cuts.cut_everywhere(Rig(str(tmp_path), files), operation, files, TEARS)
    )
    print(cuts, "cuts")
    assert cuts >= LEAST.get(operation, 24)


@pytest.mark.parametrize(("kind", "operation"), ON_IMAGES)
def test_on_a_real_file_system_image(kind, operation, tmp_path):
    module = "host_tests.device.power_cuts"
    cuts = int(runtimes.unix(runtimes.UNIX, "-m", module, kind, operation, tmp_path).split()[-1])
    print(cuts, "cuts")
    assert cuts >= 10


def test_a_full_disk_is_an_alarm_and_loses_nothing(tmp_path):
    async def story():
        files = Cutter(f"{tmp_path}/data")
        rig = Rig(str(tmp_path), files)
        await power_cuts.prepare(rig, "save")
        before = power_cuts.state(rig)
        files.full = True
        for name in ("save", "save", "import", "ticket"):
            await refused("storage_failed", lambda name=name: power_cuts.OPERATIONS[name](rig))
        await rig.run(2, 3600)
        assert "storage" in rig.active()
        near(rig.result()["gross_kg"], "560000", "0.5")
        files.full = False
        assert power_cuts.state(rig) == before
        await power_cuts.OPERATIONS["ticket"](rig)
        assert rig.records("tickets")[0]["result"]["gross_kg"] == "160000"

    asyncio.run(story())
