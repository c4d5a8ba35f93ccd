"""One seed of the campaign of damage; `make campaign` runs more, on MicroPython."""

import pytest

from host_tests.device import campaign
from host_tests.support import runtimes

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]

SHARES = 2


@pytest.mark.parametrize("share", range(SHARES))
def test_every_file_damaged_in_every_way(share, tmp_path):
    assert campaign.run(str(tmp_path), "damage", 1, (share, SHARES)) >= 130


@pytest.mark.parametrize("restarted", [False, True])
def test_a_full_disk_at_every_write(restarted, tmp_path):
    assert campaign.run(str(tmp_path), "fill", restarted) >= 50


@pytest.mark.parametrize("kind", ["lfs", "fat"])
def test_a_real_file_system_that_is_small_and_then_full(kind, tmp_path):
    output = runtimes.unix(runtimes.BEST, "-m", "host_tests.device.full_flash", kind, tmp_path)
    assert 2 <= int(output.split()[0]) < 12


def test_free_space_is_counted_and_a_full_journal_leaves_room_for_an_update(tmp_path):
    module = "host_tests.device.counted_flash"
    assert runtimes.unix(runtimes.UNIX, "-m", module, tmp_path).split() == ["passed"]
