"""Reading tables as people save them, as a stream, on the panel and on the PC alike."""

from ...hal.memory import collect_early

collect_early()  # this code must lie packed, since a large table's rows need room in one piece
