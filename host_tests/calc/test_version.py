"""One version of calc/ means one checksum."""

from pathlib import Path

import pytest

from tankpanel import calc
from tankpanel.firmware import DATA, jobs
from tankpanel.firmware.verification import identity
from tankpanel.tools.release.record_checksum import VERSIONS_FILE, record, versions


def test_the_code_has_the_one_checksum_of_its_version():
    recorded = versions(Path(DATA))
    assert len(dict(recorded)) == len({checksum for _, checksum in recorded}) == len(recorded)
    installed = jobs.finish(identity.installed_checksum())
    assert recorded[-1] == (calc.VERSION, installed), "raise calc.VERSION, and run make checksum"
    assert identity.released_checksum() == installed


def test_a_second_checksum_for_a_version_is_refused(tmp_path):
    (tmp_path / VERSIONS_FILE).write_text("1.0.0 aa\n")
    with pytest.raises(SystemExit, match="raise calc.VERSION"):
        record(tmp_path, "1.0.0", "bb")
    assert not (tmp_path / identity.CHECKSUM_FILE).exists()
    for _ in range(2):
        record(tmp_path, "1.0.1", "bb")
    assert versions(tmp_path) == [("1.0.0", "aa"), ("1.0.1", "bb")]
