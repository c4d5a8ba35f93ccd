"""A changed calc/, or a failed self-test, invalidates every result."""

from ...calc.refusal import Refusal
from .. import jobs
from . import identity

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ...hal.clock import Clock
    from ..measuring.scanner import Scanner


_CHECK_MS = 3_600_000


class Software:
    def __init__(self, clock: "Clock", scanner: "Scanner", self_test_passed: bool) -> None:
        self.checksum = ""
        self._clock = clock
        self._scanner = scanner
        self._self_test_passed = self_test_passed

    def check(self) -> "Job[None]":
        self.checksum = yield from identity.installed_checksum()
        intact = self.checksum == identity.released_checksum() and self._self_test_passed
        self._scanner.veto = None if intact else Refusal("software_changed")

    async def keep_checking(self) -> None:
        while True:
            await self._clock.sleep_ms(_CHECK_MS)
            await jobs.run(self.check(), self._clock, 1)
