"""Years of a busy depot in accelerated time, under MicroPython, on a board's 12 MB of littlefs.

It takes FOLDER TANKS DAYS. Each day has 24 scans, 30 samples and 24 transfers. There is an archive
each month, and two swaps of the unit and an update on the way. Any refusal ends the run. Each
year it prints a line of JSON, and saves the image as FOLDER/year-N. The stick is FOLDER/stick.
"""

import asyncio
import gc
import io
import json
import sys

from host_tests.device.rig import PLAIN_SAMPLE, Rig, no_self_test
from tankpanel.calc.fixed import ONE
from tankpanel.firmware import jobs
from tankpanel.firmware.archives import Archive
from tankpanel.firmware.backups import backup, restored_transfers
from tankpanel.firmware.balance import journal
from tankpanel.firmware.exports import media
from tankpanel.firmware.exports.exporting import Export
from tankpanel.firmware.records import KINDS
from tankpanel.firmware.updates import installing
from tankpanel.firmware.verification import reference
from tankpanel.hal.files import Files
from tankpanel.hal.flash import FlashFiles
from tankpanel.hal.memory import prepare_to_run
from tankpanel.tools.sim import demo

SAMPLES_A_DAY = 30
_BLOCKS, _BLOCK_BYTES, _SLOT_BYTES = 3072, 4096, 1_500_000
_LOAD_MM = 250  # 20 t
_DAY_S = 86400


class Flash:
    """In a file, since the heap that held it would take long to collect."""

    def __init__(self, image):
        with open(image, "wb") as file:
            for _ in range(_BLOCKS):
                file.write(b"\xff" * _BLOCK_BYTES)
        self._file, self.reads = open(image, "r+b"), 0  # noqa: SIM115

    def readblocks(self, block, buffer, offset=0):
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.readinto(buffer)
        self.reads += 1

    def writeblocks(self, block, buffer, offset=0):
        self._file.seek(block * _BLOCK_BYTES + offset)
        self._file.write(buffer)

    def ioctl(self, command, argument):
        return {4: _BLOCKS, 5: _BLOCK_BYTES}.get(command, 0)

    def save(self, name):
        self._file.seek(0)
        with open(name, "wb") as copy:
            while chunk := self._file.read(65536):
                copy.write(chunk)


