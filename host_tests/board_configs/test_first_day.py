"""Each board's real main.py under MicroPython, and the Linux service around it."""

import json
import os
import shutil
import signal
import socket
import subprocess
import time
from pathlib import Path

import pytest

from host_tests.support import runtimes
from host_tests.tools.test_install import IN_MEMORY, MAIN, STAND_INS, board_on_a_port
from tankpanel.hal.linux import service
from tankpanel.hal.linux.network import SystemNetwork
from tankpanel.tools.release import bundle

pytestmark = pytest.mark.slow

UNIT = runtimes.ROOT / "board_configs/linux/tankpanel.service"
BINARY = runtimes.BEST


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def stop_step(environment):
    (line,) = [line for line in UNIT.read_text().splitlines() if line.startswith("ExecStopPost=")]
    command = line.partition("=")[2].replace("$$", "$")
    subprocess.run(command, shell=True, env=environment, check=True)


@pytest.mark.parametrize("board", ["waveshare_43b", "waveshare_5b"])
def test_two_cards_a_wifi_drop_and_an_update(board, tmp_path):
    built, flash = tmp_path / "bundle", tmp_path / "flash"
    bundle.build(board, built)
    shutil.copytree(built, flash)
    shutil.copytree(STAND_INS / "esp32", flash / "lib")
    for extra in (runtimes.ROOT / "tools/sim/wlan.py", STAND_INS / "packages/hmac.py"):
        shutil.copy(extra, flash / "lib")
    if not runtimes.FULL:
        shutil.copy(STAND_INS / "lvgl.py", flash / "lib")
        (flash / "lib/ulab.py").write_text("")
    for slot in ("slot", "slot2"):
        with board_on_a_port(flash, "/lib/first_day.py") as port:
            wait_for((flash / "report.json").exists)
            wait_for((flash / "interrupted").exists)
            assert json.loads((flash / "report.json").read_text()) == {
                "no card": True,
                "card 0": ["a.tpx"],
                "card 1": ["a.tpx"],
                "relays": 0x0C,  # both energised
                "crashes": 0,
                "threshold": 2 << 20,  # and no longer that for loading
                "slot": slot,
                "rtc": [2026, 12, 20],
                "first": [["watchdog", 300_000], ["relays", 0x0F]],
                "stopped": [0x0F, 0, 3_600_000],  # released, dark, and the watchdog put off
            }
            if slot == "slot":
                command = [runtimes.BIN / "tankpanel", "deploy", "--bundle", built, "--port", port]
                subprocess.run(command, check=True, timeout=300)
                wait_for((flash / "hard-reset").exists)
        assert not (flash / "soft-reset").exists()
        for name in ("report.json", "interrupted"):
            (flash / name).unlink()
        for name in ("access.a", "access.b", "ledger.a", "ledger.b", "key.a", "key.b"):
            (flash / "data" / name).unlink()  # so that the story can set its PINs again


FAILING_START = """
import sys
class time:
    sleep = print
sys.modules["time"] = time
import machine
machine.expander[0x23] = 0x0C  # both energised, as the last run left them
machine.reset = lambda: print("reset", machine.events)
exec(open("main.py").read())
"""


@pytest.mark.parametrize(
    "slots", ["import absent", "def start(): [0] * 10**8", "def start(): raise SystemExit", "("]
)
def test_a_start_that_fails_releases_the_relays_and_resets(slots, tmp_path):
    shutil.copy(runtimes.ROOT / "board_configs/waveshare_main.py", tmp_path / "main.py")
    (tmp_path / "slots.py").write_text(slots)
    told = runtimes.unix(BINARY, "-c", FAILING_START, path=f".:{STAND_INS}/esp32", cwd=tmp_path)
    assert told.endswith("reset [('watchdog', 300000), ('relays', 15)]\n")


