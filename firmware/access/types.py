"""The stored form of a PIN, and the form that adds a person."""

from typing import NotRequired, TypedDict


class StoredPin(TypedDict):
    salt: str
    rounds: int
    hash: str
    failures: int
    role: NotRequired[str]  # of a person
    off: NotRequired[bool]  # of a role's shared PIN


class Newcomer(TypedDict):
    person: str
    role: str
