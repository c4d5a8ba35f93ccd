"""Import paths and classes of earlier releases, forwarded to where their work is done now.

Nothing in the product uses them, and a panel loads none of this: its bundle has a one-line file
at each old path, which stays in flash until some program imports it.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

_ROOT = __name__[: -len("firmware.released")]

# Old module: new module.
MOVED = {
    "calc.hints": "firmware.released.annotations",
    "hal.hints": "firmware.released.annotations",
    "firmware.actions": "firmware.released.actions",
    "firmware.activity": "firmware.movements.activity",
    "firmware.audit": "firmware.records.audit",
    "firmware.backup": "firmware.records.backup",
    "firmware.consistency": "firmware.configuration.consistency",
    "firmware.diagnostics": "firmware.measuring.diagnostics",
    "firmware.drafts": "firmware.configuration.drafts",
    "firmware.evidence": "firmware.records.evidence",
    "firmware.identity": "firmware.verification.identity",
    "firmware.journal": "firmware.records.journal",
    "firmware.leak": "firmware.movements.leak",
    "firmware.measurement": "firmware.measuring.measurement",
    "firmware.profiles": "firmware.configuration.profiles",
    "firmware.registers": "firmware.links.registers",
    "firmware.scada": "firmware.links.scada",
    "firmware.scanner": "firmware.measuring.scanner",
    "firmware.schema": "firmware.configuration.schema",
    "firmware.settings": "firmware.configuration.settings",
    "firmware.supervisor": "firmware.released.supervisor",
    "firmware.tank": "firmware.measuring.tank",
    "firmware.transfers": "firmware.released.transfers",
    "firmware.wiring": "firmware.measuring.wiring",
}


def _successor(old: str) -> "ModuleType":
    new = _ROOT + MOVED[old[len(_ROOT) :]]
    __import__(new)
    return sys.modules[new]


class _Finder:
    """For CPython: importing an old path gives the new module itself."""

    def find_spec(self, name: str, path: object, target: object = None) -> "ModuleSpec | None":
        from importlib.machinery import ModuleSpec

        moved = name.startswith(_ROOT) and name[len(_ROOT) :] in MOVED
        return ModuleSpec(name, self) if moved else None  # type: ignore[arg-type]

    def create_module(self, spec: "ModuleSpec") -> None:
        pass

    def exec_module(self, module: "ModuleType") -> None:
        sys.modules[module.__name__] = _successor(module.__name__)


class _StandIn:
    """For MicroPython, which has no finders: it imports the new module when first looked into."""

    def __init__(self, old: str) -> None:
        self._old = old

    def __getattr__(self, name: str) -> object:
        module = _successor(self._old)
        if name == "__all__":
            return [offered for offered in dir(module) if offered[0] != "_"]
        return getattr(module, name)


def forward() -> None:
    """Make the old paths importable from source files."""
    if sys.implementation.name != "micropython":
        sys.meta_path.append(_Finder())
        return
    for old in MOVED:
        package, _, name = (_ROOT + old).rpartition(".")
        __import__(package)
        stand_in = sys.modules[_ROOT + old] = _StandIn(_ROOT + old)  # type: ignore[assignment]
        setattr(sys.modules[package], name, stand_in)
