"""The records of bundling and installing."""

from typing import NotRequired, TypedDict

from ...hal.types import Release

__all__ = ["Image", "Release"]


class Image(TypedDict):
    """What a base image says of itself."""

    version: list[int]
    missing: list[str]
    mpy: int
    float: int
    lvgl: NotRequired[list[int]]
    memfs: NotRequired[bool]
    free: int
    slots: dict[str, list[int]]  # each whole slot's sequence and bytes
    on_trial: list[str]  # the slots whose start has not been confirmed
    sizes: dict[str, dict[str, int]]  # of each slot's files
    sleep_ms: NotRequired[float]  # that an ESP32 takes over a sleep of 1 ms
