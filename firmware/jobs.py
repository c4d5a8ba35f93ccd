"""Long work is a generator that yields often, so the panel keeps scanning and drawing."""

import asyncio

from ..calc.cast import cast
from ..calc.jobs import finish
from ..hal.memory import collect_if_nearly_due, skip_holes

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Awaitable, Coroutine, Generator, Iterator
    from typing import TypeVar

    from ..calc.types import Job
    from ..hal.clock import Clock

    P = TypeVar("P")
    T = TypeVar("T")


__all__ = ["Progress", "finish", "part", "paused_by", "run", "run_as_task", "see_through"]
__all__ += ["run_in_background", "run_in_turns"]
__all__ += ["apart", "skip_holes"]  # released names

_RESTS = 10
_STEPS = 16  # of a job, at most, in one slice


class Progress:
    """How far the work has come that somebody is waiting for."""

    watched: "Progress | None" = None

    def __init__(self) -> None:
        self.share: float | None = None  # of the job in hand, if it tells
        self.is_firm = False  # it has changed something, and must now be seen through

    @staticmethod
    def commit() -> None:
        if Progress.watched:
            Progress.watched.is_firm = True


def part(job: "Job[T]", index: int, count: int) -> "Job[T]":
    """Run a job as one of `count` equal parts, and yield the share of the whole that is done."""
    most = 0.0
    try:
        while True:
            most = max(most, next(job) or 0)
            yield (index + most) / count
    except StopIteration as stop:
        return cast("T", stop.value)
    finally:
        job.close()


def paused_by(pause: "P", job: "Job[T]") -> "Generator[P, None, T]":
    """A job within a stream of chunks, which has its own way to say that there is nothing yet."""
    try:
        while True:
            next(job)
            yield pause
    except StopIteration as stop:
        return cast("T", stop.value)


async def run_as_task(work: "Coroutine[None, None, T]") -> "T":
    """Await work as a task of its own, which starts on an empty C stack.

    Its result and its exception come back, and cancelling the caller cancels it.
    """
    return await asyncio.create_task(work)


async def see_through(work: "Awaitable[None]") -> None:
    """Await work that must not be left half done. A cancellation takes effect once it has ended."""
    errors: list[BaseException] = []

    async def attempt() -> None:
        try:
            await work
        except Exception as error:
            errors.append(error)

    task = asyncio.create_task(attempt())
    while not task.done():
        try:
            await asyncio.sleep(0)
        except asyncio.CancelledError as cancellation:
            errors.insert(0, cancellation)
    if errors:
        raise errors[0]


async def run(job: "Job[T]", clock: "Clock", rest_ms: int = 0) -> "T":
    """Run a job, handing the event loop back after every slice; for `rest_ms`, if it can wait."""
    progress = Progress() if rest_ms else Progress.watched or Progress()
    progress.share = None
    try:
        while True:
            began = clock.mark()
            for _ in range(_STEPS):
                share = next(job)
                if share is not None:
                    progress.share = min(share, 1.0)
                if clock.has_passed(began, clock.slice_us):
                    break
            await (clock.sleep_ms(rest_ms) if rest_ms else asyncio.sleep(0))
    except StopIteration as stop:
        return cast("T", stop.value)
    finally:
        job.close()


async def run_in_turns(job: "Iterator[object]") -> None:
    """Give each step of a short job a turn of the event loop, and a collection another."""
    for _ in job:
        await asyncio.sleep(0)
        collect_if_nearly_due()
        await asyncio.sleep(0)


async def run_in_background(job: "Job[None]", clock: "Clock") -> None:
    """Run a job that nobody waits for. It rests ten times as long as it works, so that it slows
    the scan by a tenth at most."""
    try:
        began_ms = clock.uptime_ms()
        for _ in job:
            if worked_ms := clock.uptime_ms() - began_ms:
                await clock.sleep_ms(_RESTS * worked_ms)
                collect_if_nearly_due()
            await asyncio.sleep(0)
            began_ms = clock.uptime_ms()
    finally:
        job.close()


apart = run_as_task
