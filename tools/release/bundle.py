"""A reproducible bundle of compiled firmware for one board."""

import ast
import hashlib
import json
import re
import shutil
import subprocess
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from importlib import metadata
from pathlib import Path

import mpy_cross

from ...firmware import VERSION, jobs
from ...firmware.verification import identity
from ...ui.text import phrases
from ..cli.common import Failure
from ..runtimes import ROOT
from .types import Release

DEVICE_LAYERS = ("calc", "hal", "firmware", "ui", "board_configs")
_BOARDS = ROOT / "board_configs"
_LOADER = ("slots.py", "main.py")
_OUTSIDE_THE_ARCHIVE = (*_LOADER, "waveshare_main.py", "archive.py")


def boards() -> list[str]:
    return sorted(path.parent.name for path in _BOARDS.glob("*/manifest.py"))


def packages(board: str) -> list[str]:
    """The micropython-lib packages that a board's manifest requires."""
    lines = (_BOARDS / board / "manifest.py").read_text(encoding="utf-8").splitlines()
    return [line.split('"')[1] for line in lines if line.startswith("require(")]


def _sources(board: str) -> list[Path]:
    left_out = [_BOARDS / name for name in boards() if name != board]
    phrase_files = [Path(path).resolve() for path in phrases.sources()]  # see `_add_phrases`
    return [
        path
        for layer in DEVICE_LAYERS
        for path in sorted((ROOT / layer).rglob("*"))
        if path.is_file()
        and "__pycache__" not in path.parts
        and path.parent not in left_out
        and path.name not in ("manifest.py", "types.py")
        and path.resolve() not in phrase_files
        and path not in [_BOARDS / name for name in _OUTSIDE_THE_ARCHIVE]
    ]


def _without_types(source: str) -> str:
    """The compiler drops an `if False:` block, names and all. Line numbers stay as they are."""
    source = re.sub(r"(?m)^TYPE_CHECKING = False$", "", source)
    return re.sub(r"(?m)^if TYPE_CHECKING:$", "if False:", source)


@cache
def _record_keys() -> set[str]:
    """The keys of every record that a `types.py` declares."""
    return {
        node.target.id
        for layer in DEVICE_LAYERS
        for path in (ROOT / layer).rglob("types.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.AnnAssign) and isinstance(node.target, ast.Name)
    }


def _with_keys_interned(source: str) -> str:
    """A dict is several times quicker if all its keys are interned. The compiler interns a string
    of over ten letters only if it has already read it as a name; so here it does, and drops it."""
    keys = sorted(set(re.findall(r'"(\w{11,})"', source)) & _record_keys())
    return f"False and ({', '.join(keys)}); {source}" if keys else source


def _compile(source: str, slot: Path, name: str) -> None:
    """The source's name inside the file is the same on every machine, so the bytes are too."""
    target = (slot / name).with_suffix(".mpy")
    with tempfile.TemporaryDirectory(prefix="tankpanel-") as scratch:
        text = Path(scratch, "source.py")
        text.write_bytes(_with_keys_interned(_without_types(source)).encode("utf-8"))
        process = mpy_cross.run("-s", name, "-o", str(target), str(text), stderr=subprocess.PIPE)
        errors = process.communicate()[1]
    if process.returncode:
        raise Failure(f"mpy-cross failed on {name}: {errors.decode(errors='replace')}", 1)


def _add_microdot(slot: Path) -> None:
    """The web view's server. It is not in micropython-lib, so no image's manifest can name it."""
    files = {file.name: file for file in metadata.files("microdot") or ()}
    _compile(files["microdot.py"].read_text(), slot, "microdot.py")
    (slot / "microdot-licence.txt").write_bytes(files["LICENSE"].read_binary())


def _add_phrases(slot: Path) -> None:
    for language in phrases.LANGUAGES:
        target = slot / "tankpanel/ui" / phrases.sorted_name(language)
        target.parent.mkdir(exist_ok=True)
        target.write_bytes(phrases.sorted_lines(language))


def _write_json(path: Path, data: object) -> None:
    path.write_bytes(json.dumps(data, indent=1, sort_keys=True).encode("utf-8") + b"\n")


def compile_package(board: str, folder: Path) -> str:
    """Make `folder`/tankpanel, which is what a slot's archive holds. Returns calc/'s checksum."""

    def add(source: Path) -> None:
        name = "tankpanel/" + source.relative_to(ROOT).as_posix()
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if source.suffix == ".py":
            _compile(source.read_text(encoding="utf-8"), folder, name)
        else:
            shutil.copyfile(source, folder / name)

    _record_keys()  # before the threads start: CPython 3.11's parser is not safe in two at once
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(add, _sources(board)))
    _add_phrases(folder)
    checksum = jobs.finish(identity.installed_checksum((folder / "tankpanel/calc").as_posix()))
    (folder / "tankpanel/firmware/data" / identity.CHECKSUM_FILE).write_bytes(
        checksum.encode() + b"\n"
    )
    return checksum


