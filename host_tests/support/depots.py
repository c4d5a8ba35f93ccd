"""Seeded depots on the simulated plant, run through the whole firmware but for the wire."""

import asyncio
import random
import struct
import tempfile
from math import pi, sqrt

from host_tests.device.rig import Rig
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.configuration import drafts
from tankpanel.hal.modbus.master import BusError
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.plant import PlantTank
from tankpanel.tools.sim.witnesses import FlowMeter, OneValue, SimulatedModule

# Capacity in m³, shape, diameter and length or height in mm.
SIZES = (
    (50, "horizontal", 2760, 8400),
    (100, "horizontal", 3240, 12100),
    (400, "vertical", 8530, 7450),
    (1000, "vertical", 10430, 11920),
    (5000, "vertical", 22800, 11920),
    (20_000, "vertical", 39900, 17880),
    (50_000, "vertical", 60700, 18000),
)
# Noise and resolution: of the level in mm, the temperatures in °C, the pressure in Pa.
GAUGES = (
    (0.3, 0.1, 0.03, 0.01, 3, 1),
    (1.5, 0.1, 0.05, 0.01, 10, 1),
    (0.5, 0.01, 0.02, 0.1, 5, 0.1),
    (0.1, 1, 0.03, 0.01, 2, 10),
    (0.2, 1, 0.02, 0.1, 2, 10),
)
WITNESSES = ("switch", "second_level", "pump", "meter")
SWITCH_ABOVE_MM = 60
_RELAYS, _SWITCHES, _PUMPS, _SECOND_GAUGES, _METERS = 100, 101, 102, 20, 40  # addresses


class Site:
    """One tank: how it is set up, and its simulated twin. The same seed gives the same tank."""

    def __init__(self, seed, method=None, witnesses=(), has_habits=True):
        rng = self.rng = random.Random(seed)
        capacity, self.shape, self.diameter, self.length = rng.choice(SIZES)
        height = self.diameter if self.shape == "horizontal" else self.length
        drawn = rng.choice(("static", "hydrostatic"))
        self.method, self.witnesses = method or drawn, witnesses
        self.high_high_mm = round(min(0.93 * height, height - 600))
        count = rng.choice((5, 6, 8, 12)) if self.shape == "vertical" else rng.choice((3, 5))
        points = [round(height * (n + 0.3) / count) for n in range(count)]
        tank = self.tank = PlantTank(
            height,
            height * rng.uniform(0.4, 0.6),
            rng.uniform(790, 900),
            points,
            rng.getrandbits(14),
        )
        gauge = rng.choice(GAUGES)
        tank.noise_mm, tank.grain_mm, tank.noise_c, tank.grain_c = gauge[:4]
        tank.noise_pa, tank.grain_pa = gauge[4:]
        tank.horizontal, tank.temp_c = self.shape == "horizontal", rng.uniform(-10, 40)
        tank.waves_mm, tank.lag_s = rng.choice((1, 3, 3, 8)), rng.uniform(60, 600)
        tank.layers_c, tank.heated_c = rng.choice((0, 2, 4, 8)), rng.choice((0, 0, 0, 12))
        tank.daily_c = rng.uniform(0.5, 1) * min(5, 20 / capacity ** (1 / 3))
        tank.water_mm, tank.sensor_mm = rng.choice((0, 0, 60)), 100
        # A small tank fills in about an hour, and a large one at 1.5 to 6 m an hour.
        self.pump_mm_s = rng.uniform(1500, 6000) / 3600
        if has_habits:
            self._draw_habits()

    def _draw_habits(self):
        """Each comes from a range, so no two seeds have the same gauge."""
        rng, tank, habits = self.rng, self.tank, self.tank.habits

        def sometimes(chance, low, high):
            return rng.uniform(low, high) * (rng.random() < chance)

        habits.damping_s, habits.renewal_s = sometimes(0.5, 2, 60), sometimes(0.25, 5, 60)
        habits.rest_mm, habits.water_lift_mm = sometimes(0.5, 80, 400), sometimes(0.5, 10, 40)
        habits.dead_mm = sometimes(0.7, 30, 150) * (not habits.rest_mm)
        tank.soaking_s, tank.vapour_below_c = rng.uniform(30, 400), rng.uniform(-15, 35)
        tank.seiche_mm, tank.seiche_s = sometimes(0.15, 2, 10), rng.uniform(60, 600)
        tank.waves_mm = max(tank.waves_mm, sometimes(0.25, 8, 15))
        tank.sun_mm, tank.is_layered = sometimes(0.3, 0.5, 2), rng.random() < 0.2

    def settings(self, number):
        texts = {"name": f"T{number}", "shape": self.shape, "standard": "r50", "group": "crude"}
        texts |= {"profile": "Generic float", "address": str(number), "method": self.method}
        texts |= {"point_heights_mm": " ".join(map(str, self.tank.points_mm))}
        texts |= {"high_high_mm": str(self.high_high_mm), "lab_valid_h": "8760"}
        texts |= {"outputs": [{"module": "M", "relay": str(number)}]}
        if self.witnesses:
            texts["witnesses"] = [self._witness(kind, number) for kind in self.witnesses]
        return texts | {"gravity_ms2": "9.8156", "sensor_height_mm": "100"}

    def _witness(self, kind, number):
        bit = {"wired_to": "discrete", "bit_address": str(number - 1)}
        point = {"wired_to": "profile", "profile": "Generic float", "source": "level"}
        switch_mm = str(self.high_high_mm + SWITCH_ABOVE_MM)
        return {"witness": kind} | {
            "switch": bit | {"address": str(_SWITCHES), "switch_mm": switch_mm},
            "pump": bit | {"address": str(_PUMPS)},
            "second_level": point | {"address": str(_SECOND_GAUGES + number)},
            "meter": point | {"address": str(_METERS + number)},
        }[kind]

    def table(self):
        size = {"shape": self.shape, "diameter_mm": self.diameter * ONE}
        size["length_mm"] = self.length * ONE
        return jobs.finish(drafts.from_cylinder(size))

    def sample(self):
        """With a laboratory's scatter."""
        rho15 = self.tank.rho15 + self.rng.gauss(0, 0.25)
        return {"density_kgm3": f"{rho15:.1f}", "density_temp_c": "15"}

    def m3_per_mm(self):
        if self.shape == "vertical":
            return pi * self.diameter**2 / 4e9
        level_mm = max(0, self.tank.level_mm)
        return 2e-9 * self.length * sqrt(level_mm * (self.diameter - level_mm))


