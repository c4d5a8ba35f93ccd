"""Keeps the links' settings, and runs the links that are switched on. Only those are imported."""

from ...calc.fields import dump, parse
from ...calc.refusal import Refusal
from ..storage.document import Document

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...calc.types import Texts, Values
    from ..records.types import Change
    from ..storage.types import Shape
    from .link import Link
    from .runner import Runner
    from .types import Host


HIDDEN = "****"  # stands for a secret, in a form and in the audit trail
_SHAPE: "Shape" = {"*": {"*": str}}


def _values(name: str, texts: "Texts") -> "Values":
    from .options import FIELDS

    if name not in FIELDS:
        raise Refusal("unknown_field", text=name)
    return parse(FIELDS[name], texts)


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
        try:
            stored = self._document.load() or {}
            for name in stored:
                _values(name, stored[name])
            self._stored = stored
        except Refusal as refusal:
            is_newer = refusal.code == "newer_format"
            self._document.give_up(refusal if is_newer else Refusal("damaged"))

    def _in_force(self, name: str) -> "Texts":
        return self.forced.get(name) or self._stored.get(name) or {}

    def is_on(self, name: str) -> bool:
        if not (texts := self._in_force(name)):
            return False
        from .options import SWITCHES

        return any(texts.get(switch, "no") != "no" for switch in SWITCHES[name])

    def texts(self, name: str) -> "Texts":
        """For a form. A secret that comes back as it is here stays as it was."""
        from .options import FIELDS

        texts, fields = self._stored.get(name, {}), FIELDS[name]
        hidden = {f.name: HIDDEN for f in fields if hasattr(f, "is_secret") and f.name in texts}
        return dict(texts, **hidden)

    def change(self, name: str, texts: "Texts") -> None:
        from .options import FIELDS

        panel, old = self._panel, self._stored.get(name, {})
        who = panel.access.require("installer")
        texts = {key: old.get(key) if text == HIDDEN else text for key, text in texts.items()}
        values = _values(name, texts)
        new = dump(FIELDS[name], values)
        if name == "veeder" and (user := self.user_of(new["veeder_serial"])):
            raise Refusal("port_taken", text=user)
        changes: list[Change] = []
        for field in [f for f in FIELDS[name] if old.get(f.name) != new.get(f.name)]:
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

    def user_of(self, port: str) -> str:
        """What else has a serial port. The settings have the first claim."""
        from ..configuration.routes import ports_taken

        settings = self._panel.settings
        is_modbus = port == "scada" and settings.options["scada_rtu"] == "yes"
        return "Modbus RTU" if is_modbus else ports_taken(settings.sections).get(port, "")

    async def step(self) -> None:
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
