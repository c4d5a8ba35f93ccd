"""What goes with records so that they can be recomputed elsewhere."""

from ...calc.refusal import Refusal
from .. import jobs
from ..records.states import blobs_named
from ..storage import lines

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ..storage.blobs import Blobs
    from ..storage.types import Entry


_ROWS_PER_LINE = 200
_PAUSE = "", b""


class Attachments:
    """The settings and the tables that records name, as lines; each goes once."""

    def __init__(self, blobs: "Blobs", sent: "Iterable[str]" = ()) -> None:
        self._blobs = blobs
        self.sent = list(sent)
        self._known = set(self.sent)
        self.missing: list[str] = []

    def _is_new(self, checksum: str) -> bool:
        if checksum in self._known:
            return False
        self._known.add(checksum)
        self.sent.append(checksum)
        return True

    def of(self, record: "Entry") -> "Iterator[tuple[str, bytes]]":
        """Each line, after its blob's checksum and its place in that. An empty one is a pause."""
        params, tables = blobs_named(record)
        for checksum in filter(self._is_new, params):
            texts = yield from jobs.paused_by(_PAUSE, self._blobs.read_settings(checksum))
            if texts is None:
                self.missing.append("params/" + checksum)
                continue
            tables += [texts["table"]] if "table" in texts else []
            yield checksum + "/0", lines.pack({"settings": texts})
        for checksum in filter(self._is_new, tables):
            yield from self._of_table(checksum)

    def _of_table(self, checksum: str) -> "Iterator[tuple[str, bytes]]":
        try:
            table = yield from jobs.paused_by(_PAUSE, self._blobs.get_table(checksum))
        except Refusal:
            self.missing.append("tables/" + checksum)
            return
        for start in range(0, len(table), _ROWS_PER_LINE):
            span = range(start, min(start + _ROWS_PER_LINE, len(table)))
            rows = [[table.levels_um[n], table.volumes[n] * table.unit_ul] for n in span]
            yield _PAUSE
            yield f"{checksum}/{start}", lines.pack({"table": checksum, "rows": rows})
