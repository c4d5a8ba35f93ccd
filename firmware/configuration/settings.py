"""The stored settings, and the one gate through which every change to them passes."""

from ...calc.cast import cast
from ...calc.fixed import ONE, Fixed, fx
from ...calc.forms.fields import dump, parse
from ...calc.refusal import Refusal
from ..storage import lines, salvage
from ..storage.document import Document
from ..storage.shapes import TEXTS, whole
from . import consistency, profiles, schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts, Values
    from ...hal.files import Files
    from ..records.audit import Audit
    from ..records.types import AuditEntry, Change
    from ..storage.ledger import Ledger
    from ..storage.types import Shape
    from .types import (
        Lab,
        OutOfService,
        PanelOptions,
        Permit,
        Profile,
        Sections,
        StoredSettings,
        TankSettings,
        Updates,
        Upkeep,
    )


_ROUTED = ("panel", "tank", "connection", "module")
_COLOURS = {
    "crude": "brown",
    "lube": "olive",
    "lpg": "teal",
    "bitumen": "black",
    "special": "violet",
}


def _is_history(name: object) -> bool:
    return isinstance(name, str) and name[:8] == "history-" and name[8:].isdigit()


_SHAPE: "Shape" = {
    "sections": {"*": TEXTS},
    "history": _is_history,
    "entry?": {"n": whole, "prev": str},
    "identities?": {"*": str},
    "former_names?": {"*": str},
}


