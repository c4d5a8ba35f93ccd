"""The server: its routes, its password, and its caps."""

import asyncio
import binascii

from microdot import Microdot, Response

from ...calc.cast import cast
from ...calc.refusal import Refusal
from ...firmware import jobs
from ...firmware.links.link import Server
from ...firmware.storage.lines import sha256
from ..text.words import Words
from . import api, replies
from .answers import Answers
from .asking import Asked
from .exchange import Exchange
from .replies import CSV, HTML, JSON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Coroutine, Iterator

    from microdot import Request

    from ...calc.types import Values
    from ...firmware.links.web.types import WebSettings
    from ...firmware.panel import Panel
    from .downloads import Downloads

    Handler = Callable[[Asked], Coroutine[None, None, Response | None]]  # None: it is not ready
    Maker = Callable[[Asked], Iterator[bytes]]


_MOST_CLIENTS = 8
_REQUEST_S, _ANSWER_S = 5, 600
_GUESS_MS = 1000  # after a wrong password, no other new one is looked at for so long
_WORDS_MS = 60_000  # a language that nobody has used for so long leaves the heap
_LOGS = ("tickets", "snapshots", "alarms", "handovers", "inventories", "calculations")
_STATUSES = {"no_such_tank": 404, "no_such_record": 404, "no_draft": 404, "web_busy": 503}


