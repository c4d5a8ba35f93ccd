"""A short version of `make study`. Lies and losses are timed on gauges with no slow habits."""

import random

import pytest

from host_tests.studies import overfill_study, work_study
from host_tests.studies import trust_study as study
from tankpanel.firmware.trust import pulse

pytestmark = [pytest.mark.slow, pytest.mark.no_cover]


@pytest.mark.parametrize("kind", [kind for kind in study.KINDS if kind != "level_drift"])
def test_a_lie_is_marked_in_time(kind):
    delays = [delay for can, delay, _ in study.run(study.lies, kind, 10, "short", False) if can]
    assert delays and all(delay is not None and delay <= study.IN_TIME_S for delay in delays)


def test_a_drift_is_marked_in_time_where_the_pressure_can_tell():
    """Product that is being pumped can hide a drift, so not all are found."""
    runs = [study.run(study.lies, "level_drift", 30, f"short {seed}", False) for seed in range(4)]
    delays = [delay for run in runs for can, delay, _ in run if can]
    in_time = [delay for delay in delays if delay is not None and delay <= study.IN_TIME_S]
    assert len(delays) >= 10 and len(in_time) >= 0.8 * len(delays)


@pytest.mark.parametrize(("scan_s", "days"), [(30, 0.75), (2, 0.03)])
def test_sound_tanks_trip_no_relay_and_need_no_hand(scan_s, days):
    found, most_alarms = study.run(work_study.sound, scan_s, days, "short", 8)
    assert not (found["trip"] or found["checks by hand"] or found["unopened ticket"])
    assert most_alarms <= 10 and (found["tickets"] or days < 0.5)


@pytest.mark.parametrize(
    ("lie", "guard", "onset"),
    [
        ("dips", "none", "pumping"),
        ("false_echo", "none", "after_silence"),
        ("false_echo", "none", "in_power_cut"),
        ("frozen", "none", "in_power_cut"),
        *[("float_caught", guard, "at_rest") for guard in overfill_study.GUARDS[1:]],
    ],
)
def test_no_overfill_is_missed(lie, guard, onset):
    cases = study.run(overfill_study.overfills, lie, guard, onset, 10, "short")
    past = [past for can, past in cases if can]
    assert past and max(past) < overfill_study.MISSED_MM


@pytest.mark.parametrize(
    "case", [("after_silence", 10, "untuned0"), ("at_rest", 3, "untuned1")], ids=["gap", "slow"]
)
def test_a_damped_echo_does_not_pass_for_a_dispatch(case):
    """Behind a gap in a receipt, and in the first two renewals of a slow gauge."""
    cases = study.run(overfill_study.overfills, "false_echo", "pump", *case)
    assert max(past for _, past in cases) < 200


def test_waves_and_pumping_do_not_wear_away_a_gauges_known_noise():
    heart, rng = pulse.Pulse(), random.Random(1)
    readings = [round(rng.gauss(0, 3)) for _ in range(100)]
    rising = [9, 9, 9, 9, 1, -1]  # each crest turns by one last digit
    for step in rising * 20:
        readings.append(readings[-1] + step)
    for index, reading in enumerate(readings + readings[-1:] * 200):
        heart.add(reading, index * 1000)
    assert pulse.is_frozen([heart], index * 1000, 30_000)


def test_a_loss_too_fast_for_the_leak_watch_is_a_movement():
    assert {kind for _, kind in study.run(study.losses, 5, "short", 6, False)} == {"movement"}


@pytest.mark.parametrize(("scan_s", "by_chance", "frozen"), [(30, 6, 9), (3, 12, 20)])
def test_a_run_that_chance_gives_is_not_a_freeze(scan_s, by_chance, frozen):
    heart, verdicts = pulse.Pulse(), []
    for index, reading in enumerate([0, 1] + [-3, 3] * 19 + [3] * frozen):
        heart.add(reading, index * scan_s * 1000)
        verdicts.append(pulse.is_frozen([heart], index * scan_s * 1000, 30_000))
    assert not any(verdicts[: 40 + by_chance]) and verdicts[-1]
