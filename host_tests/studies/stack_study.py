"""The C stack of a compiled bundle over the screen scenarios: `make stack MICROPYTHON=/path`."""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

from host_tests.support import runtimes
from tankpanel.tools.release import bundle

BUDGET = 11 * 1024


def peaks(binary, folder, *scenarios):
    slot, script = folder / "slot", runtimes.ROOT / "host_tests/device/stack.py"
    slot.mkdir()
    bundle.compile_package("linux", slot)
    shutil.copytree(runtimes.ROOT / "tools", slot / "tankpanel/tools")
    path = f"{slot}:{runtimes.PATH}"
    with patch.dict(os.environ, LD_BIND_NOW="1"):  # or the dynamic linker's stack is counted too
        return json.loads(runtimes.unix(binary, script, folder, *scenarios, heap="64M", path=path))


if __name__ == "__main__":
    if not runtimes.FULL:
        sys.exit("This needs MICROPYTHON=/path with LVGL and ulab")
    with tempfile.TemporaryDirectory() as _scratch:
        _found = peaks(runtimes.FULL, Path(_scratch))
    print("Running, drawing included:            {running:6} B".format(**_found))
    print("With imports, at an ESP32's path size: {esp32:5} B".format(**_found))
    print("With imports, as measured here:       {unix:6} B, {imports} deep".format(**_found))
    sys.exit(_found["esp32"] > BUDGET)
