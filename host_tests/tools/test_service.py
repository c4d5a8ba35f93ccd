"""`tankpanel run`, installed from a wheel, with pymodbus as its gauge on a pseudo-terminal."""

import asyncio
import fcntl
import json
import os
import shlex
import shutil
import signal
import socket
import struct
import subprocess
import threading
import urllib.request
from contextlib import ExitStack, contextmanager

import numpy as np
import pytest
from pymodbus.client import ModbusTcpClient
from pymodbus.server import ModbusSerialServer, ModbusTcpServer
from pymodbus.simulator import DataType, SimData, SimDevice

from host_tests.board_configs.test_boards import event
from host_tests.device.rig import Rig, refused
from host_tests.hal.test_pymodbus import null_modem
from host_tests.support import peers, runtimes, wheel
from host_tests.support.peers import free_port, until
from tankpanel.firmware.backups import backup
from tankpanel.tools.cli.control_actions import Desk
from tankpanel.tools.service.framebuffer import Framebuffer, TouchScreen

pytestmark = pytest.mark.slow

PINS = "--operator 1111 --installer 2222 --metrologist 3333"
DESK = "control {} --data site --json".format


@contextmanager
def pymodbus_gauge(make_server, level_mm):
    """A "Generic float" gauge at 20 °C. Its server runs in a thread."""
    values = struct.pack(">15f", level_mm, 0, 0, *[20] * 12)
    words = list(struct.unpack(">30H", values))
    device = SimDevice(1, [SimData(0, values=words, datatype=DataType.REGISTERS)])
    loop = asyncio.new_event_loop()
    thread = threading.Thread(target=loop.run_forever)
    thread.start()

    async def start():
        server = make_server(device)
        await server.serve_forever(background=True)
        return server

    try:
        server = asyncio.run_coroutine_threadsafe(start(), loop).result(30)
        try:
            yield
        finally:
            asyncio.run_coroutine_threadsafe(server.shutdown(), loop).result(30)
    finally:
        loop.call_soon_threadsafe(loop.stop)
        thread.join()
        loop.close()


@contextmanager
def adapter(path, level_mm):
    """A USB adapter with a gauge on it, which is plugged in for as long as this lasts."""
    with null_modem() as (ours, theirs):
        with pymodbus_gauge(lambda device: ModbusSerialServer(device, port=theirs), level_mm):
            path.symlink_to(ours)
            yield
            path.unlink()


@contextmanager
def systemd(address):
    """Gives a list that grows by each notification. An empty one ends it."""
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(address)
        heard = []
        thread = threading.Thread(target=heard.extend, args=[iter(lambda: listener.recv(99), b"")])
        thread.start()
        try:
            yield heard
        finally:
            listener.sendto(b"", address)
            thread.join()


def save_a_site(folder, connection=None):
    """Every millimetre of its one tank is 80 kg."""

    async def commission():
        rig = Rig(str(folder / "office"))
        await rig.plain(high_high_mm="9000", jump_mm="1000", fastest_mms="500")
        await rig.panel.editor.amend("panel", scan_ms="500", timeout_ms="1000")
        if connection:
            await rig.panel.editor.change({"connection/G": connection})
            await rig.panel.editor.amend("tank/1", connection="G")
        rig.clock.set(int(folder.stat().st_mtime))
        await rig.panel.setup.enter_lab(1, rig.panel.settings.texts("lab/1"))
        (folder / "site.tpb").write_bytes(b"".join(backup.chunks(rig.panel)))

    asyncio.run(commission())


@contextmanager
def service(site, folder, flags, **variables):
    command, environment = wheel.command(site, wheel.NO_LVGL)
    with (folder / "told").open("w") as told:
        options = {"cwd": folder, "stdout": told, "stderr": told, "env": environment | variables}
        with peers.process([*command, "run", "--data", "site", *flags.split()], **options) as child:
            until(lambda: child.poll() is not None or (folder / "site/control.sock").exists())
            assert child.poll() is None, (folder / "told").read_text()
            yield child