class Depot(Rig):
    def __init__(self, folder):
        self.folder, self.flash, self.moves, self.moved_kg = folder, None, 0, {}
        self._mount_new_flash()
        super().__init__(folder, FlashFiles("/flash/data"))

    def _mount_new_flash(self):
        import vfs

        if self.flash:
            vfs.umount("/flash")
        self.flash = Flash(self.folder + "/flash")
        vfs.VfsLfs2.mkfs(self.flash)
        vfs.mount(vfs.VfsLfs2(self.flash, readsize=256, lookahead=512), "/flash")
        for slot in ("slot", "slot2"):
            Files("/flash").write(slot + "/ballast", [bytes(1000)] * (_SLOT_BYTES // 1000))

    def boot(self):
        super().boot()
        self.board.update_bytes = (2 << 20) - _SLOT_BYTES

    def be_installer(self):
        """A PIN would take longer than a day's work."""
        self.panel.access._role, self.panel.access._touched_ms = "installer", self.clock.uptime_ms()

    async def _hour(self, hour):
        """One transfer closes and the next opens. Each tank is filled and emptied by turns."""
        panel, count = self.panel, len(self.devices)
        await self.run(1, 3600)
        self.be_installer()
        number = self.moves % count + 1
        for _ in range(1 + (hour < SAMPLES_A_DAY - 24)):
            water_pct = f"0.{self.moves % 89 + 10}{_}"
            await panel.setup.enter_lab(number, dict(PLAIN_SAMPLE, water_pct=water_pct))
        if panel.transfers.current(number):
            ticket = panel.transfers.close(number)
            assert ticket["result"]["gross_kg"] == "20000", ticket
            self.moves += 1
        number, is_receipt = self.moves % count + 1, self.moves // count % 20 < 10
        papers = {"counterparty": "Acme Oil", "vehicle": "A123BC77", "document_kg": "20000"}
        panel.transfers.open(number, dict(papers, kind="receipt" if is_receipt else "dispatch"))
        self.devices[number].level_mm += _LOAD_MM if is_receipt else -_LOAD_MM

    async def day(self):
        for hour in range(24):
            await self._hour(hour)
        jobs.finish(self.panel.days.catch_up())
        problems = [p for p in self.panel.storage.problems() if p[0] != "shortened"]
        assert not problems, problems
        self.panel.annunciator.acknowledge()

    def back_up(self):
        self.stick.remove("panel.tpb")
        jobs.finish(media.write(self.stick, "panel.tpb", backup.chunks(self.panel)))

    async def month(self):
        """Each tank has a new limit, and so new stored settings. Then comes the archive."""
        for tank in self.panel.tanks():
            await self.panel.editor.amend(
                f"tank/{tank.number}", high_mm=str(9000 + self.moves % 900)
            )
        archive = jobs.finish(Archive(self.panel).plan(7))
        jobs.finish(archive.move(self.stick))

    async def swap(self):
        """The unit dies half a day after its backup. Returns the tickets that die with it."""
        self.back_up()
        first = self.panel.log("tickets").count + 1
        for hour in range(12):
            await self._hour(hour)
        last = self.panel.log("tickets").count + 1  # the open one is closed there too
        self._mount_new_flash()
        self.files = FlashFiles("/flash/data")
        self.boot()
        jobs.finish(self.panel.access.set_pins(demo.PINS))
        assert await backup.restore(self.panel, lambda: self.stick.open("panel.tpb"))
        jobs.finish(self.panel.scrub.round())
        backup.skip_tickets(self.panel, str(last))
        for tank in self.panel.tanks():
            if self.panel.transfers.is_undecided(tank.number):
                restored_transfers.decide(self.panel, tank.number, False)
        self.moves += 1
        await self.run(12, 3600)
        self.be_installer()
        self.panel.annunciator.acknowledge()
        return [first, last]

    async def update(self):
        from host_tests.device import check_updates  # here, or its imports would nest too deep

        samples = check_updates.SAMPLES
        await installing.set_key(
            self.panel, installing.fingerprint_of(lambda: samples.open("owner.pub"))
        )
        check_updates.install_a_release(self, files=Files("/flash"))
        data = samples.read("update.tpu")
        jobs.finish(installing.install(self.panel, lambda: io.BytesIO(data)))
        Files("/flash").write("slot2/ballast", [bytes(1000)] * (_SLOT_BYTES // 1000))
        self.files.recount()
        self.boot()

    def year(self, days):
        """The last `days` are balanced, and the receipts in them are those that were made."""
        found = jobs.finish(journal.balance(self.panel, self.clock.now() - days * _DAY_S, None))
        line = found["depot"]
        figures = {
            name: line[name] // ONE for name in ("received_kg", "unaccounted_kg", "unticketed_kg")
        }
        assert figures["unaccounted_kg"] == figures["unticketed_kg"], figures
        assert not {"span_shortened", "days_lacking"} & set(line["remarks"]), line["remarks"]
        assert figures["received_kg"] >= 20_000 * (12 * days - 40), figures
        return dict(figures, finding=line["finding"], free_kb=Files("/flash").free_bytes() // 1024)


async def main(folder, tanks, days):
    depot, lost = Depot(folder), []
    for number in range(1, tanks + 1):
        await depot.plain(number, lab_valid_h="8760", product="AB"[number % 2])
    for day in range(1, days + 1):
        if day in (days * 3 // 10 + 5, days * 7 // 10 + 5):
            lost.append(await depot.swap())
        else:
            await depot.day()
        if day == days // 2:
            await depot.update()
        depot.be_installer()
        if not day % 30:
            await depot.month()
        if not day % 365 or day == days:
            figures = depot.year(min(day - 1, 730))
            depot.flash.save(f"{folder}/year-{(day + 364) // 365}")
            gc.collect()
            print(json.dumps(dict(figures, day=day, now=depot.clock.now(), heap=gc.mem_alloc())))
    jobs.finish(media.write(depot.stick, "last.tpx", Export(depot.panel, KINDS).chunks()))
    counts = {kind: depot.panel.log(kind).count for kind in KINDS}
    print(json.dumps({"counts": counts, "lost_tickets": lost}))


if __name__ == "__main__":
    prepare_to_run()
    reference.self_testing = no_self_test
    asyncio.run(main(sys.argv[1], int(sys.argv[2]), int(sys.argv[3])))
