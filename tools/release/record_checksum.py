"""Records the checksum of calc/ under its version; run it by `make checksum`."""

import sys
from pathlib import Path

from ... import calc
from ...firmware import DATA, jobs
from ...firmware.verification import identity

VERSIONS_FILE = "calc-versions.txt"


def versions(folder: Path) -> list[tuple[str, str]]:
    """Each version of calc/ that has been recorded, and its checksum."""
    lines = (folder / VERSIONS_FILE).read_text(encoding="utf-8").splitlines()
    return [(line.split()[0], line.split()[1]) for line in lines if not line.startswith("#")]


def record(folder: Path, version: str, checksum: str) -> None:
    """A version keeps the checksum that it was first recorded with."""
    known = dict(versions(folder))
    if known.get(version, checksum) != checksum:
        sys.exit(f"calc/ has changed since version {version} was recorded: raise calc.VERSION")
    if version not in known:
        with open(folder / VERSIONS_FILE, "a", encoding="utf-8", newline="\n") as file:
            file.write(f"{version} {checksum}\n")
    (folder / identity.CHECKSUM_FILE).write_bytes(checksum.encode("utf-8") + b"\n")


if __name__ == "__main__":
    record(Path(DATA), calc.VERSION, jobs.finish(identity.installed_checksum()))
    print(identity.released_checksum())
