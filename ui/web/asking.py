"""What a request asks for, checked."""

from ...calc.refusal import Refusal
from ...firmware.calendar import from_typed
from ...firmware.configuration.schema import Date
from ...firmware.movements import search
from ..text.words import LANGUAGES

TYPE_CHECKING = False
if TYPE_CHECKING:
    from microdot import Request

    from ...firmware.movements.types import Filter
    from ...firmware.panel import Panel


class Asked:
    """A request's arguments. It outlives the request, since its answer may be made later."""

    def __init__(self, request: "Request") -> None:
        self.path: str = request.path
        self._texts: dict[str, str] = {name: request.args[name] for name in request.args}
        self.is_in_a_hurry = bool(self._texts.pop("soon", ""))
        self.language = "ru" if self.text("lang") == "ru" else LANGUAGES[0]

    def key(self) -> str:
        """The same for all who ask for the same."""
        return repr((self.path, sorted(self._texts.items())))

    def text(self, name: str, default: str = "") -> str:
        return self._texts.get(name) or default

    def whole(self, name: str, default: int) -> int:
        text = self.text(name, str(default))
        if text.strip("0123456789") or len(text) > 10:
            raise Refusal("not_whole", name=name, text=text)
        return int(text)

    def choice(self, name: str, choices: "tuple[str, ...] | list[str]", default: str) -> str:
        text = self.text(name, default)
        if text != default and text not in choices:
            raise Refusal("unknown_field", text=text)
        return text

    def tank_number(self) -> int:
        """In /api/tanks/N."""
        return int(self.path.split("/")[3])

    def filter(self, panel: "Panel") -> "Filter":
        """Of tickets. A day is in the panel's time zone."""
        wanted: Filter = {}
        if number := self.whole("tank", 0):
            wanted["tank"] = number
        if product := self.text("product"):
            wanted["product"] = product
        if kind := self.choice("kind", search.KINDS.split(), ""):
            wanted["kind"] = kind
        if text := self.text("day"):
            year, month, day = [int(part) for part in Date("day", 20).parse(text).split("-")]
            wanted["day"] = from_typed(year, month, day, 0, 0) - panel.local_time(0)
        return wanted
