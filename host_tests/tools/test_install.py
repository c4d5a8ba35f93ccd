"""Bundles, deployment, and the package as pip installs it."""

import asyncio
import hashlib
import json
import os
import select
import shutil
import struct
import subprocess
import time
import tty
import zipfile
from contextlib import contextmanager

import pytest
from pymodbus.client import ModbusTcpClient

from host_tests.device.rig import Rig
from host_tests.hal.test_pymodbus import free_port
from host_tests.support import runtimes, wheel
from tankpanel.firmware import jobs
from tankpanel.firmware.released import MOVED
from tankpanel.firmware.storage import lines
from tankpanel.firmware.updates import installing, signature
from tankpanel.hal import flash, slots
from tankpanel.hal.files import Files
from tankpanel.hal.modbus.frames import frame
from tankpanel.hal.modbus.server import respond
from tankpanel.tools.cli.common import Failure
from tankpanel.tools.release import bundle, deploy, signing

pytestmark = pytest.mark.slow

STAND_INS = runtimes.ROOT / "host_tests/stand_ins"
IN_MEMORY = """
import asyncio, slots, sys
slots.activate()
from tankpanel.board_configs import start
from tankpanel.board_configs.linux import main

def in_memory(path):
    import lvgl as lv
    lv.init()
    display, pixels = lv.display_create(800, 480), bytearray(800 * 80)
    display.set_buffers(pixels, None, len(pixels), lv.DISPLAY_RENDER_MODE.PARTIAL)
    display.set_flush_cb(lambda *_: display.flush_ready())
    kept.append(pixels)
    return display

kept, main.start_display = [], in_memory
"""
MAIN = """
exec(open("main.py").read())
"""
BRIEFLY = """
async def briefly(firmware):
    task = asyncio.create_task(run(firmware))
    while firmware.panel.cycles < 2:
        await (task if task.done() else asyncio.sleep(0.05))
    panel = firmware.panel
    print(panel.board.slots.running, panel.scanner.veto, firmware.supervisor.crash_count)
    print(firmware.app.page.header.title.text, panel.checksum)
    print(*[name for name in sys.modules if name.endswith(".types") or ".released." in name])
    task.cancel()

run, start.Firmware.run = start.Firmware.run, briefly
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bundle")
    bundle.build("linux", folder)
    return folder


def contents(folder):
    return {
        path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()
    }


def packed(folder, under=""):
    """The slot's archive, as any ZIP program reads it."""
    with zipfile.ZipFile(folder / "slot/tankpanel.zip") as archive:
        return {name: archive.read(name) for name in archive.namelist() if name.startswith(under)}


@pytest.mark.parametrize("board", bundle.boards())
def test_every_board_compiles_reproducibly(board, built, tmp_path):
    release = bundle.build(board, tmp_path)
    assert not [name for name in packed(tmp_path) if name.endswith(".py")]
    assert f"board_configs/{board}/main.mpy" in packed(tmp_path)
    assert flash.tree_bytes(release["sizes"]) < 0.8 * slots.ROOM_BYTES
    subprocess.run(["sha256sum", "--quiet", "-c", "SHA256SUMS"], cwd=tmp_path, check=True)
    package = json.loads((tmp_path / "package.json").read_text())
    assert all((tmp_path / url).is_file() for _, url in package["urls"])
    assert packed(tmp_path, "calc/") == packed(built, "calc/")
    assert board != "linux" or contents(tmp_path) == contents(built)


def boot(folder, binary=runtimes.UNIX):
    (folder / "board.json").write_text(
        json.dumps({"touch": "/dev/null", "gauge_port": "/dev/null"})
    )
    path = f".:.frozen:{STAND_INS}"
    return runtimes.unix(binary, "-c", IN_MEMORY + BRIEFLY + MAIN, path=path, cwd=folder).split()


