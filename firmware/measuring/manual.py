"""Ends a manual value once its channel works again.

Left in place, it would come back unasked at the channel's next failure.
"""

from ...calc.refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.clock import Clock
    from ..configuration.editor import Editor
    from .scanner import Scanner


_RECOVERED_MS = 60_000


class ManualValues:
    def __init__(self, clock: "Clock", scanner: "Scanner", editor: "Editor") -> None:
        self._clock = clock
        self._scanner = scanner
        self._editor = editor
        self._needed_ms: dict[tuple[int, str], int] = {}

    async def expire(self) -> None:
        now_ms = self._clock.uptime_ms()
        for tank in self._scanner.in_order():
            if not tank.manual:
                continue
            for name in [name for name, value in tank.manual.items() if value is not None]:
                key = (tank.number, name)
                if name in tank.live.manual or not tank.live.stock or key not in self._needed_ms:
                    self._needed_ms[key] = now_ms
                elif now_ms - self._needed_ms[key] >= _RECOVERED_MS:
                    del self._needed_ms[key]
                    await self.end(tank.number, name)

    async def end(self, number: int, name: str) -> None:
        key = f"manual/{number}"
        texts = self._editor.settings.texts(key)
        texts.pop(name, None)
        try:
            await self._editor.change({key: texts}, "channel_recovered", lambda *_: "system")
        except Refusal:
            pass  # storage has raised its alarm; the next scans will try again
