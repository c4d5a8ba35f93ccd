"""The panel's screen on a Linux framebuffer, with an evdev touch screen. Untried on hardware."""

import fcntl
import mmap
import struct
from collections.abc import Callable
from typing import BinaryIO, NamedTuple

import numpy as np

from ...hal.linux import EventTouch
from ..cli.common import Failure
from ..sim import png
from ..sim.display import MemoryDisplay

_GET_VARIABLE_INFO, _GET_FIXED_INFO = 0x4600, 0x4602  # linux/fb.h
_VARIABLE_INFO = "=8I3I3I3I"  # sizes, offsets, depth and grey; then red, green and blue
_FIXED_INFO = "@16sL4I3HI"  # as far as line_length
_LAYOUTS = ((1024, 600), (800, 480))  # that the screens are made for, the largest first


class Geometry(NamedTuple):
    width: int
    height: int
    pixel_bytes: int
    line_bytes: int
    first_byte: int  # of the part that is shown
    colours: tuple[tuple[int, int], ...]  # the lowest bit and the bits of red, green and blue


def geometry_of(device: BinaryIO) -> Geometry:
    info = struct.unpack_from(_VARIABLE_INFO, fcntl.ioctl(device, _GET_VARIABLE_INFO, bytes(160)))
    fixed = struct.unpack_from(_FIXED_INFO, fcntl.ioctl(device, _GET_FIXED_INFO, bytes(80)))
    width, height, _, _, left, top, bits = info[:7]
    pixel_bytes, line_bytes = bits // 8, fixed[-1]
    first_byte = top * line_bytes + left * pixel_bytes
    colours = tuple((info[at], info[at + 1]) for at in (8, 11, 14))
    return Geometry(width, height, pixel_bytes, line_bytes, first_byte, colours)


def _fit(width: int, height: int) -> tuple[tuple[int, int], int]:
    """The layout and the whole-number scale that cover most of a display."""
    fits = [(size, min(width // size[0], height // size[1])) for size in _LAYOUTS]
    return max(fits, key=lambda fit: fit[0][0] * fit[1])


class TouchScreen:
    """It may be missing, or be pulled out and put back. `tell` hears of each change."""

    def __init__(
        self, path: str, span: tuple[int, int] | None, tell: Callable[[str], None]
    ) -> None:
        """`span` is the largest x and y that it reports; None if those are the display's."""
        self._path = path
        self._span = span
        self._tell = tell
        self._device: EventTouch | None = None
        self._is_lost = False

    def read(self, width: int, height: int) -> tuple[int, int, bool] | None:
        try:
            span = self._span or (width - 1, height - 1)
            self._device = self._device or EventTouch(self._path, span, (width, height))
            finger = self._device.read()
        except OSError as error:
            if not self._is_lost:
                self._tell(f"{self._path}: {error.strerror}. It will be used as soon as it can be.")
            self._device, self._is_lost = None, True
            return None
        if self._is_lost:
            self._is_lost = False
            self._tell(f"{self._path}: the touch screen is back.")
        return finger


class Framebuffer:
    """The screen is enlarged by a whole number, and centred."""

    def __init__(self, path: str, touch: TouchScreen) -> None:
        self._touch = touch
        with open(path, "r+b", 0) as device:
            try:
                self._geometry = found = geometry_of(device)
            except OSError:
                raise Failure(f"{path} is not a framebuffer")
            size, self._scale = _fit(found.width, found.height)
            if not self._scale or found.pixel_bytes not in (2, 3, 4):
                raise Failure(
                    f"{path} is {found.width}x{found.height} with {8 * found.pixel_bytes} bits to"
                    " the pixel; the panel needs at least 800x480, with 16, 24 or 32 bits"
                )
            length = found.first_byte + found.line_bytes * found.height
            memory = mmap.mmap(device.fileno(), length)
        shape, strides = (found.height, found.width, found.pixel_bytes), (found.pixel_bytes, 1)
        whole = np.ndarray(shape, np.uint8, memory, found.first_byte, (found.line_bytes, *strides))
        whole[:] = 0
        width, height = size[0] * self._scale, size[1] * self._scale
        self._left, self._top = (found.width - width) // 2, (found.height - height) // 2
        self._shown = whole[self._top : self._top + height, self._left : self._left + width]
        self.display = MemoryDisplay(*size)
        self._copied = np.full((size[1], size[0]), -1, np.int32)
        self._flushed = 0

    def step(self) -> bool:
        """Follow the finger, and show what has been drawn. Always True: nobody can close it."""
        if self.display.has_seen_finger:
            self._follow_finger()
        if self.display.flushed != self._flushed:
            self._flushed = self.display.flushed
            self._copy_changed_lines()
        return True

    def _follow_finger(self) -> None:
        display, scale = self.display, self._scale
        if finger := self._touch.read(self._geometry.width, self._geometry.height):
            x, y, is_down = finger
            display.move_finger((x - self._left) // scale, (y - self._top) // scale, is_down)
        else:
            display.move_finger(display.finger[0], display.finger[1], False)

    def _copy_changed_lines(self) -> None:
        (width, height), scale = self.display.size, self._scale
        drawn = np.frombuffer(self.display.pixels, "<u2").reshape(height, width)
        changed = np.flatnonzero((drawn != self._copied).any(axis=1))
        if not len(changed):
            return
        first, end = changed[0], changed[-1] + 1
        self._copied[first:end] = drawn[first:end]
        rgb = png.to_rgb(drawn[first:end].tobytes(), (width, end - first)).astype("<u4")
        pixels = np.zeros(rgb.shape[:2], "<u4")
        for index, (lowest_bit, bits) in enumerate(self._geometry.colours):
            pixels |= rgb[:, :, index] >> (8 - bits) << lowest_bit
        pixels = pixels.repeat(scale, 0).repeat(scale, 1)
        as_bytes = pixels.view(np.uint8).reshape(*pixels.shape, 4)
        self._shown[first * scale : end * scale] = as_bytes[:, :, : self._geometry.pixel_bytes]
