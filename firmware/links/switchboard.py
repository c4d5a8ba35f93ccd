"""Keeps the links' settings, and runs the links that are switched on. Only those are imported."""

from ...calc.forms.fields import dump, parse
from ...calc.refusal import Refusal
from ..storage.document import Document
from . import kind

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Texts, Values
    from ..configuration.types import Sections
    from ..records.types import Change
    from ..storage.types import Shape
    from .link import Link
    from .runner import Runner
    from .types import Host


HIDDEN = "****"  # stands for a secret, in a form and in the audit trail
_SHAPE: "Shape" = {"*": {"*": str}}


def _sockets_needed(sections: "Sections", links: "dict[str, Texts]") -> int:
    """One is always kept for the time server."""
    count = 1 + 2 * (sections.get("panel", {}).get("scada_tcp") == "yes")
    for key, texts in sections.items():
        count += key.startswith("connection/") and "server" in texts
    for name, texts in links.items():
        count += sum([n for key, n in kind(name).SOCKETS.items() if texts.get(key, "no") != "no"])
    return count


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

    def change(self, name: str, texts: "Texts") -> None:
        panel, old = self._panel, self._stored.get(name, {})
        who = panel.access.require("installer")
        texts = {key: old.get(key) if text == HIDDEN else text for key, text in texts.items()}
        values = parse(kind(name).FIELDS, texts)
        new = dump(kind(name).FIELDS, values)
        port = new.get(kind(name).SERIAL_PORT, "no")
        if port != "no" and (user := self.user_of(port) or self.link_on(port, name)):
            raise Refusal("port_taken", text=user)
        self.check_sockets(panel.settings.sections, {name: new})
        changes: list[Change] = []
        for field in [f for f in kind(name).FIELDS if old.get(f.name) != new.get(f.name)]:
            was, now = old.get(field.name), new.get(field.name)
            if hasattr(field, "is_secret") or hasattr(field, "is_file"):
                was, now = was and HIDDEN, now and HIDDEN
            changes.append(["link/" + name, field.name, was, now])
        if changes:
            panel.history.record(who, "changed", changes)
            stored = dict(self._stored, **{name: new})
            with panel.history.health:
                self._document.save(stored)
            self._stored = stored

    def check_sockets(self, sections: "Sections", links: "dict[str, Texts] | None" = None) -> None:
        """Refuse settings that want more sockets than before, and more than the board has."""
        total, before = self._panel.board.sockets.total, self._panel.settings.sections
        needed = _sockets_needed(sections, dict(self._stored, **(links or {})))
        if total is not None and needed > max(total, _sockets_needed(before, self._stored)):
            raise Refusal("too_few_sockets", count=needed, high=total)

    def user_of(self, port: str) -> str:
        """What else has a serial port. The settings have the first claim."""
        from ..configuration.routes import ports_taken

        settings = self._panel.settings
        is_modbus = port == "scada" and settings.options["scada_rtu"] == "yes"
        return "Modbus RTU" if is_modbus else ports_taken(settings.sections).get(port, "")

    def link_on(self, port: str, but_for: str = "") -> str:
        """The name of the link that is set to a serial port, or ""."""
        for name, texts in self._stored.items():
            if name != but_for and texts.get(kind(name).SERIAL_PORT) == port:
                return name
        return ""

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
