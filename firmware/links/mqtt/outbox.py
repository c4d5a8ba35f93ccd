"""The records that the broker has yet to get. The journal itself is the queue.

A broker acknowledges a message before it has saved it. So a record counts as delivered only once
the connection has outlived it by `HOLD_MS`, and until then each new connection repeats it.
"""

from ...exports.attachments import Attachments
from ...storage import lines
from ...storage.log import Gap
from ..figures import to_json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...records.history import History
    from ..types import Message


KINDS = ("tickets", "alarms", "snapshots")
HOLD_MS = 300_000
_BATCH = 8


class Outbox:
    """`sure` has each log's last number that is delivered, and `blobs` the checksums that are."""

    def __init__(self, history: "History", sure: dict[str, int], blobs: list[str]) -> None:
        self._history = history
        self.sure = {kind: sure.get(kind, 0) for kind in KINDS}
        self.blobs = blobs
        self._sent = dict(self.sure)
        self._repeats: dict[str, tuple[int, int]] = dict.fromkeys(KINDS, (0, 0))
        self._attachments = Attachments(history.blobs, blobs)
        self._held: tuple[int, dict[str, int], list[str]] | None = None

    def begin(self) -> None:
        """On a new connection."""
        self._repeats = {kind: (self.sure[kind], self._sent[kind]) for kind in KINDS}
        self._attachments, self._held = Attachments(self._history.blobs, self.blobs), None

    def waiting(self) -> int:
        """How many have not been acknowledged even once."""
        logs = [(self._history.log(kind), self._sent[kind]) for kind in KINDS]
        return sum([max(0, log.count - max(sent, log.first() - 1)) for log, sent in logs])

    def next_span(self) -> tuple[str, int, int] | None:
        """A log, and its first and last number. What is new goes before what is repeated, so that
        even short connections get everything through."""
        for is_new in (True, False):
            for kind in KINDS:
                log = self._history.log(kind)
                if log.count < self._sent[kind]:  # a restore has brought another journal
                    self._sent[kind], self.sure = 0, dict(self.sure, **{kind: 0})
                    self._repeats[kind], self._held = (0, 0), None
                done, last = (self._sent[kind], log.count) if is_new else self._repeats[kind]
                if done < last:
                    return kind, done + 1, min(last, max(done + _BATCH, log.first() - 1))
        return None

    def messages(self, kind: str, first: int, last: int) -> "Iterator[Message | None]":
        """Each record after the blobs that it names, which are retained. None is a pause."""
        log = self._history.log(kind)
        if last < log.first():
            yield "lost", to_json({"log": kind, "first": first, "last": last}), False
            return
        for line, found in list(log.walk(first, last)):
            if isinstance(found, Gap):
                yield (
                    "lost",
                    to_json({"log": kind, "first": found.first, "last": found.last}),
                    False,
                )
                continue
            for name, blob in self._attachments.of(found):
                yield (f"blob/{name}", blob.split(b" ", 2)[2].rstrip(), True) if blob else None
            head = to_json({"checksum": lines.checksum_of(line), "log": kind})[:-1]
            yield (
                "record/" + kind,
                head + b',"record":' + line.split(b" ", 2)[2].rstrip() + b"}",
                False,
            )

    def acknowledged(self, kind: str, first: int, last: int) -> None:
        if first > self._sent[kind]:
            self._sent[kind] = last
        else:
            self._repeats[kind] = (last, self._repeats[kind][1])

    def settle(self, now_ms: int) -> None:
        """Call it while there is nothing to send."""
        if self._held and now_ms - self._held[0] >= HOLD_MS:
            _, self.sure, self.blobs = self._held
            self._held = None
        elif not self._held and self._sent != self.sure:
            self._held = now_ms, dict(self._sent), self._attachments.sent[-100:]
