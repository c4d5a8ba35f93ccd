"""Runs one link, and makes it anew after a failure."""

import asyncio

from ...calc.forms.fields import parse
from ..logs import logger
from ..supervision import describe
from . import kind
from .link import Link

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from .types import Host


_RETRY_MS = 10_000


class Runner:
    def __init__(self, panel: "Host", name: str, texts: "Texts") -> None:
        self.texts = texts
        self._panel = panel
        self._name = name
        self._task = asyncio.create_task(self._keep())

    async def _keep(self) -> None:
        """A link's crash is its own affair: no peer may be able to drop a relay."""
        panel, name, links = self._panel, self._name, self._panel.links
        make = links.makers.get(name) or kind(name).make
        while True:
            links.running[name] = link = Link()
            try:
                links.running[name] = link = make(panel, parse(kind(name).FIELDS, self.texts))
                await link.run()
            except OSError:
                link.state = "no_port"
            except Exception as error:
                link.state = "crashed"
                logger(__name__).error("%s crashed: %s", name, describe(error))
            await panel.clock.sleep_ms(_RETRY_MS)

    async def stop(self) -> None:
        self._task.cancel()
        try:
            await self._task
        except asyncio.CancelledError:
            pass
        self._panel.links.running.pop(self._name, None)
