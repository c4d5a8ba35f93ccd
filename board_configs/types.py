"""What the boards' start-ups are given, and what they use of `machine`."""

from typing import Protocol, TypeAlias, TypedDict

# The pixel clock in Hz; then across and down: the pulse width, back porch and front porch.
Timing: TypeAlias = tuple[int, tuple[int, ...], tuple[int, ...]]


class Devices(TypedDict):
    """A Linux panel's board.json."""

    framebuffer: str
    touch: str
    touch_span: tuple[int, int] | None
    gauge_port: str
    scada_port: str | None
    spare_port: str | None
    scada_host: str
    media: str
    relays: list[str]
    inputs: list[str]
    seal: str | None
    watchdog: str | None


class Tuning(TypedDict):
    """A Waveshare board's board.json."""

    pixel_hz: int
    sockets: int


class Card(Protocol):
    def ioctl(self, command: int, argument: int) -> int: ...


class Watchdog(Protocol):
    def feed(self) -> None: ...
