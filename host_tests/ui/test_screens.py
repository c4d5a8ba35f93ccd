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


def runs(*strides):
    """For each look, every so many scenarios; and the depot's day in both languages."""
    return [
        pytest.param(look, name, id="-".join(map(str, (*look, name))))
        for look, stride in zip(LOOKS, strides, strict=True)
        for place, name in enumerate(scenarios.ALL)
        if not place % stride or stride < 3 and scenarios.ALL[name].__module__.endswith("ui_day")
    ]


@pytest.mark.parametrize(("look", "name"), runs(1, 1, 3) if runtimes.FULL else runs(1, 2, 6))
def test_on_cpython(look, name, tmp_path):
    with ProcessPoolExecutor(1, FORKS) as process:
        process.submit(scenarios.play, name, str(tmp_path), *look).result()


@pytest.mark.slow
@runtimes.NEEDS_FULL
@pytest.mark.parametrize(("look", "name"), runs(1, 1, 1)[: None if runtimes.FULL else 1])
def test_on_micropython(look, name, tmp_path):
    module = "host_tests.device.scenarios"
    output = runtimes.unix(runtimes.FULL, "-m", module, tmp_path, *look, name)
    assert output == f"passed {name}\n"
