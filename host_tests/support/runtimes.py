"""The MicroPythons that tests run on."""

import os
import subprocess
import sys
from pathlib import Path

import microdot
import pytest

ROOT = Path(__file__).parents[2]
BIN = Path(sys.executable).parent
UNIX = str(BIN / "micropython")
# One with LVGL and ulab, if the user has built it.
FULL = os.environ.get("MICROPYTHON") and str(Path(os.environ["MICROPYTHON"]).resolve())
NEEDS_FULL = pytest.mark.skipif(not FULL, reason="needs MICROPYTHON=/path with LVGL and ulab")
# For `parametrize`. A runtime that is absent shows as a skip.
EVERY_UNIX = [pytest.param(UNIX, id="plain"), pytest.param(FULL, id="full", marks=NEEDS_FULL)]
BEST = FULL or UNIX
PATH = f"{BIN.parent / 'layers'}:{ROOT}:.frozen:{ROOT}/host_tests/stand_ins/packages"
PATH += f":{Path(microdot.__file__).parent}"  # where it is one file, as in a bundle


def _output(command, **options):
    done = subprocess.run(
        command, capture_output=True, text=True, timeout=7200, check=False, **options
    )
    assert done.returncode == 0, done.stdout[-3000:] + done.stderr[-3000:]
    return done.stdout


def cpython(*arguments):
    return _output([sys.executable, *map(str, arguments)], cwd=ROOT)


def unix(binary, *arguments, heap="16M", path=PATH, cwd=ROOT):
    command = [binary, "-X", f"heapsize={heap}", *map(str, arguments)]
    return _output(command, env=os.environ | {"MICROPYPATH": path}, cwd=cwd)


def wasm(script, folder):
    """MicroPython with real ulab, under Node. `folder` is seen there as /work."""
    (folder / "script.py").write_text(script, encoding="utf-8")
    return _output([BIN / "node", ROOT / "host_tests/wasm/run.mjs", ROOT, folder])
