"""The checks on the simulated plant: `make study` prints the figures of the manual.

Its arguments are a word that the seeds are made from, their number, and the parts to run.
"""

import sys
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from statistics import median

from host_tests.studies import overfill_study, work_study
from host_tests.support.depots import Site, run
from tankpanel.calc.fixed import ONE

SCANS_S = (1, 3, 10, 30)
IN_TIME_S = 300
# Each lie, and the method that it needs.
KINDS = {
    "spike": None,
    "dips": None,
    "false_echo": None,
    "level_stuck": None,
    "level_drift": None,
    "frozen": None,
    "water_float": None,
    "pressure_stuck": "hydrostatic",
    "pressure_zero": "hydrostatic",
    "gas_pressure": "hydrostatic",
    "point_85": None,
    "point_cut": None,
    "point_high": None,
    "swapped_words": None,
    "restarting": None,
    "fahrenheit": None,
    "points_step": None,
}


def can_tell(kind, site):
    """Decided from the instruments alone, before the run."""
    tank, weighed = site.tank, site.method == "hydrostatic"
    level = tank.noise_mm >= 2 * tank.grain_mm
    others = tank.noise_c >= 2 * tank.grain_c or weighed and tank.noise_pa >= 2 * tank.grain_pa
    return {
        "level_drift": weighed,
        "level_stuck": weighed or level,
        "frozen": level or others,
    }.get(kind, True)


async def lies(depot, kind, scan_s, seed, has_habits=True):
    """Eight tanks get the lie. Each has an honest twin, so that the lie's own effect is known.

    Returns, for each whose mass it moved beyond the limit: whether the instruments can tell, the
    seconds from then to the mark, and the worst error shown with no mark, in per cent.
    """
    seeds = [f"{kind} {scan_s} {seed} {n}" for n in range(8)]
    await depot.build([Site(each, KINDS[kind], (), has_habits) for each in seeds + seeds])
    pairs = [(n, depot.sites[n], depot.sites[n + 8]) for n in range(1, 9)]
    await depot.run(180 * has_habits, 10)  # time to learn a slow gauge's habits
    await depot.run(max(60, 120 // scan_s), scan_s)
    for number, site, twin in pairs:
        way = (1, -1, 0)[number % (2 if kind.endswith(("stuck", "frozen")) else 3)]
        site.tank.rate_mm_s = twin.tank.rate_mm_s = way * site.pump_mm_s / 2
    await depot.run(max(4, 30 // scan_s), scan_s)
    for _, site, _ in pairs:
        tank = site.tank
        wet = [n for n, h in enumerate(tank.points_mm) if tank.water_mm < h < 0.8 * tank.level_mm]
        tank.fault, tank.faulty_point = kind, site.rng.choice(wet)
        tank.echo_mm = site.rng.choice((-500, -150, 150, 500))
    began, marked, worst = {}, {}, Counter()
    for elapsed_s in range(0, 5400 if kind == "level_drift" else 900, scan_s):
        await depot.run(1, scan_s)
        for number, site, twin in pairs:
            if not 0.15 < site.tank.level_mm / site.tank.height_mm < 0.9:
                site.tank.rate_mm_s = twin.tank.rate_mm_s = 0
            if number in marked and number in began:
                continue
            mass, true = depot.mass_kg(number), depot.mass_kg(number + 8)
            assert true, (kind, scan_s, number, depot.panel.tank(number + 8).live.refusal.args)
            error = 100.0 if mass is None else 100 * abs(mass / true - 1)
            sound = not depot.is_marked(number)
            if error > depot.result(number + 8)["gross_limit_pct"] / ONE or not sound:
                began.setdefault(number, elapsed_s)
            if sound:
                worst[number] = max(worst[number], error)
            else:
                marked.setdefault(number, elapsed_s)
        if len(marked) == len(pairs):
            break
    return [
        (can_tell(kind, site), marked[n] - began[n] if n in marked else None, worst[n])
        for n, site, _ in pairs
        if n in began and (n in marked or elapsed_s - began[n] >= IN_TIME_S)
    ]


async def losses(depot, rate_mm_h, seed, hours, has_habits=True):
    """Idle tanks lose level steadily. Returns the hours to each one's first alarm."""
    sites = [Site(f"loss {seed} {n}", has_habits=has_habits) for n in range(16)]
    await depot.build(sites)
    for number, site in depot.sites.items():  # the leak to be found is 0.05 mm an hour
        area_m2 = 1000 * site.m3_per_mm()
        await depot.panel.editor.amend(f"tank/{number}", leak_lh=f"{0.05 * area_m2:.1f}")
    found = {}
    for now_s in range(0, hours * 3600, 30):
        for site in sites:
            site.tank.level_mm -= rate_mm_h / 120
        await depot.run(1, 30)
        for alarm in depot.panel.alarms.listed():
            if alarm.kind in ("leak", "movement"):
                found.setdefault(alarm.tank, (now_s / 3600, alarm.kind))
        if len(found) == len(sites):
            break
    return [found.get(number) for number in depot.sites]


def _print_lies(pool, seeds):
    jobs = {k: [pool.submit(run, lies, k, s, n) for s in SCANS_S for n in seeds] for k in KINDS}
    print("Lie | cases | can tell | of those, in time | median s | longest s | worst unmarked %")
    for kind, submitted in jobs.items():
        cases = [case for job in submitted for case in job.result()]
        told = [(delay, worst) for can, delay, worst in cases if can]
        delays = [delay for delay, _ in told if delay is not None] or [0]
        in_time = sum(delay is not None and delay <= IN_TIME_S for delay, _ in told)
        worst = max([worst for _, worst in told] or [0])
        figures = (len(cases), len(told), in_time, median(delays), max(delays), f"{worst:.2f}")
        print(kind, *figures, sep=" | ", flush=True)


def _print_losses(pool, seeds):
    print("Loss, mm/h | tanks | found | by the leak watch | median h | longest h")
    rates = (0, 0.05, 0.2, 1, 5, 25)
    jobs = {r: [pool.submit(run, losses, r, n, 72) for n in seeds[::2]] for r in rates}
    for rate, submitted in jobs.items():
        cases = [case for job in submitted for case in job.result()]
        hours = [case[0] for case in cases if case] or [0]
        found, leaks = sum(map(bool, cases)), sum(case[1] == "leak" for case in cases if case)
        print(
            rate,
            len(cases),
            found,
            leaks,
            f"{median(hours):.1f}",
            f"{max(hours):.1f}",
            flush=True,
            sep=" | ",
        )


PARTS = {"lies": _print_lies, "overfills": overfill_study.report, "losses": _print_losses}
PARTS["work"] = work_study.report

if __name__ == "__main__":
    with ProcessPoolExecutor() as _pool:
        for _name in sys.argv[3:] or PARTS:
            PARTS[_name](_pool, [f"{sys.argv[1]}{n}" for n in range(int(sys.argv[2]))])
