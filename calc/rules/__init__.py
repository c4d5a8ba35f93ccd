"""Chooses the rules of the version of calc that a record names."""

from .today import Rules

__all__ = ["FIRST", "TODAY", "Rules", "of"]

FIRST = "1.0.0"  # its records name no version
_FORMER = (FIRST, "1.1.0", "1.2.0", "1.3.0")
TODAY = Rules()


def of(version: object) -> Rules:
    if version is not None and version not in _FORMER:
        return TODAY
    from .former import Former

    return Former(is_first=version in (None, FIRST))
