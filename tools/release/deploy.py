"""Installs a bundle into the slot that is not running, and switches to it with one last write."""

import hashlib
import json
import shutil
from pathlib import Path
from typing import Protocol

from ...board_configs import image as needs
from ...calc.types import Json
from ...firmware.storage import lines
from ...firmware.storage.shapes import fits
from ...hal import flash, slots
from .. import runtimes
from ..cli.common import Failure, warn
from .types import Image, Release

_SLOW_TICK_MS = 4
_LEAST_MICROPYTHON = [1, 24]
_MPY_VERSION = 6
# An image made for an earlier release may lack these, and still takes the update.
_OPTIONAL = {
    "hmac": "tickets and exports will be unsigned",
    "logging": "crashes will be printed to its console without a logger",
    "mip": "it cannot install a bundle over a network",
    "_thread": "it cannot scan for Wi-Fi or look up a server's name",
    "tls": "MQTT cannot go over TLS",
}

_PROBE = """
import json, os, sys
found = {"version": list(sys.implementation.version[:2]), "missing": []}
found["mpy"] = sys.implementation._mpy & 255
found["float"] = 32 if 1.0 + 1e-10 == 1.0 else 64 if 1.0 + 1e-15 > 1.0 else 0
found["float"] *= 1.0 + 2e-7 > 1.0
for name in %r:
    try:
        thing = __import__(name.split(".")[0])
        for step in name.split(".")[1:]:
            thing = getattr(thing, step)
    except ImportError:
        found["missing"] += [name.split(".")[0]] * (name.split(".")[0] not in found["missing"])
    except AttributeError:
        found["missing"].append(name)
if not [name for name in found["missing"] if name == "lvgl" or "lvgl.version" in name]:
    import lvgl
    found["lvgl"] = [lvgl.version_major(), lvgl.version_minor()]
    found["memfs"] = hasattr(lvgl, "binfont_create_from_buffer")
if sys.platform == "esp32" and "asyncio" not in found["missing"]:
    import select, time
    poller, began = select.poll(), time.ticks_ms()
    for _ in range(20):
        poller.poll(1)  # as an idle asyncio waits
    found["sleep_ms"] = time.ticks_diff(time.ticks_ms(), began) / 20
status = os.statvfs(".")
found["free"] = status[1] * status[4]
found["slots"], found["on_trial"], found["sizes"] = {}, [], {}
for slot in ("slot", "slot2"):
    sizes = found["sizes"][slot] = {}
    paths = [slot] * (slot in os.listdir())
    while paths:
        path = paths.pop()
        status = os.stat(path)
        if status[0] & 0x4000:
            paths += [path + "/" + name for name in os.listdir(path)]
        else:
            sizes[path[len(slot) + 1 :]] = status[6]
    found["on_trial"] += [slot] * ("trial" in sizes)
    try:
        with open(slot + "/release.json") as file:
            release = json.load(file)
        found["slots"][slot] = [release["sequence"], release["bytes"]]
    except (OSError, ValueError, KeyError):
        pass
print(json.dumps(found))
"""
_CLEAR = """
import os
def clear(path):
    try:
        folder = os.stat(path)[0] & 0x4000
    except OSError:
        return
    for name in os.listdir(path) if folder else ():
        clear(path + "/" + name)
    (os.rmdir if folder else os.remove)(path)
clear(%r + "/release.json")
clear(%r)
os.mkdir(%r)
"""
_HASH = """
import binascii, hashlib, json
def checksum(path):
    digest = hashlib.sha256()
    try:
        with open(path, "rb") as file:
            while chunk := file.read(1024):
                digest.update(chunk)
    except OSError:
        return None
    return binascii.hexlify(digest.digest()).decode()
print(json.dumps([checksum(path) for path in %r]))
"""
# The bundle may be of an older release, so this uses only the import paths that every one has.
_LOAD = """
import json, sys
for name in [name for name in sys.modules if name.startswith("tankpanel")]:
    del sys.modules[name]  # of the release that was interrupted
sys.path.insert(0, %r)
problem = None
try:
    for step in %r:
        __import__(step)
    step = "self-test"
    from tankpanel.firmware import identity, jobs, verification
    if jobs.finish(identity.installed_checksum()) != identity.released_checksum():
        problem = "calc/ differs from its recorded checksum"
    elif not verification.self_test():
        problem = "its arithmetic fails the self-test"
except Exception as error:
    problem = step + ": " + type(error).__name__ + ": " + str(error)
finally:
    sys.path.pop(0)
    for name in [name for name in sys.modules if name.startswith("tankpanel")]:
        del sys.modules[name]
print(json.dumps(problem))
"""


class Target(Protocol):
    def run(self, script: str) -> str: ...
    def copy(self, source: Path, name: str) -> None: ...


class Serial:
    def __init__(self, remote: runtimes.Remote) -> None:
        self._remote = remote

    def run(self, script: str) -> str:
        return self._remote.run(script)

    def copy(self, source: Path, name: str) -> None:
        """A folder is copied into the one that `name` lies in."""
        if source.is_dir():
            self._remote.command("cp", "-r", str(source), ":" + name.rpartition("/")[0] + "/")
        else:
            self._remote.command("cp", str(source), ":" + name)


class Folder:
    """A Linux panel's own folder."""

    def __init__(self, folder: Path, binary: str) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        self._folder = folder.resolve()
        self._binary = binary

    def run(self, script: str) -> str:
        return runtimes.micropython(
            self._binary, f"import os\nos.chdir({str(self._folder)!r})\n{script}"
        )

    def copy(self, source: Path, name: str) -> None:
        (shutil.copytree if source.is_dir() else shutil.copyfile)(source, self._folder / name)


