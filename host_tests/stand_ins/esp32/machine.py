"""Stands in for lvgl_micropython's `machine` on a Waveshare board, as its source behaves."""

import os

events = []  # of all the stand-ins, in order
expander = {}  # the last byte sent to each of its addresses. A reset changes none of them.
PWRON_RESET = 1


def reset_cause():
    return PWRON_RESET


class RTC:
    """The processor's own clock, by which TLS dates certificates. It starts at 2000."""

    time = (2000, 1, 1, 5, 0, 0, 0, 0)

    def datetime(self, time):
        RTC.time = time


class Pin:
    IN, OUT = 1, 3

    def __init__(self, number, mode=None, value=None):
        pass

    def init(self, mode):
        pass


class I2C:
    def __init__(self, host, sda, scl, freq=400_000):
        self._memory = {(0x51, 4): b"\x30\x15\x06\x20\x00\x12\x26", (0x5D, 0x814E): b"\0"}

    def writeto(self, address, data):
        if address == 0x23 and expander.get(address) != data[0]:
            events.append(("relays", data[0]))
        expander[address] = data[0]

    def readfrom(self, address, count):
        return b"\xfe"  # the seal is open

    def readfrom_mem(self, address, register, count, addrsize=8):
        return self._memory[address, register][:count]

    def writeto_mem(self, address, register, data, addrsize=8):
        self._memory[address, register] = data


class UART:
    def __init__(self, number, tx, rx, rxbuf):
        pass

    def init(self, baudrate, bits, parity, stop, timeout):
        pass

    def write(self, data):
        return len(data)

    def read(self):
        return None


class WDT:
    def __init__(self, timeout):
        events.append(("watchdog", timeout))

    def feed(self):
        pass


class SPI:
    class Bus:
        def __init__(self, host, mosi, miso, sck):
            pass


class SDCard:
    """Releasing one leaves it marked as holding the bus, so its finaliser releases the bus again,
    from under whichever was made since. And a card is identified once, until ioctl 2."""

    inserted = None  # the bytes of the card that is in
    made = 0

    def __init__(self, spi_bus, cs):
        SDCard.made += 1
        self._identified = None

    def deinit(self):
        pass

    def _card(self):
        if self._identified is None:
            self._identified = SDCard.inserted
        selected = not expander[0x38] & 0x10
        works = SDCard.made == 1 and selected and self._identified is SDCard.inserted
        return self._identified if works else None

    def readblocks(self, block, buffer):
        if card := self._card():
            buffer[:] = memoryview(card)[512 * block : 512 * block + len(buffer)]
        return 0 if card else -5

    def writeblocks(self, block, buffer):
        if card := self._card():
            card[512 * block : 512 * block + len(buffer)] = buffer
        return 0 if card else -5

    def ioctl(self, command, argument):
        if command == 2:
            self._identified = None
        elif not self._card():
            return -1
        return {4: len(SDCard.inserted or b"") // 512, 5: 512}.get(command, 0)


def reset():
    with open("/hard-reset", "w") as file:
        file.write(" ".join(os.listdir("/")))
