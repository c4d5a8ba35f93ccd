"""The bus, the arithmetic and the tables, against their yardsticks."""

from ...calc.arrays import backend
from ...calc.fixed import ONE
from ...calc.hints import Any
from ...firmware import jobs
from ...firmware.panel import Panel
from ...firmware.sheets import calibration
from ...hal.clock import Clock
from ...hal.gauges import scan
from . import depot, scalar
from .depot import best_us, report, ticks


async def _scan_us(panel: Panel, count: int) -> float:
    began = ticks.ticks_us()
    for _ in range(count):
        await scan(list(panel.scanner.gauges.values()), panel.scanner.master, panel.clock)
    return float(ticks.ticks_diff(ticks.ticks_us(), began) / count)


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
    from ...calc.arrays import density

    observed = [700 + n * 0.3 for n in range(1000)]
    temps = [-20 + n * 37 % 1000 * 0.08 for n in range(1000)]
    pressures = [n % 50 * 0.1 for n in range(1000)]
    arrays = [backend.floats(column) for column in (observed, temps, pressures)]

    def on_arrays() -> Any:
        liquids = density.Liquids("r50", ["crude"], arrays[0])
        liquids.fit(arrays[0], density.State("r50", arrays[1], arrays[2]))
        return liquids.base

    def one_by_one() -> list[float]:
        return [scalar.reduce_crude(*case) for case in zip(observed, temps, pressures)]

    assert max(abs(a - b) for a, b in zip(on_arrays(), one_by_one())) < 0.01
    quick, plain = best_us(on_arrays), best_us(one_by_one)
    report("reductions", plain / quick, f"{quick} µs against {plain} µs")


async def arithmetic(folder: str) -> None:
    from ...calc.stock import Stock, cross_check

    _reductions()
    panel = Panel(depot.board_at(folder, Clock()))
    await panel.cycle()
    tanks: Any = panel.tanks()
    table = [10.0 * row for row in range(2000)], [4.001 * row for row in range(2000)]
    points = [(float(height), 11.0) for height in depot.POINTS]

    def one_by_one() -> list[float]:
        return [scalar.net_mass(table, 6100.0, 120.0, points, (856.5, 22.0, 0.3)) for _ in tanks]

    assert abs(one_by_one()[0] / (tanks[0].live.result["net_kg"] / ONE) - 1) < 1e-5
    ours = best_us(
        lambda: cross_check([Stock(t.table, t.live.given, t.live.stock) for t in tanks]), 50
    )
    plain = best_us(one_by_one, 50)
    report(
        "update", ours / plain, f"{ours / 16:.0f} µs against {plain / 16:.1f} µs, in a scan of 16"
    )


async def tables(folder: str) -> None:
    stick, imports, lookups = depot.board_at(folder, Clock()).stick, [], []
    assert stick
    for rows in (3000, 30_000):
        depot.write_table(stick, f"{rows}.csv", rows)

        def read(rows: int = rows) -> Any:
            return jobs.finish(calibration.read(lambda: stick.open(f"{rows}.csv"), {}))[0]

        imports.append(best_us(read, 3))
        table, levels = read(), [(rows - 1) * ONE * n // 1000 for n in range(1000)]
        lookups.append(best_us(lambda: [table.volume_m3(level) for level in levels]))  # noqa: B023
    report("lookup", lookups[1] / lookups[0], f"{lookups[1] / 1000:.1f} µs")
    report("import", imports[1] / imports[0], f"{imports[1] / 1000:.0f} ms")
