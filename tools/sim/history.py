"""The demo depot's last days, lived through by the real firmware on a fast clock."""

from ...calc.fixed import ONE
from ...firmware import jobs
from ...firmware.panel import Panel
from ...hal.files import Files
from . import demo
from .board import SimulatedBoard, VirtualClock

_DAYS, _PUMPING_STEP_S, _IDLE_STEP_S = 3, 300, 1200
_SETTLING_S = 7500
# Hours before the end at which the pump stops; the tank; mm moved; the document's share of it.
# The tanks with a daily swing stop for the last time a whole day back, and so end as they began.
_TRANSFERS = (
    (66, 1, -2400, 1.0),
    (62, 3, -520, 1.001),
    (57, 2, 1900, 1.0),
    (44, 1, 1500, 1.0005),
    (41, 3, -430, 0.999),
    (38, 2, -1150, 1.0),
    (28, 1, -1700, 1.0),
    (24, 2, -900, 1.0),
    (20, 3, 1300, 1.02),
    (5, 3, -380, 1.0),
)


class _Past:
    def __init__(self, files: Files, start: int) -> None:
        self.clock = VirtualClock(start)
        board = SimulatedBoard(files, self.clock)
        self.tanks = demo.farm()
        board.devices.update(self.tanks)
        self.panel = Panel(board)

    def log_in(self) -> None:
        jobs.finish(self.panel.access.log_in("operator", demo.PINS["operator"]))

    async def until(self, time: int, longest_s: int = _IDLE_STEP_S) -> None:
        while (step_s := min(longest_s, time - self.clock.now())) > 0:
            self.clock.advance(1000 * step_s)
            for tank in self.tanks.values():
                tank.advance(step_s)
            await self.panel.cycle()

    async def sample(self, number: int) -> None:
        self.log_in()
        await self.panel.setup.enter_lab(number, self.panel.settings.texts(f"lab/{number}"))

    async def transfer(self, stop: int, number: int, moved_mm: int, share: float) -> None:
        tank, transfers = self.tanks[number], self.panel.transfers
        await self.until(stop - 3600)
        self.log_in()
        transfers.open(number, {"kind": "receipt" if moved_mm > 0 else "dispatch"})
        level_mm, tank.rate_mm_s = tank.level_mm + moved_mm, moved_mm / 3600
        await self.until(stop, _PUMPING_STEP_S)
        tank.level_mm, tank.rate_mm_s = level_mm, 0.0
        await self.until(stop + 1200, _PUMPING_STEP_S)
        if moved_mm > 0:
            await self.until(stop + _SETTLING_S)
            await self.sample(number)
        self.log_in()
        document_kg = transfers.progress(number)["gross_kg"] / ONE * share
        papers = {
            "document_number": str(4100 + stop // 3600 % 900),
            "document_kg": f"{document_kg:.0f}",
        }
        transfers.amend(number, papers)
        transfers.close(number)


async def write(files: Files, now: int) -> None:
    """Leaves the tanks as `demo.farm` has them, with the first one's receipt open."""
    end = now - 5
    past = _Past(files, end - _DAYS * 86400)
    for number, tank in past.tanks.items():
        tank.level_mm -= sum(moved for _, each, moved, _ in _TRANSFERS if each == number)
        tank.rate_mm_s, tank.incoming_rho15 = 0.0, tank.rho15
    await demo.commission(past.panel, receipt=False)
    for hours, number, moved_mm, share in _TRANSFERS:
        await past.transfer(end - 3600 * hours, number, moved_mm, share)
    for number in past.tanks:
        await past.sample(number)
    await past.until(end)
    past.log_in()
    past.panel.transfers.open(1, {"kind": "receipt"})
