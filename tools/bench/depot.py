"""What the benchmarks share: a panel of sixteen tanks, and a stopwatch."""

import gc

from ...calc.calibration import Table
from ...firmware import jobs
from ...firmware.panel import Panel
from ...hal.files import Files
from ...hal.memory import collect_early
from ...hal.modbus import server  # noqa: F401  # first, or the imports would nest too deep
from ..sim import demo
from ..sim.board import VirtualClock
from .chip import report as report
from .chip import since_us, ticks
from .farm import POINTS
from .farm import board_at as board_at
from .farm import stick_at as stick_at
from .farm import stir as stir

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator


MONTH_H = 720


def best_us(work: "Callable[[], object]", repeats: int = 15) -> int:
    """The quickest of several runs, each after a collection."""
    times = []
    for _ in range(repeats):
        gc.collect()
        began = ticks.ticks_us()
        work()
        times.append(since_us(began))
    return int(min(times))


def side_by_side(
    a: "Callable[[], object]", b: "Callable[[], object]", repeats: int = 15
) -> tuple[int, int]:
    """The best time of each, taken in turns so that a busy PC slows both alike."""
    pairs = [(best_us(a, 1), best_us(b, 1)) for _ in range(repeats)]
    return min(pair[0] for pair in pairs), min(pair[1] for pair in pairs)


def month_ago() -> VirtualClock:
    return VirtualClock(VirtualClock().now() - MONTH_H * 3600)


async def commission(folder: str) -> None:
    """Sixteen crude tanks, each with its own table of 2 000 rows."""
    collect_early()
    panel = Panel(board_at(folder, month_ago()))
    jobs.finish(panel.access.set_pins(demo.PINS))
    await panel.editor.amend("panel", baud="19200", relay_high="1")
    for number in range(1, 17):
        texts = {"name": f"T{number}", "shape": "vertical", "standard": "r50", "group": "crude"}
        texts.update(profile="Generic float", address=str(number), high_mm="19000")
        texts["lab_valid_h"] = "8760"
        await panel.editor.change(
            {f"tank/{number}": dict(texts, point_heights_mm=" ".join(map(str, POINTS)))}
        )
        volumes = [row * (4000 + number) for row in range(2000)]
        await panel.setup.set_table(
            f"tank/{number}", Table(range(0, 20_000_000, 10_000), volumes, 10**6)
        )
        await panel.setup.enter_lab(
            number, {"density_kgm3": "856.5", "density_temp_c": "22", "water_pct": "0.3"}
        )


def write_table(files: Files, name: str, rows: int) -> None:
    def lines() -> "Iterator[bytes]":
        yield "Уровень, мм;Вместимость, м³\r\n".encode("utf-8")
        for row in range(rows):
            litres = row * 408 + row * row // 9000
            yield f"{row};{litres // 1000},{litres % 1000:03d}\r\n".encode("utf-8")

    files.write(name, lines())
