"""The start, and the longest stall afterwards, with the firmware's own tasks running."""

import asyncio

from ...board_configs import early, installation
from ...firmware.core import Core
from . import flash
from .chip import report, since_us, ticks, watch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...board_configs.start import Firmware
    from .chip_clock import IdlingClock


_HOURS = 6
_RESETS_MS = 100  # for which a Waveshare board holds its display and touch controller in reset


class _Untimed:
    """For the making of the simulated board and display, which are not the panel's work."""

    def __enter__(self) -> None:
        self._began, self._before = ticks.ticks_us(), (watch.left_out_us, watch.waited_us)

    def __exit__(self, *_: object) -> None:
        watch.left_out_us, watch.waited_us = (
            self._before[0] + since_us(self._began),
            self._before[1],
        )


async def start(folder: str, waits: bool = True) -> "tuple[Firmware, IdlingClock]":
    """In the order of `waveshare.run`. The stopwatch has run since before the first import."""
    with _Untimed():
        from . import farm
        from .chip_clock import IdlingClock

        clock = IdlingClock(waits)
        board = farm.board_at(folder, clock)
        board.bus.write = clock.leave_out(board.bus.write)  # type: ignore[assignment, method-assign]
    clock.run(watch.scale())
    installation.attach_slots(board, folder + "/data")
    core = Core(board)
    await clock.run_until(asyncio.create_task(early.look_while_loading(core)).done)
    assert board.relays[0]
    report("start_relays", watch.so_far())
    watch.waited_us += 1000 * _RESETS_MS
    from ...board_configs.start import Firmware

    with _Untimed():
        from ..sim.display import StripDisplay

        display = StripDisplay(800, 480)
    display.on_first_frame = lambda: report("start_screen", watch.so_far())
    firmware = Firmware(board, display.size, core=core)
    asyncio.create_task(firmware.run())
    drawn = 0

    def has_drawn_masses() -> bool:
        nonlocal drawn
        if not all(tank.live.stock for tank in firmware.panel.tanks()):
            drawn = display.flushed
        return display.flushed > drawn

    await clock.run_until(has_drawn_masses)
    report("start_figures", watch.so_far(), f"{flash.device.reads} reads")
    return firmware, clock


async def _longest(firmware: "Firmware", clock: "IdlingClock", cycles: int) -> tuple[float, float]:
    """Of so many cycles: the longest time from one's end to the next's, and the longest step."""
    panel, cycle_s, step_s = firmware.panel, 0.0, 0.0
    for _ in range(cycles):
        began, done = watch.so_far(), panel.cycles
        step_s = max(step_s, await clock.run_until(lambda: panel.cycles > done))  # noqa: B023
        cycle_s = max(cycle_s, watch.so_far() - began)
    return cycle_s, step_s


async def running(folder: str) -> None:
    """After a start, while the storage is being read through; and then at each of six hours."""
    firmware, clock = await start(folder)
    first_step_s = await clock.run_until(lambda: firmware.panel.cycles)
    cycle_s, step_s = await _longest(firmware, clock, 30)
    report("longest_cycle", cycle_s)
    erases, hours = flash.device.erases, []
    for _ in range(_HOURS):
        clock.set(clock.now() + 3600 - clock.now() % 3600)
        firmware.panel.history.timeline.confirm()
        hours.append(await _longest(firmware, clock, 3))
    report("hourly_cycle", max(hours)[0], f"{(flash.device.erases - erases) // _HOURS} erases")
    report("stall", max([first_step_s, step_s] + [step for _, step in hours]))
    assert not firmware.supervisor.crash_count
