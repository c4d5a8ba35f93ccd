"""How many slips mypy finds. Run as a module, it prints the figures and the slips it missed.

In a copy of the source, one name is misspelt on every line that has one: the last attribute that
the line reads from an object of ours, or else the last key in a subscript or a `get`. One error
can hide the next, so the lines are spread over eight runs of mypy.
"""

import ast
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from host_tests.support import runtimes
from tankpanel.tools.runtimes import LAYERS

# Objects that are ours wherever they have these names; `self` is followed into its members.
OURS = "self panel app page tank t form board clock settings scanner alarm activity live shown "
OURS += "measurement stock fill liquid table field method log audit history files screens"
# Members that hold an object of LVGL's, which is untyped on purpose.
WIDGETS = {"obj", "root", "body", "display", "_plate", "_pontoon", "_obj"}


def _attribute(node):
    if not (isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Load)):
        return None
    owner = node.value
    while isinstance(owner, ast.Attribute) and owner.attr not in WIDGETS:
        owner = owner.value
    ours = isinstance(owner, ast.Name) and owner.id in OURS.split()
    return (node.end_lineno, node.end_col_offset) if ours else None


def _key(node):
    key = node.slice if isinstance(node, ast.Subscript) else None
    if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "get" and node.args:
        key = node.args[0]
    literal = isinstance(key, ast.Constant) and isinstance(key.value, str)
    return (key.end_lineno, key.end_col_offset - 1) if literal else None


PARTS = 8
KINDS = {"attributes": _attribute, "keys": _key}


def _misspell(path, part):
    """Returns the numbers of the lines that were changed, for each kind. The kinds take turns."""
    lines, tree, changed = path.read_bytes().split(b"\n"), ast.parse(path.read_bytes()), {}
    for turn, (kind, find) in enumerate(KINDS.items()):
        last = changed[kind] = {}
        for line, column in filter(None, map(find, ast.walk(tree))):
            if (line + turn * PARTS // 2) % PARTS == part:
                last[line] = max(column, last.get(line, 0))
        for line, column in last.items():
            lines[line - 1] = lines[line - 1][:column] + b"q" + lines[line - 1][column:]
    path.write_bytes(b"\n".join(lines))
    return changed


def study(folder):
    """For each kind: every place that was misspelt, and those of them where mypy finds nothing."""
    root = folder / ".venv/layers/tankpanel"
    places, missed = ({kind: set() for kind in KINDS} for _ in range(2))
    shutil.copy(runtimes.ROOT / "pyproject.toml", folder)
    for part in range(PARTS):
        for layer in LAYERS:
            shutil.copytree(runtimes.ROOT / layer, root / layer, dirs_exist_ok=True)
        paths = [path for path in root.rglob("*.py") if path.name != "types.py"]
        changed = {path.relative_to(root).as_posix(): _misspell(path, part) for path in paths}
        done = subprocess.run([runtimes.BIN / "mypy"], cwd=folder, capture_output=True, text=True)
        errors = re.findall(r"tankpanel/(\S+\.py):(\d+): error", done.stdout)
        for kind in KINDS:
            here = {(name, line) for name, lines in changed.items() for line in lines[kind]}
            places[kind] |= here
            missed[kind] |= here - {(name, int(line)) for name, line in errors}
    return {kind: (places[kind], missed[kind]) for kind in KINDS}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as _scratch:
        for _kind, (_places, _missed) in study(Path(_scratch)).items():
            print(f"{_kind}: {len(_places) - len(_missed)} of {len(_places)} found; missed:")
            print(*(f"  {name}:{line}" for name, line in sorted(_missed)), sep="\n")
            assert 1 - len(_missed) / len(_places) >= {"attributes": 0.95, "keys": 0.8}[_kind]
