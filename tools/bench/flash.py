"""A Waveshare board's flash, as littlefs on an image file, which counts what is asked of it.

A read is taken as 100 µs, and 0.1 µs a byte. That follows from ESP-IDF's issue 3277, in which an
ESP32 makes 39 272 reads of about 120 bytes in 4.22 s. This module imports none of the firmware.
"""

import os

from .chip import since_us, ticks, watch

ROOT = "/flash"
_BLOCKS, _BLOCK_BYTES = 3072, 4096
_READ_US, _BYTES_A_US = 100, 10
_BLOCK_COUNT, _BLOCK_SIZE, _ERASE = 4, 5, 6  # a block device's ioctls


class CountingFlash:
    """It tells the stopwatch to put the chip's time for each read in place of its own."""

    def __init__(self, image: str) -> None:
        self._file = open(image, "r+b")  # noqa: SIM115
        self.reads = self.erases = 0

    def readblocks(self, block: int, buffer: bytearray, offset: int = 0) -> None:
        began = ticks.ticks_us()
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.readinto(buffer)
        self.reads += 1
        watch.waited_us += _READ_US + len(buffer) // _BYTES_A_US
        watch.left_out_us += since_us(began)

    def writeblocks(self, block: int, buffer: bytes, offset: int = 0) -> None:
        began = ticks.ticks_us()
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.write(buffer)
        watch.left_out_us += since_us(began)

    def ioctl(self, command: int, argument: int) -> int:
        self.erases += command == _ERASE
        return {_BLOCK_COUNT: _BLOCKS, _BLOCK_SIZE: _BLOCK_BYTES}.get(command, 0)


device: CountingFlash


def mount(image: str) -> None:
    """With the cache that the boards' main.py chooses."""
    import vfs

    global device
    device = CountingFlash(image)
    vfs.mount(vfs.VfsLfs2(device, readsize=256, lookahead=512), ROOT)


def make(image: str, bundle: str) -> None:
    """A new image, formatted as the ESP32 port does, with the bundle in both slots."""
    import vfs

    with open(image, "wb") as file:
        for _ in range(_BLOCKS):
            file.write(b"\xff" * _BLOCK_BYTES)
    vfs.VfsLfs2.mkfs(CountingFlash(image))
    mount(image)
    copies = [("slots.py", "slots.py")]
    for slot in ("slot", "slot2"):
        os.mkdir(f"{ROOT}/{slot}")
        copies += [("slot/" + name, f"{slot}/{name}") for name in os.listdir(bundle + "/slot")]
    for name, target in copies:
        with open(f"{bundle}/{name}", "rb") as source, open(f"{ROOT}/{target}", "wb") as file:
            while chunk := source.read(_BLOCK_BYTES):
                file.write(chunk)
