"""Loggers of the `logging` package, which a board's manifest takes from micropython-lib.

A base image that was built for an earlier release lacks it, and an update must still start there.
"""

import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from logging import Logger


class _Console:
    def error(self, message: str, *arguments: object) -> None:
        print(message % arguments, file=sys.stderr)


def logger(name: str) -> "Logger | _Console":
    try:
        import logging
    except ImportError:
        return _Console()
    return logging.getLogger(name)
