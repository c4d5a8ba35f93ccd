"""Long work is a generator that yields often, so the panel keeps scanning and drawing."""

import asyncio

from ..calc.hints import Any, Job
from ..hal.clock import Clock

_SLICE_MS = 1


def finish(job: Job) -> Any:
    """Run a job to its end without pausing, as the command line does."""
    try:
        while True:
            next(job)
    except StopIteration as stop:
        return stop.value


async def run(job: Job, clock: Clock) -> Any:
    """Run a job, handing the event loop back after every slice."""
    try:
        while True:
            until_ms = clock.uptime_ms() + _SLICE_MS
            for _ in range(16):
                next(job)
                if clock.uptime_ms() >= until_ms:
                    break
            await asyncio.sleep(0)
    except StopIteration as stop:
        return stop.value
    finally:
        job.close()
