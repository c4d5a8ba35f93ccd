"""The rules before 1.4.0, kept only to prove the records that were made under them.

Each takes the result of 1.4.0 and puts back what has been corrected since.
"""

from math import sqrt

from .. import methods, transfer
from ..accuracy import bounds, limits
from ..cast import cast
from ..fixed import Fixed, to_float
from ..forms.fields import parse
from ..methods.method import Method
from ..tank_stock import error_bounds, observation
from .liquid_only import LiquidOnly

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ..calibration import Table
    from ..methods.types import GostResult, HydrostaticInputs, MeterResult
    from ..types import Result, StockResult, TankInputs, Texts, TransferResult


_SINCE_1_1 = ("dead_volume", "dead_volume_crossed")
_SINCE_1_4 = (
    "computer_coarse",
    "water_coarse",
    "method_not_covered",
    "net_implausible",
    "sample_temp_coarse",
    "density_off_group",
    "runs_scattered",
    "factor_implausible",
)
# Marks that other methods already had.
_NEW_TO = {
    "rail": ("density_coarse",),
    "transfer-error": ("level_coarse", "temp_coarse", "density_coarse"),
}
_DEFAULTS = {"gauge_alpha_ppm": "12.5", "air_density_kgm3": "1.2"}


class Former(LiquidOnly):
    def __init__(self, is_first: bool) -> None:
        self._unknown: tuple[str, ...] = _SINCE_1_4 + (_SINCE_1_1 if is_first else ())

    def _unmark(self, result: "Result", also: tuple[str, ...] = ()) -> None:
        for part in [result] + list(result.get("rows", ())):
            if "conditions" in part:
                part["conditions"] = [
                    c for c in part["conditions"] if c not in self._unknown + also
                ]

    def measure(self, table: "Table", given: "TankInputs") -> "StockResult":
        """The hydrostatic bound was formula 39, as if the sensor lay on a dry bottom."""
        result = super().measure(table, given)
        if "combined_pct" in result and not observation.sample_of(given):
            level = (to_float(result["shape_factor"]) - 1) * to_float(result["height_error_pct"])
            table_pct, pressure = (
                to_float(given["table_error_pct"]),
                error_bounds.pressure_pct(given),
            )
            error_bounds.conclude(given, result, table_pct**2 + pressure**2 + level**2)
            marks = [code for code in result["conditions"] if code != "dead_volume"]
            result["conditions"] = marks + ["dead_volume"] * limits.steps_at_first_water(result)
        self._unmark(result)
        return result

    def between(
        self, first: "StockResult", second: "StockResult", document: str, computer_pct: Fixed
    ) -> "TransferResult":
        """The net bound was that of one sample, even if there were two."""
        first = first.copy()
        first.pop("assay", None)
        result = transfer.between(first, second, document, computer_pct)
        self._unmark(result)
        return result

    def run(self, name: str, texts: "Texts", tables: "Callable[[str], Table]") -> "Result":
        method = methods.find(name)
        if name == "tank":  # two defaults were the same under every choice
            texts = dict(texts, **{key: texts.get(key) or _DEFAULTS[key] for key in _DEFAULTS})
            result = Method(method.fields, self._tank, "").run(texts, tables)
        else:
            result = super().run(name, texts, tables)
        if name == "gost-hydrostatic":  # ΔξP was √2·ΔP
            from ..methods.gost_tank import hydrostatic_bounds

            given = cast("HydrostaticInputs", parse(method.fields, texts))
            hydrostatic_bounds(given, cast("GostResult", result), sqrt(2))
        elif name == "proving":  # the bound alone decided
            bounds.judge(result, {"meter": cast("MeterResult", result)["meter_limit_pct"]})
        self._unmark(result, _NEW_TO.get(name, ()))
        return result

    def _tank(self, given: "TankInputs") -> "StockResult":
        return self.measure(given["calibration"], given)