@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_the_bundle_itself_boots(binary, built, tmp_path):
    """Of the released names it loads only their table, and it has no file for an old path."""
    assert not {old.replace(".", "/") + ".mpy" for old in MOVED} & set(packed(built))
    shutil.copytree(built, tmp_path, dirs_exist_ok=True)
    checksum = json.loads((built / "slot/release.json").read_text())["calc_sha256"]
    where, *state = boot(tmp_path, binary)
    assert where == "slot" and state == [
        "None",
        "0",
        "Первый",
        "запуск",
        checksum,
        "tankpanel.firmware.released.moved",
    ]
    compiled = tmp_path / "slot/tankpanel.zip"
    compiled.write_bytes(compiled.read_bytes().replace(b"readings/tape.py", b"readings/tape.pY"))
    assert "software_changed" in " ".join(boot(tmp_path, binary))


class Image(deploy.Folder):
    """A MicroPython that claims LVGL and ulab, and whose cable is pulled after some steps."""

    def __init__(self, folder, steps=-1, first=STAND_INS):
        super().__init__(folder, runtimes.UNIX)
        self.steps, self._path = steps, [str(first), str(STAND_INS)]

    def _step(self):
        self.steps -= 1
        if self.steps == -1:
            raise Failure("unplugged")

    def run(self, script):
        self._step()
        return super().run(
            f"import sys\nsys.path.extend({self._path!r})\nsys.modules['ulab'] = sys\n{script}"
        )

    def copy(self, source, name):
        super().copy(source, name)
        if self.steps == 0:  # in the middle of the copy
            os.truncate(self._folder / name, source.stat().st_size // 2)
        self._step()


def test_an_interrupted_update_leaves_a_panel_that_boots_with_its_data(built, tmp_path):
    assert deploy.install(built, Image(tmp_path)) == "slot"
    (tmp_path / "data").mkdir()
    (tmp_path / "data/site").write_text("kept")
    for steps in range(10):
        with pytest.raises(Failure, match="unplugged"):
            deploy.install(built, Image(tmp_path, steps))
        assert boot(tmp_path)[:2] == ["slot", "None"]
    (tmp_path / "slot2/release.json").write_text('{"sequence": 2, "bo')  # torn at the very last
    assert boot(tmp_path)[0] == "slot"
    for slot in ("slot2", "slot"):
        assert deploy.install(built, Image(tmp_path)) == slot
        assert boot(tmp_path)[0] == slot
    assert (tmp_path / "data/site").read_text() == "kept"


def with_another(built, folder, name, source):
    """A bundle, sound by its checksums, in which one module is another."""
    shutil.copytree(built, folder)
    with zipfile.ZipFile(folder / "slot/tankpanel.zip") as archive:
        archive.extractall(folder / "tankpanel")
    bundle._compile(source, folder, name + ".py")
    bundle.pack(folder / "tankpanel", folder / "slot")
    release = json.loads((folder / "slot/release.json").read_text())
    for each in release["files"]:
        data = (folder / "slot" / each).read_bytes()
        release["files"][each], release["sizes"][each] = hashlib.sha256(data).hexdigest(), len(data)
    (folder / "slot/release.json").write_text(json.dumps(release))
    return folder


def test_a_signed_update_that_does_not_start_gives_way_and_has_written_nothing(built, tmp_path):
    """It would store settings that the old release cannot read, and then its screens fail."""
    source = """
class App:
    def __init__(self, panel, *more):
        panel.board.files.write("settings.a", (b"9 a newer format",))
        raise ValueError("no screens")
"""
    panel, key = tmp_path / "panel", signing.load_key(owners_key(tmp_path))
    broken = with_another(built, tmp_path / "broken", "tankpanel/ui/app", source)
    deploy.install(built, Image(panel))
    rig = Rig(str(panel))
    asyncio.run(rig.plain())
    asyncio.run(installing.set_key(rig.panel, signature.fingerprint(signing._modulus(key))))

    def update(to):
        rig.boot()
        rig.log_in("installer")
        rig.board.slots, file = (
            slots.Slots(Files(str(panel)), "slot"),
            signing.write_update(to, key),
        )
        jobs.finish(installing.install(rig.panel, lambda: file.open("rb")))

    update(broken)
    before = contents(panel / "data")
    for _ in range(3):
        with pytest.raises(AssertionError, match="no screens"):
            boot(panel)
    assert contents(panel / "data") == before
    assert boot(panel)[:3] == ["slot", "None", "0"]
    update(built)
    assert boot(panel)[:3] == ["slot2", "None", "0"] and not (panel / "slot2/trial").exists()
    rig.boot()
    events = [each["event"] for each in rig.panel.audit.log.records() if "update" in each["event"]]
    assert events == ["update_installed", "update_failed", "update_installed", "update_started"]


def owners_key(folder):
    signing.make_key(folder / "owner.pem")
    return folder / "owner.pem"


def test_the_owner_makes_a_key_and_an_update_that_openssl_confirms(cli, tmp_path):
    made = cli("make-key owner.pem --json")
    assert (tmp_path / "owner.pem").stat().st_mode & 0o077 == 0
    assert "exists" in cli("make-key owner.pem", 2)
    assert "not a private key" in cli("bundle --board linux --key owner.pub", 2)
    assert installing.fingerprint_of(lambda: open("owner.pub", "rb")) == made["sha256"]  # noqa: SIM115
    update = tmp_path / cli("bundle --board linux --key owner.pem --json")["update"]
    header = lines.unpack(update.read_bytes().partition(b"\n")[0] + b"\n")
    (tmp_path / "signature").write_bytes(bytes.fromhex(header["signature"]))
    command = "openssl dgst -sha256 -verify owner.pub -signature signature"
    subprocess.run([*command.split(), update.parent / "slot/release.json"], check=True)


@pytest.mark.parametrize(
    ("name", "source", "words"),
    [
        ("ui/app", "def f(): f()\nf()", "ui.app: RuntimeError: maximum recursion"),
        ("ui/screens/trends", "import absent", "screens.trends: ImportError.*absent"),
        ("ui/screens/tie", "raise SystemExit(3)", "exit status 3"),
        ("calc/tape", "", "differs from its recorded checksum"),
        (
            "firmware/verification/__init__",
            "self_test = bool\nfrom .reference import run",
            "self-test",
        ),
    ],
)
def test_a_bundle_that_does_not_load_is_not_switched_to(name, source, words, built, tmp_path):
    broken = with_another(built, tmp_path / "broken", "tankpanel/" + name, source)
    panel = tmp_path / "panel"
    deploy.install(built, Image(panel))
    with pytest.raises(Failure, match="nothing was switched.*" + words):
        deploy.install(broken, Image(panel))
    assert boot(panel)[:2] == ["slot", "None"]


@pytest.mark.parametrize("binary", runtimes.EVERY_UNIX)
def test_the_installed_panel_weighs_a_tank_on_its_serial_line(binary, built, tmp_path):
    rig, port, (line, device) = Rig(str(tmp_path)), free_port(), os.openpty()
    tank = asyncio.run(rig.plain())
    asyncio.run(rig.panel.editor.amend("panel", scada_tcp="yes", scada_port=str(port)))
    deploy.install(
        built, Image(tmp_path) if binary == runtimes.UNIX else deploy.Folder(tmp_path, binary)
    )
    devices = {"touch": "/dev/null", "gauge_port": os.ttyname(device), "scada_host": "127.0.0.1"}
    (tmp_path / "board.json").write_text(json.dumps(devices))
    tty.setraw(device)
    tank.level_mm, gross_kg, until = 6250, None, time.monotonic() + 60
    command = [binary, "-X", "heapsize=8M", "-c", IN_MEMORY + MAIN]
    environment = os.environ | {"MICROPYPATH": f".:.frozen:{STAND_INS}"}
    client = ModbusTcpClient("127.0.0.1", port=port)
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as process:
        try:
            while gross_kg != 500_000 and process.poll() is None and time.monotonic() < until:
                if select.select([line], [], [], 0.3)[0]:
                    os.write(line, frame(1, respond(os.read(line, 8)[1:-2], tank.read)))
                elif client.connect():
                    words = client.read_input_registers(128, count=2).registers
                    (gross_kg,) = struct.unpack(">i", struct.pack(">2H", *words))
        finally:
            process.kill()
            client.close()
            os.close(line)
            os.close(device)
    assert gross_kg == 500_000


def test_an_unfit_image_is_refused_before_anything_is_written(built, tmp_path):
    with pytest.raises(Failure, match="no lvgl module; it has no ulab module"):
        deploy.install(built, deploy.Folder(tmp_path, runtimes.UNIX))
    assert not list(tmp_path.iterdir())
    image = {
        "missing": [],
        "version": [1, 22],
        "mpy": 6,
        "lvgl": [8, 4],
        "memfs": False,
        "float": 0,
        "free": 9,
    }
    assert len(deploy.problems(image, 10)) == 5
    assert "CONFIG_FREERTOS_HZ=1000" in deploy.warnings(image | {"sleep_ms": 10})[0]
    assert (
        not runtimes.FULL or deploy.install(built, deploy.Folder(tmp_path, runtimes.FULL)) == "slot"
    )


def test_a_binding_that_lacks_something_is_told_what(built, tmp_path):
    (tmp_path / "lvgl.py").write_text("def init(): pass")
    with pytest.raises(Failure, match="no lvgl.version_major; it has no lvgl.version_minor"):
        deploy.install(built, Image(tmp_path, first=tmp_path))


@contextmanager
def board_on_a_port(folder, *running):
    leader, follower = os.openpty()
    tty.setraw(follower)
    command = [
        runtimes.BEST,
        "-X",
        "heapsize=8M",
        STAND_INS / "raw_repl.py",
        folder,
        *running,
    ]
    environment = os.environ | {"MICROPYPATH": ":.frozen"}
    with subprocess.Popen(command, stdin=leader, stdout=leader, env=environment) as process:
        try:
            yield os.ttyname(follower)
        finally:
            process.kill()
            os.close(leader)
            os.close(follower)


def test_deploy_and_verify_through_real_mpremote(built, tmp_path):
    if not runtimes.FULL:  # that MicroPython has neither module
        shutil.copy(STAND_INS / "lvgl.py", tmp_path)
        (tmp_path / "ulab.py").write_text("")
    with board_on_a_port(tmp_path) as port:
        command = [runtimes.BIN / "tankpanel"]
        subprocess.run(
            [*command, "deploy", "--bundle", built, "--port", port], check=True, timeout=300
        )
        found = json.loads(
            subprocess.check_output([*command, "verify", "--board", port, "--json"], timeout=300)
        )
    assert packed(tmp_path) == packed(built)
    release = json.loads((built / "slot/release.json").read_text())
    assert found["failed"] == 0 and found["runtimes"][-1]["sha256"] == release["calc_sha256"]


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(source, installed, tmp_path):
    site = installed(source)
    assert {p.name for p in site.iterdir() if "dist-info" not in p.name} == {"bin", "tankpanel"}
    (tmp_path / "t.csv").write_text("mm,m3\n0,0\n1000,10\n")

    def run(words, before="", status=0):
        command, environment = wheel.command(site, before)
        done = subprocess.run(
            command + words.split(), env=environment, cwd=tmp_path, capture_output=True, text=True
        )
        assert done.returncode == status, done.stderr
        return done.stdout + done.stderr

    no_lvgl = wheel.NO_LVGL
    tank = "tank --table t.csv --level 500 --temp 20 --standard r50 --group crude"
    tank += " --density 800 --density-temp 20"
    assert json.loads(run(tank + " --json", no_lvgl))["gross_kg"] == 4000
    assert json.loads(run("verify --json", no_lvgl))["failed"] == 0
    assert "needs lvgl" in run("sim", no_lvgl, 2)
    assert run("sim --headless --seconds 1 --screenshot s.png").count("Good") == 3
    assert "files" in run("bundle --board waveshare_5b")
