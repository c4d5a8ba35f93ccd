"""Linux devices as files: a touch screen and GPIO lines."""

import select
import struct

_EVENT = "llHHi"  # struct input_event
_EV_SYN, _EV_KEY, _EV_ABS = 0, 1, 3
_BTN_TOUCH = 0x14A
_AXES = {0x00: 0, 0x01: 1, 0x35: 0, 0x36: 1}  # ABS_X, ABS_Y and their multi-touch twins


class EventTouch:
    """An evdev touch screen whose axes run from 0 to `span`, scaled to the display's `size`."""

    def __init__(self, path: str, span: tuple[int, int], size: tuple[int, int]) -> None:
        self._file = open(path, "rb", 0)  # noqa: SIM115
        self._poll = select.poll()
        self._poll.register(self._file, select.POLLIN)
        self._span = span
        self._size = size
        self._position = [0, 0]
        self._down = False

    def read(self) -> tuple[int, int, bool]:
        """Stops at each press and release, so that a quick tap is not lost between two reads."""
        was_down, size = self._down, struct.calcsize(_EVENT)
        while self._poll.poll(0):
            event = self._file.read(size)
            if len(event) < size:
                break
            _, _, kind, code, value = struct.unpack(_EVENT, event)
            if kind == _EV_ABS and code in _AXES:
                axis = _AXES[code]
                self._position[axis] = value * (self._size[axis] - 1) // self._span[axis]
            elif kind == _EV_KEY and code == _BTN_TOUCH:
                self._down = bool(value)
            elif kind == _EV_SYN and self._down != was_down:
                break
        return self._position[0], self._position[1], self._down


def read_line(path: str) -> bool:
    """A GPIO line through its `value` file."""
    with open(path, "rb") as file:
        return file.read(1) == b"1"


def write_line(path: str, high: bool) -> None:
    with open(path, "wb") as file:
        file.write(b"1" if high else b"0")
