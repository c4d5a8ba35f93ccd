"""Rules that span several settings, checked before any change is stored."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, require
from ...calc.forms.fields import need
from ...calc.forms.inputs import liquid_temperature
from ...calc.liquids.density import Liquid, glass_corrected
from ...calc.products import liquid_of, require_standard
from ...calc.refusal import Refusal
from ...calc.tank_stock.formulas import net_share
from ...calc.tank_stock.upright import require_upright
from ..storage.shapes import checksum
from . import profiles
from .schema import MAX_POINTS, OVERFILL

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping

    from ...calc.types import Texts
    from .types import Lab, Profile, Sections, TankSettings


ORDERED = (
    ("low_low_mm", "low_mm", "high_mm", "high_high_mm"),
    ("low_mm", "working_mm", "high_high_mm"),
    ("working_mm", "critical_high_mm"),
    ("temp_low_c", "temp_high_c"),
    ("pontoon_rest_mm", "pontoon_float_mm"),
)


def check_order(tank: "TankSettings", names: tuple[str, ...]) -> None:
    numbers = cast("Mapping[str, Fixed]", tank)
    given = [name for name in names if numbers[name] is not None]
    for lower, higher in zip(given, given[1:]):
        if numbers[lower] > numbers[higher]:
            raise Refusal("order", name=lower, other=higher)


def check_tank(tank: "TankSettings", find_profile: "Callable[[str], Profile]") -> None:
    require_standard(tank)
    require_upright(tank)
    numbers = cast("Mapping[str, Fixed]", tank)
    for names in ORDERED:
        check_order(tank, names)
    lacking = [field.name for field in OVERFILL if numbers[field.name] is None]
    if 0 < len(lacking) < len(OVERFILL):
        raise Refusal("missing", name=lacking[0])
    count = len(tank["point_heights_mm"] or ())
    if count > MAX_POINTS:
        raise Refusal("row_count", name="point_heights_mm", count=count, low=1, high=MAX_POINTS)
    if tank["table"] and not checksum(tank["table"]):
        raise Refusal("no_such_table", text=tank["name"])
    links = tank["links"] or []
    if len({link["channel"] for link in links}) < len(links):
        raise Refusal("repeated", name="channel")
    if tank["profile"]:
        find_profile(tank["profile"])
    for link in links:
        sources = profiles.sources(find_profile(link["profile"]))
        if link["source"] not in sources:
            raise Refusal(
                "not_a_choice", name="source", text=link["source"], known=", ".join(sources)
            )
        if link["signal"] == "loop" and link["at_4ma"] == link["at_20ma"]:
            raise Refusal("order", name="at_4ma", other="at_20ma")


def check_names(sections: "Sections") -> None:
    """A calculation picks a table by its tank's name or its car type, so no two may be alike."""
    names = [texts["name"] for key, texts in sections.items() if key.startswith("tank/")]
    names += [key[len("car/") :] for key in sections if key.startswith("car/")]
    for name in names:
        if names.count(name) > 1:
            raise Refusal("name_taken", text=name)


def check_books(books: "Texts") -> None:
    """A second norm for the same case would never apply, and a pipeline might count twice."""
    names = ("product", "norm_for", "season", "tank_name")
    cases = [tuple([row.get(name) for name in names]) for row in books.get("norms", ())]
    for place, case in enumerate(cases):
        if case in cases[:place]:
            raise Refusal("norm_repeated", row=place + 1, count=cases.index(case) + 1)
    pipelines = [row["pipeline"] for row in books.get("pipelines", ())]
    if len(set(pipelines)) < len(pipelines):
        raise Refusal("repeated", name="pipeline")


def check_profile(profile: "Profile") -> None:
    sources = profiles.sources(profile)
    if len(set(sources)) < len(sources):
        raise Refusal("repeated", name="source")
    if profile["reads"] == "wide" and any("16" in p["data_type"] for p in profile["gauge_points"]):
        raise Refusal("too_narrow")
    registers = [point["register"] for point in profile["gauge_points"]]
    if profile["function"] == "hart" and max(registers) > 249:
        raise Refusal("not_a_variable", value=max(registers))
    if profile["proof_register"] is not None:
        points = [profiles.point(profile, source) for source in sources]
        ends = [sum(span) for point in points if point for span in point.spans()]
        ends += registers + [profile["proof_register"], profile["proof_register"] + 1]
        if profile["select_register"] is None or profile["reads"] or max(ends) - min(ends) > 125:
            raise Refusal("proof_apart")


def sampled_liquid(lab: "Lab", tank: "TankSettings") -> Liquid:
    temp_c = need(lab, "density_temp_c")
    field = liquid_temperature("density_temp_c").under(tank)
    require(field.name, temp_c, field.low, field.high)
    observed = glass_corrected(need(lab, "density_kgm3"), temp_c, lab["instrument"])
    return liquid_of(tank, observed, temp_c)


def check_lab(lab: "Lab", tank: "TankSettings") -> None:
    """A sample that the tank's standard cannot reduce is refused as it is entered."""
    if lab["density_kgm3"] is not None:
        sampled_liquid(lab, tank)
    net_share((lab["water_pct"] or 0) + (lab["solids_pct"] or 0))
