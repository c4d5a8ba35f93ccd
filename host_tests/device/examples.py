"""For each method, one reference case and the headline figure that it must show."""

from tankpanel.calc.fixed import fx, to_text
from tankpanel.calc.forms.units import places_of
from tankpanel.firmware import verification

EXAMPLES = {
    "density": ("api-11.1.7.2-2", "rho15", "832.43"),
    "tank": ("mi3242-V3", "gross_kg", "44602"),
    "tank-transfer": ("corrected-6", "net_kg", "426105"),
    "gost-weighing": ("gost-weighing-1", "net_kg", None),
    "comparison": ("comparison-1", "deviation_pct", None),
    "gauging": ("mi3242-V1", "gross_kg", "44422"),
    "gauging-transfer": ("gauged-transfer-1", "gross_kg", "38970"),
    "transfer-error": ("mi3242-V4", "gross_kg", "33873"),
    "relative-error": ("relative-errors", "gross_error_pct", "0.290"),
    "rail": ("rail-D", "gross_kg", "68156"),
    "weighing": ("rail-I-static", "gross_kg", "39315"),
    "level-check": ("level-check-1", "difference_mm", None),
    "gost-dynamic": ("gost-1.5", "gross_kg", "535892444"),
    "gost-static": ("gost-2.7", "gross_kg", "7428100"),
    "gost-hydrostatic": ("gost-3.6-5", "gross_kg", "7307426"),
    "gost-net": ("gost-4.6", "net_kg", "7215587"),
    "proving": ("proving-1", "meter_factor", None),
    "natural-loss": ("natural-loss-3", "shortage_kg", "13"),
    "pipeline": ("pipeline-1", "gross_kg", "3541"),
    "meter-check": ("meter-check-1", "meter_error_pct", None),
}


def example(method):
    """The inputs, the figure's name, and its text as shown."""
    wanted, name, shown = EXAMPLES[method]
    case = [case for case in verification.cases() if case["id"] == wanted][0]
    return case["inputs"], name, shown or to_text(fx(case["expect"][name][0]), places_of(name))
