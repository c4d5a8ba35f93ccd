"""A small record kept as two identical files, written one after the other.

A power cut or a bad sector spoils at most one of them, and the other is whole: the old state
or the new. Because both are current, falling back on one never loses a change unseen.
"""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from . import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Json
    from ...hal.files import Files
    from .types import Copy


class Document:
    def __init__(self, files: "Files", name: str) -> None:
        self._files = files
        self.name = name
        self._copies = [name + ".a", name + ".b"]  # the last is the one known to be good
        self._serial = 0
        self.repaired = False  # a copy was found spoilt when loading
        self.mirrored = True

    def _read(self, copy: str) -> "Copy | None":
        try:
            return cast("Copy | None", lines.unpack(self._files.read(copy)))
        except OSError:
            return None

    def load(self) -> "Json":
        """The record; None if it was never saved. Refuses if both copies are damaged."""
        first, second = (self._read(copy) for copy in self._copies)
        serials = [copy["serial"] if copy else 0 for copy in (first, second)]
        newest = first if serials[0] > serials[1] else second
        if newest is None:
            if self._files.exists(self.name + ".b"):
                raise Refusal("damaged", file=self.name)
            self.repaired = self._files.exists(self.name + ".a")  # the very first save was cut
            return None
        self._serial = newest["serial"]
        if serials[0] != serials[1]:
            self.repaired = not (first and second)
            if newest is first:
                self._copies.reverse()
            self._mirror(self._copies[0], lines.pack(newest))
        return newest["data"]

    def _mirror(self, copy: str, line: bytes) -> None:
        try:
            self._files.write(copy, (line,))
            self.mirrored = True
        except OSError:
            self.mirrored = False

    def save(self, data: object) -> None:
        """The new state holds once the first copy is written; until then the old one does."""
        line = lines.pack({"serial": self._serial + 1, "data": data})
        try:
            self._files.write(self._copies[0], (line,))
        except OSError:
            self.mirrored = False
            raise
        self._serial += 1
        self._copies.reverse()
        self._mirror(self._copies[0], line)

    def set_aside(self) -> None:
        """Keep damaged copies under other names, for whoever may salvage them."""
        for copy in self._copies:
            if self._files.exists(copy):
                data = self._files.read(copy)
                self._files.write(f"damaged/{lines.sha256(data)[:12]}", (data,))
