"""An export's lines as they are read, and the check of its code on the panel that made it."""

import hashlib

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ..records import KINDS
from ..storage import lines
from ..storage.shapes import TEXTS, fits, is_zone, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable, Iterator

    from ...calc.types import Job, Json
    from ..records.types import ExportHeader
    from ..storage.types import Readable, Shape
    from ..types import Opener
    from .signing import Key


FORMAT = 4
MOST_FAULTS = 1000
# The refusals that answer the question, as against those that could not ask it.
VERDICTS = (
    "export_unsigned",
    "export_cut_short",
    "other_panel",
    "export_code_wrong",
    "ticket_code_wrong",
)
END: "Shape" = {"end": bool, "sha256": str, "code": str}
_HEADER: "Shape" = {"version": str, "checksum": str, "time": whole, "panel": TEXTS}
_LATER: "dict[str, Shape]" = {"zone_min?": is_zone, "earlier_zone_min?": is_zone}
_LATER.update({"given_up?": {"*": (whole, whole)}, "archive?": whole, "audit_count?": whole})
_COVERAGE: "Shape" = {"covers": {"*": (whole, whole)}, "order": whole, "panel_id": str}


def numbered_lines(file: "Iterable[bytes]") -> "Iterator[tuple[int, bytes]]":
    """An export's lines as they were written, whatever has become of the line ends."""
    blank = 0
    stream = lines.Reader(cast("Readable", file)) if hasattr(file, "read") else file
    for number, line in enumerate(stream, 1):
        if len(line) > lines.LONGEST:
            raise (
                Refusal("not_an_export") if number == 1 else Refusal("record_too_long", line=number)
            )
        line = (line[3:] if number == 1 and line[:3] == b"\xef\xbb\xbf" else line).rstrip(b"\r\n")
        blank = 0 if line else blank + 1
        if blank > MOST_FAULTS:
            raise Refusal("not_an_export")
        if line:
            yield number, line + b"\n"


def header_of(line: bytes) -> "ExportHeader":
    about: Json = lines.unpack(line)
    if not fits(about, {"export": int}) or about["export"] < 1:
        raise Refusal("not_an_export")
    if about["export"] > FORMAT:
        raise Refusal("newer_format", value=about["export"])
    if not fits(about, _HEADER) or not fits(about, _COVERAGE) == (about["export"] > 1):
        raise Refusal("malformed", line=1)
    if about["export"] == 1:
        about = {name: about[name] for name in ("export", "version", "checksum", "time", "panel")}
    if any(kind not in KINDS for kind in about.get("covers", ())) or not fits(about, _LATER):
        raise Refusal("malformed", line=1)
    return cast("ExportHeader", about)


def authenticate(key: "Key", opener: "Opener") -> "Job[ExportHeader]":
    """Refuses a file that is not, to the last record, as this panel wrote it."""
    digest, last = hashlib.sha256(), b""
    about: ExportHeader = {}
    with opener() as file:
        for _, line in numbered_lines(file):
            about = about or header_of(line)
            digest.update(last)
            last = line
            yield None
    if not about:
        raise Refusal("not_an_export")
    if about["export"] == 1:
        raise Refusal("export_unsigned")
    end = lines.unpack(last)
    if not fits(end, END):
        raise Refusal("export_cut_short")
    if not end["code"]:
        raise Refusal("export_unsigned")
    code = key.export_code(lines.hex_of(digest))
    if about["panel_id"] != key.panel_id:
        raise Refusal("other_panel", text=about["panel_id"][:8], known=key.panel_id)
    if end["code"] != code:
        raise Refusal("export_code_wrong")
    return about
