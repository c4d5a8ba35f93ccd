"""One folder for each board, and the start-up that they share."""

from ..hal import memory
from . import image

image.require(*image.CORE)
memory.prepare_to_load()

# An import that runs inside another holds its C stack meanwhile. This file runs before a board's
# own, so loading the lowest layers here keeps every start shallow.
from ..firmware import core  # noqa: E402, F401
