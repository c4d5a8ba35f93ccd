"""Roles, PINs, lock-out and the seal. Every protected action asks `require` first."""

import binascii
import os

from ...calc.refusal import Refusal
from ..storage.document import Document
from ..storage.shapes import whole
from .pins import check_pin, stretch

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Job
    from ...hal.board import Board
    from ..records.types import Change
    from ..storage.ledger import Ledger
    from ..storage.types import Shape
    from .types import StoredPin


ROLES = ("operator", "installer", "metrologist")  # each may do all that those before it may
RECOVERY_FILE = "tankpanel-reset-pins.txt"
_SHAPE: "Shape" = {"*": {"salt": str, "rounds": whole, "hash": str, "failures": whole}}
_ROUNDS = 1000
_FREE_ATTEMPTS = 5
_FIRST_LOCK_MS = 60_000  # doubled by each further failure, up to about an hour


class Access:
    def __init__(
        self,
        board: "Board",
        record: "Callable[[str, str, list[Change]], None]",
        ledger: "Ledger | None" = None,
    ) -> None:
        self._board = board
        self._record = record
        self.document = Document(board.files, "access", ledger, _SHAPE)
        self.idle_ms = 300_000
        self._role: str | None = None
        self._touched_ms = 0
        self.damaged = False
        try:
            self._pins: dict[str, StoredPin] = self.document.load() or {}
        except Refusal:
            self._pins, self.damaged = {}, True
        # A restart begins a lock-out again, so neither it nor the clock can shorten one.
        self._failed_ms = dict.fromkeys(ROLES, board.clock.uptime_ms())

    def commissioned(self) -> bool:
        return bool(self._pins) or self.damaged

    def role(self) -> str | None:
        if self._board.clock.uptime_ms() - self._touched_ms > self.idle_ms:
            self._role = None
        return self._role

    def touch(self) -> None:
        """Someone is at the panel: put off the idle log-out."""
        self.role()
        self._touched_ms = self._board.clock.uptime_ms()

    def log_out(self) -> None:
        self._role = None

    def require(self, role: str, sealed: bool = False) -> str:
        """Refuse unless `role` or a higher one is logged in; returns who is."""
        if sealed and self._board.sealed():
            raise Refusal("sealed")
        current = self.role()
        if current is None or ROLES.index(current) < ROLES.index(role):
            raise Refusal("login_needed", role=role)
        return current

    def _save(self, pins: "dict[str, StoredPin]") -> None:
        try:
            self.document.save(pins)
        except OSError:
            raise Refusal("storage_failed")
        self._pins = pins

    def _count_failures(self, role: str, failures: int) -> None:
        self._pins[role]["failures"] = failures
        try:
            self.document.save(self._pins)
        except OSError:
            pass  # a full disk must not lock everyone out; the count still holds until a restart

    def log_in(self, role: str, pin: str) -> "Job[None]":
        if role not in self._pins:
            raise Refusal("damaged", file="access") if self.damaged else Refusal("no_pins")
        check_pin(pin)
        stored, now_ms = self._pins[role], self._board.clock.uptime_ms()
        failures = stored["failures"]
        if failures >= _FREE_ATTEMPTS:
            left_ms = (
                self._failed_ms[role]
                + (_FIRST_LOCK_MS << min(6, failures - _FREE_ATTEMPTS))
                - now_ms
            )
            if left_ms > 0:
                raise Refusal("locked_out", count=(left_ms + 59_999) // 60_000)
        # Counted before it is checked, so that cutting the power buys no free guess.
        self._failed_ms[role] = now_ms
        self._count_failures(role, failures + 1)
        salt = binascii.unhexlify(stored["salt"])
        if (yield from stretch(pin, salt, stored["rounds"])) != stored["hash"]:
            if failures + 1 == _FREE_ATTEMPTS:
                self._record(role, "locked_out", [])
            raise Refusal("wrong_pin")
        self._count_failures(role, 0)
        self._role, self._touched_ms = role, self._board.clock.uptime_ms()

    def set_pins(self, pins: dict[str, str]) -> "Job[None]":
        """The first start sets all three. After that a role changes its own PIN or a lower one."""
        first = not self.commissioned()
        if first and sorted(pins) != sorted(ROLES):
            raise Refusal("no_pins")
        who, updated = "installer", dict(self._pins)
        for role, pin in pins.items():
            who = who if first else self.require(role)
            check_pin(pin)
            salt = os.urandom(16)
            updated[role] = {
                "salt": binascii.hexlify(salt).decode("utf-8"),
                "rounds": _ROUNDS,
                "hash": (yield from stretch(pin, salt, _ROUNDS)),
                "failures": 0,
            }
        self._record(who, "pin_set", [["access", role, None, "****"] for role in sorted(pins)])
        self._save(updated)
        if first:
            self._role, self._touched_ms = who, self._board.clock.uptime_ms()

    def recover(self) -> None:
        """Forget all PINs. Needs the seal opened and the recovery file on removable media."""
        if self._board.sealed():
            raise Refusal("sealed")
        media = self._board.media()
        if media is None or not media.exists(RECOVERY_FILE):
            raise Refusal("recovery_file_needed", text=RECOVERY_FILE)
        self._record("system", "pins_reset", [])
        self._save({})
        self._role, self.damaged = None, False
