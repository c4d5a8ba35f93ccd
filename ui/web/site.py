"""The server: its routes, its password, and its caps."""

import asyncio
import binascii

from microdot import Microdot, Response

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ...firmware import jobs
from ...firmware.links import figures
from ...firmware.links.link import Server
from ...firmware.storage.lines import sha256
from .. import FOLDER
from ..text import exports
from ..text.words import LANGUAGES, Words
from . import api
from .exchange import Exchange

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterator

    from microdot import Request

    from ...calc.types import Job, Values
    from ...firmware.links.web.types import WebSettings
    from ...firmware.panel import Panel

    Handler = Callable[[Request], Coroutine[None, None, Response]]


_MOST_CLIENTS = 8
_REQUEST_S, _ANSWER_S = 5, 600
_BATCH_BYTES, _BATCH_MS = 16_384, 10
_GUESS_MS = 1000  # after a wrong password, no other new one is looked at for so long
_PAGES = {
    "/": ("index.html", "html"),
    "/app.js": ("app.js", "javascript"),
    "/style.css": ("style.css", "css"),
}
_HEADERS = {
    "Cache-Control": "no-store",
    "Content-Security-Policy": "default-src 'self'; img-src data:; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
}


def _response(
    body: "bytes | Iterator[bytes]", kind: str = "application/json", status: int = 200
) -> Response:
    headers = dict(_HEADERS, **{"Content-Type": kind + "; charset=utf-8" * kind.startswith("text")})
    return Response(body, status, headers)  # type: ignore[arg-type]


def _refused(status: int, why: str) -> Response:
    return _response(figures.to_json({"error": why}), status=status)


def _refusing(handler: "Handler") -> "Handler":
    """microdot's own error handlers would print a traceback for each refusal."""

    async def route(request: "Request", **_: int) -> Response:
        try:
            return await handler(request)
        except Refusal as refusal:
            return _refused(404 if refusal.code == "no_such_tank" else 400, refusal.code)

    return route


def _file(name: str) -> "Iterator[bytes]":
    with open(f"{FOLDER}web/static/{name}", "rb") as file:
        while piece := file.read(1400):
            yield piece


def _batched(chunks: "Iterator[bytes]", uptime_ms: "Callable[[], int]") -> "Iterator[bytes]":
    """The server rests after each chunk, so small ones are joined while that takes little time."""
    batch, size, began_ms = [], 0, uptime_ms()
    for chunk in chunks:
        batch.append(chunk)
        size += len(chunk)
        if size >= _BATCH_BYTES or uptime_ms() - began_ms >= _BATCH_MS:
            yield b"".join(batch)
            batch, size, began_ms = [], 0, uptime_ms()
    yield b"".join(batch)


def _length_of(chunks: "Iterator[bytes]") -> "Job[int]":
    length = 0
    for chunk in chunks:
        length += len(chunk)
        yield None
    return length


def _cut(chunks: "Iterator[bytes]", length: int) -> "Iterator[bytes]":
    """A ticket that has been made since the measuring is left for the next download."""
    for chunk in chunks:
        length -= len(chunk)
        if length >= 0:
            yield chunk


def _whole(request: "Request", name: str, default: int) -> int:
    text = request.args.get(name) or str(default)
    if not (text.isdigit() and len(text) < 10):
        raise Refusal("not_whole", name=name, text=text)
    return int(text)


def _number(request: "Request") -> int:
    return int(request.path.split("/")[3])


def _language(request: "Request") -> str:
    return "ru" if request.args.get("lang") == "ru" else LANGUAGES[0]


