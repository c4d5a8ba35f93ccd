"""A prepared site as the panel reads it: a `.tps` file, which `tankpanel site check` writes.

It is made of the storage's lines, each with its own checksum: a heading, a line for each section
and link, the rows of each table, and last the SHA-256 of all the lines before.
"""

import hashlib

from ...calc.refusal import Refusal
from ..sheets.rows import MAX_ROWS, RowBuffer
from ..storage import lines
from ..storage.blobs import table_checksum
from ..storage.shapes import TEXTS, checksum, fits, whole

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterator, Mapping

    from ...calc.calibration import Table
    from ...calc.types import Job, Json, Texts
    from ..storage.types import Shape
    from ..types import Opener


FORMAT = 1
ENDING = ".tps"
_ROWS_IN_A_LINE = 100
_MOST_SECTIONS = 500
_KINDS = ("panel", "books", "tank", "product", "profile", "connection", "module", "car", "link")
_SECTION: "Shape" = {"key": lambda key: str(key).partition("/")[0] in _KINDS, "texts": TEXTS}
_TABLE: "Shape" = {"table": checksum, "count": whole}
_ROWS: "Shape" = {"rows": [(whole, int)]}


class Site:
    """`sections` are by their keys in the settings, and a link's is "link/NAME".

    They have only what the file gives. `tables` are the numbers of rows, by checksum.
    """

    def __init__(self) -> None:
        self.sections: dict[str, Texts] = {}
        self.tables: dict[str, int] = {}
        self.checksum = ""


def _records(sections: "Mapping[str, Texts]", tables: "Mapping[str, Table]") -> "Iterator[object]":
    yield {"site_file": FORMAT}
    for key in sorted(sections):
        yield {"key": key, "texts": sections[key]}
    for name, table in sorted(tables.items()):
        yield {"table": name, "count": len(table)}
        for start in range(0, len(table), _ROWS_IN_A_LINE):
            rows = range(start, min(len(table), start + _ROWS_IN_A_LINE))
            yield {"rows": [[table.levels_um[n], table.volumes[n] * table.unit_ul] for n in rows]}


def chunks(sections: "Mapping[str, Texts]", tables: "Mapping[str, Table]") -> "Iterator[bytes]":
    digest = hashlib.sha256()
    for record in _records(sections, tables):
        line = lines.pack(record)
        digest.update(line)
        yield line
    yield lines.pack({"end": lines.hex_of(digest)})


def _table(next_record: "Callable[[], Json]", name: str, count: int) -> "Job[Table]":
    rows = RowBuffer(0)
    yield from rows.reserve(count)
    while rows.count < count:
        record = next_record()
        if not fits(record, _ROWS):
            raise Refusal("site_damaged")
        for level_um, volume_ul in record["rows"]:
            rows.add(level_um, volume_ul, rows.count + 1)
        yield None
    table = yield from rows.finish()
    if (yield from table_checksum(table)) != name:
        raise Refusal("site_damaged")
    return table


def read(opener: "Opener", take: "Callable[[Table], Job[object]] | None" = None) -> "Job[Site]":
    """Verify the whole file. Each table is handed to `take`, since only one fits in the heap."""
    site, digest = Site(), hashlib.sha256()
    with opener() as file:
        reader = lines.Reader(file)

        def next_record() -> "Json":
            line = reader.line()
            record = lines.unpack(line)
            if not fits(record, {"end": str}):
                digest.update(line)
            return record

        heading = next_record()
        if not fits(heading, {"site_file": whole}):
            raise Refusal("not_a_site_file")
        if heading["site_file"] > FORMAT:
            raise Refusal("newer_format", value=heading["site_file"])
        while len(site.sections) + len(site.tables) < _MOST_SECTIONS:
            record = next_record()
            if fits(record, _SECTION):
                site.sections[record["key"]] = record["texts"]
            elif fits(record, _TABLE) and 0 < record["count"] <= MAX_ROWS:
                site.tables[record["table"]] = record["count"]
                job = _table(next_record, record["table"], record["count"])
                yield from take((yield from job)) if take else job
            else:
                break
            yield None
    site.checksum = lines.hex_of(digest)
    named = {texts.get("table") for texts in site.sections.values()} - {None}
    if record != {"end": site.checksum} or named != set(site.tables):
        raise Refusal("site_damaged")
    return site
