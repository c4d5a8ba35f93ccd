"""What has been found lost or damaged. Each is audited once, and told until it is acknowledged."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from .types import Finding


_MOST = 50


def span_name(name: str, first: int, last: int) -> str:
    """A file or a log, and the numbers of its records if it has any."""
    return name + f" № {first}" * bool(first) + f"–{last}" * (last > first)


def describe(finding: "Finding") -> str:
    return span_name(finding["name"], finding["first"], finding["last"])


class Findings:
    """A `lasting` one is remembered once acknowledged, since it will be found again and again."""

    def __init__(self, stored: "list[Finding]", on_change: "Callable[[], None]") -> None:
        self.all = stored
        self._on_change = on_change

    def add(
        self, code: str, name: str, first: int = 0, last: int = 0, lasting: bool = False
    ) -> None:
        for known in self.all:
            if known["name"] == name and known["first"] <= first and last <= known["last"]:
                if first or known["code"] == code:
                    return
        alike = [known for known in self.all if known["name"] == name and known["first"] and first]
        for known in alike:  # take in what it covers, and one more if there is no room
            inside = first <= known["first"] and known["last"] <= last
            if inside or len(self.all) >= _MOST and known is alike[-1]:
                code = code if inside else "damaged"
                first, last = min(first, known["first"]), max(last, known["last"])
                self.all.remove(known)
        if len(self.all) >= 2 * _MOST:
            self.all.pop(0)
        self.all.append(
            {
                "code": code,
                "name": name,
                "first": first,
                "last": last,
                "lasting": lasting,
                "audited": False,
                "seen": False,
            }
        )
        self._on_change()

    def _keep_only(self, wanted: "Callable[[Finding], object]") -> None:
        self.all[:] = [finding for finding in self.all if wanted(finding)]
        self._on_change()

    def touch(self, name: str, first: int, last: int) -> bool:
        return any(
            f["name"] == name and f["first"] <= last and first <= f["last"] for f in self.all
        )

    def mended(self, name: str) -> None:
        """If it is found damaged again, that is news."""
        for finding in self.all:
            if finding["name"] == name and finding["lasting"]:
                finding["lasting"] = False
                finding["code"] = finding["code"] if finding["first"] else "repaired"
        self._keep_only(lambda f: f["lasting"] or not f["seen"])

    def take_back(self, name: str, last: int) -> None:
        """The numbers of that log after `last` were never given."""
        self._keep_only(lambda f: f["name"] != name or f["first"] <= last)
        for finding in [f for f in self.all if f["name"] == name]:
            finding["last"] = min(finding["last"], last)

    def note_audited(self, name: str, first: int, order: int) -> None:
        """The loss from that number on has an audit entry already, under somebody's name."""
        for finding in self.all:
            if finding["name"] == name and finding["first"] <= first <= finding["last"]:
                finding["audited"], finding["order"] = True, order
        self._on_change()

    def found_at(self, name: str, first: int, last: int) -> int | None:
        """The journal's order when the loss of those records was audited. They are all older."""
        for finding in self.all:
            if finding["name"] == name and finding["first"] <= first <= last <= finding["last"]:
                return finding.get("order")
        return None

    def retired(self, name: str, below: int) -> None:
        self._keep_only(lambda f: not (f["seen"] and f["name"] == name and 0 < f["last"] < below))

    def unseen(self) -> "list[Finding]":
        return [finding for finding in self.all if not finding["seen"]]

    def audit(self, record: "Callable[[Finding], None]") -> None:
        for finding in self.all:
            if not finding["audited"]:
                record(finding)
                finding["audited"] = True
                self._on_change()

    def acknowledge(self) -> None:
        """One that is not audited yet has been found since the last scan, and so not seen."""
        if self.unseen():
            for finding in self.all:
                finding["seen"] = finding["audited"]
            self._keep_only(lambda f: f["lasting"] or not f["seen"])
