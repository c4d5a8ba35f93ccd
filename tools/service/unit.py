"""The systemd unit of `tankpanel run`. It is the Linux board's own, with another command."""

import re
from collections.abc import Sequence
from importlib import resources


def _quoted(word: str) -> str:
    """systemd expands % and $ even inside quotes."""
    word = word.replace("%", "%%").replace("$", "$$")
    if re.fullmatch(r"[\w@%$+=:,./-]+", word):
        return word
    return '"' + word.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def text(command: Sequence[str], user: str | None) -> str:
    template = resources.files("tankpanel.board_configs") / "linux" / "tankpanel.service"
    lines = template.read_text("utf-8").split("\n")
    written = ["# Written by `tankpanel systemd-unit`."]
    for line in lines[1:]:
        if line.startswith("ExecStart="):
            written.append("ExecStart=" + " ".join(map(_quoted, command)))
            written += [f"User={user}"] * bool(user)
        elif not line.startswith("WorkingDirectory="):
            written.append(line)
    return "\n".join(written)
