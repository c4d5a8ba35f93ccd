"""Every scenario taps real LVGL, and inspects every screen it meets."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor

import pytest

from host_tests.device import scenarios
from host_tests.support import runtimes

# Both languages and both themes at the tighter size, and the longer language at the other.
# `python -m host_tests.support.screenshots FOLDER --all` walks all eight combinations.
LOOKS = [("ru", "day", 800), ("en", "night", 800), ("ru", "night", 1024)]
# Each scenario gets a process and an LVGL of its own, with the imports already done.
FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload([scenarios.__name__, "pytest"])


def runs(every_at_1024):
    return [
        pytest.param(look, name, id="-".join(map(str, (*look, name))))
        for look in LOOKS
        for name in list(scenarios.ALL)[:: every_at_1024 if look[2] == 1024 else 1]
    ]


@pytest.mark.parametrize(("look", "name"), runs(3))
def test_on_cpython(look, name, tmp_path):
    with ProcessPoolExecutor(1, FORKS) as process:
        process.submit(scenarios.play, name, str(tmp_path), *look).result()


@pytest.mark.slow
@runtimes.NEEDS_FULL
@pytest.mark.parametrize(("look", "name"), runs(1) if runtimes.FULL else runs(1)[:1])
def test_on_micropython(look, name, tmp_path):
    module = "host_tests.device.scenarios"
    output = runtimes.unix(runtimes.FULL, "-m", module, tmp_path, *look, name)
    assert output == f"passed {name}\n"
