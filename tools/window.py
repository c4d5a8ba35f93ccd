"""The panel's screen in an SDL window, with the mouse as the finger, and the keyboard."""

import os
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

os.environ.setdefault("PYGAME_HIDE_SUPPORT_PROMPT", "1")
import pygame  # noqa: E402

from .sim import png  # noqa: E402

if TYPE_CHECKING:
    from .sim.display import MemoryDisplay

__all__ = ["PanelWindow", "available", "pygame"]  # pygame, imported without its greeting

_CONTROLS = {pygame.K_RETURN: "\n", pygame.K_KP_ENTER: "\n"}
_CONTROLS |= {pygame.K_BACKSPACE: "\b", pygame.K_ESCAPE: "\x1b"}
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


class PanelWindow:
    """`strip` is the height of a space under the screen, for a subclass to fill."""

    def __init__(self, display: "MemoryDisplay", strip: int = 0) -> None:
        pygame.display.init()
        pygame.display.set_caption("tankpanel")
        self._display = display
        self._surface = pygame.display.set_mode((display.size[0], display.size[1] + strip))
        self._shown = -1
        self.on_key: Callable[[str], None] = lambda key: None
        self._keys_typed: list[str] = []
        self._touches: list[tuple[int, int, bool]] = []

    def step(self) -> bool:
        """Handle events and draw. False once the window has been closed."""
        display = self._display
        for event in pygame.event.get():
            if event.type == pygame.QUIT:
                return False
            if event.type == pygame.MOUSEBUTTONDOWN and event.button == 1:
                if event.pos[1] < display.size[1]:
                    self._touches.append((event.pos[0], event.pos[1], True))
                else:
                    self._click_strip(event.pos)
            elif event.type == pygame.MOUSEBUTTONUP and event.button == 1:
                self._touches.append((event.pos[0], event.pos[1], False))
            elif event.type == pygame.TEXTINPUT:
                self._keys_typed += event.text
            elif event.type == pygame.KEYDOWN and event.key in _CONTROLS:
                self._keys_typed.append(_CONTROLS[event.key])
        if self._keys_typed:  # one in a step, since each may open another page
            self.on_key(self._keys_typed.pop(0))
        if self._touches and display.has_seen_finger:
            display.move_finger(*self._touches.pop(0))
        if display.flushed != self._shown:
            self._shown = display.flushed
            picture = png.to_rgb(display.pixels, display.size).tobytes()
            self._surface.blit(pygame.image.frombuffer(picture, display.size, "RGB"), (0, 0))
        self._draw_strip()
        pygame.display.flip()
        return True

    def _click_strip(self, place: tuple[int, int]) -> None:
        pass

    def _draw_strip(self) -> None:
        pass
