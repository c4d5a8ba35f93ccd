"""What a tank's proof test must cover beside its gauge: its switch, and its relay modules."""

from ..storage.blobs import settings_checksum

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ..configuration.settings import Settings
    from ..measuring.tank import Tank


def modules_of(tank: "Tank") -> list[str]:
    """The relay modules through which high-high stops the tank's pump."""
    rows = [row for row in tank.settings["outputs"] or () if row["on_alarm"] == "high_high"]
    return sorted({row["module"] for row in rows if row["module"]})


def coverage_of(tank: "Tank", settings: "Settings") -> str:
    """A checksum of their settings, or nothing if the tank has neither."""
    rows = [row for row in tank.texts.get("witnesses", ()) if row["witness"] == "switch"]
    for name in modules_of(tank):
        rows += [row for row in tank.texts["outputs"] if row.get("module") == name]
        rows.append(settings.texts("module/" + name))
    return settings_checksum({"covered": rows}) if rows else ""


def mark_unproven(tanks: "Iterable[Tank]", settings: "Settings") -> None:
    """A switch or a module that is new, or set up anew, is due for its test at once."""
    for tank in tanks:
        coverage = coverage_of(tank, settings)
        tank.overfill.is_unproven = bool(coverage) and coverage != tank.upkeep.get("proof_covers")
