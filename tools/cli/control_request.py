"""A `tankpanel control` command as the running panel gets it, and its answer."""

from collections.abc import Awaitable, Callable, Iterable
from typing import NamedTuple, TypedDict

from ...calc.refusal import Refusal
from ...calc.types import Texts
from ...firmware.measuring.tank import Tank
from ...firmware.panel import Panel
from ...ui.text.words import Words
from .common import Failure


class Request(TypedDict):
    action: str
    subject: str | None  # a tank's name or number, or a link's name
    texts: Texts
    login: str
    pin: str | None
    is_sure: bool  # a warning has been seen
    language: str


class Outcome(NamedTuple):
    text: str
    facts: dict[str, object]


Action = Callable[[Panel, Request, Words], Awaitable[Outcome]]


def tank_named(panel: Panel, name: str | None) -> Tank:
    """A name comes before a number, since a tank may be named "2" and have the number 1."""
    by_name = {tank.settings["name"]: tank for tank in panel.tanks()}
    known = {str(tank.number): tank for tank in panel.tanks()} | by_name
    if name not in known:
        raise Failure(f"no tank is called {name}; there are: {', '.join(by_name)}")
    return known[name]


def warn(request: Request, t: Words, questions: Iterable[Refusal]) -> None:
    """Where the screen would ask."""
    said = ". ".join(t.refusal(question).rstrip(".") for question in questions)
    if said and not request["is_sure"]:
        raise Failure(f"{said} (nothing was done; --yes goes on)")