@pytest.mark.parametrize(("result", "written"), [("success", "V"), ("watchdog", "")])
def test_only_a_deliberate_stop_disarms_the_watchdog(result, written, tmp_path, monkeypatch):
    (tmp_path / "device").touch()
    (tmp_path / "relays").touch()
    monkeypatch.setenv("RUNTIME_DIRECTORY", str(tmp_path))
    service.note_watchdog(str(tmp_path / "device"))
    stop_step(os.environ | {"SERVICE_RESULT": result})
    assert (tmp_path / "device").read_text() == written


def test_an_image_that_lacks_something_says_what(tmp_path):
    def complaint(script):
        environment = os.environ | {"MICROPYPATH": f"{tmp_path}:{runtimes.PATH}"}
        command = [runtimes.UNIX, "-c", script]
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        return done.stdout + done.stderr

    assert "The base image lacks: lvgl" in complaint("import tankpanel.board_configs.linux.main")
    shutil.copy(STAND_INS / "lvgl.py", tmp_path)
    assert "lcd_bus.RGBBus, rgb_display" in complaint("import tankpanel.board_configs.waveshare_5b")
    with (tmp_path / "lvgl.py").open("a") as file:
        file.write(
            """
import sys
class label(_Anything):
    def __init__(self, parent): pass
    def set_text(self, text): print("on screen:", text, file=sys.stderr)
def __getattr__(name):
    if name == "binfont_create_from_buffer": raise AttributeError(name)
    return _Anything()
"""
        )
    told = complaint(
        "import sys; from tankpanel.board_configs import image; image.require_drawing(sys.exit)"
    )
    assert "LV_USE_FS_MEMFS" in told.partition("on screen:")[2]


@pytest.fixture(scope="module")
def linux_bundle(tmp_path_factory):
    folder = tmp_path_factory.mktemp("linux")
    bundle.build("linux", folder)
    return folder


def processes_in(folder):
    """Each MicroPython that runs there, and its controlling terminal."""
    found = {}
    for entry in Path("/proc").glob("[0-9]*"):
        try:
            words = (entry / "cmdline").read_text().split("\0")
            if (entry / "cwd").resolve() == folder and BINARY in words:
                state = (entry / "stat").read_text().rpartition(")")[2].split()
                found[int(entry.name)] = int(state[4])
        except OSError:
            pass
    return found


@pytest.mark.parametrize("ending", ["SIGTERM", "SIGKILL", "SIGHUP", "all at once"])
def test_a_killed_service_ends_with_its_relays_released(ending, linux_bundle, tmp_path):
    shutil.copytree(linux_bundle, tmp_path, dirs_exist_ok=True)
    relays, (leader, follower) = [tmp_path / "relay 1", tmp_path / "relay'2"], os.openpty()
    devices = {
        "touch": "/dev/null",
        "gauge_port": os.ttyname(follower),
        "relays": list(map(str, relays)),
    }
    (tmp_path / "board.json").write_text(json.dumps(devices))
    (tmp_path / "run").mkdir()
    opens_port = "from tankpanel.hal.serial import TtyPort\nconfigure = TtyPort.configure\n"
    opens_port += "TtyPort.configure = lambda port, *line: (configure(port, *line), port.read())\n"
    environment = os.environ | {
        "MICROPYPATH": f".:.frozen:{STAND_INS}",
        "RUNTIME_DIRECTORY": str(tmp_path / "run"),
    }
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as systemd:
        address = f"tankpanel-test-{os.getpid()}"
        systemd.bind("\0" + address)
        systemd.settimeout(60)
        process = subprocess.Popen(
            [BINARY, "-X", "heapsize=8M", "-c", IN_MEMORY + opens_port + MAIN],
            cwd=tmp_path,
            env=environment | {"NOTIFY_SOCKET": "@" + address},
            start_new_session=True,
            preexec_fn=lambda: signal.signal(signal.SIGHUP, signal.SIG_DFL),  # even under nohup
        )
        try:
            assert systemd.recv(99) == b"READY=1\nWATCHDOG=1\n"
            wait_for(lambda: [relay.read_bytes() for relay in relays] == [b"1", b"1"])
            assert list(processes_in(tmp_path).values()) == [0, 0], "the port became a terminal"
            if ending == "all at once":  # the guard too, so that only the unit's stop step is left
                os.killpg(process.pid, signal.SIGSTOP)
                os.killpg(process.pid, signal.SIGKILL)
                wait_for(lambda: not processes_in(tmp_path))
                stop_step(environment)
            else:
                process.send_signal(getattr(signal, ending))
            process.wait(60)
            wait_for(lambda: not processes_in(tmp_path))
            wait_for(lambda: [relay.read_bytes() for relay in relays] == [b"0", b"0"])
        finally:
            for number in processes_in(tmp_path):
                os.kill(number, signal.SIGKILL)
            os.close(leader)
            os.close(follower)


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="systemd is not installed")
def test_systemd_accepts_the_unit():
    done = subprocess.run(["systemd-analyze", "verify", UNIT], capture_output=True, text=True)
    assert done.returncode == 0 and "tankpanel" not in done.stdout + done.stderr


