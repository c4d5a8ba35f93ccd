"""Finds channels that read the same register, of which at most one can be right."""

from ...calc.refusal import Refusal
from . import schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .settings import Settings
    from .types import Sections, TankSettings


def clashes(
    settings: "Settings", sections: "Sections", parsed: "dict[int, TankSettings] | None" = None
) -> list[tuple[int, int, int]]:
    """For each register read twice: the two tanks' numbers, which may be alike, and the address."""
    readers: dict[tuple[object, ...], dict[int, int]] = {}  # by device, then by register
    profiles: dict[str, tuple[str, dict[str, int]]] = {}
    found = set()
    for key in sorted(key for key in sections if key.startswith("tank/")):
        number = int(key[len("tank/") :])
        tank = parsed[number] if parsed else schema.tank_settings(sections[key])
        for _, device, source in schema.sources_of(tank):
            address, name = device["address"], device["profile"]
            if not name:
                continue
            if name not in profiles:
                profile = settings.profile(name, sections)
                registers = {p["source"]: p["register"] for p in profile["gauge_points"]}
                profiles[name] = (profile["function"], registers)
            function, registers = profiles[name]
            if source in registers:
                at = address, device["connection"], device["device_channel"], function
                taken, register = readers.setdefault(at, {}), registers[source]
                if register in taken:
                    found.add((taken[register], number, address))
                taken.setdefault(register, number)
    return sorted(found)


def refuse_new_clash(settings: "Settings", sections: "Sections") -> None:
    """One that is already stored stays open to other edits, and is a doubt until it is mended."""
    found = clashes(settings, sections)
    stored = clashes(settings, settings.sections) if found else []
    for clash in found:
        if clash not in stored:
            first, second = (sections[f"tank/{number}"]["name"] for number in clash[:2])
            raise Refusal("same_registers", text=first, known=second, count=clash[2])