class Site(Server):
    """Live figures, short work and long work each have their own queue, so that a balance holds up
    neither the tanks nor a trend."""

    def __init__(self, panel: "Panel", values: "Values") -> None:
        super().__init__(panel.clock, _MOST_CLIENTS, "answered", "wrong_password")
        self._panel = panel
        self._settings = cast("WebSettings", values)
        self._known_login = ""
        self._guessed_ms = -_GUESS_MS
        self._languages: dict[str, tuple[Words, int]] = {}  # and when each was last used
        self._downloads: Downloads | None = None
        live = Answers(panel, 1000, lambda: panel.cycles)
        short, long = [Answers(panel, 15_000, self._state_of_books) for _ in range(2)]
        self._queues = live, short, long
        self._app = Microdot()
        self._app.before_request(self._admit)
        self._share(live, JSON, self._tanks, "/api/tanks")
        self._share(live, JSON, self._tank, "/api/tanks/<int:number>")
        self._share(live, JSON, lambda _: api.alarms(panel), "/api/alarms")
        self._share(short, JSON, lambda asked: api.words(asked.language), "/api/words")
        self._share(short, JSON, self._trend, "/api/tanks/<int:number>/trend")
        self._share(short, JSON, self._tickets, "/api/tickets")
        self._share(short, JSON, self._papers, "/api/papers")
        self._share(long, JSON, self._balance, "/api/balance")
        self._share(live, CSV, self._list, "/tanks.csv", "/standing-alarms.csv")
        self._share(short, CSV, self._list, "/trend.csv")
        self._share(long, CSV, self._list, "/balance.csv")
        self._share(short, HTML, self._paper, "/papers/ticket", "/papers/handover")
        self._share(
            long, HTML, self._paper, "/papers/shift", "/papers/balance", "/papers/inventory"
        )
        for kind in _LOGS:
            self._route(f"/{kind}.csv", self._download)
        self._route("/", self._front_page)
        self._route("/paper.js", self._paper_script)

    def _state_of_books(self) -> object:
        panel = self._panel
        counts = [panel.log(kind).count for kind in _LOGS + ("audit",) if kind != "alarms"]
        return counts, panel.history.folder, id(panel.inventory.draft())

    def _words(self, asked: Asked) -> Words:
        known = self._languages.get(asked.language)
        words = known[0] if known else Words(asked.language)
        self._languages[asked.language] = words, self.clock.uptime_ms()
        return words

    def _instead(self, asked: Asked, refusal: Refusal | None) -> Response:
        """For an answer that is refused, or else not ready. Outside /api/ it is a page."""
        status = _STATUSES.get(refusal.code, 400) if refusal else 202
        if asked.path.startswith("/api/"):
            return replies.refused(status, refusal.code if refusal else "not_ready")
        from . import pages

        t = self._words(asked)
        text = t.refusal(refusal) if refusal else t("web.preparing")
        return replies.response(pages.notice(t, text, status in (202, 503)), HTML, status)

    def _route(self, path: str, handler: "Handler") -> None:
        """microdot's own error handlers would print a traceback for each refusal."""

        async def route(request: "Request", **_: int) -> Response:
            asked, began_ms = Asked(request), self.clock.uptime_ms()
            try:
                return await handler(asked) or self._instead(asked, None)
            except Refusal as refusal:
                return self._instead(asked, refusal)
            finally:
                cast("Exchange", request.sock[0]).leave_out(self.clock.uptime_ms() - began_ms)

        self._app.get(path)(route)

    def _share(self, answers: Answers, kind: str, make: "Maker", *paths: str) -> None:
        async def handler(asked: Asked) -> Response | None:
            chunks = await answers.get(asked.key(), lambda: make(asked), asked.is_in_a_hurry)
            if chunks is None:
                return None
            body = replies.batched(chunks, self.clock.uptime_ms)
            return replies.measured(body, sum([len(chunk) for chunk in chunks]), kind, asked.path)

        for path in paths:
            self._route(path, handler)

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
                return replies.refused(429, "too_fast")
            if self._is_right(login):
                self._known_login = login
                return None
            self._guessed_ms = clock.uptime_ms()
            self.counters["wrong_password"] += 1
        refusal = replies.refused(401, "password")
        refusal.headers["WWW-Authenticate"] = 'Basic realm="tankpanel"'
        return refusal

    async def _front_page(self, asked: Asked) -> Response:
        return replies.front_page()

    async def _paper_script(self, asked: Asked) -> Response:
        return replies.response(replies.files(["paper.js"]), "text/javascript")

    def _tanks(self, asked: Asked) -> "Iterator[bytes]":
        return api.tanks(self._panel, (lambda: self._words(asked)) if asked.text("lang") else None)

    def _tank(self, asked: Asked) -> "Iterator[bytes]":
        return api.one_tank(self._panel, asked.tank_number())

    def _trend(self, asked: Asked) -> "Iterator[bytes]":
        name, hours = asked.text("name", "level_mm"), asked.whole("hours", 24)
        job = api.trend(self._panel, asked.tank_number(), name, hours)
        yield from (yield from jobs.paused_by(b"", job))

    def _tickets(self, asked: Asked) -> "Iterator[bytes]":
        panel, before = self._panel, asked.whole("before", 0)
        wanted = asked.filter(panel)
        return api.found_tickets(panel, before, wanted) if wanted else api.tickets(panel, before)

    def _balance(self, asked: Asked) -> "Iterator[bytes]":
        return api.balance_in_pieces(self._panel, asked.text("span", "day"))

    # The papers and the files are loaded only when somebody asks for one.

    def _papers(self, asked: Asked) -> "Iterator[bytes]":
        from . import pages

        return pages.listed(self._panel, asked)

    def _paper(self, asked: Asked) -> "Iterator[bytes]":
        from . import pages

        return pages.paper(self._words(asked), self._panel, asked)

    def _list(self, asked: Asked) -> "Iterator[bytes]":
        from . import lists

        return lists.chunks(self._words(asked), self._panel, asked)

    async def _download(self, asked: Asked) -> Response | None:
        from .downloads import Downloads

        self._downloads = self._downloads or Downloads(self._panel)
        return await self._downloads.reply(self._words(asked), asked)

    async def serve(self, reader: "asyncio.StreamReader", writer: "asyncio.StreamWriter") -> None:
        exchange = Exchange(self, reader, writer)
        await asyncio.wait_for(exchange.take_request(), _REQUEST_S)
        self.listener.mark(True)
        await asyncio.wait_for(self._app.handle_request(exchange, exchange), _ANSWER_S)  # type: ignore[arg-type]
        self.counters["answered"] += 1

    def _tidy(self) -> None:
        for answers in self._queues:
            answers.forget_old()
        for language, (_, used_ms) in list(self._languages.items()):
            if self.clock.uptime_ms() - used_ms > _WORDS_MS:
                del self._languages[language]

    async def run(self) -> None:
        try:
            await self.listen(self._panel.board, self._settings["web_port"])
            while True:
                self.count_clients()
                self._tidy()
                await self._panel.clock.sleep_ms(500)
        finally:
            for answers in self._queues:
                answers.stop()
            await self.listener.stop()
