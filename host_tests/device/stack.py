"""The C stack's high-water mark under unix MicroPython on Linux: FOLDER [NAME…].

The unused stack is filled with a pattern, and after some work the deepest byte that has changed
gives the peak, LVGL's, ulab's and the C library's share included.

Each import in progress holds a buffer for a path: 4 096 bytes on unix and 128 on an ESP32. So
imports are counted as they nest, and `esp32` is the peak with the smaller buffer.
"""

import asyncio
import builtins
import json
import sys

import micropython
import uctypes

_CALL = (lambda: micropython.stack_use())() - micropython.stack_use()  # what counting adds
_SPARE_PER_IMPORT = 4096 - 128
_SPAN = 60_000
_OWN_FRAMES = 512  # left unpainted, since the painting itself runs there
_PATTERN = b"\xa5" * _SPAN
with open("/proc/self/stat") as _file:
    _TOP = int(_file.read().split()[27])
_STACK = memoryview(uctypes.bytearray_at(_TOP - _SPAN, _SPAN))

_import, _nesting = builtins.__import__, 0
peaks = {"running": 0, "unix": 0, "esp32": 0, "imports": 0}


def _paint():
    free = _SPAN - _BELOW_TOP - micropython.stack_use() - _OWN_FRAMES
    _STACK[:free] = memoryview(_PATTERN)[:free]


def _note():
    used = len(bytes(_STACK).lstrip(b"\xa5")) - _nesting * _CALL
    peaks["unix"] = max(peaks["unix"], used)
    peaks["esp32"] = max(peaks["esp32"], used - _nesting * _SPARE_PER_IMPORT)
    peaks["running"] = max(peaks["running"], 0 if _nesting else used)
    peaks["imports"] = max(peaks["imports"], _nesting)


def _counted_import(*arguments):
    global _nesting
    _note()
    _nesting += 1
    try:
        return _import(*arguments)
    finally:
        _note()
        _paint()
        _nesting -= 1


def _start(folder):
    """As many calls deep as a Waveshare board's start, which is the deepest."""
    from tankpanel.board_configs.start import Firmware

    lowest_first = ("rig", "check_shift", "check_depot", "scenarios", "checks")
    _aside(lambda: [__import__("host_tests.device." + name) for name in lowest_first])
    from host_tests.device.driver import Rig, display_of
    from tankpanel.firmware.panel import Panel
    from tankpanel.hal.clock import Clock
    from tankpanel.hal.files import Files
    from tankpanel.tools.sim.board import SimulatedBoard

    firmware = Firmware(SimulatedBoard(Files(folder), Clock()), display_of((800, 480)).size)
    asyncio.run(firmware.wake())
    Panel.cycle = _in_a_task(Panel.cycle)  # as the supervisor runs it
    boot = Rig.boot
    Rig.boot = lambda rig: _aside(lambda: boot(rig))  # those starts stand on a scenario's frames


def _aside(work):
    """Leave the test's own work out of the peaks."""
    _note()
    builtins.__import__ = _import
    work()
    _paint()
    builtins.__import__ = _counted_import


def _in_a_task(work):
    async def apart(*arguments):
        return await asyncio.create_task(work(*arguments))

    return apart


def _play(name, folder):
    """On a panel, drawing is a task of its own, and so it is made here."""
    from host_tests.device import checks, scenarios

    if name in checks.ALL:
        asyncio.run(checks.ALL[name](checks.Rig(folder)))
    else:
        rig = scenarios.Driver(folder)
        rig.settle, rig.touch, rig.hold = map(_in_a_task, (rig.settle, rig.touch, rig.hold))
        rig.inspecting = False
        asyncio.run(scenarios.play_on(name, rig))


def main(folder, names):
    _paint()
    builtins.__import__ = _counted_import
    __import__("tankpanel.board_configs.linux.main")
    _start(folder + "/start")
    from host_tests.device import checks, scenarios

    for name in names or sorted(checks.ALL) + sorted(scenarios.ALL):
        _play(name, folder + "/" + name)
    _note()
    print(json.dumps(peaks))


# MicroPython counts from its own `main`, a little below the process's first frame.
with open("/proc/self/syscall") as _file:
    _BELOW_TOP = _TOP - int(_file.read().split()[-2], 16) - micropython.stack_use()

if __name__ == "__main__":
    main(sys.argv[1], sys.argv[2:])
