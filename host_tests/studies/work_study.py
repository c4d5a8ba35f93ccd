"""Sound tanks at honest work: every trip of a relay and every doubt here is needless."""

import random
import sys
from collections import Counter

from host_tests.support.depots import WITNESSES, Site, run

_GAPS_A_DAY, _CUTS_A_DAY = 2, 0.2  # of each gauge's link, and of the panel's power
_LONGEST_GAP_S = 40
_CLEAR_OF_LIMIT_MM = 1200  # a gap nearer to the limit releases the relay by design
_ALWAYS = ("proof_due",)  # nobody tests the modules of the study


class Operator:
    """Runs one tank as the manual says: about two transfers a day, each sampled and closed."""

    def __init__(self, depot, number):
        self._depot, self._number, self._site = depot, number, depot.sites[number]
        self.step, self._due_s, self._goal_mm = "idle", self._site.rng.uniform(1800, 40_000), 0

    def _start(self):
        site, tank, rng = self._site, self._site.tank, self._site.rng
        is_receipt = tank.level_mm < 0.5 * site.high_high_mm
        kind = "receipt" if is_receipt else "dispatch"
        if self._depot.result(self._number):
            self._depot.panel.transfers.open(self._number, {"kind": kind})
        self._goal_mm = site.high_high_mm * rng.uniform(*((0.6, 0.9) if is_receipt else (0.1, 0.4)))
        if not is_receipt and rng.random() < 0.2:
            self._goal_mm = 220 if tank.water_mm else 20
        tank.rate_mm_s = site.pump_mm_s * rng.uniform(0.5, 1) * (1 if is_receipt else -1)
        if is_receipt:
            spread = 115 if tank.level_mm < 0.1 * tank.height_mm else 40  # a change of product
            tank.incoming_rho15 = min(930, max(730, tank.rho15 + rng.uniform(-spread, spread)))
        tank.heating_ch, self.step = 0, "pumping"

    async def work(self, now_s):
        """Returns a ticket, if it has closed one."""
        site, tank, panel = self._site, self._site.tank, self._depot.panel
        if self.step == "pumping" and (tank.level_mm - self._goal_mm) * tank.rate_mm_s >= 0:
            self.step, self._due_s = "settling", now_s + (7500 if tank.rate_mm_s > 0 else 900)
            tank.rate_mm_s = 0
        if self.step == "pumping" or now_s < self._due_s or tank.fault:
            return None
        running, ticket = panel.transfers.current(self._number), None
        is_open = running and running["kind"] != "unopened"
        if self.step == "idle":
            return None if is_open else self._start()
        if tank.level_mm > 0.5 * site.high_high_mm:
            await panel.setup.enter_lab(self._number, site.sample())
        if is_open and self._depot.result(self._number):
            ticket = panel.transfers.close(self._number)
        elif is_open:
            return None
        tank.heating_ch = site.rng.choice((0, 0, 1)) * (1 if tank.temp_c < 35 else -0.5)
        self.step, self._due_s = "idle", now_s + site.rng.uniform(7200, 40_000)
        return ticket


def _disturb(depot, rng, gaps, now_s, scan_s):
    """Links drop out, and now and then the panel's power."""
    for number, site in depot.sites.items():
        is_clear = site.tank.level_mm < site.high_high_mm - _CLEAR_OF_LIMIT_MM
        if is_clear and rng.random() < _GAPS_A_DAY * scan_s / 86_400:
            gaps[number] = now_s + rng.uniform(0, _LONGEST_GAP_S)
        site.tank.fault = "silent" * (now_s <= gaps.get(number, -1))
    is_quiet = not any(site.tank.fault for site in depot.sites.values())
    if is_quiet and rng.random() < _CUTS_A_DAY * scan_s / 86_400:
        depot.boot()


def _states(depot, number):
    live, running = depot.panel.tank(number).live, depot.panel.transfers.current(number)
    states = {"doubt " + name for name in live.doubts}
    states |= {"unopened ticket"} if running and running["kind"] == "unopened" else set()
    if live.refusal and not depot.devices[number].fault and live.readings["level"][0] is not None:
        states.add("refusal " + live.refusal.code)
    return states | (set() if depot.is_energised(number) else {"trip"})


async def sound(depot, scan_s, days, seed, tanks=16):
    """Counts what sound tanks were accused of. A doubt counts if it marks even one scan."""
    rng = random.Random(f"sound {scan_s} {seed}")
    drawn = [[kind for kind in WITNESSES if rng.random() < 0.3] for _ in range(tanks)]
    await depot.build([Site(f"sound {scan_s} {seed} {n}", None, drawn[n]) for n in range(tanks)])
    await depot.run(3, scan_s)
    operators = {number: Operator(depot, number) for number in depot.sites}
    found, standing, gaps, called_s = Counter(tank_days=tanks * days), {}, {}, []
    for now_s in range(0, round(days * 86_400), scan_s):
        _disturb(depot, rng, gaps, now_s, scan_s)
        await depot.run(1, scan_s)
        for line in depot.panel.alarms.lines():
            if not line.acknowledged and line.kind not in _ALWAYS:
                found["alarm " + line.kind] += 1
                called_s.append(now_s)
        depot.panel.alarms.acknowledge("operator")
        for number, operator in operators.items():
            states = _states(depot, number)
            for name in states - standing.get(number, set()):
                found[name] += 1
                print(name, scan_s, seed, number, now_s, operator.step, file=sys.stderr)
            standing[number] = states
            if operator.step == "idle" and depot.panel.tank(number).checks.can_confirm():
                found["checks by hand"] += 1
                await depot.panel.trust.confirm(number)
            if await operator.work(now_s):
                found["tickets"] += 1
    most = max([sum(0 <= other - at < 600 for other in called_s) for at in called_s], default=0)
    return found, most


def report(pool, seeds):
    plan = [(30, 7, f"{seed} {n}") for seed in seeds for n in range(3)]
    plan += [(10, 1.5, seed) for seed in seeds] + [(3, 0.5, seed) for seed in seeds]
    plan += [(1, 0.25, seeds[0])]
    results = list(pool.map(run, [sound] * len(plan), *zip(*plan)))
    found = sum([counts for counts, _ in results], Counter())
    print(dict(sorted(found.items())))
    alarms = sum(count for name, count in found.items() if name.startswith("alarm "))
    print(f"Alarms an hour on 16 tanks: {alarms / (found['tank_days'] / 16 * 24):.3f}")
    print("The most in ten minutes:", max(most for _, most in results))
