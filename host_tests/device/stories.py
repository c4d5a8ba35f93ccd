"""What the overfill stories share. The tank is 100 m² of 800 kg/m³, with high-high at 9000 mm."""

from host_tests.device.rig import POINTS
from tankpanel.calc.fixed import ONE
from tankpanel.tools.sim.plant import PlantTank
from tankpanel.tools.sim.witnesses import FlowMeter, OneValue

HIGH_HIGH_MM = 9000
SWITCH = {"witness": "switch", "wired_to": "input", "input_number": "1", "switch_mm": "9100"}
PUMP = {"witness": "pump", "wired_to": "input", "input_number": "2"}
_FLOAT = {"wired_to": "profile", "profile": "Generic float", "source": "level"}
SECOND = dict(_FLOAT, witness="second_level", address="21")
METER = dict(_FLOAT, witness="meter", address="22")


class Contacts:
    """Sets the board's inputs as a level switch and a pump's starter would."""

    switch_mm = 9100
    is_lifted = is_stuck = False

    def __init__(self, rig, tank):
        self._rig, self._tank = rig, tank

    def advance(self, seconds):
        is_wet = self._tank.level_mm >= self.switch_mm and not self.is_stuck
        self._rig.board.inputs[:2] = [not (is_wet or self.is_lifted), self._tank.rate_mm_s > 0]


async def guarded(rig, level_mm=5000, noisy=True, habits=None, **settings):
    """The plain tank with a high-high limit, and every witness beside it, wired or not."""
    tank = PlantTank(10000, level_mm, 803.8, POINTS)
    tank.temp_c = 20
    if noisy:
        tank.noise_mm, tank.grain_mm, tank.noise_c, tank.grain_c = 0.4, 0.1, 0.03, 0.01
        tank.noise_pa, tank.grain_pa = 3.0, 1.0
    for name, value in (habits or {}).items():
        setattr(tank.habits, name, value)
    rig.devices[21] = OneValue(lambda: tank.level_mm)
    rig.devices[22] = FlowMeter(tank, lambda: 0.1)
    rig.contacts = Contacts(rig, tank)
    await rig.plain(twin=tank, high_high_mm=str(HIGH_HIGH_MM), **settings)
    rig.devices[23] = rig.contacts
    await rig.run(60, 3)
    assert rig.board.relays[0]
    rig.log_in("installer")
    return tank


async def fill(rig, tank, mm_s=2, step_s=5, to_mm=9500):
    """Run a pump that the relay stops. Returns the true level at which it stopped."""
    tank.rate_mm_s = mm_s
    while rig.board.relays[0] and tank.level_mm < to_mm:
        await rig.run(1, step_s)
    tank.rate_mm_s = 0
    return tank.level_mm


async def honest(rig, scans, step_s=5, marks=()):
    """Scan, and see that the relay holds and that nothing is doubted."""
    for _ in range(scans):
        await rig.run(1, step_s)
        live, level_mm = rig.panel.tank(1).live, rig.devices[1].level_mm
        assert rig.board.relays[0], (level_mm, live.doubts, rig.active())
        assert not [doubt for doubt in live.doubts if doubt not in marks], (level_mm, live.doubts)


async def move(rig, tank, level_mm, mm_s=2, step_s=5):
    """Pump to a level, as honest work."""
    tank.rate_mm_s = mm_s if level_mm > tank.level_mm else -mm_s
    await honest(rig, int(abs(level_mm - tank.level_mm) / mm_s / step_s), step_s)
    tank.rate_mm_s = 0


def open_transfer(rig, kind):
    rig.log_in("operator")
    rig.panel.transfers.open(1, {"kind": kind})


def close_transfer(rig):
    rig.log_in("operator")
    return rig.panel.transfers.close(1)


def raised(rig, kind):
    return [e for e in rig.records("alarms") if (e["alarm"], e["event"]) == (kind, "raised")]


def mass_error_pct(rig, tank):
    true_kg = (tank.level_mm - tank.water_mm) / 10 * tank.density()
    return 100 * abs(rig.result()["gross_kg"] / ONE / true_kg - 1)
