"""What the panel keeps on record: the journal and the audit trail.

The names here are the kinds of log, and the stored forms of a tank's state and of a result.
"""

from .. import preload, released  # noqa: F401
from .results import WORDS, from_texts, is_float_figure, to_texts
from .states import FIGURES, State, figures_of, pack_state
from .tickets import add_results, require_mass, ticket_result

KINDS = ("tickets", "snapshots", "alarms", "calculations", "audit", "handovers", "inventories")

__all__ = [
    "FIGURES",
    "KINDS",
    "WORDS",
    "State",
    "add_results",
    "figures_of",
    "from_texts",
    "is_float_figure",
    "pack_state",
    "require_mass",
    "ticket_result",
    "to_texts",
]

released.attach("firmware.records")
