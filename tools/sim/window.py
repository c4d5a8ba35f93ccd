"""The simulator's SDL window: the panel, and under it the controls of the simulated tanks."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from ..window import PanelWindow, available, pygame
from .farm import FAULTS, SimulatedTank
from .plant import LIES

if TYPE_CHECKING:
    from .board import SimulatedBoard
    from .display import MemoryDisplay

__all__ = ["Window", "available"]

_STRIP = 197
_LIES_ACROSS = 8


class Window(PanelWindow):
    def __init__(self, display: "MemoryDisplay", board: "SimulatedBoard") -> None:
        super().__init__(display, _STRIP)
        pygame.font.init()
        self._board = board
        self._font = pygame.font.Font(None, 20)
        self._small_font = pygame.font.Font(None, 17)
        self._selected = 0

    def _tank(self) -> SimulatedTank:
        return self._board.devices[sorted(self._board.devices)[self._selected]]

    def controls(self) -> list[tuple[str, Callable[[], None]]]:
        board = self._board
        seal = ("Unseal" if board.sealed() else "Seal", lambda: board.set_seal(not board.sealed()))
        if not board.devices:
            return [seal]
        tank = self._tank()
        speed = min(6.0, tank.height_mm / 1200)  # thrice that is still within `fastest_mms`
        after = FAULTS.index(tank.fault) + 1 if tank.fault in FAULTS else 1

        def assign(owner: object, name: str, value: object) -> Callable[[], None]:
            return lambda: setattr(owner, name, value)

        return [
            (
                f"Tank {self._selected + 1}",
                assign(self, "_selected", (self._selected + 1) % len(board.devices)),
            ),
            ("Fill", assign(tank, "rate_mm_s", min(3 * speed, max(0, tank.rate_mm_s) + speed))),
            ("Drain", assign(tank, "rate_mm_s", max(-3 * speed, min(0, tank.rate_mm_s) - speed))),
            ("Stop", assign(tank, "rate_mm_s", 0.0)),
            ("Heat", lambda: tank.heat(2)),
            ("Cool", lambda: tank.heat(-2)),
            ("+ Water", lambda: tank.add_water(20)),
            ("- Water", lambda: tank.add_water(-20)),
            ("Break", assign(tank, "fault", FAULTS[after % len(FAULTS)])),
            ("Mend", assign(tank, "fault", "")),
            seal,
        ]

    def _keys(self) -> list[tuple[pygame.Rect, str, Callable[[], None]]]:
        """The controls, and under them a key that switches each lie on and off."""
        (width, height), keys = self._display.size, []
        for index, (text, action) in enumerate(self.controls()):
            area = pygame.Rect(index * width // 11 + 3, height + 42, width // 11 - 6, 46)
            keys.append((area, text, action))
        pitch = width // _LIES_ACROSS
        for index, lie in enumerate(LIES if self._board.devices else ()):
            row, column = divmod(index, _LIES_ACROSS)
            area = pygame.Rect(column * pitch + 3, height + 96 + 33 * row, pitch - 6, 28)
            keys.append((area, lie, partial(self._switch, lie)))
        return keys

    def _switch(self, lie: str) -> None:
        tank = self._tank()
        tank.fault = "" if tank.fault == lie else lie

    def _click_strip(self, place: tuple[int, int]) -> None:
        for area, _, action in self._keys():
            if area.inflate(6, 4).collidepoint(place):
                action()

    def _draw_strip(self) -> None:
        width, height = self._display.size
        self._surface.fill((24, 44, 64), (0, height, width, _STRIP))
        for area, text, _ in self._keys():
            on = text in LIES and self._tank().fault == text
            colour = (176, 48, 32) if on else (56, 88, 120)
            pygame.draw.rect(self._surface, colour, area, border_radius=5)
            font = self._small_font if text in LIES else self._font
            label = font.render(text.replace("_", " "), True, "white")
            self._surface.blit(label, label.get_rect(center=area.center))
        status = "Relays: " + ", ".join("on" if on else "RELEASED" for on in self._board.relays)
        if self._board.devices:
            tank = self._tank()
            status += f"    Simulated tank: {tank.level_mm:.0f} mm, {tank.rate_mm_s:+.1f} mm/s, "
            status += f"{tank.temp_c:.1f} °C, fault: {tank.fault or 'none'}"
        self._surface.blit(self._font.render(status, True, "white"), (8, height + 14))
