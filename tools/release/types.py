"""The records of bundling and installing."""

from typing import NotRequired, TypedDict


class Release(TypedDict):
    """A slot's release.json. Once installed, it no longer lists its files."""

    format: int
    sequence: int
    version: str
    board: str
    calc_sha256: str
    requires: list[str]
    bytes: int
    files: NotRequired[dict[str, str]]  # each one's SHA-256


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
