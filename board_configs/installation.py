"""What lies beside the data folder on an installed panel: its slots, and its board.json."""

import sys

from ..firmware.storage import lines
from ..firmware.storage.shapes import fits
from ..hal.files import Files
from ..hal.held_files import HeldFiles
from ..hal.slots import NAMES, Slots

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Mapping

    from ..calc.types import Json
    from ..firmware.storage.types import Shape
    from ..hal.board import Board


_MOST_BYTES = 16 * 1024


def root_of(data: str) -> Files:
    return Files(data.rpartition("/")[0] if "/" in data else ".")


def attach_slots(board: "Board", data: str) -> None:
    """Tell the board which slot it runs from. A release on trial gets no write through."""
    package = sys.modules[__name__.partition(".")[0]]
    running = getattr(package, "SLOT", "").rpartition("/")[2]
    if running in NAMES:
        board.slots = slots = Slots(root_of(data), running)
        board.update_bytes = slots.bytes_to_keep_free()
        if slots.is_on_trial():
            board.files = HeldFiles(board.files)


def read_board_file(
    data: str, defaults: "Mapping[str, object]", shapes: "dict[str, tuple[Shape, str]]"
) -> "Json":
    """The defaults, with what board.json overrides. Raises ValueError, in words.

    `shapes` has each value that is not text, and its description.
    """
    folder = root_of(data)
    try:
        text = b"{}"
        if folder.exists("board.json"):
            with folder.open("board.json") as file:
                text = file.read(_MOST_BYTES + 1)
        if len(text) > _MOST_BYTES:
            raise ValueError(f"it is over {_MOST_BYTES // 1024} KB")
        chosen = lines.parse(text[3:] if text.startswith(b"\xef\xbb\xbf") else text)
    except OSError as error:
        raise ValueError(f"board.json cannot be read: {error}")
    except ValueError as error:
        raise ValueError(f"board.json is not a small JSON object in UTF-8: {error}")
    if not isinstance(chosen, dict):
        raise ValueError("board.json must be one JSON object, in braces")
    for name, value in chosen.items():
        if name not in defaults:
            raise ValueError(f"board.json: no such device as {name}")
        shape, words = shapes.get(name, (str, "text in quotes"))
        if not (fits(value, shape) or value is None and defaults[name] is None):
            raise ValueError(f"board.json: {name} must be {words}")
    return dict(defaults, **chosen)
