"""What a proof test uses of the panel."""

from typing import Protocol

from ...hal.clock import Clock
from ..access import Access
from ..alarms import Alarms
from ..configuration.editor import Editor
from ..configuration.settings import Settings
from ..measuring.scanner import Scanner
from ..records.history import History
from .proof import ProofTest


class Site(Protocol):
    clock: Clock
    access: Access
    alarms: Alarms
    settings: Settings
    editor: Editor
    scanner: Scanner
    history: History
    proof: ProofTest | None
