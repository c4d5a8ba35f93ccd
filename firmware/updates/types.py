"""What an update needs of the panel."""

from typing import Protocol

from ...hal.board import Board
from ..access import Access
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from ..records.history import History
from ..verification.software import Software


class Updatable(Protocol):
    board: Board
    settings: Settings
    editor: Editor
    access: Access
    history: History
    software: Software