def test_a_day_with_no_display(installed, cli, tmp_path):
    def tank():
        return cli(DESK("status"))["tanks"][0]

    def has_told(words):
        return lambda: words in (tmp_path / "told").read_text()

    save_a_site(tmp_path)
    cli("restore --data site site.tpb")
    relays, port, web = [tmp_path / "alarm", tmp_path / "overfill"], free_port(), free_port()
    for path in (*relays, tmp_path / "watchdog"):
        path.write_text("1")
    flags = "--serial ttyUSB0 --relay alarm --relay overfill --watchdog watchdog"
    flags += f" --modbus-port {port} --web-port {web}"
    with ExitStack() as stack:
        heard = stack.enter_context(systemd(f"\0tankpanel-{port}"))
        notify = {"NOTIFY_SOCKET": f"@tankpanel-{port}"}
        child = stack.enter_context(service(installed("wheel"), tmp_path, flags, **notify))
        until(has_told("ttyUSB0: there is no such port"))
        until(lambda: b"READY=1\nWATCHDOG=1\n" in heard)
        assert tank()["quality"] == "invalid" and relays[0].read_text() == "0"

        assert "has no PINs" in cli(DESK("acknowledge"), 2)
        cli(DESK("pins " + PINS))
        assert "give --pin" in cli(DESK("pins --operator 9999"), 2)
        assert "give --pin" in cli(DESK("acknowledge"), 2)
        assert "PIN" in cli(DESK("acknowledge --pin 1112"), 2)
        with adapter(tmp_path / "ttyUSB0", 5000):
            until(lambda: tank().get("gross_kg") == 400_000)
            until(lambda: [relay.read_text() for relay in relays] == ["1", "1"])
            assert "there are: T1" in cli(DESK("open --tank T9 --kind dispatch --pin 1111"), 2)
            too_much = DESK("open --tank T1 --kind dispatch --pin 1111 --target 500000")
            assert "--yes" in cli(too_much, 2) and not cli(DESK("status"))["transfers"]
            cli(DESK("open --tank T1 --kind dispatch --pin 1111 --document-number W7"))
            cli(DESK("papers --tank 1 --pin 1111 --document 80000"))
        until(has_told("ttyUSB0: the port has gone"))
        until(lambda: tank()["quality"] == "invalid" and relays[0].read_text() == "0")
        until(lambda: cli(DESK("acknowledge --pin 1111"))["acknowledged"])
        assert all(alarm["acknowledged"] for alarm in cli(DESK("status"))["alarms"])

        with adapter(tmp_path / "ttyUSB0", 4000):
            until(lambda: tank().get("gross_kg") == 320_000)
            ticket = cli(DESK("close --tank T1 --pin 1111"))
            assert (ticket["gross_kg"], ticket["document_difference_kg"]) == (80_000, 0)
            sample = DESK("sample --tank T1 --pin 1111 --density 801 --density-temp 20")
            assert cli(sample)["tanks"][0]["gross_kg"] == 320_400
            with ModbusTcpClient("127.0.0.1", port=port) as scada:
                words = scada.read_input_registers(128, count=2).registers
            assert struct.pack(">2H", *words) == struct.pack(">i", 320_400)
            with urllib.request.urlopen(f"http://127.0.0.1:{web}/api/tanks", timeout=30) as page:
                assert b"320400" in page.read()
            cli("export --data site journal.tpx")  # beside the running panel
            assert cli("recompute journal.tpx --json")["covers"]["tickets"] == [1, 1]
            cli(DESK("support support.json"))
            assert json.loads((tmp_path / "support.json").read_text())["buses"][""]["frames"]

            until(lambda: relays[1].read_text() == "1")
            child.send_signal(signal.SIGTERM)
            assert child.wait(30) == 0
        until(lambda: heard[-1] == b"STOPPING=1\n")
    until(lambda: [relay.read_text() for relay in relays] == ["0", "0"])
    assert (tmp_path / "watchdog").read_bytes().endswith(b"\0V")
    told = (tmp_path / "told").read_text()
    assert told.count("the port is back") == 2 and "Traceback" not in told
    assert "no panel is running" in cli(DESK("status"), 2)
    assert cli("storage --data site --json")["problems"] == []


def test_a_killed_service_releases_its_relays_and_its_folder(installed, cli, tmp_path):
    (tmp_path / "relay").write_text("0")
    with service(installed("wheel"), tmp_path, "--relay relay"):
        until(lambda: (tmp_path / "relay").read_text() == "1")
        assert cli(DESK("status"))["tanks"] == []
        assert "in use by a running panel" in cli("run --data site --display none --seconds 1", 2)
    until(lambda: (tmp_path / "relay").read_text() == "0")
    assert "no panel is running" in cli(DESK("status"), 2)
    assert cli("run --data site --display none --seconds 0 --json")["tanks"] == []
    assert not (tmp_path / "site/demo").exists()


def test_a_gauge_on_the_network_and_a_window(cli, tmp_path):
    port = free_port()
    save_a_site(tmp_path, {"protocol": "tcp", "server": f"127.0.0.1:{port}"})
    cli("restore --data site site.tpb")
    command = [runtimes.BIN / "tankpanel", "run", "--data", "site", "--display", "window"]
    with pymodbus_gauge(lambda device: ModbusTcpServer(device, address=("127.0.0.1", port)), 2500):
        environment = os.environ | {"SDL_VIDEODRIVER": "dummy"}
        found = subprocess.check_output([*command, "--seconds", "0", "--json"], env=environment)
    assert json.loads(found)["tanks"][0]["gross_kg"] == 200_000


def test_what_cannot_work_is_refused(cli, tmp_path):
    (tmp_path / "shown").mkdir()
    (tmp_path / "shown/demo").touch()
    for flags, words in (
        ("--data shown", "demo"),
        ("--data site --relay gpio17", "--relay gpio17: there is no such file"),
        ("--data site --serial a --spare-serial a", "only once"),
        ("--data site --listen everyone", "IPv4"),
        ("--data site --touch-span 4095", "4095x4095"),
        ("--data site --display framebuffer --framebuffer shown/demo", "is not a framebuffer"),
    ):
        assert words in cli("run --seconds 0 " + flags, 2)
    assert not (tmp_path / "gpio17").exists()


