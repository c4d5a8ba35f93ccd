"""A seeded year of an honest depot, through the whole firmware: `make year`.

Every instrument is inside its certificate, and is as bad there as it may be for a balance: each
reading's error is drawn anew, hour by hour, over the whole limit. The truth is computed here.
"""

import math
import random
import struct
import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor

from host_tests.support import depots
from tankpanel.calc.fixed import ONE, fx
from tankpanel.calc.refusal import Refusal
from tankpanel.calc.tank_stock import change
from tankpanel.firmware import jobs, records
from tankpanel.firmware.balance import journal
from tankpanel.firmware.verification import inline_table
from tankpanel.tools.sim import demo

# The section in m², the method, and how much a delivery is, in tonnes.
TANKS = ((30, "static", 20), (80, "static", 40), (80, "hydrostatic", 40), (400, "static", 600))
_GRAVITY = 9.8156


def density(rho15, temp_c):
    """Crude oil by Р 50.2.076."""
    rise = 613.9723 / rho15**2 * (temp_c - 15)
    return rho15 * math.exp(-rise * (1 + 0.8 * rise))


class TrueTank:
    """An upright cylinder of 12 m, and the gauge on it."""

    fault = ""

    def __init__(self, area_m2, rng):
        self.area_m2, self._rng = area_m2, rng
        self.rho15, self.temp_c, self.leak_kg_s = rng.uniform(820, 880), 10.0, 0.0
        self.mass_kg = area_m2 * 5 * self.rho15
        self._time_s, self._errors = 0, (0, 0, 0)

    def advance(self, seconds):
        if (self._time_s + seconds) // 3600 != self._time_s // 3600:
            self._errors = [self._rng.uniform(-limit, limit) for limit in (1, 0.3, 0.00075)]
        self._time_s += seconds
        turns = 2 * math.pi * self._time_s / 86400
        self.temp_c = 10 + 15 * math.sin(turns / 365) + 1.5 * math.sin(turns)
        self.mass_kg -= self.leak_kg_s * seconds

    def level_mm(self):
        section_m2 = self.area_m2 * (1 + 25e-6 * (self.temp_c - 20))
        return 1000 * self.mass_kg / density(self.rho15, self.temp_c) / section_m2

    def read(self, start, count):
        level_mm, (by_level, by_temp, by_pressure) = self.level_mm(), self._errors
        pressure_pa = (density(self.rho15, self.temp_c) - 1.2) * _GRAVITY * level_mm / 1000
        values = level_mm + by_level, 0, pressure_pa * (1 + by_pressure)
        return struct.pack(">15f", *values, *[self.temp_c + by_temp] * 12)[2 * start :][: 2 * count]

    def sample(self):
        rho20 = density(self.rho15, 20 + self._rng.uniform(-0.3, 0.3))
        return {
            "density_kgm3": f"{rho20 + self._rng.uniform(-0.5, 0.5):.2f}",
            "density_temp_c": "20",
        }

    def table(self):
        return inline_table(f"0:0 12000:{12 * self.area_m2 * self._rng.uniform(0.998, 1.002):.3f}")


