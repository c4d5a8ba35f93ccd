"""The leak watch finds 0.8 L/h and ignores a daily swing, on NumPy and on real ulab."""

import asyncio

import numpy as np
import pytest

from host_tests.device.rig import Rig
from host_tests.studies import leak_study
from host_tests.support import runtimes
from tankpanel.tools.cli.verify import precision


def test_on_noisy_data():
    with precision(np.float32):
        delays, false_alarms = leak_study.study(6)
    assert max(delays) <= 24 and false_alarms == 0


@pytest.mark.slow
def test_the_fit_on_real_ulab(tmp_path):
    script = """
import math
from tankpanel.firmware.movements import leak
temps = [15 + 5 * math.sin(n / 23) for n in range(144)]
print(leak.trend([3 * t - 0.8 * n / 6 for n, t in enumerate(temps)], temps)[0])
"""
    assert float(runtimes.wasm(script, tmp_path)) == pytest.approx(-0.8, abs=1e-6)


def test_through_the_whole_panel(tmp_path):
    async def story():
        rig = Rig(str(tmp_path))
        sound, leaking = [await rig.plain(number, leak_lh="20") for number in (1, 2)]
        leaking.rate_mm_s = -0.2 / 3600  # 20 L/h
        await rig.run(13 * 30, 120)
        return [(alarm.tank, alarm.kind) for alarm in rig.panel.alarms.listed()]

    assert asyncio.run(story()) == [(2, "leak")]
