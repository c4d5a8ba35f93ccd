"""A recorded state, computed again with another sample."""

from ...calc.forms.inputs import BALLAST
from ..configuration import schema
from .states import State, figures_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.rules import Rules
    from ...calc.types import Texts
    from .types import SettingsOf, TableOf, Ticket


OF_BALLAST = tuple(field.name for field in BALLAST)
OF_DENSITY = ("density_kgm3", "density_temp_c", "instrument", "molar_mass")
# What was said of the old sample does not hold for the new.
MARKS = ("lab_stale", "sample_before_receipt", "sample_changed", "sample_unusual", "sample_jump")


def _sampled_inputs(state: State, settings: "Texts") -> tuple[str, ...]:
    """A density that came from the pressure or from a densitometer stays as it was."""
    tank = schema.tank_settings(settings)
    is_gauged = tank["density_gauged"] == "use" and "density_from_sample" not in state.notes
    return OF_BALLAST if is_gauged or tank["method"] != "static" else OF_BALLAST + OF_DENSITY


def with_sample(
    line: str, sample: "Texts", settings: "Texts", table: "Table", by: "Rules | None" = None
) -> str:
    state = State(line)
    for name in _sampled_inputs(state, settings):
        state.inputs.pop(name, None)
        state.inputs.update({name: sample[name]} if name in sample else {})
    state.notes = [note for note in state.notes if note not in MARKS]
    result = state.recompute(settings, table, by)
    state.figures = dict(figures_of({"temp_c": state.value("temp_c")}), **figures_of(result))
    if state.quality != "manual":
        is_outside = result["conditions"] or result.get("verdict") == "exceeded"
        was_unchecked = state.quality == "unchecked"
        state.quality = "outside" if is_outside else "unchecked" if was_unchecked else "good"
    return state.line()


def took_product_in(side: "Ticket") -> bool:
    """Then a later sample stands for the tank's last state alone, and otherwise for both."""
    first, last = [State(line).value("level_mm") or 0 for line in side["states"]]
    return side["kind"] == "through" or last > first


def states_with_sample(
    side: "Ticket", settings_of: "SettingsOf", table_of: "TableOf", by: "Rules | None" = None
) -> list[str]:
    """A side's two states, with its `sample` in them."""
    states = list(side["states"])
    for index in (1,) if took_product_in(side) else (0, 1):
        settings = settings_of(State(states[index]).settings)
        table = table_of(settings["table"])
        states[index] = with_sample(states[index], side["sample"], settings, table, by)
    return states
