"""Each board's start-up, against fake buses that check the bytes. None has met hardware."""

import asyncio
import importlib
import json
import os
import struct
import sys
import time
from types import SimpleNamespace

import pytest

from host_tests.device.driver import Driver
from tankpanel.board_configs.start import Firmware
from tankpanel.hal import linux
from tankpanel.hal.esp32 import i2c_parts

RTC = bytes.fromhex("30 15 06 20 00 12 26")  # 2026-12-20 06:15:30


class I2C:
    def __init__(self, log):
        self.log = log
        self.memory = {(0x51, 4): RTC, (0x5D, 0x814E): b"\0"}
        self.inputs = 0xFF

    def writeto(self, address, data):
        self.log.append((address, data[0]))

    def readfrom(self, address, count):
        assert (address, count, self.log[-1]) == (0x26, 1, (0x24, 0))
        return bytes([self.inputs])

    def readfrom_mem(self, address, register, count, addrsize=8):
        assert addrsize == (16 if address == 0x5D else 8)
        return self.memory[address, register][:count]

    def writeto_mem(self, address, register, data, addrsize=8):
        self.memory[address, register] = data


@pytest.fixture
def screen(tmp_path):
    return lambda size: Driver(str(tmp_path / "unused"), size=size).display


def run_briefly(monkeypatch, then):
    """Let the real start-up run the real firmware until it has fed the watchdog."""
    run = Firmware.run

    async def briefly(firmware):
        task = asyncio.create_task(run(firmware))
        while firmware.panel.cycles < 3:
            await asyncio.sleep(0.05)
        assert (
            firmware.app.page.header.title.text == "Первый запуск"
            and not firmware.supervisor.crash_count
        )
        then(firmware.panel.board)
        task.cancel()
        firmware._devices[1][0].enable(False)  # its pointer must not touch later tests

    monkeypatch.setattr(Firmware, "run", briefly)


@pytest.mark.parametrize(
    ("name", "size", "timing"),
    [
        ("waveshare_43b", (800, 480), (12_000_000, 4, 8, 8, 4, 8, 8)),
        ("waveshare_5b", (1024, 600), (21_000_000, 24, 160, 160, 2, 23, 12)),
    ],
)
def test_waveshare(name, size, timing, screen, tmp_path, monkeypatch):
    log, made = [], {}
    i2c = I2C(log)

    def recorder(kind, **members):
        def make(*arguments, **options):
            made[kind] = (arguments, options)
            return SimpleNamespace(**members)

        return make

    class Pin:
        IN, OUT = "in", "out"

        def __init__(self, number, mode=None, value=None):
            self.number = number
            log.extend([("pin", number, mode, value)] * bool(mode))

        def init(self, mode):
            log.append(("pin", self.number, mode))

    def bus(host, sda, scl, freq):
        assert (sda.number, scl.number) == (8, 9)
        return i2c

    machine = SimpleNamespace(Pin=Pin, I2C=bus, SPI=SimpleNamespace(Bus=recorder("spi")))
    machine.RTC = lambda: SimpleNamespace(datetime=lambda time: made.update(time=time))
    machine.PWRON_RESET, machine.reset_cause = 1, lambda: 1
    machine.UART = recorder("uart", init=recorder("line"), read=lambda: None)
    machine.WDT = recorder("watchdog", feed=lambda: made.update(fed=True))
    machine.SDCard = recorder("card", ioctl=lambda command, argument: 0)
    modules = {
        "machine": machine,
        "vfs": SimpleNamespace(mount=recorder("mount"), umount=lambda path: None),
    }
    modules["lcd_bus"] = SimpleNamespace(RGBBus=recorder("rgb"))
    modules["rgb_display"] = SimpleNamespace(
        RGBDisplay=recorder("display", init=lambda: screen(size))
    )
    for key, module in modules.items():
        monkeypatch.setitem(sys.modules, key, module)
    monkeypatch.setattr(time, "sleep_ms", lambda ms: log.append(("wait", ms)), raising=False)
    shared = importlib.reload(importlib.import_module("tankpanel.board_configs.waveshare"))

    def then(board):
        assert abs(board.clock.now() - 1_797_747_330) < 60 and board.sealed()
        assert made["time"] == (2026, 12, 20, 0, 6, 15, 30, 0)
        assert (0x23, 0x0C) in log and (0x38, 0x3F) in log  # both relays energised; backlight on
        assert board.media().root == "/sd" and log[-1] == (0x38, 0x2F)
        i2c.inputs, board._seal = 0xFE, (-1000, True)
        assert not board.sealed() and log[-1] == (0x24, 1)

    run_briefly(monkeypatch, then)
    importlib.import_module(f"tankpanel.board_configs.{name}.main").main(str(tmp_path / "data"))
    assert log[:3] == [(0x23, 0x0F), (0x38, 0x31), (0x24, 0x01)]  # released, in reset, and dark
    resets = log[log.index(("pin", 4, "out", 0)) + 1 :]
    assert resets[:3] == [("wait", 100), (0x38, 0x39), (0x38, 0x3B)]
    assert resets[3][0] == "wait" and resets[3][1] > 100 and resets[4] == ("pin", 4, "in")
    assert [entry for entry in log if entry[0] == 0x23][-1] == (
        0x23,
        0x0F,
    )  # released on the way out
    rgb = made["rgb"][1]
    assert [rgb[f"data{n}"] for n in range(16)] == [
        14,
        38,
        18,
        17,
        10,
        39,
        0,
        45,
        48,
        47,
        21,
        1,
        2,
        42,
        41,
        40,
    ]
    assert [rgb[pin] for pin in ("hsync", "vsync", "de", "pclk", "pclk_active_low")] == [
        46,
        3,
        5,
        7,
        True,
    ]
    porches = [
        f"{axis}sync_{part}"
        for axis in "hv"
        for part in ("pulse_width", "back_porch", "front_porch")
    ]
    assert tuple(rgb[key] for key in ("freq", *porches)) == timing
    assert (made["display"][1]["display_width"], made["display"][1]["display_height"]) == size
    assert (
        made["uart"][1].items() >= {"tx": 44, "rx": 43}.items()
        and made["line"][1]["baudrate"] == 9600
    )
    assert made["spi"][1].items() >= {"mosi": 11, "sck": 12, "miso": 13}.items()
    assert made["fed"] and made["watchdog"][1] == {"timeout": shared._WATCHDOG_MS}


