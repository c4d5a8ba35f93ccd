"""The responses, with their headers."""

import binascii
import hashlib

from microdot import Response

from ...firmware.links.figures import to_json
from .. import FOLDER

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable, Iterator


JSON, HTML, CSV = "application/json", "text/html", "text/csv"
_SCRIPTS = ("page.js", "tanks.js", "books.js", "app.js")
_BATCH_BYTES, _BATCH_MS = 8192, 10
# A paper carries its own style, so that it can be saved as one file.
_POLICY = (
    "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-ancestors 'none'"
)
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": _POLICY,
    "X-Content-Type-Options": "nosniff",
}


def response(body: "bytes | Iterator[bytes]", kind: str = JSON, status: int = 200) -> Response:
    headers = dict(_HEADERS, **{"Content-Type": kind + "; charset=utf-8" * kind.startswith("text")})
    return Response(body, status, headers)  # type: ignore[arg-type]


def refused(status: int, why: str) -> Response:
    return response(to_json({"error": why}), status=status)


def measured(chunks: "Iterator[bytes]", length: int, kind: str, path: str) -> Response:
    """With its length, a browser can tell an answer that was cut short."""
    reply = response(chunks, kind)
    reply.headers["Content-Length"] = str(length)
    if kind == CSV:
        reply.headers["Content-Disposition"] = f'attachment; filename="{path[1:]}"'
    return reply


def files(names: "Iterable[str]") -> "Iterator[bytes]":
    """One after another, since a board has few sockets to fetch them through."""
    for name in names:
        with open(f"{FOLDER}web/static/{name}", "rb") as file:
            while piece := file.read(4096):
                yield piece


def _script() -> "Iterator[bytes]":
    """A browser takes its checksum with plain line ends, whatever a checkout has made of them."""
    return (piece.replace(b"\r", b"") for piece in files(_SCRIPTS))


def _front_page() -> "Iterator[bytes]":
    top, middle, end = b"".join(files(["index.html"])).split(b"{}")
    yield top
    yield from files(["style.css"])
    yield middle
    yield from _script()
    yield end


def front_page() -> Response:
    """With its style and its script in it. A browser does not ask again for a script that a busy
    board has dropped, and the page would stay empty."""
    digest = hashlib.sha256()
    for piece in _script():
        digest.update(piece)
    checksum = binascii.b2a_base64(digest.digest()).strip().decode("utf-8")
    reply = response(_front_page(), HTML)
    reply.headers["Content-Security-Policy"] += f"; script-src 'sha256-{checksum}'"
    return reply


def batched(chunks: "Iterable[bytes]", uptime_ms: "Callable[[], int]") -> "Iterator[bytes]":
    """The server rests after each chunk, so small ones are joined while that takes little time."""
    batch, size, began_ms = [], 0, uptime_ms()
    for chunk in chunks:
        batch.append(chunk)
        size += len(chunk)
        if size >= _BATCH_BYTES or uptime_ms() - began_ms >= _BATCH_MS:
            yield b"".join(batch)
            batch, size, began_ms = [], 0, uptime_ms()
    yield b"".join(batch)
