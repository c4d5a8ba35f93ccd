"""Fits the journal to the room that there is, and keeps a reserve for what matters most."""

from ...calc.refusal import Refusal
from ..storage import lines
from ..storage.health import RESERVE_BYTES
from .journal import RETENTION

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Sequence

    from ...hal.board import Board
    from ..storage.health import Health
    from ..storage.log import Log


_WANTED_BYTES = RESERVE_BYTES + 128 * 1024  # so that ordinary writing never reaches the reserve
# Which log gives way, and down to how many records: first for the next update's sake too...
_GLADLY = (
    ("snapshots", 24 * 30),
    ("calculations", 20),
    ("alarms", 500),
    ("handovers", 60),
    ("snapshots", 24 * 7),
)
# ...and then only to go on recording.
_AT_NEED = (
    ("tickets", 1000),
    ("snapshots", 48),
    ("alarms", 100),
    ("calculations", 5),
    ("handovers", 10),
    ("tickets", 200),
)
_OWN_FLASH_BYTES = 64 << 20  # on a larger disk, it is not the tickets that have filled it
_SEGMENTS_A_SCAN = 4
_SNAPSHOT_BYTES = 150  # for itself, and again for each tank
EXPORTED = "exported_tickets"  # the ledger's note of the last one that is known to be elsewhere
_WARNING_BYTES = 1 << 20  # about three weeks of a busy depot's tickets and audit entries
_WORTH_ARCHIVING = 1000  # tickets and audit entries


class Retention:
    def __init__(self, board: "Board", health: "Health", log: "Callable[[str], Log]") -> None:
        self._board = board
        self._health = health
        self._log = log
        self.warnings: list[tuple[str, str]] = []  # as problems of the storage
        self._warned_at: list[int] = []

    def note_exported(self, last_ticket: int) -> None:
        """The tickets up to that one have been exported, archived or collected."""
        ledger = self._health.ledger
        ledger.note(EXPORTED, max(last_ticket, ledger.noted(EXPORTED)))

    def unexported(self) -> tuple[int, int]:
        """The first and the last of the tickets that are on this panel alone."""
        log = self._log("tickets")
        return max(log.first(), self._health.ledger.noted(EXPORTED) + 1), log.count

    def note_retired_tickets(self, first: int, last: int) -> None:
        ledger = self._health.ledger
        if last > ledger.noted(EXPORTED):
            first = max(first, ledger.noted(EXPORTED) + 1)
            ledger.findings.add("unexported", self._log("tickets").folder, first, last)

    def _snapshot_bytes(self, tank_count: int) -> int:
        newest = self._log("snapshots").newest
        return len(lines.pack(newest)) if newest else _SNAPSHOT_BYTES * (tank_count + 1)

    def _is_room_short(self) -> bool:
        """Whether little is left beyond what the hourly records would gladly give up."""
        free, snapshots = self._health.free_bytes(), self._log("snapshots")
        held = sum([self._log(kind).held_from(1) for kind in ("tickets", "audit")])
        if free is None or held < _WORTH_ARCHIVING:
            return False
        spare = max(0, snapshots.held_from(1) - _GLADLY[-1][1]) * self._snapshot_bytes(0)
        return free + spare < _WANTED_BYTES + _WARNING_BYTES

    def look_ahead(self) -> None:
        """Renew the `warnings`, if the records have changed."""
        tickets, (first, last) = self._log("tickets"), self.unexported()
        now = [first, last, self._log("audit").count, self._log("snapshots").count]
        if now != self._warned_at:
            self._warned_at, is_short = now, self._is_room_short()
            is_many = 5 * tickets.held_from(first) >= 4 * RETENTION["tickets"][1]
            self.warnings = [("export_due", "")] * (is_many or is_short and first <= last)
            self.warnings += [("archive_due", "")] * is_short

    def _has_own_flash(self) -> bool:
        try:
            return (self._board.files.total_bytes() or _OWN_FLASH_BYTES) < _OWN_FLASH_BYTES
        except OSError:
            return False

    def _retire_one(self, steps: "Sequence[tuple[str, int]]") -> int | None:
        """The bytes freed, or None if there is nothing left to give."""
        for kind, least in steps:
            log, ledger = self._log(kind), self._health.ledger
            if log.can_retire(least) and (kind != "tickets" or self._has_own_flash()):
                freed, kept = log.retire(), log.held_from(1)
                if 5 * kept < 4 * ledger.notes.get("kept_" + kind, RETENTION[kind][1]):
                    ledger.note("kept_" + kind, kept)
                    ledger.findings.add("shortened", log.folder)
                return freed
        return None

    def fit(self, extra_bytes: int = 0, most: int = _SEGMENTS_A_SCAN) -> None:
        """Retire the oldest records until there is room, with `extra_bytes` to spare."""
        free, retired = self._health.free_bytes(), 0
        wanted = _WANTED_BYTES + extra_bytes
        while free is not None and free < wanted + self._board.update_bytes and retired < most:
            freed = self._retire_one(_GLADLY + _AT_NEED if free < wanted else _GLADLY)
            if freed is None:
                break
            free, retired = free + freed, retired + 1
        if retired:
            self._health.free_bytes(afresh=True)

    def require(self, size_bytes: int) -> None:
        """Refuse what would not fit beside the reserve. Nothing is retired for what may not."""
        free = self._health.free_bytes(afresh=True)
        if free is not None and free - size_bytes < RESERVE_BYTES:
            if size_bytes < _WANTED_BYTES:
                self.fit(size_bytes, 10 * _SEGMENTS_A_SCAN)
            free = self._health.free_bytes() or 0
            if free - size_bytes < RESERVE_BYTES:
                room = max(0, free - RESERVE_BYTES) // 1024
                raise Refusal("storage_failed", text=f"{size_bytes // 1024 + 1} / {room}")

    def days(self, tank_count: int) -> int:
        """Of hourly records that the room allows, with the other logs as they are now."""
        log, free = self._log("snapshots"), self._health.free_bytes()
        most, held = RETENTION["snapshots"][1], log.count - log.first() + 1
        if free is None:
            return most // 24
        size = self._snapshot_bytes(tank_count)
        at_need = held + (free - _WANTED_BYTES) // size
        gladly = max(at_need - self._board.update_bytes // size, min(at_need, _GLADLY[-1][1]))
        return max(min(held, _AT_NEED[1][1]), min(most, gladly)) // 24
