"""The Waveshare ESP32-S3-Touch-LCD B boards, on the lvgl_micropython image. Untried on hardware.

Unconfirmed by any source: the RS-485 and SD pins, the clock chip, the outputs' pins, and the
polarity of the isolated inputs and outputs.
"""

import asyncio
import time

import lcd_bus
import lvgl as lv
import machine
import rgb_display
import vfs

from ..firmware.core import Core
from ..hal.board import Board
from ..hal.esp32.i2c_parts import BatteryClock, Expander, Touch
from ..hal.esp32.wifi import Wifi
from ..hal.files import Files
from ..hal.flash import FlashFiles
from ..hal.memory import Collector, skip_holes
from ..hal.serial import UartPort
from . import image
from .early import look_while_loading
from .installation import attach_slots, read_board_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from typing import Unpack

    from ..firmware.storage.types import Shape
    from ..ui.types import Widget
    from .types import Card, Timing, Tuning, Watchdog


PIXEL_HZ = 12_000_000  # the 4.3B's, as in the image's own configuration: 29 frames a second
_SOCKETS = 10  # the image's CONFIG_LWIP_MAX_SOCKETS
_SHAPES: "dict[str, tuple[Shape, str]]" = {
    "pixel_hz": (lambda n: type(n) is int and 8_000_000 <= n <= 30_000_000, "8000000 to 30000000"),
    "sockets": (lambda n: type(n) is int and 4 <= n <= 64, "4 to 64"),
}
_FORGET_CARD = 2  # the block device's ioctl
_RGB_DATA = (14, 38, 18, 17, 10, 39, 0, 45, 48, 47, 21, 1, 2, 42, 41, 40)
_SEAL_INPUT, _TOUCH_RESET, _BACKLIGHT, _LCD_RESET, _SD_SELECT, _SPARE_INPUT = range(6)
_TOUCH_INTERRUPT = 4
_WATCHDOG_MS = 30_000
_MAINTENANCE_MS = 3_600_000
_SEAL_PERIOD_MS = 1000


class Waveshare(Board):
    input_count = 1

    def __init__(self, data: str) -> None:
        self.i2c = machine.I2C(0, sda=machine.Pin(8), scl=machine.Pin(9), freq=400_000)
        idle = 1 << _SEAL_INPUT | 1 << _SPARE_INPUT | 1 << _SD_SELECT
        self.expander = Expander(
            self.i2c, outputs=idle, sinks=0x0F
        )  # in reset, dark, relays released
        super().__init__(FlashFiles(data), BatteryClock(self.i2c))
        self._collector = Collector(self.clock)
        attach_slots(self, data)
        self.sockets.total = _SOCKETS
        self.image_lacks += image.lacking("machine.RTC")
        self.gauge_port = UartPort(machine.UART(1, tx=44, rx=43, rxbuf=1024))
        self.scada_host = "0.0.0.0"
        self._seal = (-_SEAL_PERIOD_MS, True)
        self._card: Card | None = None
        self._watchdog: Watchdog | None = None

    def release_resets(self, meanwhile: "Callable[[], object] | None" = None) -> None:
        """With INT held low through its reset, the GT911 takes the address 0x5D.

        The chips then need 200 ms, in which the work `meanwhile` is done.
        """
        interrupt = machine.Pin(_TOUCH_INTERRUPT, machine.Pin.OUT, value=0)
        time.sleep_ms(100)  # type: ignore[attr-defined]
        self.expander.set_io(_LCD_RESET, True)
        self.expander.set_io(_TOUCH_RESET, True)
        ready_ms = self.clock.uptime_ms() + 200
        if meanwhile:
            meanwhile()
        time.sleep_ms(max(0, ready_ms - self.clock.uptime_ms()))  # type: ignore[attr-defined]
        interrupt.init(machine.Pin.IN)

    def start_wifi(self) -> None:
        """Before the display, since both want internal RAM and Wi-Fi can use no other."""
        self.image_lacks += image.lacking("network.WLAN")
        try:
            import network

            self.network = Wifi(network.WLAN(network.STA_IF))
        except (ImportError, AttributeError, OSError):
            pass  # the panel measures without it

    def sealed(self) -> bool:
        """Current through DI0 pulls it low and means unsealed, so a cut wire leaves it sealed."""
        now_ms = self.clock.uptime_ms()
        if now_ms - self._seal[0] >= _SEAL_PERIOD_MS:
            try:
                self._seal = (now_ms, self.expander.read_io(_SEAL_INPUT))
            except OSError:
                self._seal = (now_ms, True)
        return self._seal[1]

    def read_input(self, index: int) -> bool | None:
        """Current through DI1 pulls it low, and means that its contact is closed."""
        try:
            return None if index else not self.expander.read_io(_SPARE_INPUT)
        except OSError:
            return None

    def set_relay(self, index: int, energised: bool) -> None:
        """It is sent in every scan, so an expander that has been upset is soon right again."""
        self.expander.set_oc(index, not energised)

    def media(self) -> Files | None:
        """The card is mounted afresh each time, because it may have been changed.

        But its driver is made only once: an old one's finaliser would take the bus from a new one.
        """
        try:
            vfs.umount("/sd")
        except OSError:
            pass
        try:
            self.expander.set_io(_SD_SELECT, False)  # it has the SPI bus to itself
            card = self._card = self._card or machine.SDCard(
                spi_bus=machine.SPI.Bus(host=1, mosi=11, miso=13, sck=12), cs=-1
            )
            card.ioctl(_FORGET_CARD, 0)
            vfs.mount(card, "/sd")
        except OSError:
            return None
        return Files("/sd")

    def start_watchdog(self, timeout_ms: int) -> None:
        self._watchdog = machine.WDT(timeout=timeout_ms)
        self.feed_watchdog()

    def collect_garbage(self) -> None:
        self._collector.collect()

    def tidy_heap(self) -> None:
        skip_holes()  # every search for room goes through PSRAM

    def feed_watchdog(self) -> None:
        if self._watchdog:
            self._watchdog.feed()


