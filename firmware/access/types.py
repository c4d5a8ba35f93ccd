"""The stored form of a PIN."""

from typing import NotRequired, TypedDict


class StoredPin(TypedDict):
    salt: str
    rounds: int
    hash: str
    failures: int
    role: NotRequired[str]  # of a person
    off: NotRequired[bool]  # of a role's shared PIN
