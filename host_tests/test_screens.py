"""Every scenario taps real LVGL, and inspects every screen it meets."""

from functools import partial

import pytest

from host_tests import runtimes
from host_tests.device import scenarios

# Both languages and both themes at the tighter size, and the longer language at the other.
# `python -m host_tests.screenshots FOLDER --all` walks all eight combinations.
LOOKS = [("ru", "day", 800), ("en", "night", 800), ("ru", "night", 1024)]
RUNTIMES = {"cpython": runtimes.cpython}
if runtimes.FULL:
    RUNTIMES["micropython"] = partial(runtimes.unix, runtimes.FULL)


# Without a full MicroPython, the roomier size gets every third scenario.
RUNS = [
    pytest.param(runtime, look, name, id="-".join(map(str, (runtime, *look, name))))
    for runtime in RUNTIMES
    for look in LOOKS
    for name in list(scenarios.ALL)[:: 3 if (runtime, look[2]) == ("cpython", 1024) else 1]
]


@pytest.mark.parametrize(("runtime", "look", "name"), RUNS)
def test_scenario(runtime, look, name, tmp_path):
    output = RUNTIMES[runtime]("-m", "host_tests.device.scenarios", tmp_path, *look, name)
    assert output == f"passed {name}\n"
