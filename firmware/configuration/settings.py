"""The stored settings, and the one gate through which every change to them passes."""

from ...calc.cast import cast
from ...calc.fields import dump, parse
from ...calc.fixed import Fixed
from ...calc.refusal import Refusal
from ..storage.document import Document
from . import consistency, profiles, schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts, Values
    from ...hal.files import Files
    from ..records.audit import Audit
    from ..records.types import AuditEntry, Change
    from .types import Lab, PanelOptions, Permit, Profile, Sections, StoredSettings, Updates


class Settings:
    """Sections of texts. A stored section spells out its defaults, so no release can move them."""

    def __init__(self, files: "Files") -> None:
        self.document = Document(files, "settings")
        self.sections: Sections = {}
        self.history = "history-1"  # the folder of the journal and the audit trail
        self.last_entry: AuditEntry | None = None
        self.damage: Refusal | None = None
        try:
            stored: StoredSettings | None = self.document.load()
        except Refusal as refusal:
            self.damage, stored = refusal, None
            # The newest folder that a restore finished writing has the panel's history.
            whole = [name for name in files.names() if files.exists(name + "/restored")]
            self.history = max(whole + [self.history], key=lambda name: int(name[8:]))
        if stored:
            self.sections, self.history = stored["sections"], stored["history"]
            self.last_entry = stored["entry"]
        self.options = cast("PanelOptions", self.values("panel"))

    def names(self, kind: str) -> list[str]:
        return sorted(key[len(kind) + 1 :] for key in self.sections if key.startswith(kind + "/"))

    def texts(self, key: str) -> "Texts":
        return dict(self.sections.get(key, ()))

    def values(self, key: str) -> "Values":
        return parse(schema.fields_of(key), self.sections.get(key, {}))

    def lab(self, number: int) -> "Lab":
        return cast("Lab", self.values(f"lab/{number}"))

    def manual(self, number: int) -> dict[str, Fixed | None]:
        """What stands in for a failed channel, by the name of the input."""
        return cast("dict[str, Fixed | None]", self.values(f"manual/{number}"))

    def profile(self, name: str, sections: "Sections | None" = None) -> "Profile":
        sections = self.sections if sections is None else sections
        texts = sections.get("profile/" + name)
        if texts is None and name not in profiles.BUILT_IN:
            raise Refusal("no_such_profile", text=name)
        texts = texts or profiles.BUILT_IN[name]()
        return cast("Profile", parse(schema.fields_of("profile"), texts))

    def review(self, updates: "Updates", permit: "Permit") -> "tuple[Sections, str, list[Change]]":
        """Validate and authorise. Returns the new sections, who acts, and what changes.

        `updates` maps a section's key to all its texts, or to None to remove it.
        """
        sections, changes, who = dict(self.sections), [], ""
        for key in sorted(updates):
            groups, fields = schema.groups_of(key), schema.fields_of(key)
            old = sections.pop(key, {})
            if key == "panel" or old:  # a setting newer than the section has its default there
                old = dump(fields, parse(fields, old))
            texts = updates[key]
            new = {} if texts is None else dump(fields, parse(fields, texts))
            if new:
                sections[key] = new
            for group in groups:
                for name in [f.name for f in group.fields if old.get(f.name) != new.get(f.name)]:
                    who = permit(group.role, group.sealed)
                    changes.append([key, name, old.get(name), new.get(name)])
        self._check_together(sections, updates)
        return sections, who, changes

    def _check_together(self, sections: "Sections", updated: "Updates") -> None:
        consistency.check_names(sections)
        any_profile = any(key.startswith("profile/") for key in updated)
        for key in sections:
            kind, _, name = key.partition("/")
            if kind == "tank" and (key in updated or any_profile):
                tank = schema.tank_settings(sections[key])
                consistency.check_tank(tank, lambda name: self.profile(name, sections))
            elif kind == "profile" and key in updated:
                consistency.check_profile(self.profile(name, sections))
            elif kind in ("lab", "manual") and "tank/" + name not in sections:
                raise Refusal("no_such_tank", value=name)
            elif kind == "lab" and key in updated and sections[key] != self.sections.get(key):
                if "tank/" + name not in updated:  # a restored sample is taken as it was
                    lab = cast("Lab", parse(schema.fields_of(key), sections[key]))
                    consistency.check_lab(lab, schema.tank_settings(sections["tank/" + name]))

    def commit(
        self, sections: "Sections", entry: "AuditEntry", audit: "Audit", history: str
    ) -> None:
        """One write stores the settings and their audit entry. Raises OSError if it did not."""
        if self.damage:
            self.document.set_aside()
        stored: StoredSettings = {"sections": sections, "history": history, "entry": entry}
        self.document.save(stored)
        self.sections, self.history, self.damage = sections, history, None
        self.options = cast("PanelOptions", self.values("panel"))
        audit.owe(entry)
