"""The stored form of a PIN."""

from typing import TypedDict


class StoredPin(TypedDict):
    salt: str
    rounds: int
    hash: str
    failures: int