class Year:
    def __init__(self, depot, seed, kind):
        self._depot, self._rng = depot, random.Random(seed)
        area_m2, self._method, self._load_t = kind
        self.tank = depot.devices[1] = TrueTank(area_m2, self._rng)
        self.events, self.days, self.receipts = Counter(), [], []
        self._is_sample_due = False

    async def commission(self):
        panel = self._depot.panel
        jobs.finish(panel.access.set_pins(demo.PINS))
        texts = {"name": "T", "shape": "vertical", "standard": "r50", "group": "crude"}
        texts |= {"profile": "Generic float", "point_heights_mm": "100 300 500 700 900"}
        texts |= {"method": self._method, "gravity_ms2": str(_GRAVITY), "gas_density_kgm3": "1.2"}
        texts |= {"table_error_pct": "0.2", "gauge_alpha_ppm": "0", "lab_valid_h": "8760"}
        await panel.editor.change({"tank/1": texts})
        await panel.setup.set_table("tank/1", self.tank.table())
        await panel.setup.enter_lab(1, self.tank.sample())
        await self._depot.run(2, 3600)

    async def _transfer(self):
        """Half of the receipts are sampled only after they are closed."""
        depot, tank, rng = self._depot, self.tank, self._rng
        is_receipt, mass_kg = rng.uniform(3500, 8500) > tank.level_mm(), self._load_t * 1000
        waybill_kg = mass_kg * rng.uniform(0.9935, 1.0065)
        papers = {
            "kind": "receipt" if is_receipt else "dispatch",
            "document_kg": f"{waybill_kg:.0f}",
        }
        depot.panel.transfers.open(1, papers)
        incoming = rng.uniform(820, 880) if is_receipt else tank.rho15
        for _ in range(6):
            step_kg = mass_kg / 6 * (1 if is_receipt else -1)
            volume = tank.mass_kg / tank.rho15 + step_kg / incoming
            tank.mass_kg += step_kg
            tank.rho15 = tank.mass_kg / volume
            await depot.run(1, 600)
        await depot.run(2, 3600)
        self._is_sample_due = is_receipt and rng.random() < 0.5
        if is_receipt and not self._is_sample_due:
            await depot.panel.setup.enter_lab(1, tank.sample())
        result = records.from_texts(depot.panel.transfers.close(1)["result"])
        is_final = not any(note.startswith("provisional") for note in result.get("notes", ()))
        self.receipts += [result] * (is_receipt and is_final)

    async def _upset(self):
        """At most one of the things that change the reckoning or the order of the times."""
        depot, rng, chance = self._depot, self._rng, self._rng.random()
        if chance < 0.04:
            offset_mm = f"{rng.uniform(-12, 12):.1f}"
            await depot.panel.editor.amend("tank/1", level_offset_mm=offset_mm)
            await depot.run(2, 3600)
            tape_mm = f"{self.tank.level_mm() + rng.uniform(-1, 1):.1f}"
            await depot.panel.setup.tie(1, "level", fx(tape_mm))
            self.events["ties"] += 2
        elif chance < 0.06:
            await depot.panel.setup.set_table("tank/1", self.tank.table())
            self.events["tables"] += 1
        elif chance < 0.14:
            off_s = rng.randrange(60, 4 * 3600)
            depot.clock.advance(1000 * off_s)
            self.tank.advance(off_s)
            depot.boot()
            self.events["power cuts"] += 1
        elif chance < 0.2:
            depot.panel.site_time.set(depot.clock.now() + rng.choice((-3600, 3600, -1500)))
            self.events["clock changes"] += 1

    async def day(self):
        depot, since = self._depot, self._depot.clock.now()
        for part in range(2):
            await depot.run(2, 3600)
            if self._rng.random() < 0.5:
                await self._transfer()
                self.events["transfers"] += 1
            await depot.run(1, 3600)
            if self._is_sample_due:
                await depot.panel.setup.enter_lab(1, self.tank.sample())
                self._is_sample_due = False
                self.events["late samples"] += 1
            if not part:
                await self._upset()
        while depot.clock.now() < since + 86400:
            await depot.run(1, 3600)
        self.days.append(jobs.finish(journal.balance(depot.panel, since, None))["tanks"][0])


async def _live(depot, seed, kind, days, leak_kg=0):
    year = Year(depot, seed, kind)
    await year.commission()
    year.tank.leak_kg_s = leak_kg / 86400
    for _ in range(days):
        try:
            await year.day()
        except Refusal as refusal:
            raise AssertionError((seed, len(year.days), refusal.code, refusal.details))
    return year


def _is_found(receipt, short_pct):
    """Whether the receipt is called short once its waybill claims that much more."""
    result = receipt.copy()
    waybill_kg = int(receipt["document_kg"] * (1 + short_pct / 100))
    change.judge_document(result, waybill_kg, fx("0.65"))
    return result["document_verdict"] == "short"


def _least_leak_kg(seed, kind, days, leak_kg):
    """Raise a daily leak by a tenth at a time, until nine days in ten show a loss."""
    while True:
        leaking = depots.run(_live, seed, kind, days, leak_kg)
        if 10 * sum(line["finding"] == "loss" for line in leaking.days) >= 9 * days:
            return leak_kg
        leak_kg = math.ceil(1.1 * leak_kg)


def study(seed, kind, days, leaking_days=0):
    year = depots.run(_live, seed, kind, days)
    found = {"events": year.events, "days": days, "receipts": len(year.receipts)}
    found["false_days"] = sum(line["finding"] != "balanced" for line in year.days)
    found["false_receipts"] = sum(r["document_verdict"] != "explained" for r in year.receipts)
    found["short_pct"] = next(
        tenths / 10
        for tenths in range(200)
        if 10 * sum(_is_found(r, tenths / 10) for r in year.receipts) >= 9 * len(year.receipts)
    )
    if leaking_days:
        margins = sorted((line["unaccounted_kg"] + line["bound_kg"]) // ONE for line in year.days)
        first_kg = margins[len(margins) * 9 // 10]
        found["leak_kg"] = _least_leak_kg(seed + 1000, kind, leaking_days, first_kg)
    return found


if __name__ == "__main__":
    _seed = int(sys.argv[1]) if sys.argv[1:] else 2027
    with ProcessPoolExecutor() as _pool:
        _jobs = [_pool.submit(study, _seed + n, kind, 365, 100) for n, kind in enumerate(TANKS)]
        _found = [job.result() for job in _jobs]
    for _kind, _each in zip(TANKS, _found):
        print(_kind, {name: value for name, value in _each.items() if name != "events"})
    print(dict(sum((each["events"] for each in _found), Counter())))
    _false_pct = 100 * sum(each["false_days"] for each in _found) / (365 * len(TANKS))
    print(f"False losses and surpluses: {_false_pct:.1f} % of the tank-days")
    sys.exit(_false_pct > 7)
