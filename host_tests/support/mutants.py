"""Loads calc with one constant changed."""

import ast
import importlib
import importlib.abc
import importlib.util
import re
import sys
from contextlib import contextmanager
from decimal import Decimal
from functools import cache

from host_tests.support.runtimes import ROOT

PACKAGE = "mutant"
# The files that hold formulas. In the others a number is a range, a default or a decimal place.
FILES = sorted(
    path
    for path in (ROOT / "calc").rglob("*.py")
    if path.parent.name != "forms"
    and path.name not in ("fixed.py", "crosscheck.py", "backend.py", "averaging.py")
)


_DECIDES = re.compile(
    r"^_?[A-Z_]*(LIMIT|CEILING|SPLIT|GRADES|LEAST|LOWEST|HOTTEST|HIGHER|MARGIN|POINTS|SHAPE"
    r"|WATER_(MM|ERROR|DOMINATES)|BITUMEN_PCT)[A-Z_]*$|^\w+_(limit_pct|ratio)$"
)


def _is_fx(node):
    return isinstance(node, ast.Call) and getattr(node.func, "id", "") == "fx"


def _constants(tree):
    """Every float literal, and every decimal text handed to `fx`."""
    floats = [n for n in ast.walk(tree) if isinstance(n, ast.Constant) and type(n.value) is float]
    texts = [n.args[0] for n in ast.walk(tree) if _is_fx(n) and isinstance(n.args[0], ast.Constant)]
    return [node for node in floats + texts if float(node.value) and node.value != 1e12]


def _named(node):
    """An assignment's names, or the name of a field that is declared."""
    if isinstance(node, ast.Call) and getattr(node.func, "id", "") == "Number":
        return ast.unparse(node.args[0]).strip("'"), node.args[3:4]
    if isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
        return ast.unparse(getattr(node, "target", None) or node.targets[0]), [node.value]
    return "", []


def _thresholds(tree):
    """Every number, whole ones too, in what is named as a limit or a threshold."""
    found = []
    for name, values in map(_named, ast.walk(tree)):
        for value in values if _DECIDES.search(name) else ():
            copies = [
                n.right for n in ast.walk(value) if isinstance(getattr(n, "left", 0), ast.Tuple)
            ]
            found += [
                node
                for node in ast.walk(value)
                if isinstance(node, ast.Constant) and node not in copies
                if re.fullmatch(r"[\d.]+", str(node.value))
            ]
    return found


KINDS = {"constants": _constants, "thresholds": _thresholds}


def sites(kind="constants"):
    return [
        (path, index, f"{path.relative_to(ROOT)}:{node.lineno} {node.value}")
        for path in FILES
        for index, node in enumerate(KINDS[kind](ast.parse(path.read_text(encoding="utf-8"))))
    ]


@cache
def _original(path):
    return compile(path.read_text(encoding="utf-8"), path, "exec")


class _Importer(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    def __init__(self, path, index, factor, kind):
        self._path, self._index, self._factor, self._kind = path, index, factor, kind

    def find_spec(self, name, path, target=None):
        if name.partition(".")[0] != PACKAGE:
            return None
        folder = ROOT.joinpath(*name.split(".")[1:])
        origin = folder / "__init__.py" if folder.is_dir() else folder.with_suffix(".py")
        return importlib.util.spec_from_loader(
            name, self, origin=origin, is_package=folder.is_dir()
        )

    def exec_module(self, module):
        path = module.__spec__.origin
        module.__file__ = str(path)
        if path == self._path:
            tree = ast.parse(path.read_text(encoding="utf-8"))
            node = KINDS[self._kind](tree)[self._index]
            changed = Decimal(str(node.value)) * Decimal(str(self._factor))
            if type(node.value) is int:
                node.value += 1 if self._factor > 1 else -1
            else:
                node.value = f"{changed:.14f}" if isinstance(node.value, str) else float(changed)
            exec(compile(tree, path, "exec"), module.__dict__)
        elif path.exists():
            exec(_original(path), module.__dict__)


@contextmanager
def loaded(path=None, index=0, factor=1, kind="constants"):
    """The verification module of a copy of the firmware, with one constant multiplied.

    A whole number moves by one.
    """
    finders = list(sys.meta_path)
    sys.meta_path.insert(0, _Importer(path, index, factor, kind))
    try:
        yield importlib.import_module(PACKAGE + ".firmware.verification.reference")
    finally:
        sys.meta_path[:] = finders
        for name in [name for name in sys.modules if name.partition(".")[0] == PACKAGE]:
            del sys.modules[name]
