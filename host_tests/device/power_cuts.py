"""Cuts the power at every write of each of the `OPERATIONS`.

`Cutter` tears writes in a plain folder, more cruelly than any file system would. Under
MicroPython, `Flash` holds real littlefs and FAT images: run this module with "lfs" or "fat".
"""

import asyncio
import gc
import sys

from host_tests.device.media import PowerCut
from host_tests.device.rig import PLAIN_SAMPLE, Rig, no_self_test
from tankpanel.calc.calibration import Table
from tankpanel.calc.refusal import Refusal
from tankpanel.firmware import jobs
from tankpanel.firmware.archives import Archive
from tankpanel.firmware.backups import adoption, backup
from tankpanel.firmware.exports import evidence
from tankpanel.firmware.movements.product_change import change_product
from tankpanel.firmware.records import KINDS
from tankpanel.firmware.storage import lines
from tankpanel.firmware.verification import reference
from tankpanel.hal.files import Files

BIG_TABLE = Table(range(0, 10_000_001, 4000), [row * 404 for row in range(2501)], 10**6)


async def _ticket(rig):
    rig.devices[1].level_mm = 7000
    await rig.panel.scanner.scan()
    rig.panel.transfers.close(1)


def _open_across(rig):
    rig.panel.transfers.open(2, {"kind": "internal", "to_tank": "3"})


async def _opened_across(rig):
    await rig.panel.scanner.scan()
    _open_across(rig)


async def _closed_across(rig):
    rig.devices[2].level_mm, rig.devices[3].level_mm = 4980, 5020
    await rig.panel.scanner.scan()
    rig.panel.transfers.close(3)


async def _joined(rig):
    jobs.finish(rig.panel.corrections.join(1, 2, {"person": "P", "reason": "Late"}))


async def _changed_product(rig):
    await rig.panel.scanner.scan()
    await change_product(rig.panel, 2, "B", dict(PLAIN_SAMPLE, density_kgm3="810"), {})


async def _archived(rig):
    jobs.finish(jobs.finish(Archive(rig.panel).plan(7)).move(rig.stick))


async def _prepare_old_records(rig):
    """Two segments of hourly records and one of the audit trail are over a week old."""
    for _ in range(50):
        rig.panel.history.record("installer", "changed", [])
    await rig.run(49, 3600)
    await rig.run(2, 4 * 86400)
    jobs.finish(rig.panel.days.catch_up())


async def _prepare_tanks(rig, operation):
    for number in (2, 3):
        await rig.plain(number, product="A")
    if operation == "close_across":
        _open_across(rig)
    if operation == "join":
        await rig.pump(rig.devices[2], 5200, 1)
        rig.panel.transfers.open(2, {"kind": "receipt"})
        await rig.pump(rig.devices[2], 5300, 1)
        rig.log_in("operator")
        rig.panel.transfers.close(2)


OPERATIONS = {
    "save": lambda rig: rig.panel.editor.amend("tank/1", table_error_pct="0.2", high_mm="9000"),
    "import": lambda rig: rig.panel.setup.set_table("tank/1", BIG_TABLE),
    "restore": lambda rig: backup.restore(rig.panel, lambda: rig.stick.open("panel.tpb")),
    "ticket": _ticket,
    "archive": _archived,
}
OF_THE_DAY = {
    "open_across": _opened_across,
    "close_across": _closed_across,
    "join": _joined,
    "product": _changed_product,
}
OPERATIONS.update(OF_THE_DAY)


async def prepare(rig, operation):
    """The state before: a working panel, or for a restore a new unit and another's backup."""
    source = rig if operation != "restore" else Rig(rig.stick.root + "-source")
    await source.plain()
    source.panel.transfers.open(1, {"kind": "receipt"})
    if operation in OF_THE_DAY:
        await _prepare_tanks(rig, operation)
    if operation == "archive":
        await _prepare_old_records(rig)
    if source is not rig:
        jobs.finish(evidence.write(rig.stick, "panel.tpb", backup.chunks(source.panel)))
        jobs.finish(
            rig.panel.access.set_pins(
                dict.fromkeys(("operator", "installer", "metrologist"), "0000")
            )
        )


def restart(rig):
    rig.boot()
    rig.panel.access._role = "installer"  # a PIN would cost two more writes, and much time
    rig.panel.access._touched_ms = rig.clock.uptime_ms()


