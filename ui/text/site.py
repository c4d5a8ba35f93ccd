"""What a site file would change, in words."""

from . import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.commissioning.applying import Plan
    from ...firmware.records.types import Change
    from ..types import Local
    from .words import Words


def _title(t: "Words", plan: "Plan", key: str) -> str:
    kind, _, name = key.partition("/")
    if kind == "link":
        return t("link_name." + name)
    return (t("section." + kind) + " " + plan.name_of(key)).strip()


def sections(t: "Words", plan: "Plan") -> "list[tuple[str, str, list[Change]]]":
    """Each one's title, how much of it changes, and those changes. The tanks come first."""
    by_key: dict[str, list[Change]] = {}
    for each in plan.all_changes():
        by_key.setdefault(each[0], []).append(each)
    keys = sorted(by_key, key=lambda key: (0, len(key), key) if key[:5] == "tank/" else (1, 0, key))
    return [
        (
            _title(t, plan, key),
            t("site_new") if plan.is_new(key) else t("changes_count", count=len(by_key[key])),
            by_key[key],
        )
        for key in keys
    ]


def change(t: "Words", entry: "Change", local: "Local") -> tuple[str, str]:
    """The setting's name, and its old and its new value."""
    what, old, new = report.change(t, entry, local)
    return what.rpartition(" · ")[2], f"{old} → {new}"


def notes(t: "Words", plan: "Plan") -> list[str]:
    return [
        t(key, text=", ".join([name for each, name in plan.notes if each == key]))
        for key in sorted({key for key, _ in plan.notes})
    ]
