"""Makes a unix MicroPython answer mpremote on its standard streams, as a board would."""

import io
import os
import sys

import vfs

_BANNER = b"raw REPL; CTRL-B to exit\r\n>"
vfs.umount("/")
vfs.mount(vfs.VfsPosix(sys.argv[1]), "/")
os.chdir("/")


def _serve():
    source, names, write = b"", {}, sys.stdout.buffer.write
    while byte := sys.stdin.buffer.read(1):
        if byte == b"\x01":
            write(b"R\0" if source.endswith(b"\x05A") else b"\r\n" + _BANNER)  # no raw-paste mode
            source = b""
        elif byte in b"\x02\x03":
            source = b""
        elif byte != b"\x04":
            source += byte
        elif not source:
            names = {}
            sys.path[:] = ["", ".frozen"]
            write(b"OK\r\nMPY: soft reboot\r\n" + _BANNER)
        else:
            write(b"OK")
            trace = io.StringIO()
            try:
                exec(source, names)
            except Exception as error:
                sys.print_exception(error, trace)
            write(b"\x04" + trace.getvalue().encode("utf-8") + b"\x04>")
            source = b""


_serve()
