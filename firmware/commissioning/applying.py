"""Puts a prepared site into effect: all of it in one write, or none of it."""

from ...calc.refusal import Refusal
from .. import jobs
from ..configuration.catalogue import adopted
from ..configuration.following import TIES, stale_ties
from ..links.switchboard import SITE_APPLIED
from ..storage.blobs import ROW_BYTES
from ..storage.shapes import wellformed
from . import site_file

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ..configuration.types import Permit, Sections
    from ..records.types import AuditEntry, Change
    from ..types import Opener
    from .site_file import Site
    from .types import Commissioned


_KEPT_UNLESS_GIVEN = ("table", "certified") + TIES
_LISTED = ("tank", "product", "profile", "connection", "module", "car")


def _tank(given: "Texts", stored: "Texts") -> "Texts":
    """The table and the ties are made on site, so they stay. A tie does not outlive its gauge."""
    kept = {name: stored[name] for name in _KEPT_UNLESS_GIVEN if name in stored}
    texts = dict(kept, **given)
    for name in stale_ties(stored, texts):
        if name not in given:
            del texts[name]
    return texts


def updates_of(site: "Sections", stored: "Sections") -> "Sections":
    """Whole sections, for the editor. Of the panel's own settings, those left out stay."""
    updates = {key: texts for key, texts in site.items() if not key.startswith("link/")}
    catalogue = dict(stored, **updates)
    for key, texts in updates.items():
        if key == "panel":
            updates[key] = dict(stored.get(key, {}), **texts)
        elif key.startswith("tank/"):
            updates[key] = adopted(_tank(texts, stored.get(key, {})), catalogue)
    return updates


class Plan:
    """What a site would change on this panel. It is refused if the result would not be sound.

    `notes` are a phrase's key and a name each. `needs` are the role and the seal that it asks for.
    """

    def __init__(self, panel: "Commissioned", site: "Site") -> None:
        self._panel = panel
        self._stored = stored = panel.settings.sections
        self.site = site
        self.needs = {("installer", False)}
        links = {key[5:]: site.sections[key] for key in site.sections if key.startswith("link/")}
        with wellformed:
            self.updates = updates_of(site.sections, stored)
            sections, _, self.setting_changes = panel.editor.review(self.updates, self._note_need)
            self._link_changes = panel.links.review_site(links, sections)
        self.notes = [
            ("site_leaves", self.name_of(key))
            for key in sorted(stored)
            if key.partition("/")[0] in _LISTED and key not in self.updates
        ]
        for key in [key for key in sorted(self.updates) if key in stored and key[:5] == "tank/"]:
            old, new = stored[key], sections[key]
            self.notes += [("site_keeps_tie", new["name"])] * bool(stale_ties(old, new))
            is_inherited = "table" in old and "table" not in site.sections[key]
            self.notes += [("site_keeps_table", new["name"])] * (
                is_inherited and old["name"] != new["name"]
            )

    def _note_need(self, role: str, sealed: bool) -> str:
        self.needs.add((role, sealed))
        return ""

    def name_of(self, key: str) -> str:
        texts = self.updates.get(key) or self._stored.get(key, {})
        return str(texts.get("name") or key.partition("/")[2])

    def is_new(self, key: str) -> bool:
        return key.partition("/")[0] in _LISTED and key not in self._stored

    def all_changes(self) -> "list[Change]":
        return self.setting_changes + self._link_changes

    def require(self, permit: "Permit") -> None:
        """The seal first, and then the highest role, so that one PIN is asked for."""
        permit(max(self.needs)[0], any(sealed for _, sealed in self.needs))

    @property
    def changes(self) -> "list[Change]":
        """Those beside the settings. With `finish`, it is the editor's `Beside`."""
        return self._link_changes + [["site", "site_file", None, self.site.checksum[:16]]]

    def finish(self, entry: "AuditEntry") -> None:
        self._panel.links.follow(entry)

    def is_current(self) -> bool:
        return self._panel.settings.sections is self._stored


async def apply(panel: "Commissioned", plan: Plan, opener: "Opener", permit: "Permit") -> None:
    """The tables are stored first. None of them has any effect until the settings name it."""
    plan.require(permit)
    if not plan.all_changes():
        return
    history, clock, tables = panel.history, panel.board.clock, plan.site.tables
    lacking = [rows for name, rows in tables.items() if history.blobs.rows_of(name) < rows]
    history.retention.require(ROW_BYTES * sum(lacking) + 2048 * len(plan.updates))
    again = await jobs.run(site_file.read(opener, history.blobs.put_table), clock)
    if again.checksum != plan.site.checksum or not plan.is_current():
        raise Refusal("site_outdated")
    await panel.editor.change(plan.updates, SITE_APPLIED, permit, plan)


def exported(sections: "Sections") -> "Sections":
    """Those that a site file describes. Samples, typed values and keys are not among them."""
    kinds = _LISTED + ("panel", "books")
    return {key: sections[key] for key in sections if key.partition("/")[0] in kinds}
