"""The yardstick: Р 50.2.076 and a tank's mass in plain scalar floats, with no checks or bounds."""

from math import exp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


def reduce_crude(observed: float, temp_c: float, pressure_mpa: float = 0.0) -> float:
    rho15 = observed
    for _ in range(40):
        x = 613.9723 / (rho15 * rho15) * (temp_c - 15)
        gamma = 1e-3 * exp(
            -1.6208 + 0.00021592 * temp_c + (870960 + 4209.2 * temp_c) / (rho15 * rho15)
        )
        rho15, before = observed * (1 - gamma * pressure_mpa) / exp(-x * (1 + 0.8 * x)), rho15
        if abs(rho15 - before) <= 0.01:
            break
    return rho15


def _volume(levels: "Sequence[float]", volumes: "Sequence[float]", level: float) -> float:
    low, high = 0, len(levels) - 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if levels[middle] <= level else (low, middle)
    share = (level - levels[low]) / (levels[high] - levels[low])
    return volumes[low] + share * (volumes[high] - volumes[low])


def net_mass(
    table: "tuple[Sequence[float], Sequence[float]]",
    level: float,
    water: float,
    points: "Sequence[tuple[float, float]]",
    sample: tuple[float, float, float],
) -> float:
    temps = [temp for height, temp in points if water < height < level]
    temp_c, rho15 = sum(temps) / len(temps), reduce_crude(sample[0], sample[1])
    volume = (_volume(*table, level) - _volume(*table, water)) * (1 + 37.5e-6 * (temp_c - 20))
    x = 613.9723 / (rho15 * rho15) * (temp_c - 15)
    return volume * exp(-x * (1 + 0.8 * x)) * rho15 * (1 - sample[2] / 100)
