"""The one correction that changes a stored tank's mass: under МИ 3242 a gauge's αs is zero.

Before 1.4.0 every tank got VEKTOR's 12.5 by default, and a stored section spells out its defaults.
"""

from ...calc.cast import cast
from ...calc.refusal import Refusal
from .. import jobs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ...hal.clock import Clock
    from ..records.history import History
    from ..records.types import AuditEntry
    from .editor import Editor
    from .types import Sections


_NAME, _WAS = "gauge_alpha_ppm", "12.5"
_CHOSEN = "alpha_chosen_"
_SINCE = "density_unit"  # a setting that every section stored by 1.4.0 or later has


def is_due(texts: "Texts") -> bool:
    return texts.get("document") == "mi3242" and texts.get(_NAME) == _WAS and _SINCE not in texts


def corrected(texts: "Texts") -> "Texts":
    return dict(texts, gauge_alpha_ppm="0") if is_due(texts) else texts


def keep_due(restored: "Sections", backed_up: "Sections") -> None:
    """A restore spells out every setting, and must not hide that a tank is still uncorrected."""
    for key in restored:
        if is_due(backed_up.get(key, {})):
            del restored[key][_SINCE]


class Corrector:
    def __init__(self, clock: "Clock", editor: "Editor", history: "History") -> None:
        self._clock = clock
        self._editor = editor
        self._history = history
        self._seen: Sections | None = None

    def _chosen(self) -> "Job[set[str]]":
        """The tanks for which somebody put that very value in place of another.

        The ledger remembers them, since the audit trail's entry may go to an archive.
        """
        ledger = self._history.health.ledger
        for entry in self._history.audit.log.records():
            for key, name, old, new in cast("AuditEntry", entry).get("changes", ()):
                if name == _NAME and old and new == _WAS:
                    ledger.note(_CHOSEN + key, 1)
            yield None
        return {name[len(_CHOSEN) :] for name in ledger.notes if name.startswith(_CHOSEN)}

    async def apply(self) -> None:
        """Before a scan, so that no figure is published without it."""
        sections = self._editor.settings.sections
        if sections is self._seen:
            return
        due = [key for key in sections if is_due(sections[key])]
        try:
            if due:
                chosen = await jobs.run(self._chosen(), self._clock)
                updates = {key: corrected(sections[key]) for key in due if key not in chosen}
                await self._editor.change(updates, "gauge_alpha_corrected", lambda *_: "system")
            self._seen = sections
        except Refusal:
            pass  # storage has raised its alarm; the next scan will try again