@pytest.mark.parametrize(("b9600", "speed"), [(13, 14), (9600, 19_200)])
def test_the_baud_rate_is_given_as_the_c_library_wants_it(b9600, speed):
    script = f"""
import sys
class termios:
    B9600, TCSANOW = {b9600}, 0
    tcgetattr = lambda file: [0] * 7
    tcsetattr = lambda file, when, line: print(line[2], *line[4:6])
sys.modules["termios"] = termios
from tankpanel.hal.serial import TtyPort
port = TtyPort("/dev/null")
port.configure(19200, "none", 1)
port.write(b"1")
"""
    assert runtimes.unix(runtimes.UNIX, "-c", script).split() == ["2224", str(speed), str(speed)]


def test_the_state_of_a_linux_network(tmp_path):
    link = SystemNetwork(str(tmp_path))
    (tmp_path / "route").write_text("Iface Destination\neth0 0002000A\nwlan0 00000000\n")
    (tmp_path / "wireless").write_text("Inter-| sta-\n face | tus\n wlan0: 0000 54. -56. -256\n")
    addresses = ("127.0.0.1", "10.0.2.7")
    (tmp_path / "fib_trie").write_text("".join(f" |-- {a}\n  /32 host LOCAL\n" for a in addresses))
    link.poll(0)
    assert (link.state, link.name, link.address, link.signal_dbm) == (
        "online",
        "wlan0",
        "10.0.2.7",
        -56,
    )
    (tmp_path / "route").write_text("Iface Destination\n")
    link.poll(10_000)
    assert (link.state, link.drops) == ("lost", 1)


@pytest.mark.skipif(not shutil.which("chronyd"), reason="chrony is not installed")
def test_sntp_agrees_with_chrony(tmp_path):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    options = (f"port {port}", "bindaddress 127.0.0.1", "allow 127.0.0.1", "local stratum 8")
    options += ("cmdport 0", "bindcmdaddress /", f"pidfile {tmp_path}/pid")
    (tmp_path / "chrony.conf").write_text("\n".join(options) + "\n")
    script = f"""
import asyncio, time
from tankpanel.hal.network import sntp
from tankpanel.hal.clock import Clock
async def main():
    clock = Clock()
    for _ in range(20):
        try:
            unix_ms, at_ms = await sntp.ask("localhost", {port}, clock)
            return print(unix_ms + clock.uptime_ms() - at_ms - time.time_ns() // 1000000)
        except sntp.TimeError:
            await asyncio.sleep(0.2)
asyncio.run(main())
"""
    user = subprocess.check_output(["id", "-un"], text=True).strip()
    command = ["chronyd", "-4", "-d", "-x", "-U", "-u", user, "-f", tmp_path / "chrony.conf"]
    with subprocess.Popen(command, stderr=subprocess.DEVNULL) as server:
        try:
            assert abs(int(runtimes.unix(BINARY, "-c", script))) < 250
        finally:
            server.terminate()
