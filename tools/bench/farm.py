"""The sixteen simulated tanks of the benchmarks, on their board. It does not import the panel."""

from ...hal.clock import Clock
from ...hal.files import Files
from ...hal.flash import FlashFiles
from ..sim.board import SimulatedBoard
from ..sim.farm import SimulatedTank
from . import flash

POINTS = (500, 1500, 2500, 3500, 4500, 9000)


def stick_at(folder: str) -> Files:
    return Files(folder + "/stick")


class _Gauge(SimulatedTank):
    """It packs its registers only when they change: a gauge's own work is not the panel's."""

    _packed: tuple[object, bytes | None] = (None, None)

    def read(self, start: int, count: int) -> bytes | None:
        state = (self.level_mm, self.water_mm, self.temp_c, self.fault, start, count)
        if state != self._packed[0]:
            self._packed = state, super().read(start, count)
        return self._packed[1]


def stir(board: SimulatedBoard) -> None:
    """Change every input of every tank, as pumping on all of them at once would."""
    for tank in board.devices.values():
        tank.level_mm += 0.7
        tank.water_mm += 0.1
        tank.temp_c += 0.013
        tank.read(0, 18)


def board_at(folder: str, clock: Clock) -> SimulatedBoard:
    files = (FlashFiles if folder == flash.ROOT else Files)(folder + "/data")
    board = SimulatedBoard(files, clock, stick_at(folder))
    for number in range(1, 17):
        tank = board.devices[number] = _Gauge(19990, 6000 + 100 * number, 860, POINTS)
        tank.water_mm, tank.temp_c = 120, 10 + number
    return board
