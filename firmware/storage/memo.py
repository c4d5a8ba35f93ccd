"""What a service notes for its next start. Losing it is reported, and stops nothing."""

from ...calc.refusal import Refusal
from .document import Document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Json
    from ...hal.files import Files
    from .health import Health


class Memo:
    def __init__(self, files: "Files", name: str, health: "Health") -> None:
        self._document = Document(files, name)
        self._health = health
        self._damaged = False
        self.data: Json = None
        try:
            self.data = self._document.load()
        except Refusal:
            self._damaged = True
            health.damaged.add(name)

    def keep(self, data: "Json") -> None:
        """Write it if it has changed. After a failure, the next call tries again."""
        if data == self.data or not (data or self.data):
            return
        try:
            if self._damaged:
                self._document.set_aside()
            self._document.save(data)
            self.data, self._damaged = data, False
        except OSError:
            self._health.failed()