class Settings:
    """Sections of texts. A stored section spells out its defaults, so no release can move them.

    `identities` tell a tank from an earlier one of its number; the first release gave none.
    """

    def __init__(self, files: "Files", ledger: "Ledger | None" = None) -> None:
        self.document = Document(files, "settings", ledger, _SHAPE)
        self.sections: Sections = {}
        self.identities: dict[str, str] = {}
        self._former_names: dict[str, str] = {}  # and the key of the tank that had each
        self.history = "history-1"  # the folder of the journal and the audit trail
        self.last_entry: AuditEntry | None = None
        self.damage: Refusal | None = None
        try:
            stored: StoredSettings | None = self.document.load()
            if not stored and salvage.names_in(files, "history-1/snapshots"):
                raise self.document.give_up(Refusal("damaged", file="settings"))
        except Refusal as refusal:
            self.damage, stored = refusal, None
            # The newest folder that a restore finished writing has the panel's history.
            folders = [name for name in salvage.names_in(files, "") if _is_history(name)]
            done = [name for name in folders if not salvage.is_absent(files, name + "/restored")]
            self.history = max(done + [self.history], key=lambda name: int(name[8:]))
        if stored:
            self.sections, self.history = stored["sections"], stored["history"]
            self.identities.update(stored.get("identities") or {})
            self._former_names = stored.get("former_names") or {}
            self.last_entry, stored["entry"] = stored.get("entry"), None
        try:
            self.options = cast("PanelOptions", self.values("panel"))
        except Refusal:
            self.give_up()

    def give_up(self) -> None:
        """They are sound, and yet this release cannot use them: a later one has written them."""
        self.damage = self.document.give_up(Refusal("newer_format", value="?"))
        self.sections = {}
        self.options = cast("PanelOptions", self.values("panel"))

    def zone_min(self) -> int:
        """The site's time zone, in minutes east of UTC."""
        return self.options["utc_offset_h"] * 60 // ONE

    def names(self, kind: str) -> list[str]:
        return sorted(key[len(kind) + 1 :] for key in self.sections if key.startswith(kind + "/"))

    def texts(self, key: str) -> "Texts":
        return dict(self.sections.get(key, ()))

    def values(self, key: str) -> "Values":
        return self.parsed(key, self.sections)

    def parsed(self, key: str, sections: "Sections") -> "Values":
        return parse(schema.fields_of(key), sections.get(key, {}))

    def lab(self, number: int) -> "Lab":
        return cast("Lab", self.values(f"lab/{number}"))

    def colour_of(self, tank: "TankSettings") -> str:
        """Its product's, or with none in the catalogue, its group's."""
        product = tank["product"] and self.sections.get("product/" + tank["product"])
        return str(product["colour"]) if product else _COLOURS.get(tank["group"], "amber")

    def upkeep(self, number: int) -> "Upkeep":
        return cast("Upkeep", self.values(f"upkeep/{number}"))

    def out_of_service(self, number: int) -> "OutOfService | None":
        key = f"service/{number}"
        return cast("OutOfService", self.values(key)) if key in self.sections else None

    def air_temp_c(self, number: int) -> Fixed | None:
        text = self.texts(f"air/{number}").get("air_temp_c")
        return fx(text) if text else None

    def manual(self, number: int) -> dict[str, Fixed | None]:
        """What stands in for a failed channel, by the name of the input."""
        key = f"manual/{number}"
        return cast("dict[str, Fixed | None]", self.values(key) if key in self.sections else {})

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
        self._check_new_names(changes, permit)
        return sections, who, changes

    def _names_given_up(self, changes: "list[Change]") -> dict[str, str]:
        given_up = {old: key for key, name, old, _ in changes if name == "name" and old}
        return dict(list(self._former_names.items()) + list(given_up.items()))

    def _check_new_names(self, changes: "list[Change]", permit: "Permit") -> None:
        """Tickets and calculations know a tank by its name, so the seal holds it to that tank."""
        former = self._names_given_up(changes)
        for key, name, _, new in changes:
            if name == "name" and former.get(new, key) != key:
                try:
                    permit("installer", True)
                except Refusal as refusal:
                    raise refusal.at(text=new)

    def check_tank(self, tank: "TankSettings", sections: "Sections") -> None:
        from . import routes

        consistency.check_tank(tank, lambda name: self.profile(name, sections))
        routes.check_devices(tank, lambda name: self.profile(name, sections), sections)
        if tank["witnesses"]:
            from . import safeguards

            safeguards.check_witnesses(tank, lambda name: self.profile(name, sections))

    def _check_together(self, sections: "Sections", updated: "Updates") -> None:
        from . import routes

        consistency.check_names(sections)
        if any(key.startswith("product/") for key in sections):
            from . import catalogue

            catalogue.check(self, sections)
        any_profile = any(key.startswith(("profile/", "connection/")) for key in updated)
        if any(key.partition("/")[0] in _ROUTED for key in updated):
            from . import safeguards

            routes.check_ports(sections)
            safeguards.check_outputs(sections)
        for key in sections:
            kind, _, name = key.partition("/")
            if kind == "tank" and (key in updated or any_profile):
                tank = schema.tank_settings(sections[key])
                self.check_tank(tank, sections)
            elif kind == "profile" and key in updated:
                consistency.check_profile(self.profile(name, sections))
            elif kind == "books":
                consistency.check_books(sections[key])
            elif kind in schema.OF_A_TANK and "tank/" + name not in sections:
                raise Refusal("no_such_tank", value=name)
            elif kind == "lab" and key in updated and sections[key] != self.sections.get(key):
                if "tank/" + name not in updated:  # a restored sample is taken as it was
                    lab = cast("Lab", parse(schema.fields_of(key), sections[key]))
                    consistency.check_lab(lab, schema.tank_settings(sections["tank/" + name]))

    def commit(
        self,
        sections: "Sections",
        entry: "AuditEntry",
        audit: "Audit",
        history: str,
        identities: dict[str, str] | None = None,
    ) -> None:
        """One write stores the settings and their audit entry. Raises OSError if it did not.

        A restore brings its own `identities`, with "new" for a tank that is to get one.
        """
        fresh, known = lines.sha256(lines.pack(entry))[:6], {}
        for number in [key[len("tank/") :] for key in sections if key.startswith("tank/")]:
            if identities is not None:
                known[number] = identities.get(number, "").replace("new", fresh)
            else:
                is_old = "tank/" + number in self.sections
                known[number] = self.identities.get(number, "") if is_old else fresh
        stored: StoredSettings = {"sections": sections, "history": history, "entry": entry}
        stored["identities"], stored["former_names"] = known, self._names_given_up(entry["changes"])
        self.document.save(stored)
        self.sections, self.history, self.damage = sections, history, None
        self._former_names, stored["entry"] = stored["former_names"], None  # it may be large
        self.identities.clear()
        self.identities.update(known)
        self.options = cast("PanelOptions", self.values("panel"))
        audit.owe(entry)
