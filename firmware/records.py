"""A tank's state as the journal keeps it: one short line, enough to recompute it."""

from ..calc import stock, transfer
from ..calc.fields import parse
from ..calc.fixed import fx, to_text
from ..calc.hints import Any, Callable, Texts, Values
from ..calc.refusal import Refusal
from ..calc.table import Table
from ..calc.units import places_of, recorded_places
from . import measurement, schema
from .tank import Tank

# The order is part of the stored format: add at the end only.
_INPUTS = (
    "level_mm",
    "water_level_mm",
    "temp_c",
    "point_temps_c",
    "point_heights_mm",
    "pressure_pa",
    "held_density_kgm3",
    "density_kgm3",
    "density_temp_c",
    "instrument",
    "water_pct",
    "solids_pct",
    "salts_mgdm3",
)
FIGURES = ("gross_kg", "net_kg", "volume_m3", "rho15", "temp_c", "gross_error_pct")
_FLOAT_FIGURES = ("beta_perc", "shape_factor", "gain_factor", "student")


def pack_state(tank: Tank, quality: str) -> str:
    """Fields joined by semicolons. The points' heights are kept as a mask over the tank's own."""
    live = tank.live
    inputs, result = live.inputs(), dict(live.result, temp_c=tank.temp_c(live))
    if live.given.get("point_heights_mm"):
        inputs["point_heights_mm"] = str(live.point_mask)
    notes = live.manual + live.marks if live.stock else [live.refusal.code if live.refusal else ""]
    parts = [str(tank.number), tank.checksum, quality, " ".join(notes)]
    parts += [inputs.get(name, "") for name in _INPUTS]
    figures = figures_of(result)
    return ";".join(parts + [figures.get(name, "") for name in FIGURES])


def figures_of(result: Values) -> Texts:
    return {n: to_text(result[n], places_of(n)) for n in FIGURES if result.get(n) is not None}


def is_float_figure(name: str) -> bool:
    """Error bounds and statistics are computed in floats; every other figure is exact."""
    return "error" in name or name.endswith("_pct") or name in _FLOAT_FIGURES


class State:
    def __init__(self, line: str) -> None:
        parts = line.split(";")
        self.tank, self.settings, self.quality = int(parts[0]), parts[1], parts[2]
        self.notes = parts[3].split()
        self.inputs = {name: text for name, text in zip(_INPUTS, parts[4:]) if text}
        self.figures = {
            name: text for name, text in zip(FIGURES, parts[4 + len(_INPUTS) :]) if text
        }

    def value(self, name: str) -> int | None:
        text = self.figures.get(name) or self.inputs.get(name)
        return fx(text) if text else None

    def recompute(self, settings: Texts, table: Table) -> Values:
        """The whole result again, through both paths."""
        tank, inputs = parse(schema.fields_of("tank"), settings), dict(self.inputs)
        mask = int(inputs.pop("point_heights_mm", "0"))
        given = measurement.replay(inputs, tank)
        heights = enumerate(tank["point_heights_mm"] or ())
        given["point_heights_mm"] = [height for index, height in heights if mask >> index & 1]
        result = stock.measure(table, given)
        result["conditions"] += ["manual_value" if note in _INPUTS else note for note in self.notes]
        return result


def to_texts(result: Values) -> Texts:
    """A result as it is stored: numbers as decimal text, and none of the working objects."""
    texts: Texts = {}
    for name, value in result.items():
        if isinstance(value, int):
            texts[name] = to_text(value, recorded_places(name))
        elif isinstance(value, str) or name == "conditions":
            texts[name] = value
        elif name in ("rows", "points"):
            texts[name] = [to_texts(row) for row in value]
        elif name == "iterations":
            texts[name] = [to_text(step, 6) for step in value]
    return texts


WORDS = [
    "verdict",
    "check",
    "direction",
    "solution",
    "band",
    "point",
    "car_number",
    "car_type",
    "in_sample",
    "conditions",
]


def from_texts(texts: Texts) -> Values:
    result: Values = {}
    for name, text in texts.items():
        if name in WORDS:
            result[name] = text
        elif name in ("rows", "points"):
            result[name] = [from_texts(row) for row in text]
        else:
            result[name] = [fx(step) for step in text] if name == "iterations" else fx(text)
    return result


def ticket_result(ticket: Texts, settings_of: Any, table_of: Callable[[str], Table]) -> Values:
    """A ticket's figures from its two states."""
    stocks = []
    for line in ticket["states"]:
        state = State(line)
        settings = settings_of(state.settings)
        stocks.append(state.recompute(settings, table_of(settings["table"])))
    result = transfer.between(
        stocks[0], stocks[1], settings["document"], fx(settings["computer_error_pct"])
    )
    if ticket["kind"] not in ("unopened", result["direction"]):
        result["conditions"].append("wrong_direction")
    if State(ticket["states"][0]).settings != state.settings:
        result["conditions"].append("settings_changed")
    result["settled_min"] = fx(str(ticket["settled_min"]))
    if result["direction"] == "receipt" and ticket["settled_min"] < transfer.SETTLING_MIN:
        result["conditions"].append("not_settled")
    return result


def require_mass(tank: Tank, quality: str) -> None:
    """A transfer may only begin or end on a live, fresh figure."""
    if quality in ("invalid", "stale"):
        raise tank.live.refusal or Refusal("stale")
