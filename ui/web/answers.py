"""Answers that take work are made once, one at a time, and shared by all who ask for them."""

import asyncio

from ...calc.refusal import Refusal
from ...firmware import jobs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator

    from ...calc.types import Job
    from ...firmware.panel import Panel


_MOST_WAITING = 24
_MOST_BYTES = 128 * 1024  # beside the newest answer, which may be larger
_FORGOTTEN_MS = 10_000  # work that nobody has asked about for so long is given up
_SHORTEST_REST, _LONGEST_REST_MS = 3, 2000  # an answer is not made again before it has rested
_ASKING_S = 0.2


class _Answer:
    """Once it is `done`, it has either its `chunks` or an `error`."""

    def __init__(self, basis: object, now_ms: int) -> None:
        self.basis = basis
        self.chunks: list[bytes] = []
        self.error: Exception | None = None
        self.done = asyncio.Event()
        self.task: asyncio.Task[None] | None = None
        self.asked_ms = self.made_ms = now_ms
        self.rest_ms = 0


class Answers:
    """An answer stands for `fresh_ms`, or until `basis` gives something else."""

    def __init__(self, panel: "Panel", fresh_ms: int, basis: "Callable[[], object]") -> None:
        self._clock = panel.clock
        self._fresh_ms = fresh_ms
        self._basis = basis
        self._known: dict[str, _Answer] = {}
        self._turn = asyncio.Lock()

    def _gathered(self, answer: _Answer, make: "Callable[[], Iterator[bytes]]") -> "Job[None]":
        for chunk in make():
            answer.chunks += [chunk] * bool(chunk)
            if self._clock.uptime_ms() - answer.asked_ms > _FORGOTTEN_MS:
                raise Refusal("web_busy")
            yield None

    async def _make(self, answer: _Answer, make: "Callable[[], Iterator[bytes]]") -> None:
        async with self._turn:
            began_ms, answer.basis = self._clock.uptime_ms(), self._basis()
            try:
                await jobs.run(self._gathered(answer, make), self._clock, 1)
            except MemoryError:
                answer.chunks, answer.error = [], Refusal("web_busy")
            except Exception as error:  # each asker gets it
                answer.chunks, answer.error = [], error
            answer.made_ms = self._clock.uptime_ms()
            answer.rest_ms = min(_SHORTEST_REST * (answer.made_ms - began_ms), _LONGEST_REST_MS)
            answer.done.set()

    def forget_old(self) -> None:
        """Those that no longer stand, and then the oldest of those that take too much room."""
        if not self._known:
            return
        now_ms, basis, size = self._clock.uptime_ms(), self._basis(), 0
        made = [(each.made_ms, key) for key, each in self._known.items() if each.done.is_set()]
        for place, (made_ms, key) in enumerate(sorted(made, reverse=True)):
            answer, age_ms = self._known[key], now_ms - made_ms
            size += sum([len(chunk) for chunk in answer.chunks]) if place else 0
            stands = answer.basis == basis and age_ms < self._fresh_ms and size <= _MOST_BYTES
            if age_ms >= answer.rest_ms and (answer.error or not stands):
                del self._known[key]

    async def get(
        self, key: str, make: "Callable[[], Iterator[bytes]]", is_in_a_hurry: bool
    ) -> list[bytes] | None:
        """`make` gives the chunks, and an empty one is a pause.

        One who is in a hurry gets None if it is not ready, and so frees a socket meanwhile.
        """
        self.forget_old()
        if key not in self._known:
            if sum([not each.done.is_set() for each in self._known.values()]) >= _MOST_WAITING:
                raise Refusal("web_busy")
            new = self._known[key] = _Answer(None, self._clock.uptime_ms())
            new.task = asyncio.create_task(self._make(new, make))
        answer = self._known[key]
        while not answer.done.is_set():
            answer.asked_ms = self._clock.uptime_ms()
            try:
                await asyncio.wait_for(answer.done.wait(), _ASKING_S)
            except asyncio.TimeoutError:
                if is_in_a_hurry:
                    return None
        if answer.error:
            raise answer.error
        return answer.chunks

    def stop(self) -> None:
        while self._known:
            task = self._known.popitem()[1].task
            if task and not task.done():
                task.cancel()