def test_a_command_and_the_screen_do_not_share_a_login(tmp_path):
    async def story():
        rig = Rig(str(tmp_path))
        await rig.plain()
        desk, request = Desk(rig.panel), {"action": "open", "subject": "T1", "language": "en"}
        request |= {"texts": {"kind": "receipt"}, "login": "operator", "is_sure": False}
        answer = await asyncio.create_task(desk.answer(request | {"pin": None}))
        assert answer["refusal"] == "login_needed" and rig.panel.access.role() == "installer"
        rig.panel.access.log_out()
        await asyncio.create_task(desk.answer(request | {"pin": "1111"}))
        assert rig.panel.transfers.current(1)["who"] == "operator"
        await refused("login_needed", lambda: rig.panel.transfers.close(1))

        async def link(pin, **texts):
            login = {"login": "installer", "pin": pin, "subject": "mqtt", "texts": texts}
            return await asyncio.create_task(desk.answer(request | login | {"action": "link"}))

        broker = {"mqtt": "json", "mqtt_server": "127.0.0.1:1", "mqtt_password": "secret"}
        assert (await link("1111", **broker))["refusal"] == "wrong_pin"
        assert "secret" not in str(await link("2222", **broker)) and rig.panel.links.is_on("mqtt")
        assert "failure" in await asyncio.create_task(desk.answer({}))

    asyncio.run(story())


def test_the_unit_repeats_the_flags_with_whole_paths(cli, tmp_path):
    flags = ["--data", "my 100% $ite", "--relay", "r1", "--relay", "r2", "--web-port", "8080"]
    cli(["systemd-unit", *flags, "--user", "panel", "--output", "tankpanel.service"])
    lines = (tmp_path / "tankpanel.service").read_text().splitlines()
    unit = dict(line.split("=", 1) for line in lines if "=" in line)
    words = shlex.split(unit["ExecStart"])
    assert words[3:6] == ["run", "--data", f"{tmp_path}/my 100%% $$ite"]
    assert words[6:10] == ["--relay", f"{tmp_path}/r1", "--relay", f"{tmp_path}/r2"]
    assert (unit["User"], unit["Type"], unit["Restart"]) == ("panel", "notify", "always")
    told = subprocess.run(words, capture_output=True, text=True).stderr
    assert f"--relay {tmp_path}/r1: there is no such file" in told
    if shutil.which("systemd-analyze"):
        subprocess.run(["systemd-analyze", "verify", tmp_path / "tankpanel.service"], check=True)


@pytest.mark.parametrize(
    ("size", "bits", "colours", "red", "place", "scale"),
    [
        ((800, 480), 16, (11, 5, 0, 5, 6, 0, 0, 5, 0), b"\x00\xf8", (0, 0), 1),
        ((1280, 720), 24, (0, 8, 0, 8, 8, 0, 16, 8, 0), b"\xff\0\0", (128, 60), 1),
        ((1920, 1080), 32, (16, 8, 0, 8, 8, 0, 0, 8, 0), b"\0\0\xff\0", (160, 60), 2),
    ],
)
def test_a_framebuffer_by_its_stride_and_depth(
    size, bits, colours, red, place, scale, tmp_path, monkeypatch
):
    """The structures are those of linux/fb.h on a 64-bit machine."""
    stride, told = size[0] * bits // 8 + 64, []
    answers = {
        0x4600: struct.pack("=17I", *size, *size, 0, 0, bits, 0, *colours).ljust(160, b"\0"),
        0x4602: (bytes(48) + struct.pack("=I", stride)).ljust(80, b"\0"),
    }
    monkeypatch.setattr(fcntl, "ioctl", lambda device, request, room: answers[request])
    monkeypatch.setattr("tankpanel.tools.sim.display.attach_pointer", lambda read: None)
    (tmp_path / "fb0").write_bytes(b"\x77" * stride * size[1])
    touch = TouchScreen(str(tmp_path / "event0"), None, told.append)
    screen = Framebuffer(str(tmp_path / "fb0"), touch)
    display = screen.display
    at = 2 * (7 * display.size[0] + 5)
    display.pixels[at : at + 2], display.flushed = b"\x00\xf8", 1
    screen.step()
    shown = np.fromfile(tmp_path / "fb0", np.uint8).reshape(size[1], stride)[:, :-64]
    shown = shown.reshape(size[1], size[0], -1)
    x, y = place[0] + 5 * scale, place[1] + 7 * scale
    assert bytes(shown[y, x]) == red and shown.any(axis=2).sum() == scale**2

    tap = event(3, 0, x) + event(3, 1, y) + event(1, 0x14A, 1) + event(0, 0, 0)
    (tmp_path / "event0").write_bytes(tap + event(1, 0x14A, 0) + event(0, 0, 0))
    for _ in range(2):  # the release waits until LVGL has seen the press
        screen.step()
    assert display.finger == (5, 7, True)
    assert "No such file" in told[0] and "is back" in told[1]
