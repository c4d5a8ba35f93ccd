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
PERSON = "person/"  # a login is a role, or this and a name
_PIN: "dict[str, Shape]" = {"salt": str, "rounds": whole, "hash": str, "failures": whole}
_PIN.update({"role?": lambda role: role in ROLES, "off?": bool, "failed_at?": whole})
_SHAPE: "Shape" = {"*": _PIN}
_ROUNDS = 1000
_FREE_ATTEMPTS = 5
_FIRST_LOCK_MS = 60_000  # doubled by each further failure, up to about an hour


def hashed(pin: str) -> "Job[StoredPin]":
    check_pin(pin)
    salt = os.urandom(16)
    return {
        "salt": binascii.hexlify(salt).decode("utf-8"),
        "rounds": _ROUNDS,
        "hash": (yield from stretch(pin, salt, _ROUNDS)),
        "failures": 0,
    }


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
        self._role: str | None = None  # or the login of a named person
        self._touched_ms = 0
        # For a command that does not come from the screen: its login, or "" if it has none.
        self.login_elsewhere: Callable[[], str | None] = lambda: None
        self.damaged = False
        try:
            self.pins: dict[str, StoredPin] = self.document.load() or {}
        except Refusal:
            self.pins, self.damaged = {}, True
        # A restart begins a lock-out again, so neither it nor the clock can shorten one.
        self._failed_ms = dict.fromkeys(self.pins, board.clock.uptime_ms())

    def commissioned(self) -> bool:
        """People who came with a backup have no PINs, and do not count."""
        return any(stored["hash"] for stored in self.pins.values()) or self.damaged

    def time_lock_outs_by_the_clock(self) -> None:
        """For a command, which starts anew each time, and so would never see a lock-out end."""
        clock = self._board.clock
        for login, stored in self.pins.items():
            if stored.get("failed_at", clock.now() + 1) > clock.now() and stored["failures"]:
                self._count_failures(login, stored["failures"])  # it has no time, or a wrong one
            since_s = clock.now() - stored.get("failed_at", 0)
            self._failed_ms[login] = clock.uptime_ms() - 1000 * since_s

    def role_of(self, login: str) -> str | None:
        """None if nobody can log in so."""
        stored = self.pins.get(login)
        role = login if not stored else None if stored.get("off") else stored.get("role", login)
        return role if role in ROLES else None

    def logins(self, least: str = ROLES[0]) -> list[str]:
        """The people who have that role or a higher one, and then the roles' shared PINs."""
        known = sorted(key for key in self.pins if key.startswith(PERSON)) + list(ROLES)
        return [key for key in known if self.role_of(key) in ROLES[ROLES.index(least) :]]

    def _login(self) -> str:
        """Of whoever is acting; empty if nobody is logged in."""
        if (elsewhere := self.login_elsewhere()) is not None:
            return elsewhere
        if self._board.clock.uptime_ms() - self._touched_ms > self.idle_ms:
            self._role = None
        return self._role or ""

    def _admit(self, login: str) -> None:
        if self.login_elsewhere() is None:
            self._role, self._touched_ms = login, self._board.clock.uptime_ms()

    def role(self) -> str | None:
        return self.role_of(self._login())

    def named(self, login: str) -> str:
        return login if login in ROLES else f"{self.role_of(login)}:{login[len(PERSON) :]}"

    def who(self) -> str | None:
        """As records have it: the role, and for a person a colon and the name."""
        return self.role() and self.named(self._login())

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
        return self.named(self._login())

    def save(self, pins: "dict[str, StoredPin]") -> None:
        try:
            self.document.save(pins)
        except OSError:
            raise Refusal("storage_failed")
        self.pins = pins

    def commit(
        self, pins: "dict[str, StoredPin]", who: str, event: str, changes: "list[Change]"
    ) -> None:
        """For a change that has been authorised."""
        self._record(who, event, changes)
        self.save(pins)

    def _count_failures(self, role: str, failures: int) -> None:
        self.pins[role]["failures"] = failures
        self.pins[role].pop("failed_at", None)
        if failures:
            self.pins[role]["failed_at"] = self._board.clock.now()
        try:
            self.document.save(self.pins)
        except OSError:
            pass  # a full disk must not lock everyone out; the count still holds until a restart

    def log_in(self, role: str, pin: str) -> "Job[None]":
        """`role` may also be any other of `logins`."""
        if self.pins and not self.role_of(role):
            raise Refusal("no_such_person", text=role.replace(PERSON, ""))
        if role not in self.pins:
            raise Refusal("damaged", file="access") if self.damaged else Refusal("no_pins")
        if not self.pins[role]["hash"]:
            raise Refusal("no_pin_yet", text=role.replace(PERSON, ""))
        check_pin(pin)
        stored, now_ms = self.pins[role], self._board.clock.uptime_ms()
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
        try:
            found = yield from stretch(pin, salt, stored["rounds"])
        except GeneratorExit:  # it was cancelled before it told anything, so it was no guess
            self._count_failures(role, failures)
            raise
        if found != stored["hash"]:
            if failures + 1 == _FREE_ATTEMPTS:
                self._record(self.named(role), "locked_out", [])
            raise Refusal("wrong_pin")
        self._count_failures(role, 0)
        self._admit(role)

    def set_pins(self, pins: dict[str, str]) -> "Job[None]":
        """The first start sets all three. After that a role changes its own PIN or a lower one."""
        first = not self.commissioned()
        if first and sorted(pins) != sorted(ROLES):
            raise Refusal("no_pins")
        who, updated = "installer", dict(self.pins)
        for role, pin in pins.items():
            who = who if first else self.require(role)
            updated[role] = yield from hashed(pin)
            if not first and role in self.pins and not self.role_of(role):
                updated[role]["off"] = True
        self.commit(updated, who, "pin_set", [["access", n, None, "****"] for n in sorted(pins)])
        if first:
            self._admit(who)

    def recover(self) -> None:
        """Forget all PINs and people. Needs the seal opened, and the recovery file on the media."""
        if self._board.sealed():
            raise Refusal("sealed")
        media = self._board.media()
        if media is None or not media.exists(RECOVERY_FILE):
            raise Refusal("recovery_file_needed", text=RECOVERY_FILE)
        self._record("system", "pins_reset", [])
        self.save({})
        self._role, self.damaged = None, False