def _answer(target: Target, script: str) -> Json:
    return json.loads(target.run(script).strip().splitlines()[-1])


def problems(image: Image, needed_bytes: int) -> list[str]:
    """Why this base image cannot run the firmware."""
    found = [
        f"it has no {name}" + " module" * ("." not in name)
        for name in image["missing"]
        if name not in _OPTIONAL
    ]
    if image["version"] < _LEAST_MICROPYTHON or image["mpy"] != _MPY_VERSION:
        found.append("its MicroPython is older than 1.24, or does not load .mpy version 6")
    if "lvgl" in image and not [9, 3] <= image["lvgl"] < [10, 0]:
        found.append("its LVGL is {}.{}, and 9.3 or a later 9 is needed".format(*image["lvgl"]))
    if image.get("memfs") is False:
        found.append("its LVGL was built without LV_USE_FS_MEMFS, which loads the fonts")
    if not image["float"]:
        found.append("its floats are narrower than 32 bits")
    if image["free"] < needed_bytes:
        found.append(f"it has {image['free']} bytes free, and {needed_bytes} are needed")
    return found


def _sha256(path: Path) -> str:
    return hashlib.sha256(path.read_bytes()).hexdigest()


def wanted_of_image(release: Release) -> list[str]:
    """Modules, and paths to things in them."""
    names = [*needs.CORE, *needs.DRAWING, *needs.WANTED, "vfs.mount", "tls", *release["requires"]]
    names += needs.WAVESHARE if release["board"].startswith("waveshare") else needs.LINUX
    return list(dict.fromkeys(names))


def warnings(image: Image) -> list[str]:
    """What this base image can run the firmware without."""
    found = [
        f"the base image has no {name} module, so {_OPTIONAL[name]}"
        for name in image["missing"]
        if name in _OPTIONAL
    ]
    if image.get("sleep_ms", 0) > _SLOW_TICK_MS:
        found.append("the base image lacks CONFIG_FREERTOS_HZ=1000, so each scan will be slower")
    return found


def _compiled(bundle: Path, release: Release) -> list[str]:
    """Each module's path, whether it is a file of the slot or is in its archive."""
    names = list(release["files"])
    if "contents.json" in names:
        contents = json.loads((bundle / "slot/contents.json").read_text(encoding="utf-8"))
        names += ["tankpanel" + path for path in contents]
    return sorted(name for name in names if name.endswith(".mpy"))


def _load(target: Target, slot: str, release: Release, compiled: list[str]) -> None:
    """Import all of the new release there, its start-up first, and run its self-test."""
    compiled = [n for n in compiled if "/board_configs/" not in n]  # the start-up takes its own
    modules = [name.removesuffix(".mpy").removesuffix("/__init__") for name in compiled]
    start = [f"tankpanel/board_configs/{name}" for name in (release["board"] + "/main", "start")]
    names = [name.replace("/", ".") for name in (*start, *modules)]
    try:
        problem = _answer(target, _LOAD % (slot, names))
    except Failure as failure:  # the interpreter itself died
        problem = str(failure)
    if problem:
        raise Failure(f"the bundle does not start there, so nothing was switched: {problem}", 1)


def install(bundle: Path, target: Target) -> str:
    """Install a bundle, and return its slot. Until release.json is whole, the old one starts."""
    try:
        with (bundle / "slot/release.json").open("rb") as file:
            release: Release = lines.parse(file.read(lines.LONGEST))
        if not fits(release, {"board": str, "bytes": int, "files": {"*": str}, "requires": [str]}):
            raise ValueError
    except (OSError, ValueError):
        raise Failure(f"{bundle} is not a bundle")
    files = release["files"]
    if any(_sha256(bundle / "slot" / name) != checksum for name, checksum in files.items()):
        raise Failure(f"{bundle} is damaged: a file does not match its checksum")
    image: Image = _answer(target, _PROBE % (wanted_of_image(release),))
    sequences = {slot: sequence for slot, (sequence, _) in image["slots"].items()}
    # What is known to start is kept, to fall back on.
    kept = max(sequences, key=lambda s: (s not in image["on_trial"], sequences[s]), default=None)
    slot = "slot2" if kept == "slot" else "slot"
    sizes = {name: (bundle / "slot" / name).stat().st_size for name in files}
    lacking = flash.bytes_lacking(image["free"], image["sizes"][slot], sizes)
    if found := problems(image, lacking and image["free"] + lacking):
        raise Failure("the base image will not do: " + "; ".join(found), 1)
    for text in warnings(image):
        warn(text)

    target.run(_CLEAR % (slot, slot, slot))
    for name in sorted({name.partition("/")[0] for name in files}):
        target.copy(bundle / "slot" / name, f"{slot}/{name}")
    if _answer(target, _HASH % ([f"{slot}/{name}" for name in files],)) != list(files.values()):
        raise Failure("a file arrived damaged; the panel still runs what it had", 1)
    _load(target, slot, release, _compiled(bundle, release))
    for name in ("slots.py", "main.py"):  # any release's can start any other
        if _answer(target, _HASH % ([name],)) != [_sha256(bundle / name)]:
            target.copy(bundle / name, name + ".new")
            target.run(f"import os\nos.rename({name + '.new'!r}, {name!r})")
    release["sequence"] = max(sequences.values(), default=0) + 1
    if release.get("format") == 1:  # such a release has hundreds of files, and confirms no trial
        del release["files"]
    elif kept:
        target.run(f"open({slot + '/' + slots.TRIAL!r}, 'w').close()")
    target.run(
        f"with open({slot + '/release.json'!r}, 'w') as file:\n"
        f"    file.write({json.dumps(release)!r})"
    )
    return slot
