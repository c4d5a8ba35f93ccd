"""The figures of an inventory act, which follow from its states, its pipelines and its books."""

from ...calc import methods
from ...calc.fixed import Fixed, div, fx, mul, rounded, to_text
from ...calc.refusal import Refusal
from .results import to_texts
from .states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.methods.types import LossTerm
    from ...calc.types import Job, Texts
    from .types import Inventory, InventoryLine, SettingsOf


MOVEMENTS = ("received_kg", "dispatched_kg", "moved_in_kg", "moved_out_kg")
COMMISSION = ("chair", "members", "keeper")
_OF_A_PRODUCT = ("standard", "group", "alpha_perc")


def _mass_kg(state: State) -> Fixed:
    return state.accounted_kg() or 0


def _states_of(act: "Inventory", product: str) -> list[State]:
    return [State(line) for line, names in zip(act["states"], act["names"]) if names[1] == product]


def _density_in(pipe: "Texts", states: list[State], settings_of: "SettingsOf") -> "Texts":
    """Unless it is typed, it is that of the product's fullest tank, at the pipeline's temperature.
    With no temperature typed, it is at that tank's."""
    if "density_kgm3" in pipe:
        return {name: pipe[name] for name in ("density_kgm3", "temp_c") if name in pipe}
    sampled = [state for state in states if "rho15" in state.figures]
    if not sampled:
        raise Refusal("pipeline_density", text=pipe["pipeline"], known=pipe["product"])
    fullest = max(sampled, key=_mass_kg)
    tank, temp_c = settings_of(fullest.settings), pipe.get("temp_c", fullest.figures["temp_c"])
    texts = {name: tank[name] for name in _OF_A_PRODUCT if name in tank}
    texts.update(density_kgm3=fullest.figures["rho15"], temp_c="15", to_temp_c=temp_c)
    density = to_texts(methods.find("density").run(texts))["rho_target"]
    return {"density_kgm3": to_text(fx(density), 2), "temp_c": temp_c}


def _of_pipeline(pipe: "Texts", states: list[State], settings_of: "SettingsOf") -> "Texts":
    method, found = methods.find("pipeline"), _density_in(pipe, states, settings_of)
    texts = {field.name: pipe[field.name] for field in method.fields if field.name in pipe}
    result = to_texts(method.run(dict(texts, density_kgm3=found["density_kgm3"])))
    return dict(found, volume_m3=result["volume_m3"], gross_kg=result["gross_kg"])


def written_off_kg(line: "InventoryLine") -> Fixed:
    """By documents, during the period."""
    return sum([fx(mass_kg) for _, mass_kg in line.get("write_offs", ())])


def booked_kg(line: "InventoryLine") -> Fixed | None:
    """The last accepted stock, with the period's movements. None if they are not all known."""
    if "books" not in line:
        return None
    sums = {name: fx(text) for name, text in line["books"].items()}
    came_kg = sums["opening_kg"] + sums["received_kg"] + sums["moved_in_kg"]
    return rounded(came_kg - sums["dispatched_kg"] - sums["moved_out_kg"] - written_off_kg(line), 0)


def _loss_terms(line: "InventoryLine") -> "list[LossTerm]":
    """For storage, the stored mass is already multiplied by its days."""
    return [
        {
            "norm_kgt": fx(row["norm_kgt"]),
            "gross_kg": fx(row["gross_kg"]),
            "idle_days": 1 if row["norm_for"] == "storage" else None,
        }
        for row in line.get("losses", ())
    ]


def _of_product(line: "InventoryLine", states: list[State], pipelines_kg: Fixed) -> "Texts":
    """The bound is the mean of the tanks' own, weighted by their masses."""
    from ...calc.methods.natural_loss import judge

    tanks_kg = sum([_mass_kg(state) for state in states])
    errors = sum([mul(_mass_kg(state), state.value("gross_error_pct") or 0) for state in states])
    error_pct = rounded(div(errors, tanks_kg), 3) if tanks_kg else 0
    actual_kg = tanks_kg + pipelines_kg
    result = to_texts({"tanks_kg": tanks_kg, "pipelines_kg": pipelines_kg, "actual_kg": actual_kg})
    result["legal_error_pct"] = to_text(error_pct, 3)
    book_kg = fx(line["typed_kg"]) if "typed_kg" in line else booked_kg(line)
    if book_kg is None:
        return result
    judged = judge(
        {
            "book_kg": book_kg,
            "actual_kg": actual_kg,
            "legal_error_pct": error_pct,
            "losses": _loss_terms(line),
        }
    )
    return dict(result, book_kg=to_text(book_kg, 0), **to_texts(judged))


def add_results(act: "Inventory", settings_of: "SettingsOf") -> "Job[None]":
    """The act gets new lists of `pipelines` and `lines`, in which each has its `result`."""
    pipes, lines = [], []
    for pipe in act["pipelines"]:
        states = _states_of(act, pipe["product"])
        pipes.append(dict(pipe, result=_of_pipeline(pipe, states, settings_of)))
        yield None
    for line in [each.copy() for each in act["lines"]]:
        own = [fx(n["result"]["gross_kg"]) for n in pipes if n["product"] == line["product"]]
        line["result"] = _of_product(line, _states_of(act, line["product"]), sum(own))
        lines.append(line)
        yield None
    act["pipelines"], act["lines"] = pipes, lines
