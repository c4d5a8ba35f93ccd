"""Finds the release to run. It lies beside main.py, outside the two slots that updates alternate.

A slot counts only when its release.json, which an update writes last, is whole. A new slot also
has a file named `trial`, which gains a byte at each start until the firmware confirms one by
removing it. After three unconfirmed starts the other slot is preferred.
"""

import json
import os
import sys

HERE = __file__.rpartition("/")[0] or "."
_MOST_TRIES = 3


def _tries(slot: str) -> int | None:
    """None unless the slot is on trial."""
    try:
        return int(os.stat(f"{HERE}/{slot}/trial")[6])
    except OSError:
        return None


def _choose() -> tuple[str, str]:
    """The slot, and the name of its board."""
    found = []
    for slot in ("slot", "slot2"):
        try:
            with open(f"{HERE}/{slot}/release.json") as file:
                release = json.load(file)
            has_failed = (_tries(slot) or 0) >= _MOST_TRIES
            found.append((not has_failed, release["sequence"], slot, release["board"]))
        except (OSError, ValueError, KeyError):
            pass
    if not found:
        raise OSError("no whole release is installed")
    return max(found)[2:]


def activate() -> str:
    """Put the release on the import path, and return its board's name."""
    slot, board = _choose()
    sys.path.insert(0, f"{HERE}/{slot}")
    return board


def start() -> None:
    """Run the release. The site's data is in data/, which no update touches."""
    slot, board = _choose()[0], activate()
    if _tries(slot) is not None:
        with open(f"{HERE}/{slot}/trial", "ab") as file:
            file.write(b".")
    __import__(f"tankpanel.board_configs.{board}.main", None, None, ("main",)).main(HERE + "/data")
