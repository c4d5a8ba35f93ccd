"""Runs one link, and makes it anew after a failure."""

import asyncio
import sys

from ...calc.fields import parse
from ..supervision import describe
from .link import Link
from .options import FIELDS

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts, Values
    from .types import Host


_RETRY_MS = 10_000


def _veeder(panel: "Host", values: "Values") -> Link:
    from .veeder.console import Console

    return Console(panel, values)


def _mqtt(panel: "Host", values: "Values") -> Link:
    from .mqtt.publisher import Publisher

    return Publisher(panel, values)


class Runner:
    def __init__(self, panel: "Host", name: str, texts: "Texts") -> None:
        self.texts = texts
        self._panel = panel
        self._name = name
        self._task = asyncio.create_task(self._keep())

    async def _keep(self) -> None:
        """A link's crash is its own affair: no peer may be able to drop a relay."""
        panel, name, links = self._panel, self._name, self._panel.links
        make = links.makers.get(name) or {"veeder": _veeder, "mqtt": _mqtt}.get(name)
        while make:
            links.running[name] = link = Link()
            try:
                links.running[name] = link = make(panel, parse(FIELDS[name], self.texts))
                await link.run()
            except OSError:
                link.state = "no_port"
            except Exception as error:
                link.state = "crashed"
                print(name, "crashed:", describe(error), file=sys.stderr)
            await panel.clock.sleep_ms(_RETRY_MS)

    async def stop(self) -> None:
        self._task.cancel()
        try:
            await self._task
        except asyncio.CancelledError:
            pass
        self._panel.links.running.pop(self._name, None)
