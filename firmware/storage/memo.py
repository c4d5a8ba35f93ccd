"""What a service notes for its next start. Losing it is reported, and stops nothing."""

from ...calc.refusal import Refusal
from .document import Document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Json
    from ...hal.files import Files
    from .health import Health
    from .types import Shape


class Memo:
    def __init__(self, files: "Files", name: str, health: "Health", shape: "Shape" = None) -> None:
        self._document = Document(files, name, health.ledger, shape)
        self._health = health
        self.damaged = False
        self.data: Json = None
        try:
            self.data = self._document.load()
        except Refusal:
            self.damaged = True

    def keep(self, data: "Json") -> None:
        """Write it if it has changed, or was lost. After a failure, the next call tries again."""
        if not self.damaged and (data is self.data or data == self.data or not (data or self.data)):
            return
        try:
            self._document.save(data)
            self.data, self.damaged = data, False
        except OSError:
            self._health.failed()
