"""Keeps the links' settings, and runs the links that are switched on. Only those are imported."""

from ...calc.cast import cast
from ...calc.forms.fields import dump, parse
from ...calc.refusal import Refusal
from ..storage.document import Document
from . import kind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.forms.fields import Field
    from ...calc.types import Texts, Values
    from ..configuration.types import Sections
    from ..records.types import AuditEntry, Change
    from ..storage.types import Shape
    from .link import Link
    from .runner import Runner
    from .types import Host


HIDDEN = "****"  # stands for a secret, in a form and in the audit trail
SITE_APPLIED = "site_applied"  # an event of the audit trail
_NOTE = "site_links"  # in the ledger: the last such entry that has been followed
_SHAPE: "Shape" = {"*": {"*": str}}


def _sockets_needed(sections: "Sections", links: "dict[str, Texts]") -> int:
    """One is always kept for the time server."""
    count = 1 + 2 * (sections.get("panel", {}).get("scada_tcp") == "yes")
    for key, texts in sections.items():
        count += key.startswith("connection/") and "server" in texts
    for name, texts in links.items():
        count += sum([n for key, n in kind(name).SOCKETS.items() if texts.get(key, "no") != "no"])
    return count


def is_private(field: "Field") -> bool:
    """A secret or a certificate is in no audit entry, and in no site file."""
    return hasattr(field, "is_secret") or hasattr(field, "is_file")


def _user_of(port: str, sections: "Sections") -> str:
    from ..configuration.routes import ports_taken

    is_modbus = port == "scada" and sections.get("panel", {}).get("scada_rtu") == "yes"
    return "Modbus RTU" if is_modbus else ports_taken(sections).get(port, "")


def _link_on(links: "dict[str, Texts]", port: str, but_for: str) -> str:
    for name, texts in links.items():
        if name != but_for and texts.get(kind(name).SERIAL_PORT) == port:
            return name
    return ""


