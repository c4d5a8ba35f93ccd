"""A whole panel on a simulated board, with time under the test's control."""

from tankpanel.calc.fixed import fx
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.panel import Panel
from tankpanel.firmware.verification import inline_table
from tankpanel.hal.files import Files
from tankpanel.hal.network import listener  # noqa: F401  # here, or its import would nest too deep
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.board import SimulatedBoard, VirtualClock
from tankpanel.tools.sim.farm import SimulatedTank

POINTS = (100, 300, 500, 700, 900)
# 100 m² in section, at 20 °C, with 800 kg/m³ at 20 °C: every millimetre is exactly 80 kg.
PLAIN_TABLE = "0:0 10000:1000"
PLAIN_TANK = {
    "name": "T1",
    "shape": "vertical",
    "standard": "r50",
    "group": "crude",
    "profile": "Generic float",
    "point_heights_mm": "100 300 500 700 900",
    "table_error_pct": "0.1",
}
PLAIN_SAMPLE = {"density_kgm3": "800", "density_temp_c": "20", "water_pct": "0.5"}


def near(value, expected, tolerance="0"):
    assert value is not None and abs(value - fx(expected)) <= fx(tolerance), (value, expected)


def no_self_test():
    """In place of `reference.self_testing`, which is most of a start."""
    yield None
    return True


async def refused(code, action):
    """Assert that an action, sync or async, is refused with this code."""
    try:
        outcome = action()
        if hasattr(outcome, "send"):
            await outcome
    except Refusal as refusal:
        assert refusal.code == code, refusal
        return refusal
    raise AssertionError("not refused: " + code)


class Rig:
    def __init__(self, folder, files=None):
        self.clock = VirtualClock()
        self.files = files or Files(folder + "/data")
        self.stick = Files(folder + "/stick")
        self.devices = {}
        self.boot()

    def boot(self):
        self.board = SimulatedBoard(self.files, self.clock, self.stick)
        self.board.devices = self.board.gauge_port.devices = self.devices
        self.panel = self.make_panel()

    def make_panel(self):
        return Panel(self.board)

    def log_in(self, role):
        jobs.finish(self.panel.access.log_in(role, demo.PINS[role]))

    async def plain(self, number=1, twin=None, **settings):
        """Commission the plain tank, at 5 000 mm; returns its simulated twin."""
        if not self.panel.access.commissioned():
            jobs.finish(self.panel.access.set_pins(demo.PINS))
        tank = self.devices[number] = twin or SimulatedTank(10000, 5000, 803.6, POINTS)
        tank.temp_c = 20
        texts = dict(PLAIN_TANK, address=str(number), name=f"T{number}")
        await self.panel.editor.change({f"tank/{number}": dict(texts, **settings)})
        await self.panel.setup.set_table(f"tank/{number}", inline_table(PLAIN_TABLE))
        await self.panel.setup.enter_lab(number, PLAIN_SAMPLE)
        await self.run(1)
        return tank

    async def demo(self, receipt=True):
        self.devices.update(demo.farm())
        await demo.commission(self.panel, receipt)

    async def run(self, cycles, step_s=1):
        for _ in range(cycles):
            self.clock.advance(step_s * 1000)
            for device in self.devices.values():
                device.advance(step_s)
            await self.panel.cycle()

    async def pump(self, tank, level_mm, mm_s=5, step_s=10):
        """Move the level as a pump would, and scan until it has stood still for a scan."""
        while tank.level_mm != level_mm:
            most = mm_s * step_s
            tank.level_mm += max(-most, min(most, level_mm - tank.level_mm))
            await self.run(1, step_s)
        await self.run(2)

    def result(self, number=1):
        return self.panel.tank(number).live.result

    def quality(self, number=1):
        return self.panel.quality(self.panel.tank(number).live)

    def active(self):
        return sorted(alarm.kind for alarm in self.panel.alarms.listed() if alarm.active)

    def records(self, kind):
        return list(self.panel.journal.logs[kind].records())
