"""The simulator's SDL window: the panel, and under it the controls of the simulated tanks."""

import os
import sys
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
import pygame  # noqa: E402

from . import png  # noqa: E402
from .farm import FAULTS, SimulatedTank  # noqa: E402
from .plant import LIES  # noqa: E402

if TYPE_CHECKING:
    from .board import SimulatedBoard
    from .display import MemoryDisplay

_STRIP = 197
_LIES_ACROSS = 8
_NO_SCREEN = ("dummy", "offscreen")


def available() -> bool:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "SDL_VIDEODRIVER"))
    if sys.platform == "linux" and not named:
        return False
    try:
        pygame.display.init()
    except pygame.error:
        return False
    return pygame.display.get_driver() not in _NO_SCREEN


class Window:
    def __init__(self, display: "MemoryDisplay", board: "SimulatedBoard") -> None:
        pygame.display.init()
        pygame.font.init()
        pygame.display.set_caption("tankpanel")
        self._display = display
        self._board = board
        self._surface = pygame.display.set_mode((display.size[0], display.size[1] + _STRIP))
        self._font = pygame.font.Font(None, 20)
        self._small_font = pygame.font.Font(None, 17)
        self._selected = 0
        self._shown = -1
        self._touches: list[tuple[int, int, bool]] = []
        self._held_frames = 0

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

    def step(self) -> bool:
        """Handle events and draw. False once the window has been closed."""
        width, height = self._display.size
        for event in pygame.event.get():
            if event.type == pygame.QUIT:
                return False
            if event.type == pygame.MOUSEBUTTONDOWN and event.button == 1:
                if event.pos[1] < height:
                    self._touches.append((event.pos[0], event.pos[1], True))
                else:
                    for area, _, action in self._keys():
                        if area.inflate(6, 4).collidepoint(event.pos):
                            action()
            elif event.type == pygame.MOUSEBUTTONUP and event.button == 1:
                self._touches.append(
                    (min(event.pos[0], width - 1), min(event.pos[1], height - 1), False)
                )
        self._held_frames += 1
        if self._touches and self._held_frames >= 3:  # long enough for LVGL to see a quick click
            self._display.finger, self._held_frames = self._touches.pop(0), 0
        self._draw()
        return True

    def _draw(self) -> None:
        display, (width, height) = self._display, self._display.size
        if display.flushed != self._shown:
            self._shown = display.flushed
            picture = png.to_rgb(display.pixels, display.size).tobytes()
            self._surface.blit(pygame.image.frombuffer(picture, display.size, "RGB"), (0, 0))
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
        pygame.display.flip()
