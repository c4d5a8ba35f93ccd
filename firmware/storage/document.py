"""A small record kept as two identical files, written one after the other.

A power cut or a bad sector spoils at most one of them, and the other is whole: the old state
or the new. Because both are current, falling back on one never loses a change unseen.
"""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from . import lines, salvage
from .shapes import fits, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Json
    from ...hal.files import Files
    from .ledger import Ledger
    from .types import Copy, Shape


class Document:
    """With a `ledger`, its loss is noticed even if both files are gone."""

    def __init__(
        self, files: "Files", name: str, ledger: "Ledger | None" = None, shape: "Shape" = None
    ) -> None:
        self._files = files
        self.name = name
        self._ledger = ledger
        self._shape: Shape = {"serial": whole, "data": shape}
        self._copies = [name + ".a", name + ".b"]  # the last is the one known to be good
        self._spoilt: set[str] = set()  # copies to be set aside before their names are used
        self._newer: Refusal | None = None
        self._held: Copy | None = None
        self._checksum = ""  # of the line that is held
        self.repaired = False  # a copy was found spoilt
        self.mirrored = True
        if ledger:
            ledger.open_documents[name] = self

    def _read(self, copy: str, seen: "dict[bytes, Json]") -> "Copy | None":
        """`seen` saves parsing the same line twice."""
        try:
            with self._files.open(copy) as file:
                line = lines.Reader(file).line()
            if self._held and lines.body_of(line) and lines.checksum_of(line) == self._checksum:
                return self._held  # parsing the settings again would hold up the scan
            if line not in seen:
                found = lines.unpack(line)
                seen[line] = found if fits(found, self._shape) else None
            if found := seen[line]:
                return cast("Copy", found)
        except Refusal as refusal:
            self._newer = refusal
        except OSError:
            pass
        if not salvage.is_absent(self._files, copy):
            self._spoilt.add(copy)
        return None

    def load(self) -> "Json":
        """The record; None if it was never saved. Refuses if both copies are lost."""
        seen: dict[bytes, Json] = {}
        self._held = None
        first, second = self._read(self._copies[0], seen), self._read(self._copies[1], seen)
        serials = [copy["serial"] if copy else 0 for copy in (first, second)]
        newest = first if serials[0] > serials[1] else second
        if newest is None:
            expected = self._ledger and self._ledger.expects(self.name)
            if self._newer or expected or self.name + ".b" in self._spoilt:
                raise self.give_up(self._newer or Refusal("damaged", file=self.name))
            self.repaired = bool(self._spoilt)  # the very first save was cut
            return None
        self._held = newest
        self._checksum = [lines.checksum_of(line) for line in seen if seen[line] is newest][0]
        if self._ledger:
            self._ledger.expect(self.name)
        if serials[0] != serials[1]:
            self.repaired = not (first and second)
            if newest is first:
                self._copies.reverse()
            self._mirror(lines.pack(newest))
        return newest["data"]

    def give_up(self, reason: Refusal) -> Refusal:
        """Report it, and keep both files as they are until a save sets them aside."""
        self._spoilt, self._held = set(self._copies), None
        if self._ledger:
            self._ledger.findings.add(reason.code, self.name)
        return reason

    def _write(self, copy: str, line: bytes) -> None:
        self.mirrored = False
        if copy in self._spoilt:
            salvage.set_aside(self._files, copy)
            self._spoilt.remove(copy)
        self._files.write(copy, (line,))

    def _mirror(self, line: bytes) -> None:
        try:
            self._write(self._copies[0], line)
            self.mirrored = True
        except OSError:
            pass

    def save(self, data: object) -> None:
        """The new state holds once the first copy is written; until then the old one does."""
        new: Copy = {"serial": (self._held["serial"] if self._held else 0) + 1, "data": data}
        line = lines.pack(new)
        self._write(self._copies[0], line)
        self._held, self._checksum = new, lines.checksum_of(line)
        self._copies.reverse()
        self._mirror(line)
        if self._ledger and not self._ledger.expects(self.name):
            self._ledger.expect(self.name)
            self._ledger.try_to_keep()

    def check(self) -> None:
        """Read both copies again, and from memory rebuild any that is not sound."""
        if not self._held:
            self.mirrored = True  # nothing was ever stored, so nothing lacks a copy
            return
        serial = self._held["serial"]
        seen: dict[bytes, Json] = {}
        stale = [
            c for c in self._copies if (self._read(c, seen) or {"serial": 0})["serial"] != serial
        ]
        if stale and not self.mirrored:  # torn by a write that failed, which is no damage
            self._spoilt.discard(self._copies[0])
        self.repaired = self.repaired or bool(stale) and self.mirrored
        for copy in stale:
            if copy != self._copies[0]:
                self._copies.reverse()
            self._mirror(lines.pack(self._held))
        self.mirrored = self.mirrored or not stale

    def set_aside(self) -> None:
        """Keep both copies under other names, for whoever may salvage them."""
        for copy in self._copies:
            salvage.set_aside(self._files, copy)
        self._spoilt.clear()
