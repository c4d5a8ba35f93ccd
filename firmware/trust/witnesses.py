"""Holds a level gauge against its witnesses: a switch, a second gauge, a pump and a flow meter.

It is imported only for a tank that has one.
"""

from ...calc.fixed import ONE, Fixed, to_float
from . import pulse
from .inflow import MeterCheck, PumpCheck
from .weighing import Lag

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..configuration.types import Witness
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank


_FINEST = ONE // 10_000
_SURE_MS = 10_000  # a disagreement that lasts so long is no stray reading
_DEAD_ZONE_MM = 200 * ONE
_LEAST_SHARE = 50  # a pump gives at least this part of the greatest flow
_EMPTY_WAIT_MS = 1_200_000
_BLIND_SHARE = 0.75  # of the room under the high-high level
_SWITCH_JUMPS = 2  # times `jump_mm`: how far from its height a switch may act


def _fixed(mm: float) -> Fixed:
    return int(mm * 10) * (ONE // 10)


def _slow_flow_ms(tank: "Tank", level_mm: Fixed, rise_m3: float) -> float:
    """How long a small flow may take to show. The tank's own pump must not fill it meanwhile."""
    pace, limit_mm = tank.checks.pace(tank), tank.settings["high_high_mm"]
    wait_ms = 3_600_000 * _LEAST_SHARE * rise_m3 / pace.flow_m3h
    if level_mm <= tank.settings["floor_mm"]:
        wait_ms = max(wait_ms, _EMPTY_WAIT_MS)
    if limit_mm is None:
        return wait_ms
    return min(wait_ms, _BLIND_SHARE * pace.usual_ms(min(level_mm, limit_mm), limit_mm))


def is_on(row: "Witness", value: Fixed) -> bool:
    """Whether a switch has tripped, or a pump runs. A register is closed unless it is zero."""
    is_closed = bool(value if row["bit"] is None else value // ONE >> row["bit"] & 1)
    return is_closed == ((row["tripped_when"] or row["running_when"]) == "closed")


class Witnesses:
    """`latched` is the tank's list of the doubts that outlast their cause."""

    def __init__(self, rows: "list[Witness]", latched: list[str]) -> None:
        self.rows = rows
        self.passing_mm: Fixed | None = None  # the gauge's reading when the switch last acted
        self._latched = latched
        self._since_ms: dict[str, int] = {}
        self._lag, self._second_lag = Lag(), Lag()
        self._pump, self._meter = PumpCheck(), MeterCheck()
        self._second = pulse.Pulse()
        self._second_ms = 0
        self._was_tripped: bool | None = None
        self._was_low = False
        self._is_lifted = False  # by hand, in a proof test

    def hear(self, tank: "Tank", measurement: "Measurement") -> None:
        """Add the witnesses' doubts to a measurement, and what they tell the alarms."""
        raw_mm, now_ms = measurement.readings["level"][0], measurement.at_ms
        spread_mm = tank.checks.level.swing.size / 1000
        if raw_mm is not None:
            spread_mm += abs(self._lag.add(to_float(raw_mm), now_ms, tank.checks.lag_ms(tank)))
        for row in self.rows:
            kind, value = row["witness"], tank.gauges.witness(row["witness"])[0]
            if value is None:
                measurement.failed_witnesses += (kind,)
            elif kind == "switch":
                measurement.is_switch_tripped = is_on(row, value)
                self._hear_switch(tank, measurement, row, raw_mm, spread_mm)
            elif kind == "second_level":
                self._hear_second(tank, measurement, row, value, spread_mm)
            elif raw_mm is not None:
                self._hear_inflow(tank, measurement, row, value)
        for doubt in self._latched:
            measurement.doubt(doubt)

    def _has_lasted(self, doubt: str, is_present: bool, now_ms: int) -> bool:
        if not is_present:
            self._since_ms.pop(doubt, None)
            return False
        return now_ms - self._since_ms.setdefault(doubt, now_ms) >= _SURE_MS

    def _latch(self, doubt: str, is_present: bool) -> None:
        if is_present and doubt not in self._latched:
            self._latched.append(doubt)
        elif not is_present and doubt in self._latched:
            self._latched.remove(doubt)

    def _hear_switch(
        self,
        tank: "Tank",
        measurement: "Measurement",
        row: "Witness",
        level_mm: Fixed | None,
        spread_mm: float,
    ) -> None:
        """A disagreement stands until the two agree at a passing. A proof test is no passing."""
        is_tripped, was_tripped = measurement.is_switch_tripped, self._was_tripped
        self._was_tripped = is_tripped
        self._is_lifted = tank.overfill.is_switch_tested or self._is_lifted and bool(is_tripped)
        if level_mm is None or self._is_lifted:
            self._since_ms.pop("switch_disagrees", None)
            return
        over_mm = to_float(level_mm - row["switch_mm"])
        allowed_mm = _SWITCH_JUMPS * to_float(tank.settings["jump_mm"]) + spread_mm
        if was_tripped is not None and is_tripped != was_tripped:
            self.passing_mm = level_mm
            if abs(over_mm) <= allowed_mm:
                self._latch("switch_disagrees", False)
        is_wrong = (-over_mm if is_tripped else over_mm) > allowed_mm
        if self._has_lasted("switch_disagrees", is_wrong, measurement.at_ms):
            self._latch("switch_disagrees", True)

    def _hear_second(
        self,
        tank: "Tank",
        measurement: "Measurement",
        row: "Witness",
        value: Fixed,
        spread_mm: float,
    ) -> None:
        """Of two gauges that disagree, the alarms take the worse."""
        channel, settings, checks = (
            tank.gauges.witnesses["second_level"],
            tank.settings,
            tank.checks,
        )
        if channel and channel.at_ms != self._second_ms:
            self._second_ms = channel.at_ms
            self._second.add(value // _FINEST, channel.at_ms)
        second_mm, first_mm = value + row["second_offset_mm"], measurement.readings["level"][0]
        is_empty = max(second_mm, first_mm or 0) <= settings["floor_mm"]
        if not is_empty and pulse.is_frozen(
            [self._second], self._second_ms, 1000 * settings["frozen_s"]
        ):
            measurement.failed_witnesses += ("second_level",)
            return
        measurement.second_mm = second_mm
        lag_mm = self._second_lag.add(to_float(second_mm), measurement.at_ms, checks.lag_ms(tank))
        if first_mm is None or is_empty:
            return
        gap_mm = abs(to_float(first_mm - second_mm))
        is_off = gap_mm > to_float(row["second_gap_mm"]) + max(2 * spread_mm, abs(lag_mm))
        if self._has_lasted("gauges_disagree", is_off, measurement.at_ms):
            measurement.doubt("gauges_disagree")
        elif abs(checks.level.lost) > 2000 * (gap_mm + spread_mm) and not checks.level.held:
            checks.level.lost = 0  # the second gauge has seen the same step

    def _hear_inflow(
        self, tank: "Tank", measurement: "Measurement", row: "Witness", value: Fixed
    ) -> None:
        """The doubt stands until the gauge follows the inflow, or the pump would start again."""
        settings, checks, now_ms = tank.settings, tank.checks, measurement.at_ms
        pace, level_mm = checks.pace(tank), checks.level.value * (ONE // 1000)
        if checks.transfer in ("dispatch", "through") or settings["flow_through"] == "yes":
            self._pump, self._meter = PumpCheck(), MeterCheck()  # as much may be leaving
            return
        m3_per_mm, swing_mm = pace.m3_per_mm(level_mm), checks.level.swing.size / 1000
        hidden_m3 = 0.0  # a float on its stop stays there until the product has reached it
        if level_mm <= settings["floor_mm"]:
            hidden_m3, self._was_low = pace.volume_m3(max(level_mm, _DEAD_ZONE_MM)), True
        elif self._was_low:  # so the count starts again above the floor
            self._meter, self._was_low = MeterCheck(), False
        if row["witness"] == "pump":
            rise_mm, pump = to_float(settings["movement_mm"]) + swing_mm, self._pump
            ahead_mm = pump.add(is_on(row, value), to_float(level_mm), rise_mm, now_ms)
            wait_ms = 1000 * row["wait_s"] + 2 * checks.life.renewal_ms("level")
            slow_flow_ms = _slow_flow_ms(tank, level_mm, rise_mm * m3_per_mm + hidden_m3)
            is_unseen = pump.has_run_in_vain(wait_ms, slow_flow_ms)
            is_seen = pump.has_risen
        else:
            tank_m3, lag_ms = pace.volume_m3(level_mm), checks.lag_ms(tank)
            total_l = value // (ONE // 1000)
            lacking_m3, proved_m3 = self._meter.add(total_l, tank_m3, pace.flow_m3h, lag_ms, now_ms)
            ahead_mm = lacking_m3 / m3_per_mm - swing_mm
            allowed_mm = 2 * to_float(settings["jump_mm"]) + checks.level.uncertainty() / 1000
            is_unseen = (proved_m3 - hidden_m3) / m3_per_mm > allowed_mm
            is_seen = checks.life.has_thawed
        if ahead_mm > 0:
            reckoned_mm = level_mm + _fixed(ahead_mm)
            measurement.reckoned_mm = max(measurement.reckoned_mm or 0, reckoned_mm)
        if is_unseen or is_seen:
            self._latch("inflow_unseen", is_unseen)
