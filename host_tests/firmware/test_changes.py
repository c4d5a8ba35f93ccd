"""Every kind of change of the settings, at every await of a scan and of the change itself."""

import asyncio

import pytest

from host_tests.device import check_changes
from host_tests.device.rig import Rig


@pytest.mark.parametrize("kind", check_changes.KINDS)
def test_a_scan_sees_the_old_settings_or_the_new(kind, tmp_path):
    tried = asyncio.run(check_changes.sweep(Rig(str(tmp_path)), kind))
    print(tried, "moments")
    assert tried > 20
