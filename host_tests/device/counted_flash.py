"""The count of free space against a real littlefs, under MicroPython. It takes a FOLDER."""

import asyncio
import sys

from host_tests.device import check_updates
from host_tests.device.power_cuts import Flash
from host_tests.device.rig import Rig
from tankpanel.firmware.storage.health import RESERVE_BYTES
from tankpanel.hal import flash, slots
from tankpanel.hal.files import Files

MARGIN_BYTES = 128 * 1024  # that the journal keeps free beside the reserve
# About the files of a real release.
SLOT = {"tankpanel.zip": 1_650_000, "contents.json": 30_000, "release.json": 700, "trial": 0}


async def story(folder):
    true, counted = Files("/flash"), flash.FlashFiles("/flash/data")
    rig, asked = Rig(folder, counted), []
    ask = counted._space
    counted._space = lambda: asked.append(1) or ask()
    tank = await rig.plain(lab_valid_h="8760")
    check_updates.install_a_release(rig, files=true)
    rig.board.update_bytes = rig.board.slots.bytes_to_keep_free()
    room = slots.ROOM_BYTES + RESERVE_BYTES + MARGIN_BYTES
    true.write("ballast", [bytes(1000)] * ((true.free_bytes() - room) // 1000 - 100))
    counted.recount()
    for _ in counted.warming_up():
        pass
    assert counted.free_bytes() == true.free_bytes()
    assert not counted.exists("scratch")

    times_asked = len(asked)
    for day in range(20):
        await rig.pump(tank, 4000 + 500 * (day % 2))
        await rig.run(24, 3600)
        # The count cannot see a folder outgrow its blocks. That must never eat into the reserve.
        assert abs(counted.free_bytes() - true.free_bytes()) < MARGIN_BYTES // 2
    assert len(asked) == times_asked

    assert rig.panel.log("snapshots").first() > 1  # the journal is full
    assert not flash.bytes_lacking(true.free_bytes(), {}, SLOT)
    before = true.free_bytes()
    for name, size in SLOT.items():
        true.write("next/" + name, [bytes(100)] * (size // 100))
    spent = before - true.free_bytes()  # the root may have outgrown its blocks too
    assert spent - flash.tree_bytes(SLOT) in (0, flash.FOLDER_BYTES)
    assert flash.bytes_lacking(spent, {}, SLOT)


if __name__ == "__main__":
    Flash("lfs", 3 << 20, readsize=256, lookahead=512)  # as a Waveshare board mounts it
    asyncio.run(story(sys.argv[1]))
    print("passed")
