"""The part of the panel that commissioning uses, and what the check finds."""

from typing import Protocol, TypeAlias

from ...calc.refusal import Refusal
from ...hal.board import Board
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from ..links.switchboard import Switchboard
from ..records.history import History

# Why (a refusal, or the key of a phrase); the name of the screen that mends it; and whether it
# keeps the mass from being Good. One that does not is advice.
Lack: TypeAlias = tuple[Refusal | str, str, bool]


class Commissioned(Protocol):
    board: Board
    settings: Settings
    history: History
    editor: Editor
    links: Switchboard
