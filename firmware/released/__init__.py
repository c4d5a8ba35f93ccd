"""The import paths of earlier releases, forwarded to where their work is done now.

Nothing in the product uses them. An old path costs a panel one small object, and no file.
"""

import sys

from .moved import MOVED

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import CodeType, ModuleType

__all__ = ["MOVED", "attach", "forward"]

_ROOT = __name__[: -len("firmware.released")]
_HEAVY = "firmware.records"  # its `__init__` imports much, so it calls `attach` when it is loaded


def _load(path: str) -> "ModuleType":
    __import__(_ROOT + path)
    return sys.modules[_ROOT + path]


class _StandIn:
    """An old module. It imports the new ones when it is first looked into."""

    def __init__(self, old: str) -> None:
        self._old = old

    def __getattr__(self, name: str) -> object:
        words = MOVED[self._old].split()
        renamed = dict([word.split("=") for word in words if "=" in word])
        modules = [_load(word) for word in words if "=" not in word]
        if name == "__all__":
            return [each for module in modules for each in dir(module) if each[0] != "_"] + list(
                renamed
            )
        for module in modules:
            if hasattr(module, renamed.get(name, name)):
                return getattr(module, renamed.get(name, name))
        raise AttributeError(name)


class _Finder:
    """For CPython: an old path gives the new module itself, or a stand-in if there are several."""

    def find_spec(self, name: str, path: object, target: object = None) -> "ModuleSpec | None":
        from importlib.machinery import ModuleSpec

        moved = name.startswith(_ROOT) and name[len(_ROOT) :] in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: "ModuleSpec") -> None:
        pass

    def exec_module(self, module: "ModuleType") -> None:
        old = module.__name__[len(_ROOT) :]
        if " " in MOVED[old]:
            module.__dict__["__getattr__"] = _StandIn(old).__getattr__
        else:
            sys.modules[module.__name__] = _load(MOVED[old])

    def get_code(self, name: str) -> "CodeType":
        """What `python -m` runs for an old path."""
        new = _ROOT + MOVED[name[len(_ROOT) :]].split()[0]
        return compile(
            f"import runpy; runpy.run_module({new!r}, run_name='__main__')", name, "exec"
        )


def attach(package: str) -> None:
    """On MicroPython, make the old modules of a package its attributes, as importing them would."""
    if sys.implementation.name == "micropython":
        module, prefix = sys.modules[_ROOT + package], package + "."
        for old in MOVED:
            if old.startswith(prefix) and old.rfind(".") == len(package):
                setattr(module, old[len(prefix) :], sys.modules[_ROOT + old])


def forward() -> None:
    """Make the old paths importable. MicroPython has no finders, so each gets its stand-in now."""
    if sys.implementation.name != "micropython":
        sys.meta_path.append(_Finder())
        return
    for old in MOVED:
        if not old.startswith("tools."):  # those need CPython
            sys.modules[_ROOT + old] = _StandIn(old)  # type: ignore[assignment]
    for package in {old.rpartition(".")[0] for old in MOVED} - {"tools", _HEAVY}:
        try:
            _load(package)
        except ImportError:
            continue  # a program without screens need not install `ui`
        attach(package)