class Switchboard:
    """`forced` texts take the place of the stored ones, for the simulator."""

    def __init__(self, panel: "Host") -> None:
        self._panel = panel
        self.makers: dict[str, Callable[[Host, Values], Link]] = {}  # for links of other layers
        self.forced: dict[str, Texts] = {}
        self.running: dict[str, Link] = {}
        self._runners: dict[str, Runner] = {}
        self._document = Document(panel.board.files, "links", panel.history.health.ledger, _SHAPE)
        self._stored: dict[str, Texts] = {}
        self._reserved_for: tuple[object, object] = (None, None)
        try:
            stored = self._document.load() or {}
            for name in stored:
                parse(kind(name).FIELDS, stored[name])
            self._stored = stored
        except Refusal as refusal:
            is_newer = refusal.code == "newer_format"
            self._document.give_up(refusal if is_newer else Refusal("damaged"))

    def _in_force(self, name: str) -> "Texts":
        return self.forced.get(name) or self._stored.get(name) or {}

    def is_on(self, name: str) -> bool:
        if not (texts := self._in_force(name)):
            return False
        return any(texts.get(switch, "no") != "no" for switch in kind(name).SWITCHES)

    def texts(self, name: str) -> "Texts":
        """For a form. A secret that comes back as it is here stays as it was."""
        texts, fields = self._stored.get(name, {}), kind(name).FIELDS
        hidden = {f.name: HIDDEN for f in fields if hasattr(f, "is_secret") and f.name in texts}
        return dict(texts, **hidden)

    def _review(
        self, links: "dict[str, Texts]", sections: "Sections"
    ) -> "tuple[dict[str, Texts], list[Change]]":
        """All the links as they would be stored with these texts, and what that changes."""
        stored, changes = dict(self._stored), cast("list[Change]", [])
        for name in sorted(links):
            fields, old = kind(name).FIELDS, stored.get(name, {})
            texts = {k: old.get(k) if text == HIDDEN else text for k, text in links[name].items()}
            stored[name] = new = dump(fields, parse(fields, texts))
            for field in [f for f in fields if old.get(f.name) != new.get(f.name)]:
                was, now = old.get(field.name), new.get(field.name)
                if is_private(field):
                    was, now = was and HIDDEN, now and HIDDEN
                changes.append(["link/" + name, field.name, was, now])
        for name in links:
            port = stored[name].get(kind(name).SERIAL_PORT, "no")
            if port != "no" and (user := _user_of(port, sections) or _link_on(stored, port, name)):
                raise Refusal("port_taken", text=user)
        self.check_sockets(sections, stored)
        return stored, changes

    def change(self, name: str, texts: "Texts") -> None:
        panel = self._panel
        who = panel.access.require("installer")
        stored, changes = self._review({name: texts}, panel.settings.sections)
        if changes:
            panel.history.record(who, "changed", changes)
            with panel.history.health:
                self._document.save(stored)
            self._stored = stored

    def review_site(self, links: "dict[str, Texts]", sections: "Sections") -> "list[Change]":
        """A site file has no secret and no certificate, so those stay as they are."""
        kept = {
            name: dict(texts, **{f.name: HIDDEN for f in kind(name).FIELDS if is_private(f)})
            for name, texts in links.items()
        }
        return self._review(kept, sections)[1]

    def follow(self, entry: "AuditEntry | None") -> None:
        """Take the changes that a site file made, from the audit entry that the settings hold.

        So they were stored in the same write, and a power cut only puts this off to the start.
        """
        ledger = self._panel.history.health.ledger
        if not entry or entry.get("event") != SITE_APPLIED or ledger.noted(_NOTE) == entry["n"]:
            return
        stored = {name: dict(texts) for name, texts in self._stored.items()}
        for key, field, was, now in entry["changes"]:
            texts = stored.setdefault(key[5:], {}) if key.startswith("link/") else {field: was}
            if texts.pop(field, None) != was and was != HIDDEN:
                stored = self._stored  # it has been done already
                break
            texts.update({field: now} if now else {})

        def save() -> None:
            if is_new:
                self._document.save(stored)
            ledger.note(_NOTE, entry["n"])
            ledger.keep()

        if is_new := stored != self._stored:
            self._stored = stored
        self._panel.history.health.attempt(save)

    def check_sockets(self, sections: "Sections", links: "dict[str, Texts] | None" = None) -> None:
        """Refuse settings that want more sockets than before, and more than the board has."""
        total, before = self._panel.board.sockets.total, self._panel.settings.sections
        needed = _sockets_needed(sections, dict(self._stored, **(links or {})))
        if total is not None and needed > max(total, _sockets_needed(before, self._stored)):
            raise Refusal("too_few_sockets", count=needed, high=total)

    def user_of(self, port: str) -> str:
        """What else has a serial port. The settings have the first claim."""
        return _user_of(port, self._panel.settings.sections)

    def link_on(self, port: str, but_for: str = "") -> str:
        """The name of the link that is set to a serial port, or ""."""
        return _link_on(self._stored, port, but_for)

    async def step(self) -> None:
        basis = (self._panel.settings.sections, self._stored)
        if basis[0] is not self._reserved_for[0] or basis[1] is not self._reserved_for[1]:
            self._panel.board.sockets.reserved, self._reserved_for = _sockets_needed(*basis), basis
        for name in list(self._stored) + list(self.forced):
            texts = self._in_force(name) if self.is_on(name) else None
            if name in self._runners and self._runners[name].texts is not texts:
                await self._runners.pop(name).stop()
            if texts and name not in self._runners:
                from .runner import Runner

                self._runners[name] = Runner(self._panel, name, texts)

    async def stop(self) -> None:
        while self._runners:
            await self._runners.popitem()[1].stop()

    async def run(self) -> None:
        try:
            while True:
                await self.step()
                await self._panel.clock.sleep_ms(200)
        finally:
            await self.stop()
