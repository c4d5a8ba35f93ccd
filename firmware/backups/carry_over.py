"""What a restore must not undo: a backup holds how a tank is built, and not what is in it now."""

from ...calc.cast import cast
from ...calc.forms.fields import parse
from ...calc.refusal import Refusal
from ..configuration import catalogue, consistency, schema
from ..storage.shapes import wellformed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ..configuration.settings import Settings
    from ..configuration.types import Lab, Sections
    from ..records.types import AuditEntry, BackupHeader
    from ..storage.log import Log


# The two checks in a tank's upkeep: the setting that says when, and how all its settings begin.
_CHECKS = (("proof_tested", ("proof_", "released_s", "stopped_s")), ("compared", ("compar",)))
_REPLAYED = ("tank", "lab", "upkeep", "air", "service", "product")


def _replay(audit: "Log", sections: "Sections") -> "Job[tuple[Sections, set[str]]]":
    """The settings as the audit trail has them, on top of `sections`; and what it has seen happen.

    That is each sample, proof test, comparison and change of product, as its section and its value.
    """
    sections, seen = {key: dict(texts) for key, texts in sections.items()}, set()
    for record in audit.records():
        entry = cast("AuditEntry", record)
        if entry["event"] == "reset":
            sections = {}
        for key, name, _, new in entry["changes"]:
            is_regraded = name == "product" and entry["event"] == "product_changed"
            if is_regraded or name in ("entered", "proof_tested", "compared"):
                seen.add(f"{key} {new}")
            if key.partition("/")[0] in _REPLAYED and name != "doubt":
                sections.setdefault(key, {})[name] = new
        yield None
    whole = {key: {n: v for n, v in texts.items() if v} for key, texts in sections.items()}
    return {key: texts for key, texts in whole.items() if texts}, seen


def _is_later(key: str, name: str, own: "Texts", theirs: "Texts", seen: set[str]) -> bool:
    """Whether our own event came after the backup's: by the audit trail, or else by the clock."""
    then = int(theirs.get(name, 0))
    return int(own.get(name, 0)) >= then or f"{key} {then}" in seen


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
            archived = self.sections if audit.first() > 1 else {}  # the trail's start is elsewhere
            replayed, entered = yield from _replay(audit, archived)
            present = replayed if settings.damage else settings.sections
            for key in sorted(key for key in present if key.startswith("tank/")):
                if "name" in present[key]:
                    self._settle_tank(key[len("tank/") :], present, entered, settings, adopting)
        return self

    def _keep_the_present(self, number: str, present: "Sections", seen: set[str]) -> None:
        """What is about the tank as it is here and now, and not about how it is built."""
        for key in ("manual/" + number, "service/" + number):
            self.sections.pop(key, None)
        for key in ("manual/" + number, "service/" + number, "air/" + number):
            if key in present:
                self.sections[key] = present[key]
        key = "upkeep/" + number
        for name, starts in _CHECKS:
            own, theirs = present.get(key, {}), self.sections.get(key, {})
            if name in own and _is_later(key, name, own, theirs, seen):
                ours = [n for n in list(own) + list(theirs) if any(map(n.startswith, starts))]
                self.sections[key] = {n: theirs[n] for n in theirs if n not in ours}
                self.sections[key].update({n: own[n] for n in own if n in ours})
        key = "tank/" + number
        product = present[key].get("product")
        if product != self.sections[key].get("product") and f"{key} {product}" in seen:
            if (entry := f"product/{product}") in present and entry not in self.sections:
                self.sections[entry] = present[entry]
            texts = dict(self.sections[key], product=product)
            self.sections[key] = catalogue.adopted(texts, self.sections)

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
        if same:
            self._keep_the_present(number, present, entered)
            theirs = self.sections["tank/" + number]
        key = "lab/" + number
        sample, old = present.get(key), self.sections.get(key, {})
        if not sample or sample == old:
            return
        if _is_later(key, "entered", sample, old, entered):
            keep = same and _fits(sample, theirs)
            (self.kept if keep else self.undone).append(own["name"])
            if keep:
                self.sections[key] = sample