def start_display(
    size: tuple[int, int], clock_hz: int, across: tuple[int, ...], down: tuple[int, ...]
) -> "Widget":
    """`across` and `down` are the pulse width, back porch and front porch of each axis."""
    options = {f"data{index}": pin for index, pin in enumerate(_RGB_DATA)}
    for axis, timing in (("hsync", across), ("vsync", down)):
        options.update(
            zip([axis + "_pulse_width", axis + "_back_porch", axis + "_front_porch"], timing)
        )
    bus = lcd_bus.RGBBus(
        hsync=46,
        vsync=3,
        de=5,
        pclk=7,
        freq=clock_hz,
        pclk_active_low=True,
        hsync_idle_low=True,
        **options,
    )
    display = rgb_display.RGBDisplay(
        data_bus=bus,
        display_width=size[0],
        display_height=size[1],
        color_space=lv.COLOR_FORMAT.RGB565,
    )
    display.init()
    return display


def _may_look_early(board: Waveshare) -> bool:
    """Only after a power cut. A start that failed again and again would make a relay chatter."""
    is_on_trial = board.slots and board.slots.is_on_trial()
    return machine.reset_cause() == machine.PWRON_RESET and not is_on_trial


def run(data: str, size: tuple[int, int], *timing: "Unpack[Timing]") -> None:
    """The relays come first, then the display, and then the rest of the firmware."""
    tuning: Tuning = read_board_file(data, {"pixel_hz": timing[0], "sockets": _SOCKETS}, _SHAPES)
    board = Waveshare(data)
    try:
        board.sockets.total = tuning["sockets"]
        core = Core(board)
        board.start_watchdog(_WATCHDOG_MS)
        if _may_look_early(board):
            asyncio.run(look_while_loading(core))
        board.start_wifi()
        board.release_resets(meanwhile=lambda: __import__("tankpanel.board_configs.start"))
        from .start import Firmware, attach_pointer

        display = start_display(size, tuning["pixel_hz"], timing[1], timing[2])
        devices = display, attach_pointer(Touch(board.i2c).read)
        board.expander.set_io(_BACKLIGHT, True)  # the screen may have to say what the image lacks
        asyncio.run(Firmware(board, size, devices=devices, core=core).run())
    except KeyboardInterrupt:  # mpremote: an ESP32's watchdog cannot be stopped, only put off
        board.start_watchdog(_MAINTENANCE_MS)
        board.expander.set_io(_BACKLIGHT, False)  # writing flash scrambles the picture
        raise
    finally:
        for index in range(board.relay_count):
            board.set_relay(index, False)