async def settled_state(rig):
    """As `state`, once the first scan has ended a change of product that was cut short."""
    restart(rig)
    if rig.panel.transfers.is_open(2, "product_change"):
        await rig.panel.scanner.scan()
        rig.panel.transfers.follow(rig.panel.tank(2), False)
        rig.panel.transfers.keep()
    return state(rig)


def state(rig):
    """All that a restarted panel holds. Refuses or asserts if any of it is unsound."""
    restart(rig)
    panel = rig.panel
    harmless = ("repaired", "space_low", "restored_transfer")
    problems = [p for p in panel.storage_problems() if p[0] not in harmless]
    assert not problems, problems
    assert panel.access.commissioned()
    counts = [jobs.finish(panel.log(kind).verify()) for kind in ("audit", "tickets", "snapshots")]
    sections = panel.settings.sections
    tables = [len(tank.table) for tank in panel.tanks()]
    return (
        lines.canonical({key: dict(each, entered="") for key, each in sections.items()}),
        counts,
        tables,
        [bool(panel.transfers.current(number)) for number in (1, 2, 3)],
        panel.transfers.undecided_names(),
        [panel.log(kind).first() for kind in KINDS],
        adoption.what_stayed(panel)[1:],
    )


async def cut_everywhere(rig, operation, medium, tears):
    """`medium` can `snapshot`, `revert`, and `arm` a cut at a given write. Counts the cuts."""
    await prepare(rig, operation)
    self_test, reference.self_testing = reference.self_testing, no_self_test
    try:
        old, start = state(rig), medium.snapshot()
        await OPERATIONS[operation](rig)
        new, cuts, step = state(rig), 0, 0
        assert new != old
        while True:
            for tear in tears:
                medium.revert(start)
                restart(rig)
                medium.arm(step, tear)
                try:
                    await OPERATIONS[operation](rig)
                except (PowerCut, Refusal, OSError):
                    pass
                if not medium.power_on():
                    return cuts
                cuts += 1
                found = await settled_state(rig)
                assert found in (old, new), (operation, step, tear, found)
                if found == old:  # and the panel can still do what was cut short
                    await OPERATIONS[operation](rig)
                    assert state(rig) == new, (operation, step, tear)
            step += 1
    finally:
        reference.self_testing = self_test


class Flash:
    """A block device that dies at a given write or erase. FAT's sectors are written whole."""

    def __init__(self, kind, size=1 << 20, **options):
        import vfs

        self._vfs, self._kind = vfs, vfs.VfsLfs2 if kind == "lfs" else vfs.VfsFat
        self._size = 4096 if kind == "lfs" else 512
        self.data = bytearray(b"\xff" * size)
        self._countdown, self.cut = None, False
        self._kind.mkfs(self)
        vfs.mount(self._kind(self, **options), "/flash")

    def _put(self, start, data):
        if self.cut:
            return -5
        if self._countdown is not None:
            self._countdown -= 1
            self.cut = self._countdown < 0
        if self.cut:
            data = data[: int(self._tear * len(data))]
        self.data[start : start + len(data)] = data
        return -5 if self.cut else 0

    def readblocks(self, block, buffer, offset=0):
        if self.cut:
            return -5
        start = block * self._size + offset
        buffer[:] = memoryview(self.data)[start : start + len(buffer)]
        return 0

    def writeblocks(self, block, buffer, offset=0):
        return self._put(block * self._size + offset, buffer)

    def ioctl(self, operation, argument):
        if operation == 6:
            return self._put(argument * self._size, b"\xff" * self._size)
        return {4: len(self.data) // self._size, 5: self._size}.get(operation, 0)

    def _remount(self):
        self._vfs.umount("/flash")
        self._vfs.mount(self._kind(self), "/flash")

    def snapshot(self):
        return bytes(self.data)

    def revert(self, saved):
        self.data[:] = saved
        self._remount()

    def arm(self, step, tear):
        self._countdown, self._tear = step, tear

    def power_on(self):
        gc.collect()  # a file that failed to close must not finish its write after the restart
        was_cut, self.cut, self._countdown = self.cut, False, None
        self._remount()
        return was_cut


if __name__ == "__main__":
    _kind, _operation, _folder = sys.argv[1:]
    _flash = Flash(_kind)
    _rig = Rig(_folder, Files("/flash/data"))
    print(asyncio.run(cut_everywhere(_rig, _operation, _flash, (0.5,) if _kind == "lfs" else (0,))))
