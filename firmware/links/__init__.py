"""What the panel serves to other systems. A link only reads: none can change the panel.

A link is a package here, and its name in `NAMES`. Its `__init__.py` offers what `types.LinkKind`
lists. Its `phrases.txt` has its words in both languages, and its `help.txt` explains its settings.
The settings belong to one unit, and are in no backup or export.
"""

from ...calc.cast import cast
from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import LinkKind


NAMES = ("veeder", "web", "mqtt")  # in the order of the screen
FOLDER = __file__.replace("\\", "/").rsplit("/", 1)[0] + "/"


def kind(name: str) -> "LinkKind":
    """A link's package. It is imported on first use."""
    if name not in NAMES:
        raise Refusal("unknown_field", text=name)
    return cast("LinkKind", __import__(__name__ + "." + name, None, None, ("make",)))
