"""A changed calc/, or a failed self-test, invalidates every result."""

from ...calc.refusal import Refusal
from .. import jobs
from . import identity, reference

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.clock import Clock
    from ..measuring.scanner import Scanner


_CHECK_MS = 3_600_000


class Software:
    """The first check is left with the scanner, which gives no verdict until it has run."""

    def __init__(self, clock: "Clock", scanner: "Scanner") -> None:
        self._checksum = ""
        self._clock = clock
        self._scanner = scanner
        self._self_test_passed: bool | None = None
        scanner.first_check = self.check

    @property
    def checksum(self) -> str:
        if not self._checksum:
            jobs.finish(self.check())
        return self._checksum

    def check(self) -> "Job[None]":
        if self._self_test_passed is None:
            self._self_test_passed = yield from reference.self_testing()
        self._checksum = yield from identity.installed_checksum()
        intact = self._checksum == identity.released_checksum() and self._self_test_passed
        self._scanner.veto = None if intact else Refusal("software_changed")

    async def keep_checking(self) -> None:
        while True:
            await self._clock.sleep_ms(_CHECK_MS)
            await jobs.run(self.check(), self._clock, 1)
