"""Running the firmware's code somewhere else: a MicroPython binary, or a board by mpremote."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from .cli.common import Failure

ROOT = Path(__file__).resolve().parents[1]
LAYERS = ("calc", "hal", "firmware", "ui", "board_configs", "tools")
_TIMEOUT_S = 3600  # a board takes minutes over the reference set


@contextmanager
def staged() -> Iterator[Path]:
    """A folder that holds the `tankpanel` package and nothing else, for MICROPYPATH."""
    with tempfile.TemporaryDirectory(prefix="tankpanel-") as folder:
        for layer in LAYERS:
            shutil.copytree(
                ROOT / layer,
                Path(folder, "tankpanel", layer),
                ignore=shutil.ignore_patterns("__pycache__"),
            )
        yield Path(folder)


def _output(command: Sequence[str], what: str, **options: object) -> str:
    try:
        done = subprocess.run(  # type: ignore[call-overload]
            command,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
            timeout=_TIMEOUT_S,
            stdin=subprocess.DEVNULL,
            **options,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        raise Failure(f"cannot run {what}: {error}")
    if done.returncode:
        last = (done.stdout + done.stderr).strip().splitlines()[-1:] or [
            f"exit status {done.returncode}"
        ]
        raise Failure(f"{what} failed: {last[0]}", 1)
    return str(done.stdout)


def micropython(binary: str, script: str, heap: str = "16M") -> str:
    found = shutil.which(binary)
    if found is None:
        raise Failure(f"there is no MicroPython at {binary}")
    with staged() as folder:
        (folder / "script.py").write_text(script, encoding="utf-8")
        environment = os.environ | {"MICROPYPATH": f"{folder}{os.pathsep}.frozen"}
        command = [os.path.abspath(found), "-X", f"heapsize={heap}", str(folder / "script.py")]
        return _output(command, binary, env=environment, cwd=folder)


class Remote:
    """A board on a serial port; "auto" takes the first one found.

    It is never soft-reset, which would leave the display's driver half alive. So the firmware that
    was interrupted is still in memory, and the work must end with `restart`.
    """

    def __init__(self, port: str) -> None:
        self._port = port

    def command(self, *words: str) -> str:
        return _output(
            [sys.executable, "-m", "mpremote", "connect", self._port, "resume", *words], "mpremote"
        )

    def restart(self) -> None:
        """A hard reset. The port may vanish under it, which is no failure."""
        with suppress(Failure):
            self.command("reset")

    def run(self, script: str) -> str:
        with tempfile.TemporaryDirectory(prefix="tankpanel-") as folder:
            path = Path(folder, "script.py")
            path.write_text(script, encoding="utf-8")
            return self.command("run", str(path))
