"""A prepared site in the simulator: its own tanks and tables, with gauges and samples made up."""

from collections.abc import Mapping

from ...calc.calibration import Table
from ...calc.fixed import to_float
from ...calc.types import Texts
from ...firmware import jobs
from ...firmware.commissioning.applying import updates_of
from ...firmware.configuration.types import Sections
from ...firmware.measuring.tank import Tank
from ...firmware.panel import Panel
from . import demo
from .board import SimulatedBoard
from .farm import SimulatedTank

_SHOWN = ("panel", "books", "product", "car", "tank")
# What is wired to real devices, or serves real clients.
_WIRING = (
    "connection",
    "device_channel",
    "links",
    "witnesses",
    "outputs",
    "horn_relay",
    "horn_module",
)
_SERVERS = ("scada_tcp", "scada_rtu")
_RHO15 = {"crude": 860, "products": 840, "lube": 890, "lpg": 530, "bitumen": 1010, "special": 850}
_FILLED = 0.7


def _rewired(key: str, texts: Texts) -> Texts:
    kept = {name: text for name, text in texts.items() if name not in _WIRING + _SERVERS}
    kind, _, number = key.partition("/")
    return kept | {"profile": "Generic float", "address": number} if kind == "tank" else kept


def _twin(tank: Tank, rho15: float) -> SimulatedTank:
    settings = tank.settings
    top_mm = to_float(tank.table.top_mm) if tank.table else 3000.0
    highest_mm = min([top_mm] + [to_float(mm) for mm in [settings["high_mm"]] if mm])
    points = [to_float(mm) for mm in settings["point_heights_mm"] or ()]
    twin = SimulatedTank(top_mm, round(_FILLED * highest_mm), rho15, points)
    twin.sensor_mm = to_float(settings["sensor_height_mm"] or 0)
    return twin


async def commission(board: SimulatedBoard, site: Sections, tables: Mapping[str, Table]) -> None:
    board.devices.clear()
    panel = Panel(board)
    jobs.finish(panel.access.set_pins(demo.PINS))
    for table in tables.values():
        jobs.finish(panel.blobs.put_table(table))
    shown = {key: _rewired(key, site[key]) for key in site if key.partition("/")[0] in _SHOWN}
    await panel.editor.change(updates_of(shown, {}))
    for tank in panel.tanks():
        product = shown.get(f"product/{tank.settings['product']}", {})
        usual = [
            float(product[n]) for n in ("usual_least_kgm3", "usual_most_kgm3") if product.get(n)
        ]
        rho15 = sum(usual) / len(usual) if usual else _RHO15[tank.settings["group"]]
        board.devices[tank.number] = _twin(tank, rho15)
        sample = {"density_kgm3": f"{rho15:.1f}", "density_temp_c": "15"}
        sample |= {"air_temp_c": "15"} if tank.settings["shell"] == "bare" else {}
        await panel.setup.enter_lab(tank.number, sample)
    panel.history.settle()
