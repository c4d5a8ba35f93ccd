"""The papers as pages of their own, which a browser prints, and the lists that lead to them."""

# What it stands on comes first, from the bottom up, so that the imports do not nest.
# isort: off
from ..text import exports  # noqa: F401
from ..papers import parts  # noqa: F401

# isort: on
from ...calc.cast import cast
from ...firmware import jobs
from ...firmware.balance import journal
from ...firmware.calendar import zone_s
from ...firmware.links.figures import to_json
from ...firmware.storage.shapes import wellformed
from ..papers import html
from ..papers.on_panel import PanelPapers

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterator

    from ...calc.types import Job
    from ...firmware.panel import Panel
    from ...firmware.records.types import Handover, Inventory
    from ..papers.paper import Paper
    from ..text.words import Words
    from .asking import Asked

    Listed = tuple[list[dict[str, object]], int | None]  # and the `before` of the next page


_AT_ONCE = 12


def _tools(t: "Words", is_printable: bool) -> bytes:
    back = b'<nav><a href="/" id="back">' + html.escaped(t("web.back")) + b"</a>"
    key = b'<button id="print">' + html.escaped(t("web.print")) + b"</button>"
    return back + key * is_printable + b'</nav><script src="/paper.js"></script>'


def _paper(t: "Words", panel: "Panel", asked: "Asked") -> "Job[Paper]":
    kind, papers = asked.path.rpartition("/")[2], PanelPapers(t, panel)
    if kind == "balance":
        return papers.balance(*journal.span_of(panel, asked.choice("span", journal.SPANS, "day")))
    if kind == "shift":
        return papers.shift(asked.whole("n", journal.span_of(panel, "shift")[0]))
    make = {"ticket": papers.act, "handover": papers.handover, "inventory": papers.inventory}
    return make[kind](asked.whole("n", 0))


def paper(t: "Words", panel: "Panel", asked: "Asked") -> "Iterator[bytes]":
    made = yield from jobs.paused_by(b"", _paper(t, panel, asked))
    yield from html.chunks(t, made, _tools(t, True))


def notice(t: "Words", text: str, is_to_be_repeated: bool) -> bytes:
    """In place of a paper or a file that is not ready, or cannot be given."""
    again = b'<meta http-equiv="refresh" content="1">' * is_to_be_repeated
    body = _tools(t, False) + html.element(b"h1", text)
    return html.head(t, text) + again + b"</head><body>" + body + b"</body></html>"


def _shifts(panel: "Panel", before: int) -> "Listed":
    """Each goes by the time at which it ends. The one that is under way comes first."""
    log, length_s = panel.log("snapshots"), 3600 * int(panel.options["shift_length"])
    oldest = log.record(log.first()) if log.count else None
    since = oldest["time"] if oldest else panel.clock.now() - 3600 * (log.count - log.first() + 1)
    newest = journal.span_of(panel, "shift")[0] + length_s
    if 0 < before <= newest:
        newest -= ((newest - before) // length_s + 1) * length_s
    ends = [end for end in range(newest, newest - _AT_ONCE * length_s, -length_s) if end > since]
    found: list[dict[str, object]] = [{"n": n, "from": n - length_s, "time": n} for n in ends]
    return found, ends[-1] if ends and ends[-1] - length_s > since else None


def _records(panel: "Panel", kind: str, before: int) -> "Job[Listed]":
    log, found = panel.log(kind), cast("list[dict[str, object]]", [])
    newest = min(log.count, before - 1) if before else log.count
    oldest = max(log.first(), newest - _AT_ONCE + 1)
    for record in log.records(oldest, newest):
        about: dict[str, object] = {"n": record["n"], "time": record["time"]}
        about["utc_offset_s"] = zone_s(record, panel.record_time)
        with wellformed:
            if kind == "handovers":
                handover = cast("Handover", record)
                about["people"] = [handover["outgoing"]["person"], handover["incoming"]["person"]]
            else:
                about["time"] = cast("Inventory", record)["taken"]["time"]
        found.insert(0, about)
        yield None
    if kind == "inventories" and not before and (draft := panel.inventory.draft()):
        found.insert(0, {"n": 0, "time": draft["taken"]["time"]})
    return found, oldest if oldest > log.first() else None


def listed(panel: "Panel", asked: "Asked") -> "Iterator[bytes]":
    """Newest first. `older` is the `before` of the next page."""
    kind = asked.choice("kind", ("handovers", "inventories"), "shifts")
    before = asked.whole("before", 0)
    if kind == "shifts":
        found, older = _shifts(panel, before)
    else:
        found, older = yield from jobs.paused_by(b"", _records(panel, kind, before))
    yield to_json({"papers": found, "older": older})