class Site(Server):
    def __init__(self, panel: "Panel", values: "Values") -> None:
        super().__init__(panel.clock, _MOST_CLIENTS, "answered", "wrong_password")
        self._panel = panel
        self._settings = cast("WebSettings", values)
        self._known_login = ""
        self._guessed_ms = -_GUESS_MS
        self._download: asyncio.Task[object] | None = None
        self._reckoning: asyncio.Task[object] | None = None
        self._app = app = Microdot()
        app.before_request(self._admit)
        routes: list[tuple[str, Handler]] = [
            ("/api/words", self._words),
            ("/api/tanks", self._tanks),
            ("/api/tanks/<int:number>", self._tank),
            ("/api/tanks/<int:number>/trend", self._trend),
            ("/api/alarms", self._alarms),
            ("/api/tickets", self._tickets),
            ("/api/balance", self._balance),
            ("/tickets.csv", self._csv),
        ]
        for path, handler in routes + [(path, self._page) for path in _PAGES]:
            app.get(path)(_refusing(handler))

    def _is_right(self, login: str) -> bool:
        try:
            given = binascii.a2b_base64(login.encode("utf-8")[len("Basic ") :]).partition(b":")[2]
        except ValueError:
            return False
        return sha256(given) == sha256((self._settings["web_password"] or "").encode("utf-8"))

    async def _admit(self, request: "Request") -> Response | None:
        """HTTP Basic, with any user's name."""
        login, clock = request.headers.get("Authorization", ""), self._panel.clock
        if not self._settings["web_password"] or login and login == self._known_login:
            return None
        if login:
            if clock.uptime_ms() - self._guessed_ms < _GUESS_MS:
                return _refused(429, "too_fast")
            if self._is_right(login):
                self._known_login = login
                return None
            self._guessed_ms = clock.uptime_ms()
            self.counters["wrong_password"] += 1
        refusal = _refused(401, "password")
        refusal.headers["WWW-Authenticate"] = 'Basic realm="tankpanel"'
        return refusal

    async def _page(self, request: "Request") -> Response:
        name, kind = _PAGES[request.path]
        return _response(_file(name), "text/" + kind)

    async def _words(self, request: "Request") -> Response:
        return _response(api.words(_language(request)))

    async def _tanks(self, request: "Request") -> Response:
        return _response(api.tanks(self._panel))

    async def _tank(self, request: "Request") -> Response:
        return _response(
            figures.to_json(figures.tank_object(self._panel, self._panel.tank(_number(request))))
        )

    async def _trend(self, request: "Request") -> Response:
        name, hours = request.args.get("name") or "level_mm", _whole(request, "hours", 24)
        job = api.trend(self._panel, _number(request), name, hours)
        return _response(await jobs.run_as_task(jobs.run(job, self._panel.clock, 1)))

    async def _alarms(self, request: "Request") -> Response:
        return _response(figures.to_json({"alarms": figures.alarm_objects(self._panel)}))

    async def _tickets(self, request: "Request") -> Response:
        return _response(api.tickets(self._panel, _whole(request, "before", 0)))

    async def _balance(self, request: "Request") -> Response:
        """One at a time, since each reads a part of the journal."""
        if self._reckoning and not self._reckoning.done():
            return _refused(429, "busy")
        self._reckoning = asyncio.current_task()
        job = api.balance(self._panel, request.args.get("span") or "day")
        return _response(await jobs.run_as_task(jobs.run(job, self._panel.clock, 1)))

    async def _csv(self, request: "Request") -> Response:
        """One at a time, since each holds a whole language in memory. It is measured first, so that
        a browser can tell a download that was cut short."""
        if self._download and not self._download.done():
            return _refused(429, "busy")
        self._download, panel, t = asyncio.current_task(), self._panel, Words(_language(request))
        uptime_ms = panel.clock.uptime_ms
        measured, sent = [exports.Sheet(t, panel, "tickets").chunks() for _ in range(2)]
        length = await jobs.run(_length_of(_batched(measured, uptime_ms)), panel.clock, 1)
        response = _response(_batched(_cut(sent, length), uptime_ms), "text/csv")
        response.headers["Content-Length"] = str(length)
        response.headers["Content-Disposition"] = 'attachment; filename="tickets.csv"'
        return response

    async def serve(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        exchange = Exchange(self, reader, writer)
        await asyncio.wait_for(exchange.take_request(), _REQUEST_S)
        self.listener.mark(True)
        await asyncio.wait_for(self._app.handle_request(exchange, exchange), _ANSWER_S)  # type: ignore[arg-type]
        self.counters["answered"] += 1

    async def run(self) -> None:
        try:
            await self.listen(self._panel.board, self._settings["web_port"])
            while True:
                self.count_clients()
                await self._panel.clock.sleep_ms(500)
        finally:
            await self.listener.stop()
