"""The panel's secret key, and the codes made with it: HMAC-SHA256.

The key never leaves the panel, so only the panel can check a code. docs/reference/metrology.md
says what a code does and does not vouch for.
"""

import binascii
import hashlib
import os

from ...calc.fixed import fx, to_text
from ...calc.forms.units import places_of
from ...calc.refusal import Refusal
from ..records.versions import ticket_of
from ..storage import lines
from ..storage.memo import Memo
from ..storage.shapes import wellformed

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.files import Files
    from ..records.types import Ticket
    from ..storage.health import Health


_MASSES = ("gross_kg", "net_kg")
TICKET_DIGITS = 12  # typed on a number pad; they can be guessed only by trying them on the panel


def masses_of(ticket: "Ticket") -> tuple[str, str]:
    """The gross and the net mass, as they are printed; "" for one that it has not."""
    result = ticket_of(ticket).get("result", {})
    gross, net = (to_text(fx(result[n]), places_of(n)) if n in result else "" for n in _MASSES)
    return gross, net


class Key:
    def __init__(self, files: "Files", health: "Health") -> None:
        self._ledger = health.ledger
        self._memo = Memo(files, "key", health, {"secret": str})
        if self._memo.data and health.ledger.is_new:  # the key is made after the ledger
            health.ledger.findings.add("lost", "ledger")

    def provide(self) -> None:
        """Make one if there is none. A lost one may only be unreadable for now, so it is replaced
        once its loss has been acknowledged."""
        if self._memo.data or any(f["name"] == "key" for f in self._ledger.findings.unseen()):
            return
        try:
            self._ledger.keep()
        except OSError:
            return
        self._memo.keep({"secret": binascii.hexlify(os.urandom(32)).decode("utf-8")})

    @property
    def panel_id(self) -> str:
        """Names the key, and gives nothing of it away."""
        if not self._memo.data:
            return ""
        return lines.sha256(b"id " + self._memo.data["secret"].encode("utf-8"))[:8]

    def _digest(self, message: str) -> bytes:
        try:
            import hmac
        except ImportError:
            raise Refusal("no_hmac")
        self.provide()
        if not self._memo.data:
            raise Refusal("no_key")
        secret = self._memo.data["secret"].encode("utf-8")
        return hmac.new(secret, message.encode("utf-8"), hashlib.sha256).digest()

    def hindrance(self) -> Refusal | None:
        """Why this panel cannot make codes, if it cannot."""
        try:
            self._digest("")
        except Refusal as refusal:
            return refusal
        return None

    def export_code(self, sha256: str) -> str:
        return binascii.hexlify(self._digest("export " + sha256)[:16]).decode("utf-8")

    def ticket_code(self, number: int, gross_kg: str, net_kg: str) -> str:
        masses = [to_text(fx(mass)) if mass else "-" for mass in (gross_kg, net_kg)]
        digest = self._digest(f"ticket {number} " + " ".join(masses))
        return str(10**TICKET_DIGITS + int.from_bytes(digest[:8], "big") % 10**TICKET_DIGITS)[1:]

    def code_of(self, ticket: "Ticket") -> str:
        """Empty if the panel cannot make codes."""
        try:
            with wellformed:
                return self.ticket_code(ticket["n"], *masses_of(ticket))
        except Refusal:
            return ""

    def check_ticket(self, number: int, gross_kg: str, net_kg: str, code: str) -> None:
        """Refuses a code that this panel did not give to that number with those masses."""
        digits = "".join([sign for sign in code if sign not in " -\u00a0"])
        digits = "0" * (TICKET_DIGITS - len(digits)) + digits  # a number pad drops them
        if digits != self.ticket_code(number, gross_kg, net_kg):
            raise Refusal("ticket_code_wrong")
