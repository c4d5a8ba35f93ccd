"""Short versions of the long runs; `make soak` runs them in full."""

import json
import os

import pytest

from host_tests.device import endurance
from host_tests.support import runtimes

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]

DAYS = int(os.environ.get("SOAK_DAYS", 3))
TAPS = int(os.environ.get("TAPS", 1000))


def under(binary, name, folder, amount):
    return json.loads(
        runtimes.unix(binary, "-m", "host_tests.device.endurance", name, folder, amount, heap="8M")
    )


def test_soak(tmp_path):
    found = under(runtimes.BEST, "soak", tmp_path, DAYS)
    print(found)
    assert found["tickets"] == 6 * DAYS and found["good"] > 6000 * DAYS
    # On the thirteenth day, milliseconds outgrow a 32-bit small integer, and each takes heap.
    for heaps in filter(None, (found["heaps"][:12], found["heaps"][13:])):
        assert max(heaps) < 1.01 * heaps[0]


def test_random_taps(tmp_path):
    found = endurance.run("taps", str(tmp_path / "cpython"), min(TAPS, 2000))
    print(found)
    assert found["screens"] > 25 and len(set(found["widgets"])) == 1


@runtimes.NEEDS_FULL
def test_random_taps_on_micropython(tmp_path):
    found = under(runtimes.FULL, "taps", tmp_path, TAPS)
    print(found)
    assert len(set(found["widgets"])) == 1
    # Methods are imported as they are first opened, so the early samples do not count.
    assert max(found["heaps"][-3:]) < 1.03 * max(found["heaps"][4:7])
