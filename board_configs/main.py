"""What MicroPython runs at start. The site's data is in data/, which no update touches."""

import slots  # type: ignore[import-not-found]

_board = __import__(f"tankpanel.board_configs.{slots.activate()}.main", None, None, ("main",))
_board.main(slots.HERE + "/data")
