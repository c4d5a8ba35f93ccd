"""One folder for each board, and the start-up that they share."""

# An import that runs inside another holds its C stack meanwhile. This file runs before a board's
# own, so loading the layers here, from the bottom up, keeps every start shallow.
# isort: off
from ..firmware import panel  # noqa: F401
from ..ui import report, page, app  # noqa: F401
