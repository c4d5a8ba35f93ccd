"""Stands in for LVGL on the MicroPython that has none: it accepts every call and draws nothing."""


class _Anything:
    line_height = base_line = x1 = x2 = 20

    def __getattr__(self, name):
        return (lambda *_: 20) if name[:5] in ("get_h", "get_v") else self

    def __or__(self, other):
        return self

    def __call__(self, *arguments):
        return self


def version_major():
    return 9


def version_minor():
    return 3


def __getattr__(name):
    return _Anything()
