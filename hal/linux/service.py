"""Being a Linux service. MicroPython can catch no signal, and cannot open a port with O_NOCTTY."""

import os
import socket
import struct
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import BinaryIO


# It waits for the pipe to close, which happens however the process ends.
_GUARD = """
mkfifo {pipe} || exit
(trap '' HUP INT QUIT TERM; child=; while read -r line; do child=$line; done < {pipe}
[ -z "$child" ] || kill -9 "$child"; for relay in {relays}; do printf 0 1<> "$relay"; done
) < /dev/null > /dev/null 2>&1 &
"""


def _quoted(text: str) -> str:
    return "'" + text.replace("'", "'\\''") + "'"


def guard_relays(folder: str, relays: list[str]) -> "BinaryIO | None":
    """Start a process that releases the relays once the returned file closes. Keep that file.

    The paths are also left in systemd's runtime folder, for the unit's stop step.
    """
    runtime = os.getenv("RUNTIME_DIRECTORY")
    if runtime:
        with open(runtime + "/relays", "w") as file:
            file.write("".join([path + "\n" for path in relays]))
    pipe = f"{runtime or folder}/.guard-{int.from_bytes(os.urandom(3), 'big')}"
    if os.system(_GUARD.format(pipe=_quoted(pipe), relays=" ".join(map(_quoted, relays)))):
        return None
    held = open(pipe, "wb", 0)  # noqa: SIM115
    os.remove(pipe)
    return held


def lock_folder(folder: str) -> "BinaryIO | None":
    """Keep other programs from writing to it until the returned file closes, or raise ValueError.

    MicroPython cannot call `flock`, so the command of that name locks a file that it inherits.
    """
    if sys.implementation.name != "micropython":
        return None
    os.system("mkdir -p " + _quoted(folder))
    held = open(folder, "rb")  # noqa: SIM115
    if os.system(f"flock -w 2 -E 9 {held.fileno()} 2>/dev/null; [ $? != 9 ]"):
        held.close()
        raise ValueError(folder + " is in use by a running panel or a command; stop that first")
    return held


def note_watchdog(path: str | None) -> None:
    """For the unit's stop step, which disarms it after a deliberate stop."""
    runtime = os.getenv("RUNTIME_DIRECTORY")
    if runtime and path:
        with open(runtime + "/watchdog", "w") as file:
            file.write(path)


def _would_take_a_terminal() -> bool:
    """A session's leader takes the first port that it opens as its terminal, and dies with it."""
    with open("/proc/self/stat") as file:
        head, _, tail = file.read().rpartition(")")
    _, _, _, session, terminal = tail.split()[:5]
    return session == head.split()[0] and terminal == "0"


def step_aside(guard: "BinaryIO | None") -> None:
    """If this process leads its session, run the same command as its child, and exit as that does.

    The guard kills the child if this one dies first.
    """
    if sys.implementation.name != "micropython" or not _would_take_a_terminal():
        return
    with open("/proc/self/cmdline") as file:
        words = file.read().split("\0")[:-1]
    pipe = guard.fileno() if guard else 0
    tell = f"echo $$ >&{pipe}; exec {pipe}>&-; " * bool(guard)
    status = os.system(tell + "exec " + " ".join(map(_quoted, words)))
    if guard:
        guard.write(b"\n")  # the child has gone, and its number may soon be another's
    sys.exit(status >> 8 or status & 0x7F and 128 + (status & 0x7F))


class Notifier:
    """Tells systemd that the panel is alive, if it is systemd that started it."""

    def __init__(self) -> None:
        path = os.getenv("NOTIFY_SOCKET") or ""
        path = "\0" + path[1:] if path.startswith("@") else path
        self._address: bytes | str = path
        if sys.implementation.name == "micropython":  # which wants the C structure
            self._address = struct.pack("H", socket.AF_UNIX) + path.encode("utf-8")
        self._link = socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) if path else None
        if self._link:
            self._link.setblocking(False)

    def _tell(self, news: bytes) -> None:
        try:
            if self._link:
                self._link.sendto(news, self._address)
        except OSError:
            pass  # systemd will draw its own conclusion

    def alive(self) -> None:
        self._tell(b"READY=1\nWATCHDOG=1\n")

    def stopping(self) -> None:
        self._tell(b"STOPPING=1\n")
