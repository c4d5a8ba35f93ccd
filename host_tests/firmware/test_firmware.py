"""The firmware checks, under CPython and under each unix MicroPython."""

import hashlib
import shutil
import time

import pytest

from host_tests.device import check_honest_work, check_overfills, checks
from host_tests.support import runtimes
from tankpanel.firmware import access, jobs
from tankpanel.hal.clock import to_calendar, to_unix

# These pump for hours, so coverage leaves them out, and so does a MicroPython without ulab.
LONG = dir(check_honest_work) + dir(check_overfills)
NAMES = [
    pytest.param(name, marks=[pytest.mark.no_cover] if name in LONG else [])
    for name in sorted(checks.ALL)
]


@pytest.mark.parametrize("name", NAMES)
def test_on_cpython(name, tmp_path):
    checks.run(name, str(tmp_path))


NEED_ULAB = [name for name in sorted(checks.ALL) if name.startswith("check_with_ulab")]
OTHERS = [name for name in sorted(checks.ALL) if name not in NEED_ULAB + LONG]
# Compiling the firmware takes longer than most checks, so they share a start.
STARTS = [pytest.param(runtimes.UNIX, OTHERS[part::12], id=f"plain-{part}") for part in range(12)]
STARTS += [
    pytest.param(
        runtimes.FULL, sorted(checks.ALL)[part::12], id=f"full-{part}", marks=runtimes.NEEDS_FULL
    )
    for part in range(12)
]


@pytest.mark.slow
@pytest.mark.parametrize(("binary", "names"), STARTS)
def test_on_micropython(binary, names, tmp_path):
    output = runtimes.unix(binary, "-m", "host_tests.device.checks", tmp_path, *names)
    assert output.splitlines() == [f"passed {name}" for name in names]


def test_pin_hashing_is_pbkdf2():
    expected = hashlib.pbkdf2_hmac("sha256", b"20481", b"salt", 50).hex()
    assert jobs.finish(access.stretch("20481", b"salt", 50)) == expected


def test_the_calendar_agrees_with_python():
    for unix in range(0, 4_200_000_000, 2_345_677):
        assert to_calendar(unix) == time.gmtime(unix)[:6] and to_unix(*to_calendar(unix)) == unix


@pytest.mark.slow
def test_one_changed_byte_of_calc_is_caught_at_start_and_a_screen_is_not_counted(tmp_path):
    for layer in ("calc", "hal", "firmware", "ui", "tools"):
        shutil.copytree(runtimes.ROOT / layer, tmp_path / "lib/tankpanel" / layer)
    script = f"""
import asyncio
from host_tests.device.rig import Rig
rig = Rig("{tmp_path}/" + NAME)
asyncio.run(rig.plain())
print(rig.quality(), rig.active())
"""

    def start(name):
        path = f"{tmp_path}/lib:{runtimes.ROOT}:.frozen"
        return runtimes.unix(
            runtimes.UNIX, "-c", script.replace("NAME", repr(name)), path=path
        ).strip()

    (tmp_path / "lib/tankpanel/ui/toolkit/theme.py").write_text("# another theme\n")
    assert start("screen") == "unchecked []"
    target = tmp_path / "lib/tankpanel/calc/readings/tape.py"
    target.write_bytes(target.read_bytes().replace(b"Rules", b"rules"))
    assert start("calc") == "invalid ['software']"
