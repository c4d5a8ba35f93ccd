"""The mean of a noisy level or pressure, in whole thousandths of its unit."""

_WINDOW_MS = 90_000
_LEAST_READINGS, _MOST_READINGS = 4, 24


def window(step_ms: int) -> int:
    """How many readings a mean may span, if they come `step_ms` apart."""
    return max(_LEAST_READINGS, min(_MOST_READINGS, _WINDOW_MS // step_ms))


def running_mean(mean: int, reading: int, count: int) -> int:
    """The mean of `count` readings, from the newest and the mean of those before it."""
    return mean + (reading - mean) // count
