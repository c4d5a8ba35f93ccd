"""Stores the network's settings, keeps the link up, and has the clock follow the time server."""

from ...calc.cast import cast
from ...calc.forms.fields import dump, parse
from ...calc.refusal import Refusal
from ..storage.document import Document
from .options import FIELDS, PASSWORD, check_addresses

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Texts
    from ...hal.board import Board
    from ..access import Access
    from ..records.history import History
    from ..records.types import Change
    from ..storage.types import Shape
    from .timekeeper import Timekeeper
    from .types import NetworkTexts


_POLL_MS = 500
_HIDDEN = "****"
_SHAPE: "Shape" = {"texts": {"*": str}, "password": str}


def _checked(texts: "Texts") -> "NetworkTexts":
    return cast("NetworkTexts", dump(FIELDS, parse(FIELDS, texts)))


class Keeper:
    def __init__(self, board: "Board", access: "Access", history: "History") -> None:
        self.link = board.network
        self._clock = board.clock
        self._access = access
        self._history = history
        self._document = Document(board.files, "network", history.health.ledger, _SHAPE)
        self.texts: NetworkTexts = {}
        self._password = ""
        self.time: Timekeeper | None = None  # while there is a time server
        try:
            if stored := self._document.load():
                self._take(_checked(stored["texts"]), stored["password"])
        except Refusal as refusal:
            self._document.give_up(
                Refusal("damaged") if refusal.code != "newer_format" else refusal
            )

    def _take(self, texts: "NetworkTexts", password: str) -> None:
        server, fixed = texts.get("time_server"), None
        if texts["ip_mode"] == "fixed":
            gateway = texts.get("ip_gateway", "0.0.0.0")
            fixed = texts["ip_address"], texts["ip_mask"], gateway, texts.get("ip_dns", gateway)
        self.link.configure(texts.get("wifi_name", ""), password, fixed)
        if server != self.texts.get("time_server"):
            self.time = None
            if server and self.link.is_managed:
                from .timekeeper import Timekeeper

                self.time = Timekeeper(server, self._clock, self._history)
        self.texts, self._password = texts, password

    def change(self, texts: "Texts", password: str | None = None) -> None:
        """With no `password` the stored one stays, unless the network's name changes."""
        who, new = self._access.require("installer"), _checked(texts)
        if not self.link.is_managed:
            raise Refusal("system_network")
        check_addresses(new)
        if password is None:
            password = self._password * (new.get("wifi_name") == self.texts.get("wifi_name"))
        password = password and PASSWORD.parse(password)
        names = [
            field.name for field in FIELDS if new.get(field.name) != self.texts.get(field.name)
        ]
        changes: list[Change] = [
            ["network", name, self.texts.get(name), new.get(name)] for name in names
        ]
        if password != self._password:
            changes.append(["network", PASSWORD.name, None, _HIDDEN if password else None])
        if changes:
            self._history.record(who, "changed", changes)
            with self._history.health:
                self._document.save({"texts": new, "password": password})
            self._take(new, password)

    async def scan(self) -> list[tuple[str, int, bool]]:
        self._access.require("installer")
        try:
            return await self.link.scan()
        except OSError:
            raise Refusal("scan_failed")

    async def step(self) -> None:
        self.link.poll(self._clock.uptime_ms())
        if self.time and self.link.state == "online":
            await self.time.step()

    async def run(self) -> None:
        timeline, asked_ms = self._history.timeline, None
        while True:
            await self.step()
            now_ms = self._clock.uptime_ms()
            if not (self.link.is_managed or timeline.is_trusted()):
                if asked_ms is None or now_ms - asked_ms >= 120 * _POLL_MS:
                    asked_ms = now_ms
                    if await self.link.is_time_kept():
                        timeline.confirm()
            await self._clock.sleep_ms(_POLL_MS)
