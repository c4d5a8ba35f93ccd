"""Tanks are filled towards their high-high level by a pump that only their relay stops."""

from collections import Counter

from host_tests.support.depots import WITNESSES, Site, run

MISSED_MM = 500  # past the limit
SCANS_S = (1, 3, 10)
LIES = ("", "dips", "false_echo", "level_stuck", "frozen", "float_caught")
GUARDS = ("none", "pressure") + WITNESSES
_LEARNING_S = 1500
# When the lie begins.
ONSETS = ("at_rest", "pumping", "after_silence", "in_power_cut")


def can_tell(lie, guard, site):
    """Decided from the instruments alone, before the run."""
    tank = site.tank
    if guard in WITNESSES or lie in ("", "dips", "false_echo"):
        return True
    if guard == "pressure" and lie in ("level_stuck", "float_caught"):
        return True
    is_lively = tank.noise_mm >= 2 * tank.grain_mm
    if lie == "frozen":
        is_weighed = guard == "pressure" and tank.noise_pa >= 2 * tank.grain_pa
        return is_lively or tank.noise_c >= 2 * tank.grain_c or is_weighed
    return lie == "level_stuck" and is_lively


async def _begin_lies(depot, lie, onset, scan_s):
    sites = depot.sites.values()
    for site in sites:
        site.tank.rate_mm_s = site.pump_mm_s * (onset in ("pumping", "after_silence"))
    await depot.run(240 // scan_s, scan_s)
    for site in sites if onset == "after_silence" else ():
        site.tank.fault = "silent"
    await depot.run(max(2, 30 // scan_s), scan_s)
    for site in sites:
        site.tank.fault, site.tank.caught_mm = lie, site.tank.level_mm + 20
        site.tank.echo_mm = -site.rng.uniform(500, 900)
    if onset == "in_power_cut":
        for site in sites:
            site.tank.advance(600)
        depot.clock.advance(600_000)
        depot.boot()
    if onset != "pumping":
        await depot.run(max(4, 60 // scan_s), scan_s)


async def overfills(depot, lie, guard, onset, scan_s, seed):
    """For each tank: whether its instruments can tell, and how far past the limit it got."""
    method, witnesses = "hydrostatic" if guard == "pressure" else "static", {guard} & set(WITNESSES)
    names = [f"overfill {lie} {guard} {onset} {scan_s} {seed} {n}" for n in range(4)]
    sites = [Site(name, method, witnesses) for name in names]
    for site in sites:
        site.tank.level_mm = site.high_high_mm - site.rng.uniform(600, 1100)
    await depot.build(sites)
    await depot.run(_LEARNING_S // 10, 10)
    await depot.run(60, scan_s)
    await _begin_lies(depot, lie, onset, scan_s)
    stopped_s = Counter()
    while True:
        for number, site in depot.sites.items():  # the pump starts again whenever it may
            has_room = site.tank.level_mm < site.high_high_mm + MISSED_MM
            site.tank.rate_mm_s = site.pump_mm_s * (depot.is_energised(number) and has_room)
            stopped_s[number] = 0 if site.tank.rate_mm_s else stopped_s[number] + scan_s
        if min(stopped_s.values()) >= 180:
            return [(can_tell(lie, guard, s), s.tank.level_mm - s.high_high_mm) for s in sites]
        await depot.run(1, scan_s)


def report(pool, seeds):
    print("Lie | guard | cases | can tell | of those, missed | furthest, mm | the others missed")
    for lie in LIES:
        for guard in GUARDS:
            plan = [
                (onset, SCANS_S[(index + turn) % len(SCANS_S)], seed)
                for turn, seed in enumerate(seeds)
                for index, onset in enumerate(ONSETS)
            ]
            jobs = [pool.submit(run, overfills, lie, guard, *each) for each in plan]
            cases = [(each, case) for each, job in zip(plan, jobs) for case in job.result()]
            told = [past for _, (can, past) in cases if can]
            missed = [each for each, (can, past) in cases if can and past >= MISSED_MM]
            others = sum(past >= MISSED_MM for _, (can, past) in cases if not can)
            furthest = max([past for past in told if past < MISSED_MM], default=0)
            figures = (len(cases), len(told), len(missed), f"{furthest:.0f}", others)
            print(lie or "no lie", guard, *figures, *missed, sep=" | ", flush=True)
