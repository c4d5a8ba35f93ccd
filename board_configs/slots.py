"""Finds the release to run. It lies beside main.py, outside the two slots that updates alternate.

A slot counts only when its release.json, which an update writes last, is whole.
"""

import json
import sys

HERE = __file__.rpartition("/")[0] or "."


def activate() -> str:
    """Put the newest whole release on the import path, and return its board's name."""
    found = []
    for slot in ("slot", "slot2"):
        try:
            with open(f"{HERE}/{slot}/release.json") as file:
                release = json.load(file)
            found.append((release["sequence"], slot, release["board"]))
        except (OSError, ValueError, KeyError):
            pass
    if not found:
        raise OSError("no whole release is installed")
    _, slot, board = max(found)
    sys.path.insert(0, f"{HERE}/{slot}")
    return str(board)
