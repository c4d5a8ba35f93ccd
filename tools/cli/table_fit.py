"""What `tankpanel table --fit` adds: the nearest regular tank, and the rows that stand out."""

import argparse
from typing import NamedTuple

from ...calc.calibration import Table
from ...calc.fixed import from_float
from ...ui.papers.parts import headings
from ...ui.text.exports import Figure
from ...ui.text.words import Words
from .common import Failure
from .paper_files import write_list
from .table_making import figure

_MOST_WARNINGS = 20
_STRETCHES = 10


class Fitted(NamedTuple):
    lines: list[tuple[str, str]]
    warnings: list[str]
    facts: dict[str, object]


def report(arguments: argparse.Namespace, t: Words, table: Table) -> Fitted:
    if not (arguments.fit or arguments.residuals):
        return Fitted([], [], {})
    from ..fitting import model, to_table  # SciPy takes a while to load

    def said(name: str, value: float) -> str:
        return t.quantity(name, from_float(value)).replace("\u00a0", " ")

    if len(table) < to_table.LEAST_ROWS:
        raise Failure(f"--fit needs a table of at least {to_table.LEAST_ROWS} rows")
    fit = to_table.nearest(table)
    rows = list(zip(fit.levels_mm, fit.residuals_l))
    worst_l, worst_mm = fit.worst()
    sizes = fit.sizes | {"residual_rms_l": model.rms(fit.residuals_l)}
    sizes |= {"residual_worst_l": worst_l, "residual_worst_mm": worst_mm}
    lines = [(t("shape"), t.choice("shape", fit.shape) if fit.is_close else t("no_regular_shape"))]
    lines += [(t("heads"), t.choice("heads", fit.heads))] if fit.heads and fit.is_close else []
    shown = {n: v for n, v in sizes.items() if fit.is_close or n.startswith("residual")}
    lines += [(t(name), said(name, value)) for name, value in shown.items()]
    lines += [
        (f"{t('residual_l')}, {said('level_mm', mm)}", said("residual_l", left))
        for mm, left in rows[:: 1 + len(rows) // _STRETCHES]
    ]
    warnings = [
        f"{t('warning')}: "
        + t("off_the_fit", level=said("level_mm", mm), value=said("residual_l", spike))
        for mm, spike in to_table.outstanding(table, fit)[:_MOST_WARNINGS]
    ]
    if arguments.residuals:
        if arguments.residuals.resolve() == arguments.file.resolve():
            raise Failure("--residuals would overwrite the table that was read")
        cells = [[Figure(figure(mm)), Figure(figure(left, 2))] for mm, left in rows]
        titles = headings(t, ("level_mm", "residual_l"))
        write_list(arguments.residuals, t, [titles, *cells], arguments.delimiter)
    kind = {"shape": fit.shape, "heads": fit.heads} if fit.is_close else {"shape": None}
    return Fitted(lines, warnings, {"fit": kind | {n: figure(v, 2) for n, v in shown.items()}})
