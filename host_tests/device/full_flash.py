"""A real littlefs or FAT image of 1 MB, under MicroPython: "lfs" or "fat", then a FOLDER."""

import asyncio
import sys

from host_tests.device.rig import Rig  # first, so that the imports do not nest

# isort: split
from host_tests.device.campaign import exported, transfer
from host_tests.device.power_cuts import Flash, restart
from tankpanel.firmware.storage.health import RESERVE_BYTES
from tankpanel.hal.files import Files


def fill(files, name, leaving):
    try:
        while files.free_bytes() > leaving:
            files.write(name, (bytes(min(8192, files.free_bytes() - leaving)),), append=True)
    except OSError:
        pass


async def story(rig):
    tank, files = await rig.plain(lab_valid_h="8760"), rig.files
    fill(files, "ballast", RESERVE_BYTES + 128 * 1024 + 50_000)
    await rig.run(24 * 12, 3600)
    log = rig.panel.log("snapshots")
    held, promised = (log.count - log.first() + 1) // 24, rig.panel.history.retention.days(1)
    assert log.first() > 1 and abs(held - promised) <= 1 and files.free_bytes() > RESERVE_BYTES

    for name in range(20):  # to the last block
        fill(files, f"more{name}", 0)
    await rig.pump(tank, 4000)
    await rig.run(3, 700)
    assert "storage" in rig.active() and rig.result()
    for name in range(20):
        files.remove(f"more{name}")
    await rig.run(2, 700)
    restart(rig)
    await rig.run(1)
    assert (await transfer(rig, 1, 4100))["n"] == 2
    export, found = exported(rig)
    assert [ticket["result"]["gross_kg"] for ticket in found.logs["tickets"]] == ["80000", "8000"]
    assert not export.missing and not found.faults, found.faults
    return held


if __name__ == "__main__":
    Flash(sys.argv[1])
    print(asyncio.run(story(Rig(sys.argv[2], Files("/flash/data")))), "days")
