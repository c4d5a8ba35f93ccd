"""Drives the relays of the board and of the modules, and tells of every change."""

from .routing import relay_name, split

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Iterable

    from ...hal.board import Board
    from ...hal.modbus.relays import RelayModule
    from .types import AlarmEvent


class Relays:
    """The `horn` is energised to sound. Every other relay is energised while all is well."""

    horn = ""

    def __init__(self, board: "Board", record: "Callable[[AlarmEvent], None]") -> None:
        self._board = board
        self._record = record
        self._modules: dict[str, RelayModule] = {}
        self._energised = {str(index + 1): False for index in range(board.relay_count)}
        self._lacking: list[str] = []

    def configure(
        self, modules: "dict[str, RelayModule]", in_use: "Iterable[str]", horn: str
    ) -> None:
        """A module's relay that is no longer in use is released, and then left so."""
        named = [str(index + 1) for index in range(self._board.relay_count)]
        wanted = list(in_use) + [horn] * bool(horn)
        self._lacking = [relay for relay in wanted if ":" not in relay and relay not in named]
        named += [relay for relay in wanted if split(relay)[0] in modules]
        self._modules, self.horn = modules, horn
        self._energised = {relay: self._energised.get(relay, False) for relay in named}
        for name, module in modules.items():
            for number in module.wanted:
                if relay_name(name, number) not in named:
                    module.wanted[number] = False

    def faults(self) -> list[str]:
        """The modules that do not do as they are told, and the relays that this board lacks."""
        return self._lacking + [name for name, module in self._modules.items() if module.fault]

    def is_energised(self, relay: int | str) -> bool:
        """A module's relay is as the module last showed it."""
        module, number = split(str(relay))
        if module:
            return module in self._modules and self._modules[module].seen.get(number, False)
        return self._energised.get(str(relay), False)

    def drive(self, causes: dict[str, tuple[int, str]], trusted: bool, horn: bool = False) -> None:
        """`causes` has, by the name of each relay to release, a tank and its alarm."""
        for relay, was in self._energised.items():
            cause, (module, number) = causes.get(relay), split(relay)
            energised = horn if relay == self.horn else trusted and not cause
            if module:
                self._modules[module].wanted[number] = energised
            else:
                self._board.set_relay(number - 1, energised)
            self._energised[relay] = energised
            if energised != was and relay != self.horn:
                tank, kind = cause or (0, "" if energised else "untrusted")
                event: AlarmEvent = {"tank": tank, "alarm": "relay", "relay": number, "cause": kind}
                event["event"] = "energised" if energised else "released"
                if module:
                    event["module"] = module
                self._record(event)
