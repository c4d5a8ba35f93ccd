"""A folder whose power fails, whose files decay, and whose disk fills."""

import os

from tankpanel.firmware.storage import lines
from tankpanel.hal.files import Files

FAULTS = ("flip", "zeros", "truncation", "deletion", "unreadable", "newer")


class Dice:
    """The same numbers on every runtime."""

    def __init__(self, seed):
        self._state = seed

    def below(self, count):
        self._state = (self._state * 6364136223846793005 + 1442695040888963407) % (1 << 64)
        return (self._state >> 33) % count


class PowerCut(BaseException):
    pass


class Cutter(Files):
    """A cut leaves a share of the write; a negative share leaves that much, and then rubbish."""

    _countdown = None
    cut = False
    full = False

    def snapshot(self):
        return {name: self.read(name) for name in self.walk()}

    def revert(self, saved):
        for name in self.walk():
            Files.remove(self, name)
        for name, data in saved.items():
            Files.write(self, name, (data,))

    def arm(self, step, tear):
        self._countdown, self._tear = step, tear

    def power_on(self):
        was_cut, self.cut, self._countdown = self.cut, False, None
        return was_cut

    def _due(self):
        if self._countdown is not None:
            self._countdown -= 1
            self.cut = self._countdown < 0
        return self.cut

    def write(self, name, chunks, append=False):
        data = b"".join(chunks)
        if self.full:
            Files.write(self, name, (data[:10],), append)
            raise OSError(28)
        if self._due():
            kept = int(abs(self._tear) * len(data) + 0.5) if self._tear != 0.999 else len(data) - 1
            Files.write(
                self, name, (data[:kept], b"\xff" * (len(data) - kept) * (self._tear < 0)), append
            )
            raise PowerCut
        Files.write(self, name, (data,), append)

    def move(self, name, new_name):
        if self._due():
            raise PowerCut
        Files.move(self, name, new_name)

    def remove(self, name):
        if self._due():
            raise PowerCut
        Files.remove(self, name)


class _BadSector:
    def __init__(self, file, start):
        self._file, self._start = file, start
        self.seek, self.close = file.seek, file.close

    def read(self, count=1 << 24):
        at = self._file.tell()
        if at < self._start + 512 and at + count > self._start:
            raise OSError(5, "EIO")
        return self._file.read(count)

    def readinto(self, buffer):
        at = self._file.tell()
        self.read(len(bytes(buffer)))
        self._file.seek(at)
        return self._file.readinto(buffer)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.close()


def as_newer(line):
    body = line.rstrip(b"\n").split(b" ", 2)[2]
    return b"9 " + lines.sha256(b"9" + body)[:32].encode("utf-8") + b" " + body + b"\n"


def lines_of(data):
    return [line + b"\n" for line in data.split(b"\n")[:-1]]


class Medium(Cutter):
    """`bad` has, for a file or a folder, the start of its bad sector, or None for all of it."""

    def __init__(self, root):
        super().__init__(root)
        self.bad = {}
        self.writes_left = None  # before the disk is full
        self.quota = None

    def open(self, name):
        if self.bad.get(name, 0) is None:
            raise OSError(5, "EIO")
        return (
            _BadSector(Files.open(self, name), self.bad[name])
            if name in self.bad
            else Files.open(self, name)
        )

    def names(self, folder=""):
        if folder in self.bad:
            raise OSError(5, "EIO")
        return Files.names(self, folder)

    def move(self, name, new_name):
        self.bad.pop(name, None)  # the bad sector goes with the file
        Cutter.move(self, name, new_name)

    def write(self, name, chunks, append=False):
        chunks = list(chunks)
        if self.writes_left is not None:
            self.writes_left -= 1
            self.full = self.writes_left < 0
        if self.quota is not None and sum(map(len, chunks)) > self.free_bytes():
            raise OSError(28, "ENOSPC")
        Cutter.write(self, name, chunks, append)

    def free_bytes(self):
        if self.quota is None:
            return Files.free_bytes(self)
        free, paths = self.quota, [self.root]  # with no calls, which the stack study would count
        while paths:
            path = paths.pop()
            status = os.stat(path)
            if status[0] & 0x4000:
                paths += [path + "/" + name for name in os.listdir(path)]
            else:
                free -= status[6]
        return free

    def total_bytes(self):
        return self.quota or Files.total_bytes(self)

    def spoil(self, name, fault, dice):
        """Returns the bytes that can still be read, or None if the file is gone."""
        data = self.read(name)
        at = dice.below(len(data))
        if fault == "deletion":
            return Files.remove(self, name)
        if fault == "unreadable":
            start = self.bad[name] = at // 512 * 512 if dice.below(2) else None
            return b"" if start is None else data[:start] + bytes(512) + data[start + 512 :]
        if fault == "flip":
            data = data[:at] + bytes([data[at] ^ 1 << dice.below(8)]) + data[at + 1 :]
        elif fault == "zeros":
            at = min(at // 512 * 512, len(data.rstrip(b"\0")) - 1)
            data = data[:at] + bytes(len(data) - at)
        elif fault == "truncation":  # as often as not, between two records
            data = data[: data.rfind(b"\n", 0, at) + 1 if dice.below(2) else at]
        elif name.startswith("tables"):
            data = data.replace(b"TPTABLE1", b"TPTABLE9")
        else:
            data = b"".join([as_newer(line) for line in lines_of(data)])
        Files.write(self, name, (data,))
        return data