def pack(package: Path, slot: Path) -> None:
    """Write the archive and its table of contents, as `board_configs/archive.py` reads them."""
    contents: dict[str, list[str] | list[int]] = {}
    with (slot / "tankpanel.zip").open("wb") as file, zipfile.ZipFile(file, "w") as archive:
        for path in sorted([package, *package.rglob("*")], key=Path.as_posix):
            name = "/".join(path.relative_to(package).parts)
            if path.is_dir():
                contents["/" + name] = sorted(entry.name for entry in path.iterdir())
                continue
            entry, data = zipfile.ZipInfo(name), path.read_bytes()
            entry.create_system, entry.external_attr = 3, 0o644 << 16  # the same on every PC
            archive.writestr(entry, data)
            contents["/" + name] = [file.tell() - len(data), len(data)]
    (slot / "contents.json").write_bytes(json.dumps(contents, separators=(",", ":")).encode())


def build(board: str, folder: Path) -> Release:
    """Fill `folder`, which must be new, empty, or an earlier bundle. Returns release.json."""
    if jobs.finish(identity.installed_checksum()) != identity.released_checksum():
        raise Failure(
            "calc/ differs from its recorded checksum; if that is meant, run `make checksum`",
            1,
        )
    if folder.exists() and any(folder.iterdir()):
        if not (folder / "slot/release.json").exists() or (folder / "data").exists():
            raise Failure(f"{folder} is not empty, and is not an earlier bundle")
        shutil.rmtree(folder / "slot")
    slot = folder / "slot"
    slot.mkdir(parents=True)
    with tempfile.TemporaryDirectory(prefix="tankpanel-") as scratch:
        checksum = compile_package(board, Path(scratch))
        pack(Path(scratch, "tankpanel"), slot)
    _compile((_BOARDS / "archive.py").read_text(encoding="utf-8"), slot, "tankpanel.py")
    _add_microdot(slot)
    main = "waveshare_main.py" if board.startswith("waveshare") else "main.py"
    shutil.copyfile(_BOARDS / main, folder / "main.py")
    shutil.copyfile(_BOARDS / "slots.py", folder / "slots.py")
    paths = {p.relative_to(slot).as_posix(): p for p in slot.rglob("*") if p.is_file()}
    release: Release = {
        "format": 2,
        "sequence": 0,
        "version": VERSION,
        "board": board,
        "calc_sha256": checksum,
        "requires": packages(board),
        "bytes": sum(path.stat().st_size for path in paths.values()),
        "sizes": {name: path.stat().st_size for name, path in paths.items()},
        "files": {
            name: hashlib.sha256(path.read_bytes()).hexdigest() for name, path in paths.items()
        },
    }
    _write_json(slot / "release.json", release)
    # release.json comes last, so that an install that is cut short is never started.
    names = [*_LOADER, *("slot/" + name for name in sorted(paths)), "slot/release.json"]
    dependencies = [[name, "latest"] for name in packages(board)]
    _write_json(
        folder / "package.json",
        {"version": VERSION, "deps": dependencies, "urls": [[n, n] for n in names]},
    )
    sums = "".join(f"{hashlib.sha256((folder / n).read_bytes()).hexdigest()}  {n}\n" for n in names)
    (folder / "SHA256SUMS").write_bytes(sums.encode())
    return release
