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
    """`checksum` is that of calc/ as it is installed, from the last `check`."""

    def __init__(self, clock: "Clock", scanner: "Scanner") -> None:
        self.checksum = ""
        self._clock = clock
        self._scanner = scanner
        self._self_test_passed: bool | None = None

    def check(self) -> "Job[None]":
        if self._self_test_passed is None:
            self._self_test_passed = yield from reference.self_testing()
        self.checksum = yield from identity.installed_checksum()
        intact = self.checksum == identity.released_checksum() and self._self_test_passed
        self._scanner.veto = None if intact else Refusal("software_changed")

    async def keep_checking(self) -> None:
        while True:
            await self._clock.sleep_ms(_CHECK_MS)
            await jobs.run_in_background(self.check(), self._clock)
