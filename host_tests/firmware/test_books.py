"""A short run of the honest depot's year."""

import pytest

from host_tests.studies import books_study
from host_tests.support import depots
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.balance import journal
from tankpanel.firmware.balance.lines import SUMMED
from tankpanel.firmware.balance.reckoning import draw_up

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]


def test_an_honest_depot_balances_through_every_kind_of_change():
    found = [books_study.study(seed, kind, 30) for seed, kind in enumerate(books_study.TANKS)]
    assert len({event for each in found for event in each["events"]}) == 6
    assert sum(each["false_days"] for each in found) <= 0.07 * 120
    assert found[1]["short_pct"] < 4


async def _both_ways(depot, seed, kind, days):
    year = books_study.Year(depot, seed, kind)
    await year.commission()
    since = depot.clock.now()
    for _ in range(days):
        await year.day()
        jobs.finish(depot.panel.days.catch_up())
    summed = jobs.finish(depot.panel.days.bookkeeper().balance(since, None))
    direct = jobs.finish(draw_up(journal.PanelBooks(depot.panel), since, None))
    return summed["tanks"][0], direct["tanks"][0]


@pytest.mark.parametrize("seed", range(4))
def test_the_accounts_of_its_days_add_up_to_the_balance_of_its_hours(seed):
    summed, direct = depots.run(_both_ways, seed + 100, books_study.TANKS[seed], 10)
    assert [summed[name] for name in SUMMED] == [direct[name] for name in SUMMED]
    assert len(summed["run"]) > 9 and abs(summed["bound_kg"] - direct["bound_kg"]) <= ONE