def test_the_touch_controller_and_the_clock_chip():
    i2c = I2C([])
    touch = i2c_parts.Touch(i2c)
    i2c.memory |= {(0x5D, 0x814E): b"\x81", (0x5D, 0x8150): b"\x1f\x03\xdf\x01"}
    assert touch.read() == touch.read() == (799, 479, True) and i2c.memory[0x5D, 0x814E] == b"\0"
    i2c.memory[0x5D, 0x814E] = b"\x80"
    assert touch.read() == (799, 479, False)
    i2c.memory[0x51, 4] = b"\x80" + RTC[1:]  # the oscillator has stopped
    clock = i2c_parts.BatteryClock(i2c)
    assert not clock.is_set()
    clock.set(1_797_747_330)
    assert clock.is_set() and i2c.memory[0x51, 4] == RTC


def event(kind, code, value):
    return struct.pack("llHHi", 0, 0, kind, code, value)


def test_a_linux_touch_screen_keeps_a_quick_tap(tmp_path):
    down = event(3, 0, 4095) + event(3, 1, 2048) + event(1, 0x14A, 1) + event(0, 0, 0)
    (tmp_path / "event0").write_bytes(down + event(1, 0x14A, 0) + event(0, 0, 0))
    touch = linux.EventTouch(str(tmp_path / "event0"), (4095, 4095), (800, 480))
    assert [touch.read(), touch.read()] == [(799, 239, True), (799, 239, False)]


def test_linux(screen, tmp_path, monkeypatch):
    from tankpanel.board_configs.linux import main

    leader, follower = os.openpty()
    paths = {name: tmp_path / name for name in ("touch", "seal", "watchdog", "relay")}
    for path in paths.values():
        path.write_bytes(b"")
    devices = {name: str(path) for name, path in paths.items() if name != "relay"}
    devices |= {
        "relays": [str(paths["relay"])],
        "gauge_port": os.ttyname(follower),
        "media": str(tmp_path),
    }
    (tmp_path / "board.json").write_text(json.dumps(devices | {"scada_host": "127.0.0.1"}))
    monkeypatch.setattr(main, "start_display", lambda path: screen((800, 480)).display)

    def then(board):
        assert paths["relay"].read_bytes() == b"1" and paths["watchdog"].read_bytes()
        assert board.sealed() and board.media() is None
        paths["seal"].write_bytes(b"1\n")
        assert not board.sealed()
        board.gauge_port.write(b"\r\n\x11")
        assert os.read(leader, 9) == b"\r\n\x11"

    run_briefly(monkeypatch, then)
    main.main(str(tmp_path / "data"))
    assert paths["relay"].read_bytes() == b"0"
