"""Makes a unix MicroPython answer mpremote on its standard streams, as a board would."""

import io
import os
import sys

import vfs

_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
vfs.umount("/")
vfs.mount(vfs.VfsPosix(sys.argv[1]), "/")
os.chdir("/")
sys.path[:] = ["", ".frozen"]


def _execute(source, names):
    trace = io.StringIO()
    try:
        exec(source, names)
    except Exception as error:
        sys.print_exception(error, trace)
    sys.stdout.buffer.write(b"\x04" + trace.getvalue().encode("utf-8") + b"\x04>")


def _pasted():
    """Raw-paste mode, with a window that is larger than any script."""
    sys.stdout.buffer.write(b"R\x01\xff\xff")
    source = bytearray()
    while (byte := sys.stdin.buffer.read(1)) != b"\x04":
        source.extend(byte)
    sys.stdout.buffer.write(b"\x04")
    return bytes(source)


def _serve():
    source, names, write = b"", {}, sys.stdout.buffer.write
    while byte := sys.stdin.buffer.read(1):
        if byte == b"\x01":
            if source.endswith(b"\x05A"):
                _execute(_pasted(), names)
            else:
                write(b"\r\n" + _BANNER)
            source = b""
        elif byte in b"\x02\x03":
            source = b""
        elif byte != b"\x04":
            source += byte
        elif not source:
            names = {}
            open("/soft-reset", "w").close()  # after which a real display is half alive
            write(b"OK\r\nMPY: soft reboot\r\n" + _BANNER)
        else:
            write(b"OK")
            _execute(source, names)
            source = b""


if sys.argv[2:]:  # a board that is running, until mpremote interrupts it
    try:
        with open(sys.argv[2]) as _file:
            exec(_file.read(), {"__name__": "__main__"})
    except KeyboardInterrupt:
        open("/interrupted", "w").close()
_serve()
