"""One folder for each board, and the start-up that they share."""

from ..hal import memory
from . import image

image.require(*image.CORE)
memory.prepare_to_load()

# An import that runs inside another holds its C stack meanwhile. This file runs before a board's
# own, so loading the layers here, from the bottom up, keeps every start shallow.
# isort: off
from ..firmware import panel  # noqa: E402, F401
from ..ui.toolkit import widgets  # noqa: E402, F401
