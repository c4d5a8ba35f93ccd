"""The bus, the arithmetic and the tables, against their yardsticks."""

from array import array

from ...calc.arrays import backend
from ...calc.fixed import ONE, Fixed
from ...firmware import jobs
from ...firmware.panel import Panel
from ...firmware.sheets import calibration
from ...hal.clock import Clock
from ...hal.gauges import scan
from . import depot, scalar
from .chip import report, since_us, ticks
from .depot import side_by_side
from .farm import POINTS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...calc.calibration import Table
    from ...calc.types import Array


async def _scan_us(panel: Panel, count: int) -> float:
    began = ticks.ticks_us()
    for _ in range(count):
        await scan(list(panel.scanner.gauges.values()), panel.scanner.master, panel.clock)
    return since_us(began) / count


async def bus(folder: str) -> None:
    board = depot.board_at(folder, Clock())
    panel, port = Panel(board), board.bus
    healthy = await _scan_us(panel, 10)
    wire_us = (port.bytes + 3.5 * port.frames) * 11e6 / port.baud / 10
    report("scan", healthy / wire_us, f"{healthy / 1000:.0f} ms, {port.frames // 20} requests")
    for address in (2, 7, 11, 16):
        board.devices[address].fault = "silent"
    while min(panel.scanner.gauges[a, "Generic float"].failures for a in (2, 7, 11, 16)) < 6:
        await _scan_us(panel, 1)
    report("dead", await _scan_us(panel, 150) / healthy, "mean of 150 scans")


def _reductions() -> None:
    from ...calc.arrays import oils

    observed = [700 + n * 0.3 for n in range(1000)]
    temps = [-20 + n * 37 % 1000 * 0.08 for n in range(1000)]
    pressures = [n % 50 * 0.1 for n in range(1000)]
    arrays = [backend.floats(column) for column in (observed, temps, pressures)]

    def on_arrays() -> "Array":
        liquids = oils.Liquids("r50", ["crude"], arrays[0])
        liquids.fit(arrays[0], oils.State("r50", arrays[1], arrays[2]))
        return liquids.base

    reduced = array("f", observed)

    def one_by_one() -> "Sequence[float]":
        for n in range(1000):
            reduced[n] = scalar.reduce_crude(observed[n], temps[n], pressures[n])
        return reduced

    assert max(abs(a - b) for a, b in zip(on_arrays(), one_by_one())) < 0.01
    quick, plain = side_by_side(on_arrays, one_by_one)
    report("reductions", plain / quick, f"{quick} µs against {plain} µs")


async def arithmetic(folder: str) -> None:
    """The speed of ulab; and that the depot of the benchmarks is measured rightly."""
    _reductions()
    panel = Panel(depot.board_at(folder, Clock()))
    await panel.cycle()
    table = [10.0 * row for row in range(2000)], [4.001 * row for row in range(2000)]
    points = [(float(height), 11.0) for height in POINTS]
    net_kg = scalar.net_mass(table, 6100.0, 120.0, points, (856.5, 22.0, 0.3))
    assert abs(net_kg / (panel.tank(1).live.result["net_kg"] / ONE) - 1) < 1e-5


async def tables(folder: str) -> None:
    stick = depot.stick_at(folder)

    def reader(rows: int) -> "Callable[[], Table]":
        depot.write_table(stick, f"{rows}.csv", rows)
        return lambda: jobs.finish(calibration.read(lambda: stick.open(f"{rows}.csv"), {}))[0]

    def looker(table: "Table") -> "Callable[[], Fixed]":
        levels = [table.top_mm * n // 1000 for n in range(1000)]
        return lambda: max(table.volume_m3(level) for level in levels)

    readers = reader(30_000), reader(3000)
    large, small = side_by_side(*readers, repeats=3)
    report("import", large / small, f"{large / 1000:.0f} ms")
    large, small = side_by_side(looker(readers[0]()), looker(readers[1]()), 40)
    report("lookup", large / small, f"{large / 1000:.1f} µs")
