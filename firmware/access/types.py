"""The stored form of a PIN, and the form that adds a person."""

from typing import NotRequired, TypedDict


class StoredPin(TypedDict):
    salt: str
    rounds: int
    hash: str  # empty for a person who came with a backup, and has no PIN yet
    failures: int
    failed_at: NotRequired[int]  # the time of the last one
    role: NotRequired[str]  # of a person
    off: NotRequired[bool]  # of a role's shared PIN


class Newcomer(TypedDict):
    person: str
    role: str
