"""Seeded depots on the simulated plant, run through the whole firmware but for the wire."""

import random
import struct
from math import pi

from host_tests.device.rig import Rig
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.configuration import drafts
from tankpanel.tools.sim import demo
from tankpanel.tools.sim.plant import PlantTank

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


class Site:
    """One tank: how it is set up, and its simulated twin. The same seed gives the same tank."""

    def __init__(self, seed, method=None):
        rng = self.rng = random.Random(seed)
        capacity, self.shape, self.diameter, self.length = rng.choice(SIZES)
        height = self.diameter if self.shape == "horizontal" else self.length
        drawn = rng.choice(("static", "hydrostatic"))
        self.method = method or drawn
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

    def settings(self, number):
        texts = {"name": f"T{number}", "shape": self.shape, "standard": "r50", "group": "crude"}
        texts |= {"profile": "Generic float", "address": str(number), "method": self.method}
        texts |= {"point_heights_mm": " ".join(map(str, self.tank.points_mm))}
        texts |= {"high_high_mm": f"{0.93 * self.tank.height_mm:.0f}", "lab_valid_h": "8760"}
        return texts | {"gravity_ms2": "9.8156", "sensor_height_mm": "100"}

    def table(self):
        size = {"shape": self.shape, "diameter_mm": self.diameter * ONE}
        size["length_mm"] = self.length * ONE
        return jobs.finish(drafts.from_cylinder(size))

    def sample(self):
        """With a laboratory's scatter."""
        rho15 = self.tank.rho15 + self.rng.gauss(0, 0.25)
        return {"density_kgm3": f"{rho15:.1f}", "density_temp_c": "15"}

    def litres_per_mm(self):
        assert self.shape == "vertical"
        return pi * self.diameter**2 / 4e6


class Depot(Rig):
    async def build(self, sites, **settings):
        async def read(address, function, start, count):
            self.clock.advance(1)
            return struct.unpack(f">{count}H", self.devices[address].read(start, count))

        self.sites, self.panel.scanner.master.read = dict(enumerate(sites, 1)), read
        jobs.finish(self.panel.access.set_pins(demo.PINS))
        await self.panel.editor.change(
            {f"tank/{n}": site.settings(n) | settings for n, site in self.sites.items()}
        )
        for number, site in self.sites.items():
            self.devices[number] = site.tank
            await self.panel.setup.set_table(f"tank/{number}", site.table())
            await self.panel.setup.enter_lab(number, site.sample())
        self.panel.access.require = lambda role, sealed=False: role  # or PINs take most of the time
        return self

    def mass_kg(self, number):
        gross = self.result(number).get("gross_kg")
        return None if gross is None else gross / ONE

    def is_marked(self, number):
        """For a reading's sake, and not for some condition of the method."""
        live = self.panel.tank(number).live
        return bool(live.refusal or live.doubts or "point_failed" in live.marks)
