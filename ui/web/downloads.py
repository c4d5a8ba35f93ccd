"""A whole log as CSV. It is too long to be held, so it is measured first and then made again."""

import asyncio

from ...firmware import jobs
from ...firmware.balance import objects  # noqa: F401  # or its import would nest
from ...firmware.movements import search
from ..text import exports
from . import lists, replies

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from microdot import Response

    from ...calc.types import Job
    from ...firmware.panel import Panel
    from ..text.words import Words
    from .asking import Asked


def _length_of(chunks: "Iterator[bytes]") -> "Job[int]":
    length = 0
    for chunk in chunks:
        length += len(chunk)
        yield None
    return length


def _cut(chunks: "Iterator[bytes]", length: int) -> "Iterator[bytes]":
    """A record that has been made since the measuring is left for the next download."""
    for chunk in chunks:
        length -= len(chunk)
        if length >= 0:
            yield chunk


class Downloads:
    """One at a time, since each reads a whole log and holds a socket. The others wait."""

    def __init__(self, panel: "Panel") -> None:
        self._panel = panel
        self._client: asyncio.Task[object] | None = None

    def _chunks(self, t: "Words", asked: "Asked") -> "Iterator[bytes]":
        panel, kind = self._panel, asked.path[1:-4]
        sheet = exports.Sheet(t, panel, kind, lists.delimiter(panel, asked))
        if kind == "tickets" and (wanted := asked.filter(panel)):
            products: dict[str, str] = {}
            sheet.is_wanted = lambda n: search.matches(
                n, wanted, panel.blobs.get_settings, products
            )
        return sheet.chunks()

    async def reply(self, t: "Words", asked: "Asked") -> "Response | None":
        """None for one who is in a hurry, while another download runs."""
        clock = self._panel.clock
        while self._client and not self._client.done():
            if asked.is_in_a_hurry:
                return None
            await clock.sleep_ms(100)
        self._client = asyncio.current_task()
        measuring = _length_of(replies.batched(self._chunks(t, asked), clock.uptime_ms))
        length = await jobs.run_as_task(jobs.run(measuring, clock, 1))
        chunks = replies.batched(_cut(self._chunks(t, asked), length), clock.uptime_ms)
        return replies.measured(chunks, length, replies.CSV, asked.path)
