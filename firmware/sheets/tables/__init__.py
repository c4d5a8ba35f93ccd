"""The steps from a sheet's cells to a calibration table. `calibration` takes them in turn."""

# From the bottom up, so that their imports do not nest.
# isort: off
from .. import text, vocabulary, figures, cells, headings, rows, sense  # noqa: F401
from . import question, plan, head, titles, columns, grid, weighing, parts, appendix, walk  # noqa: F401
