"""A panel with its links on, in real time and without screens: FOLDER.

FOLDER/links.json has the links' texts. Each line on the standard input is a step, and is answered
"done": `ticket`, `hour`, `silent N`, `leap N`, `lose N`, `sound N`, `remove N`, `inventory`, or
`state NAME`.
"""

import asyncio
import json
import select
import sys

from host_tests.device.rig import Rig
from tankpanel.firmware import jobs
from tankpanel.firmware.links.mqtt import outbox
from tankpanel.firmware.supervision import Supervisor
from tankpanel.hal.clock import Clock
from tankpanel.hal.serial import TtyPort
from tankpanel.tools.sim.farm import SimulatedTank
from tankpanel.ui.web.site import Site

ODD_NAME = '<b>"Я"&</b>'


async def prepare(folder):
    """Three tanks and a receipt, made quickly on a virtual clock; then the real one takes over."""
    rig = Rig(folder)
    if not rig.panel.tanks():
        for number in (1, 2, 3):
            name = ODD_NAME if number == 2 else f"T{number}"
            await rig.plain(number, name=name, product="Diesel", lab_valid_h="8760", delay_s="0")
        await rig.panel.editor.amend(
            "panel", site_name="<i>North</i>", scan_ms="200", timeout_ms="100", baud="115200"
        )
        rig.panel.transfers.open(1, {"kind": "receipt", "note": "<img src=x>"})
        await rig.pump(rig.devices[1], 6125.4, 15)
        rig.panel.transfers.close(1)
    start = rig.clock.now() + 3600 * rig.panel.log("snapshots").count
    rig.clock = Clock()
    rig.clock.set(start)
    rig.devices.clear()
    for number, level_mm in ((1, 6125.4), (2, 5000), (3, 5000)):
        rig.devices[number] = SimulatedTank(10000, level_mm, 803.6, (100, 300, 500, 700, 900))
        rig.devices[number].temp_c = 20 if number > 1 else 9.75
    rig.boot()
    return rig


async def step(rig, verb, what=""):
    panel = rig.panel
    if verb == "state":
        link = panel.links.running.get(what)
        return json.dumps(dict(link.counters, state=link.state) if link else {"state": "off"})
    if verb in ("ticket", "remove"):
        rig.log_in("installer")
    if verb == "ticket":
        panel.transfers.open(3, {"kind": "receipt"})
        rig.devices[3].level_mm += 1
    elif verb == "hour":
        rig.clock.set(rig.clock.now() + 3600)
    elif verb == "remove":
        await panel.setup.remove_tank(int(what))
    elif verb == "inventory":
        jobs.finish(panel.inventory.draw_up({}))
    elif verb == "lose":
        rig.devices[int(what)].level_mm -= 4
    elif verb == "leap":
        rig.devices[int(what)].level_mm += 900
    else:
        rig.devices[int(what)].fault = "silent" * (verb == "silent")
    cycles = panel.cycles + (8 if verb == "leap" else 3)
    while panel.cycles < cycles:
        await asyncio.sleep(0.02)
    if verb == "ticket":
        panel.transfers.close(3)
    return "done"


async def main(folder):
    rig = await prepare(folder)
    with open(folder + "/links.json") as file:
        links = json.load(file)
    panel = rig.panel
    outbox.HOLD_MS = links.pop("hold_ms", outbox.HOLD_MS)
    rig.board.sockets.total = links.pop("sockets", None)
    if "spare_port" in links:
        rig.board.spare_port = TtyPort(links.pop("spare_port"))
    tasks = panel.tasks(links.pop("modbus_port", None))
    panel.links.forced, panel.links.makers["web"] = links, Site
    supervisor = Supervisor(
        rig.board, panel.settings, panel.health, panel.annunciator, panel.cycle, tasks
    )
    task = asyncio.create_task(supervisor.run(lambda: 0))
    while panel.cycles < 3:
        await asyncio.sleep(0.02)
    orders, answer = select.poll(), "ready"
    orders.register(sys.stdin, select.POLLIN)
    while not supervisor.crash_count:
        print(answer)
        while not orders.poll(0):
            await asyncio.sleep(0.02)
        if not (line := sys.stdin.readline().split()):
            break
        answer = await step(rig, *line)
    task.cancel()


if __name__ == "__main__":
    asyncio.run(main(sys.argv[1]))
