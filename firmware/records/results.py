"""A result as it is stored: every number as decimal text."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, fx, to_text
from ...calc.forms.units import recorded_places

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Record, Result, Texts, Values


_FLOAT_FIGURES = ("beta_perc", "shape_factor", "gain_factor", "student")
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
    "notes",
    "document_verdict",
    "transit_verdict",
    "reduced_by",
    "quantity",
]


def is_float_figure(name: str) -> bool:
    """Error bounds and statistics are computed in floats; every other figure is exact."""
    return "error" in name or name.endswith("_pct") or name in _FLOAT_FIGURES


def to_texts(result: "Record") -> "Texts":
    """A result as it is stored: numbers as decimal text, and none of the working objects."""
    texts: Texts = {}
    for name, value in result.items():
        if isinstance(value, int):
            texts[name] = to_text(value, recorded_places(name))
        elif isinstance(value, str) or name in ("conditions", "notes"):
            texts[name] = value
        elif name in ("rows", "points"):
            texts[name] = [to_texts(row) for row in cast("list[Result]", value)]
        elif name == "iterations":
            texts[name] = [to_text(step, 6) for step in cast("list[Fixed]", value)]
    return texts


def from_texts(texts: "Texts") -> "Result":
    result: Values = {}
    for name, text in texts.items():
        if name in WORDS:
            result[name] = text
        elif name in ("rows", "points"):
            result[name] = [from_texts(row) for row in text]
        else:
            result[name] = [fx(step) for step in text] if name == "iterations" else fx(text)
    return cast("Result", result)
