"""Records the checksum of calc/ as the released one; run it by `make checksum`."""

from pathlib import Path

from ..firmware import DATA, jobs
from ..firmware.verification import identity

if __name__ == "__main__":
    checksum = jobs.finish(identity.installed_checksum())
    Path(DATA, identity.CHECKSUM_FILE).write_bytes(checksum.encode("utf-8") + b"\n")
    print(checksum)
