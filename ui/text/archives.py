"""An archive in words: what would move, and what has."""

from ...firmware.records import KINDS
from ...firmware.storage.findings import span_name
from . import report

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...firmware.archives import Archive
    from .words import Words


def listed(t: "Words", spans: dict[str, list[int]]) -> str:
    return ", ".join([t.place(span_name(kind, *spans[kind])) for kind in KINDS if kind in spans])


def outcome(t: "Words", archive: "Archive", name: str) -> list[str]:
    told = [t("archive_written", file=name)]
    for what, spans in (("moved", archive.spans), ("given_up", archive.given_up)):
        told += [t("archive." + what) + ": " + listed(t, spans)] * bool(spans)
    return told + [report.problem(t, "lost", each) for each in archive.missing]


def facts(archive: "Archive", name: str) -> dict[str, object]:
    """As the commands give it in JSON."""
    about: dict[str, object] = {"file": name, "number": archive.number, "moved": archive.spans}
    return dict(about, given_up=archive.given_up, missing=archive.missing)
