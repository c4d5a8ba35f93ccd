"""What happens away from the panel while a guide is followed: pumps, faults, files and time."""

import asyncio
import shutil
from types import SimpleNamespace

from host_tests.device.check_updates import SAMPLES, install_a_release
from host_tests.support.runtimes import ROOT
from tankpanel.firmware import jobs
from tankpanel.hal.files import Files
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.farm import SimulatedTank
from tankpanel.tools.sim.window import Window

_MOST_FRAMES = 2000


class Depot:
    def __init__(self, reader):
        self._reader = reader
        self._strip = None

    def press(self, name):
        """A key of the strip under the simulator's screen."""
        if not self._strip:
            self._strip = SimpleNamespace(_board=self._reader.board, _selected=0)
            self._strip._tank = lambda: Window._tank(self._strip)
        dict(Window.controls(self._strip))[name]()

    async def wait(self, minutes):
        await self._reader.scan(6, int(minutes) * 10)

    async def scans(self, count):
        await self._reader.scan(int(count))

    async def pump(self, *moves):
        """Each move is TANK:MM. The pumps run for ten minutes, and the surface then calms."""
        tanks = [(self._reader.devices[int(m.split(":")[0])], int(m.split(":")[1])) for m in moves]
        for tank, moved_mm in tanks:
            tank.rate_mm_s = moved_mm / 600
        await self._reader.run(10, 60)
        for tank, _ in tanks:
            tank.rate_mm_s = 0
        await self._reader.scan(6, 30)

    async def set(self, tank, name, value):
        """Change a simulated tank or its gauge. A dash stands for an empty text."""
        device = self._reader.devices[int(tank)]
        setattr(device, name, type(getattr(device, name))("" if value == "-" else value))
        await self._reader.scan(6, 2)

    async def seal(self, state):
        self._reader.board.set_seal(state == "closed")
        await self._reader.scan()

    async def copy(self, name):
        """Put an example file on the stick."""
        shutil.copy(ROOT / "docs" / "examples" / name, self._reader.stick.root)

    async def join(self):
        """Let the panel join the Wi-Fi network that it has been given."""
        for _ in range(2):
            await self._reader.panel.network.step()
        await self._reader.scan()

    async def update(self):
        """A board with an installed release, and a signed update on its stick."""
        install_a_release(self._reader)
        self._reader.board.restart = lambda: None
        for name in ("owner.pub", "update.tpu"):
            self._reader.stick.write(name, (SAMPLES.read(name),))

    async def new_unit(self):
        """Another unit, with its PINs and its clock set, takes this one's place."""
        reader = self._reader
        reader.files = Files(reader.files.root + "-new")
        await reader.stop()
        reader.boot()
        jobs.finish(reader.panel.access.set_pins(demo.PINS))
        reader.panel.access.log_out()
        await reader.start()

    async def drain(self, tank, water_mm):
        """From a horizontal tank, whose bottom is a tenth as wide as its surface."""
        device = self._reader.devices[int(tank)]
        for _ in range(int(water_mm)):
            device.water_mm, device.level_mm = device.water_mm - 1, device.level_mm - 0.1
            await self._reader.run(1, 15)
        await self._reader.scan(4, 15)

    async def more_tanks(self):
        """Gauges for the tanks that the installer adds."""
        for address in (4, 5):
            tank = SimulatedTank(8940, 5000, 841.6, (300, 1200, 2100, 3000, 3900))
            self._reader.devices[address] = tank

    async def days(self, count):
        self._reader.devices[1].rate_mm_s = 0
        await self._reader.scan(int(count) * 24, 3600)

    async def until(self, *words):
        """Wait for a text, on a screen that works in the background."""
        reader, text = self._reader, self._reader.phrase(" ".join(words))
        for _ in range(_MOST_FRAMES):
            if text in reader.texts():
                return
            for _ in range(20):
                await asyncio.sleep(0)
            await reader.settle()
        raise AssertionError(("never shown", text, reader.texts()))

    async def restart(self):
        await self._reader.restart()
