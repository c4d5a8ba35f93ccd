"""Chooses the rules of the version of calc that a record names."""

from .today import Rules

__all__ = ["BEFORE_VAPOUR", "FIRST", "TODAY", "Rules", "of"]

FIRST = "1.0.0"  # its records name no version
_FORMER = (FIRST, "1.1.0", "1.2.0", "1.3.0")
BEFORE_VAPOUR = "1.5.0"
_LIQUID_ONLY = ("1.4.0", "1.4.1", "1.4.2", BEFORE_VAPOUR)
TODAY = Rules()


def of(version: object) -> Rules:
    if version is not None and version not in _FORMER + _LIQUID_ONLY:
        return TODAY
    from .liquid_only import LIQUID_ONLY

    if version in _LIQUID_ONLY:
        return LIQUID_ONLY
    from .former import Former

    return Former(is_first=version in (None, FIRST))