class Depot(Rig):
    """Each tank has its own relay, on one module."""

    async def _read(self, address, function, start, count):
        self.clock.advance(1)
        device = self.devices[address]
        if device.fault == "silent":
            raise BusError("timeout")
        if function == 1:
            return device.coils[start : start + count]
        if function == 2:
            return [n in device.inputs and device.inputs[n]() for n in range(start, start + count)]
        return struct.unpack(f">{count}H", device.read(start, count))

    async def _write_coil(self, address, coil, is_on):
        self.devices[address].coils[coil] = is_on

    def make_panel(self):
        panel = super().make_panel()
        panel.scanner.master.read, panel.scanner.master.write_coil = self._read, self._write_coil
        panel.access.require = lambda role, sealed=False: role  # or PINs take most of the time
        return panel

    def _add_devices(self, number, site):
        tank, devices, rng = site.tank, self.devices, random.Random(site.tank.rho15)
        off_mm = rng.uniform(-8, 8)
        switch_mm = site.high_high_mm + SWITCH_ABOVE_MM + off_mm
        devices[_SWITCHES].inputs[number - 1] = lambda: tank.level_mm < switch_mm
        devices[_PUMPS].inputs[number - 1] = lambda: tank.rate_mm_s > 0
        if "second_level" in site.witnesses:
            devices[_SECOND_GAUGES + number] = OneValue(
                lambda: max(0, round(tank.level_mm + off_mm + rng.gauss(0, 0.5), 1))
            )
        if "meter" in site.witnesses:
            devices[_METERS + number] = FlowMeter(tank, site.m3_per_mm)
            devices[_METERS + number].error = rng.uniform(-0.01, 0.01)
        devices[number] = tank

    async def build(self, sites, **settings):
        self.sites = dict(enumerate(sites, 1))
        for address in (_RELAYS, _SWITCHES, _PUMPS):
            self.devices[address] = SimulatedModule(None)
        jobs.finish(self.panel.access.set_pins(demo.PINS))
        tanks = {f"tank/{n}": site.settings(n) | settings for n, site in self.sites.items()}
        module = {"address": str(_RELAYS), "link_timeout_s": "120"}
        await self.panel.editor.change(tanks | {"module/M": module})
        for number, site in self.sites.items():
            self._add_devices(number, site)
            await self.panel.setup.set_table(f"tank/{number}", site.table())
            await self.panel.setup.enter_lab(number, site.sample())
        return self

    def is_energised(self, number):
        return self.devices[_RELAYS].coils[number - 1]

    def mass_kg(self, number):
        gross = self.result(number).get("gross_kg")
        return None if gross is None else gross / ONE

    def is_marked(self, number):
        """For a reading's sake, and not for some condition of the method."""
        live = self.panel.tank(number).live
        return bool(live.refusal or live.doubts or "point_failed" in live.marks)


def run(work, *arguments):
    """Run an async function of a new depot."""
    with tempfile.TemporaryDirectory() as folder:
        return asyncio.run(work(Depot(folder), *arguments))
