"""Long work is a generator that yields often, so the panel keeps scanning and drawing."""

import asyncio

from ..calc.cast import cast

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Coroutine
    from typing import TypeVar

    from ..calc.types import Job
    from ..hal.clock import Clock

    T = TypeVar("T")


_SLICE_MS = 1


def finish(job: "Job[T]") -> "T":
    """Run a job to its end without pausing, as the command line does."""
    try:
        while True:
            next(job)
    except StopIteration as stop:
        return cast("T", stop.value)


async def apart(work: "Coroutine[None, None, T]") -> "T":
    """Await it as a task of its own, which starts on an empty C stack.

    Its result and its exception come back, and cancelling the caller cancels it.
    """
    return await asyncio.create_task(work)


async def run(job: "Job[T]", clock: "Clock", rest_ms: int = 0) -> "T":
    """Run a job, handing the event loop back after every slice; for `rest_ms`, if it can wait."""
    try:
        while True:
            until_ms = clock.uptime_ms() + _SLICE_MS
            for _ in range(16):
                next(job)
                if clock.uptime_ms() >= until_ms:
                    break
            await (clock.sleep_ms(rest_ms) if rest_ms else asyncio.sleep(0))
    except StopIteration as stop:
        return cast("T", stop.value)
    finally:
        job.close()
