"""The leak watch alone, on a simulated 50 m³ tank.

Diesel, two-thirds full, with 22 L to the millimetre. The product swings 10 °C a day, with weather
on top; the probes lag it by 20 minutes and read 2 % low of the swing. Each scan, taken every 30 s,
has 0.3 mm of level noise and 0.05 °C of temperature noise, and the gauge resolves 0.1 mm.
"""

import numpy as np

from tankpanel.calc.fixed import fx
from tankpanel.firmware.movements.leak import LeakWatch

LITRES, PER_MM, BETA, RHO15, STEP_S = 33_000, 22, 0.00084, 840, 30


def alarms(seed, leak_lh, days):
    """For each scan, whether the alarm stands."""
    rng = np.random.default_rng(seed)
    hours = np.arange(0, 24 * days, STEP_S / 3600)
    phases = rng.uniform(0, 2 * np.pi, 2)

    def temperature(h):
        return 5 * np.sin(2 * np.pi * h / 24 + phases[0]) + 3 * np.sin(
            2 * np.pi * h / 130 + phases[1]
        )

    volume = (LITRES - leak_lh * hours) * (1 + BETA * temperature(hours))
    gauged = np.round(volume / PER_MM + rng.normal(0, 0.3, len(hours)), 1) * PER_MM
    probed = 0.98 * temperature(hours - 1 / 3) + rng.normal(0, 0.05, len(hours))
    mass = gauged / (1 + BETA * probed) * RHO15 / 1000
    watch, standing, found = LeakWatch(), False, []
    for index, (kg, temp) in enumerate(zip(mass, probed)):
        watch.add(index * STEP_S * 1000, int(kg * 1e12), RHO15 * 10**12, int((15 + temp) * 1e12))
        standing = watch.leaking(fx("0.8"), standing) if index % 20 == 0 else standing
        found.append(standing)
    return np.array(found)


def study(tanks):
    """Hours to find each leak, and the false alarms raised over ten sound days for each tank."""
    leaking = [alarms(seed, 0.8, 2) for seed in range(tanks)]
    delays = [found.argmax() * STEP_S / 3600 if found.any() else np.inf for found in leaking]
    return delays, sum(
        int(np.sum(np.diff(alarms(1000 + seed, 0, 10).astype(int)) > 0)) for seed in range(tanks)
    )
