"""A tank's state as the journal keeps it: one short line, enough to recompute it."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, fx, to_text
from ...calc.forms.units import places_of
from ...calc.tank_stock import checked
from ..configuration import schema
from ..measuring import measurement
from ..storage.shapes import checksum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.calibration import Table
    from ...calc.rules import Rules
    from ...calc.types import ComputedStock, Json, Record, StockResult, TankInputs, Texts
    from ..configuration.types import TankSettings
    from ..measuring.measurement import Measurement
    from ..measuring.tank import Tank


# The order is part of the stored format. After the figures come the identity, `_LATER`,
# an LPG's total and the minutes since a receipt, as far as there are any.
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
_LATER = ("vapour_pressure_pa", "was_held", "air_temp_c", "vessel_pressure_pa", "molar_mass")
_IDENTITY = 4 + len(_INPUTS) + len(FIGURES)


def pack_state(tank: "Tank", quality: str, of: "Measurement | None" = None) -> str:
    """Fields joined by semicolons. The points' heights are kept as a mask over the tank's own."""
    live = of or tank.live
    inputs, result = live.inputs(), dict(live.result, temp_c=tank.temp_c(live))
    if live.given.get("point_heights_mm"):
        inputs["point_heights_mm"] = str(live.point_mask)
    refused = [live.refusal.code if live.refusal else ""] + live.doubts
    notes = live.manual + live.marks if live.stock else refused
    start = [str(tank.number), tank.checksum, quality, " ".join(notes)]
    return _line(start, inputs, figures_of(result), tank.identity, live.settled_min)


def _line(
    start: list[str], inputs: "Texts", figures: "Texts", identity: str, settled_min: int | None
) -> str:
    parts = start + [inputs.get(name, "") for name in _INPUTS]
    parts += [figures.get(name, "") for name in FIGURES]
    later = [identity] + [inputs.get(name, "") for name in _LATER]
    later += [figures.get("total_kg", ""), "" if settled_min is None else str(settled_min)]
    while later and not later[-1]:
        later.pop()
    return ";".join(parts + later)


def _settings_named(value: "Json") -> bytes | None:
    """None unless it is a state. It works in bytes, since MicroPython is slow to make a string."""
    parts = value.encode("utf-8", "replace").split(b";", _IDENTITY) if type(value) is str else []
    is_sound = len(parts) >= _IDENTITY and len(parts[0]) < 3 and parts[0].isdigit()
    return parts[1] if is_sound else None


def is_state(value: "Json") -> bool:
    return _settings_named(value) is not None


def brief(line: str, names: "Sequence[str]") -> tuple[int, bytes, list[bytes]]:
    """A state's tank, its identity, and those of its figures or inputs, unless it was stale.

    It is several times quicker than a `State`, because it makes no strings.
    """
    parts, values = line.encode("utf-8", "replace").split(b";"), []
    for name in names:
        figure = parts[4 + len(_INPUTS) + FIGURES.index(name)] if name in FIGURES else b""
        given = parts[4 + _INPUTS.index(name)] if name in _INPUTS else b""
        values.append(b"" if parts[2] == b"stale" else figure or given)
    return int(parts[0]), b"".join(parts[_IDENTITY : _IDENTITY + 1]), values


def blobs_named(record: "Record") -> tuple[list[str], list[str]]:
    """The checksums of the settings and of the tables that a record names itself."""
    states, tables = record.get("states"), record.get("tables")
    found = [_settings_named(state) for state in states] if type(states) is list else []
    arrival = record.get("arrival")
    if type(arrival) is dict and type(arrival.get("states")) is list:
        found += [_settings_named(state) for state in arrival["states"]]
    params = [name.decode("utf-8") for name in found if name]
    named = tables.values() if type(tables) is dict else ()
    return [name for name in params if checksum(name)], [name for name in named if checksum(name)]


def figures_of(result: "Record") -> dict[str, str]:
    found = [(name, cast("Fixed | None", result.get(name))) for name in FIGURES + ("total_kg",)]
    return {name: to_text(value, places_of(name)) for name, value in found if value is not None}


class State:
    def __init__(self, line: str) -> None:
        parts = line.split(";")
        self.tank, self.settings, self.quality = int(parts[0]), parts[1], parts[2]
        self.notes = parts[3].split()
        self.inputs = {name: text for name, text in zip(_INPUTS, parts[4:]) if text}
        self.figures = {
            name: text for name, text in zip(FIGURES, parts[4 + len(_INPUTS) :]) if text
        }
        self.identity = "".join(parts[_IDENTITY : _IDENTITY + 1])  # see `Settings.identities`
        self.inputs.update([pair for pair in zip(_LATER, parts[_IDENTITY + 1 :]) if pair[1]])
        total_kg, settled_min = (parts[_IDENTITY + 1 + len(_LATER) :] + ["", ""])[:2]
        self.figures.update([("total_kg", total_kg)] * bool(total_kg))
        self.settled_min = int(settled_min) if settled_min else None

    def line(self) -> str:
        start = [str(self.tank), self.settings, self.quality, " ".join(self.notes)]
        return _line(start, self.inputs, self.figures, self.identity, self.settled_min)

    def value(self, name: str) -> Fixed | None:
        text = self.figures.get(name) or self.inputs.get(name)
        return fx(text) if text else None

    def accounted_kg(self) -> Fixed | None:
        """The mass that the books count. An LPG's includes its vapour, if that is on record."""
        return self.value("total_kg" if "total_kg" in self.figures else "gross_kg")

    def stock(
        self, settings: "Texts", table: "Table", by: "Rules | None" = None
    ) -> "ComputedStock":
        """It is computed again, through both paths, and by today's rules unless told."""
        given = self.given(schema.tank_settings(settings))
        result = (by or checked).measure(table, given)
        result["conditions"] += ["manual_value" if note in _INPUTS else note for note in self.notes]
        return table, given, result

    def recompute(
        self, settings: "Texts", table: "Table", by: "Rules | None" = None
    ) -> "StockResult":
        return self.stock(settings, table, by)[2]

    def given(self, tank: "TankSettings") -> "TankInputs":
        inputs = dict(self.inputs)
        mask = int(inputs.pop("point_heights_mm", "0"))
        given = measurement.replay(inputs, tank)
        heights = enumerate(tank["point_heights_mm"] or ())
        given["point_heights_mm"] = [height for index, height in heights if mask >> index & 1]
        return given
