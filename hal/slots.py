"""The two folders that hold the firmware: the one that is running, and the spare.

`board_configs/slots.py` chooses between them at each start, by `release.json` and `trial`.
"""

import json

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .files import Files
    from .types import Release


NAMES = ("slot", "slot2")
ROOM_BYTES = 2560 * 1024  # for one slot, with room for later releases to grow
RELEASE, FAILED, TRIAL = "release.json", "failed.json", "trial"


class Slots:
    def __init__(self, files: "Files", running: str) -> None:
        self.files = files
        self.running = running
        self.spare = NAMES[running == NAMES[0]]

    def release(self, slot: str, name: str = RELEASE) -> "Release | None":
        try:
            found: Release = json.loads(self.files.read(f"{slot}/{name}"))
        except (OSError, ValueError):
            return None
        return found

    def failed_release(self) -> "Release | None":
        """The last update, if it did not start."""
        return self.release(self.spare, FAILED)

    def bytes_to_keep_free(self) -> int:
        """For the next update, beside what it will free by replacing the spare."""
        spare = self.release(self.spare) or self.failed_release()
        return max(0, ROOM_BYTES - (spare["bytes"] if spare else 0))

    def is_on_trial(self) -> bool:
        return self.files.exists(f"{self.running}/{TRIAL}")

    def confirm(self) -> None:
        self.files.remove(f"{self.running}/{TRIAL}")

    def is_spare_newer(self) -> bool:
        running, spare = self.release(self.running), self.release(self.spare)
        return bool(running and spare and spare["sequence"] > running["sequence"])

    def give_up_spare(self) -> None:
        self.files.move(f"{self.spare}/{RELEASE}", f"{self.spare}/{FAILED}")

    def switch_to_spare(self, release: "Release") -> None:
        """From the last of these writes on, the next start tries it."""
        self.files.write(f"{self.spare}/{TRIAL}", ())
        self.files.write(f"{self.spare}/{RELEASE}", (json.dumps(release).encode("utf-8"),))
