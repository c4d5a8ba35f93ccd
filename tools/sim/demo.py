"""The demo depot, set up through the same services that an installer's taps reach."""

from ...calc.cast import cast
from ...calc.forms.fields import parse
from ...firmware import jobs
from ...firmware.configuration import drafts
from .plant import PlantTank

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.configuration.types import Cylinder
    from ...firmware.panel import Panel


PINS = {"operator": "1111", "installer": "2222", "metrologist": "3333"}

_CRUDE_POINTS = (500, 1500, 2500, 3500, 4500, 6500, 8500, 10500)
_DIESEL_POINTS = (400, 1200, 2000, 2800, 3600, 5500, 7500)
_PETROL_POINTS = (150, 500, 850, 1200, 1550, 2400)


def _heights(points: tuple[int, ...]) -> str:
    return " ".join(str(height) for height in points)


_COMMON = {"profile": "Generic float", "standard": "r50", "table_error_pct": "0.2"}
_COMMON["fastest_mms"] = "25"  # the window's pumps are far faster than real ones
TANKS = {
    1: {
        "name": "РВСП-1",
        "product": "Нефть",
        "shape": "vertical",
        "group": "crude",
        "point_heights_mm": _heights(_CRUDE_POINTS),
        "pontoon": "yes",
        "pontoon_kg": "9800",
        "pontoon_density_kgm3": "850",
        "pontoon_rest_mm": "1800",
        "pontoon_float_mm": "1950",
        "table_error_pct": "0.1",
        "high_high_mm": "11400",
        "high_mm": "11000",
        "low_mm": "2200",
        "low_low_mm": "1200",
        "water_high_mm": "400",
    },
    2: {
        "name": "РВС-2",
        "product": "ДТ-Л-К5",
        "shape": "vertical",
        "group": "products",
        "method": "hydrostatic",
        "gravity_ms2": "9.8156",
        "sensor_height_mm": "150",
        "point_heights_mm": _heights(_DIESEL_POINTS),
        "high_high_mm": "8500",
        "high_mm": "8200",
        "low_mm": "700",
        "temp_high_c": "40",
    },
    3: {
        "name": "РГС-3",
        "product": "АИ-95-К5",
        "shape": "horizontal",
        "group": "products",
        "standard": "api",
        "document": "mi3242",
        "point_heights_mm": _heights(_PETROL_POINTS),
        "table_error_pct": "0.25",
        "density_temp_error_c": "0.2",
        "high_high_mm": "2620",
        "high_mm": "2500",
        "low_mm": "300",
        "leak_lh": "0.8",
    },
}
_PRODUCTS = {
    name: {
        "colour": colour,
        "standard": standard,
        "group": group,
        "usual_least_kgm3": least,
        "usual_most_kgm3": most,
    }
    for name, colour, standard, group, least, most in (
        ("Нефть", "brown", "r50", "crude", "830", "895"),
        ("ДТ-Л-К5", "amber", "r50", "products", "820", "860"),
        ("АИ-95-К5", "green", "api", "products", "725", "780"),
    )
}
_SIZES = {1: ("22800", "11920"), 2: ("10430", "8940"), 3: ("2760", "8950")}
_SAMPLES = {
    1: {"density_kgm3": "858.4", "water_pct": "0.32", "solids_pct": "0.012", "salts_mgdm3": "64"},
    2: {"water_pct": "0.01"},
    3: {"density_kgm3": "746.5", "water_pct": "0"},
}


def farm() -> dict[int, PlantTank]:
    """The tanks by bus address. The first is filling, and the third's readings are perfect."""
    crude = PlantTank(11920, 6840, 862, _CRUDE_POINTS)
    crude.water_mm, crude.temp_c, crude.rate_mm_s = 140, 21.4, 0.4
    diesel = PlantTank(8940, 6125, 841.6, _DIESEL_POINTS, seed=2)
    diesel.temp_c, diesel.sensor_mm = 9.8, 150
    petrol = PlantTank(2760, 1874, 751, _PETROL_POINTS)
    petrol.water_mm, petrol.temp_c = 12, 6.3
    petrol.horizontal = True
    crude.roughen()
    diesel.roughen()
    crude.heated_c, crude.incoming_rho15 = 3.0, 865.0
    return {1: crude, 2: diesel, 3: petrol}


async def commission(panel: "Panel", receipt: bool = True) -> None:
    jobs.finish(panel.access.set_pins(PINS))
    await panel.editor.change({"product/" + name: texts for name, texts in _PRODUCTS.items()})
    for number, texts in TANKS.items():
        await panel.editor.change({f"tank/{number}": dict(_COMMON, address=str(number), **texts)})
        size = dict(zip(("diameter_mm", "length_mm"), _SIZES[number]), shape=texts["shape"])
        cylinder = cast("Cylinder", parse(drafts.CYLINDER, size))
        await panel.setup.set_table(f"tank/{number}", jobs.finish(drafts.from_cylinder(cylinder)))
        sample = {"density_temp_c": "20", "instrument": "hydrometer20"} if number != 2 else {}
        await panel.setup.enter_lab(number, dict(_SAMPLES[number], **sample))
    await panel.cycle()
    if receipt:
        panel.transfers.open(1, {"kind": "receipt"})
    panel.access.log_out()
