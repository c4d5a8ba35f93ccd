"""What a restore must not undo: a backup holds how a tank is built, and not what is in it now."""

from ...calc.cast import cast
from ...calc.forms.fields import parse
from ...calc.refusal import Refusal
from ..configuration import consistency, schema
from ..storage.shapes import wellformed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ..configuration.settings import Settings
    from ..configuration.types import Lab, Sections
    from ..records.types import AuditEntry, BackupHeader
    from ..storage.log import Log


def _replay(audit: "Log") -> "Job[tuple[Sections, set[str]]]":
    """The settings as the audit trail has them, and every sample that it has seen entered."""
    sections: Sections = {}
    entered = set()
    for record in audit.records():
        entry = cast("AuditEntry", record)
        if entry["event"] == "reset":
            sections = {}
        for key, name, _, new in entry["changes"]:
            if name == "entered":
                entered.add(f"{key} {new}")
            if key.partition("/")[0] in ("tank", "lab") and name != "doubt":
                sections.setdefault(key, {})[name] = new
        yield None
    whole = {key: {n: v for n, v in texts.items() if v} for key, texts in sections.items()}
    return whole, entered


def _fits(sample: "Texts", tank: "Texts") -> bool:
    try:
        lab = cast("Lab", parse(schema.fields_of("lab"), sample))
        consistency.check_lab(lab, schema.tank_settings(tank))
    except Refusal:
        return False
    return True


class RestorePlan:
    """The settings that a restore would leave. The lists name tanks, for the person who restores.

    `kept` keep a sample newer than the backup's, `undone` lose one, and `removed` are not in it.
    """

    def __init__(self, header: "BackupHeader") -> None:
        self.sections = dict(header["sections"])
        self.identities = dict(header.get("identities") or {})
        self.kept: list[str] = []
        self.undone: list[str] = []
        self.removed: list[str] = []

    def settle(self, settings: "Settings", audit: "Log", adopting: bool) -> "Job[RestorePlan]":
        with wellformed:
            replayed, entered = yield from _replay(audit)
            present = replayed if settings.damage else settings.sections
            for key in sorted(key for key in present if key.startswith("tank/")):
                if "name" in present[key]:
                    self._settle_tank(key[len("tank/") :], present, entered, settings, adopting)
        return self

    def _settle_tank(
        self,
        number: str,
        present: "Sections",
        entered: set[str],
        settings: "Settings",
        adopting: bool,
    ) -> None:
        own, theirs = present["tank/" + number], self.sections.get("tank/" + number)
        if not theirs:
            self.removed.append(own["name"])
            return
        identity, backed_up = settings.identities.get(number, ""), self.identities.get(number, "")
        renamed = identity == backed_up and bool(
            identity or own.get("table") == theirs.get("table")
        )
        same = renamed or own["name"] == theirs.get("name")
        if same and not (adopting or settings.damage):
            self.identities[number] = identity
        elif not (same or adopting or backed_up):
            self.identities[number] = "new"
        for key in ("manual/" + number, "service/" + number) if same else ():
            self.sections.pop(key, None)  # each is about the tank as it is here and now
            if key in present:
                self.sections[key] = present[key]
        key = "lab/" + number
        sample, old = present.get(key), self.sections.get(key, {})
        if not sample or sample == old:
            return
        when, then = int(sample.get("entered", 0)), int(old.get("entered", 0))
        if when >= then or f"{key} {then}" in entered:  # the latter, whatever the clock did
            keep = same and _fits(sample, theirs)
            (self.kept if keep else self.undone).append(own["name"])
            if keep:
                self.sections[key] = sample
