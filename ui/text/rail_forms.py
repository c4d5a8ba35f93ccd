"""The journals of ГОСТ Р 8.787: appendices А and В for gauging, Е and Ж for weighing."""

from ...calc.fixed import fx, to_text
from ...calc.forms.units import places_of
from .exports import Figure, heading, label

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.records.types import Calculation
    from ..types import Cell
    from .words import Words


_WEIGHED = "car_type car_number tare_kg loaded_kg water_pct solids_pct gross_kg net_kg rho20"
_COLUMNS = {
    "A": "car_type car_number level_mm water_level_mm total_volume_m3 water_volume_m3 "
    "density_kgm3 in_sample density_temp_c temp_c water_pct solids_pct",
    "V": "car_type car_number rho15 rho20 volume_m3 gross_kg net_kg gross_error_pct",
    "E": _WEIGHED,
    "ZH": _WEIGHED,
}


def forms_of(record: "Calculation") -> list[str]:
    if record["method"] == "weighing":
        return ["ZH" if record["inputs"].get("weighed") == "train" else "E"]
    return ["A", "V"] if record["method"] == "rail" else []


def _cell(t: "Words", name: str, text: str | None) -> "Cell":
    if name in ("car_type", "car_number") or not text:
        return text or ""
    if name == "in_sample":
        return t.choice(name, text)
    if name.endswith("_kg"):  # the forms count in tonnes
        return Figure(to_text(fx(text) // 1000, 3))
    return Figure(to_text(fx(text), 1 if name.startswith("rho") else places_of(name)))


def form(t: "Words", letter: str, record: "Calculation") -> "list[list[Cell]]":
    """The heading, a row for each car, and where there are masses their total."""
    names, result = _COLUMNS[letter].split(), record["result"]
    shared = {k: v for k, v in record["inputs"].items() if k in ("water_pct", "solids_pct")}
    if record["inputs"].get("sampling") == "composite":
        shared.update({k: record["inputs"][k] for k in ("density_kgm3", "density_temp_c")})
    titles: list[Cell] = [
        label(t, n) + ", " + t("unit.t") if n.endswith("_kg") else heading(t, n) for n in names
    ]
    rows = [[_cell(t, n, car.get(n) or shared.get(n)) for n in names] for car in result["rows"]]
    if letter != "A":
        totals = [_cell(t, n, None if "rho" in n else result.get(n)) for n in names[1:]]
        totals.insert(0, t("total"))
        rows.append(totals)
    return [titles] + rows
