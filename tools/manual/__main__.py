"""Writes the operator's card and the list of the settings into the guides' folder."""

import sys
from pathlib import Path

from . import write

write(Path(sys.argv[1]))
