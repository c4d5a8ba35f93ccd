"""For a MicroPython that was built without micropython-lib's logging: errors go to the console."""

import sys


class Logger:
    def __init__(self, name):
        self.name = name

    def error(self, message, *arguments):
        print(f"ERROR:{self.name}:{message % arguments}", file=sys.stderr)


def getLogger(name=None):
    return Logger(name or "root")
