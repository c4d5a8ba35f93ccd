"""Two operators confirm one summary, each with a PIN, and it becomes a record."""

from ...calc.forms.fields import OPTIONAL, Text, parse
from ...calc.refusal import Refusal
from ..access import PERSON
from .summary import gather

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ..records.types import Handover, Signature
    from .types import Site


FIELDS = (Text("person", 24), Text("note", 120, OPTIONAL))
VALID_MS = 30 * 60_000  # for the second signature; after that the summary is out of date


def names_of(login: str, texts: "Texts") -> tuple[str, str]:
    """The person and the note. One who has a PIN of their own cannot give another's name."""
    typed = {name: text.strip() for name, text in texts.items()}
    if login.startswith(PERSON):
        typed["person"] = login[len(PERSON) :]
    values = parse(FIELDS, typed)
    return str(values["person"]), str(values["note"] or "")


class Signing:
    """Being logged in is not enough to sign."""

    def __init__(self, site: "Site") -> None:
        self._site = site
        self._pending: Handover | None = None
        self._signed_ms = 0

    def pending(self) -> "Handover | None":
        """What the outgoing operator has confirmed, and the incoming one has yet to."""
        if self._site.clock.uptime_ms() - self._signed_ms > VALID_MS:
            self._pending = None
        return self._pending

    def withdraw(self) -> None:
        self._site.access.require("operator")
        self._pending = None

    def _signature(self, login: str, pin: str, texts: "Texts") -> "Job[Signature]":
        person, note = names_of(login, texts)
        yield from self._site.access.log_in(login, pin)
        who = self._site.access.named(login)
        return {"who": who, "person": person, "note": note, "time": self._site.clock.now()}

    def hand_over(self, login: str, pin: str, texts: "Texts") -> "Job[Handover]":
        signature = yield from self._signature(login, pin, texts)
        summary = yield from gather(self._site)
        summary["outgoing"] = signature
        self._pending, self._signed_ms = summary, self._site.clock.uptime_ms()
        return summary

    def take_over(self, login: str, pin: str, texts: "Texts") -> "Job[Handover]":
        if not self.pending():
            raise Refusal("not_handed_over")
        signature = yield from self._signature(login, pin, texts)
        summary, history = self.pending(), self._site.history
        if not summary:
            raise Refusal("not_handed_over")
        if signature["person"] == summary["outgoing"]["person"]:
            raise Refusal("same_person")
        signed = summary.copy()
        signed["incoming"] = signature
        with history.health:
            history.blobs.write_held()
            record = history.journal.add("handovers", signed)
        self._pending = None
        return record
