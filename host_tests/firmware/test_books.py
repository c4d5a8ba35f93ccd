"""A short run of the honest depot's year."""

import pytest

from host_tests.studies import books_study

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]


def test_an_honest_depot_balances_through_every_kind_of_change():
    found = [books_study.study(seed, kind, 30) for seed, kind in enumerate(books_study.TANKS)]
    assert len({event for each in found for event in each["events"]}) == 6
    assert sum(each["false_days"] for each in found) <= 0.07 * 120
    assert found[1]["short_pct"] < 4
