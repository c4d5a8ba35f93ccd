"""Garbage is collected between the steps of other work."""

from tankpanel.hal.memory import Collector
from tankpanel.tools.sim.board import VirtualClock


def test_two_requests_in_one_turn_make_one_collection():
    clock, began_ms = VirtualClock(), []

    def slow_collection():
        began_ms.append(clock.uptime_ms())
        clock.advance(250)

    collector, start_ms = Collector(clock, slow_collection), clock.uptime_ms()
    for pause_ms in (0, 30, 1000):
        clock.advance(pause_ms)
        collector.collect()
    assert [time_ms - start_ms for time_ms in began_ms] == [0, 1280]
