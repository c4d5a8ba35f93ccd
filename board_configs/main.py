"""What MicroPython runs at start. The site's data is in data/, which no update touches."""

import gc

import slots  # type: ignore[import-not-found]

gc.threshold(256 * 1024)  # type: ignore[attr-defined]  # keeps the code packed as it loads
_board = __import__(f"tankpanel.board_configs.{slots.activate()}.main", None, None, ("main",))
_board.main(slots.HERE + "/data")
