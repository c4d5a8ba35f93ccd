"""Runs the board's real main.py through two SD exports and a Wi-Fi drop, and then interrupts it."""

import asyncio
import gc
import json
import sys

sys.path[:] = ["/", "/lib", ".frozen"]

import machine
import network
import slots
import vfs

slots.activate()
from tankpanel.board_configs import start
from tankpanel.firmware import jobs
from tankpanel.firmware.exports import exporting, media

report = {}


class Blank:
    """A new card, formatted elsewhere."""

    def __init__(self):
        self.data = bytearray(1 << 18)
        vfs.VfsFat.mkfs(self)

    def readblocks(self, block, buffer):
        buffer[:] = self.data[512 * block : 512 * block + len(buffer)]

    def writeblocks(self, block, buffer):
        self.data[512 * block : 512 * block + len(buffer)] = buffer

    def ioctl(self, command, argument):
        return {4: 512, 5: 512}.get(command, 0)


async def until(link, state):
    while link.state != state:
        await asyncio.sleep(0.05)


async def story(firmware):
    task, panel = asyncio.create_task(run(firmware)), firmware.panel
    while panel.board.slots.is_on_trial():
        await asyncio.sleep(0.05)
    jobs.finish(
        panel.access.set_pins({"operator": "1111", "installer": "2222", "metrologist": "3333"})
    )
    report["no card"] = panel.board.media() is None
    for index in range(2):
        machine.SDCard.inserted = Blank().data
        card = panel.board.media()
        await jobs.run(media.write(card, "a.tpx", exporting.export(panel, ["audit"])), panel.clock)
        report[f"card {index}"] = card.names()
    panel.network.change({"wifi_name": "Depot"}, "depot-2026")
    await until(panel.network.link, "online")
    point = network.station.points.pop("Depot")
    await until(panel.network.link, "not_found")
    network.station.points["Depot"] = point
    await until(panel.network.link, "online")
    report["relays"], report["crashes"] = machine.expander[0x23], firmware.supervisor.crash_count
    report["threshold"] = gc.threshold()
    report["slot"] = panel.board.slots.running
    report["rtc"], report["first"] = machine.RTC.time[:3], machine.events[:2]
    task.cancel()
    raise KeyboardInterrupt


run, start.Firmware.run = start.Firmware.run, story
try:
    with open("/main.py") as _file:
        exec(_file.read())
finally:
    report["stopped"] = [
        machine.expander[0x23],
        machine.expander[0x38] & 0x04,
        [event[1] for event in machine.events if event[0] == "watchdog"][-1],
    ]
    with open("/report.json", "w") as _file:
        json.dump(report, _file)
