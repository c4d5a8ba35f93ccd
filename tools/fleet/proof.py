"""Computes each stored ticket again, from its own inputs."""

import json

from ...calc.calibration import Table
from ...calc.refusal import Refusal
from ...calc.types import Json, Texts
from ...firmware import jobs
from ...firmware.exports.evidence import differences
from ...firmware.storage.blobs import settings_checksum, table_checksum
from .store import Store

_MOST_TABLES = 200


class _NotYet(Exception):
    """A blob has not come, or not whole."""


class Prover:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._panel = ""
        self._tables: dict[str, Table] = {}  # each has proved its checksum, so any panel's will do

    def _parts(self, checksum: str) -> list[Json]:
        statement = "SELECT body FROM blobs WHERE panel = ? AND checksum = ? ORDER BY part"
        return [json.loads(body) for (body,) in self._store.rows(statement, self._panel, checksum)]

    def settings_of(self, checksum: str) -> Texts:
        for part in self._parts(checksum):
            if settings_checksum(part.get("settings", {})) == checksum:
                texts: Texts = part["settings"]
                return texts
        raise _NotYet

    def table_of(self, checksum: str) -> Table:
        if checksum not in self._tables:
            rows = [row for part in self._parts(checksum) for row in part.get("rows", ())]
            table = Table(*map(list, zip(*rows))) if len(rows) > 1 else None  # type: ignore[arg-type]
            if not table or jobs.finish(table_checksum(table)) != checksum:
                raise _NotYet
            if len(self._tables) >= _MOST_TABLES:
                del self._tables[next(iter(self._tables))]
            self._tables[checksum] = table
        return self._tables[checksum]

    def prove_some(self, most: int = 50) -> int:
        """Returns how many it looked at."""
        due = self._store.rows(
            "SELECT panel, n, checksum, (SELECT body FROM records r WHERE r.panel = t.panel"
            " AND r.log = 'tickets' AND r.n = t.n AND r.checksum = t.checksum)"
            " FROM tickets t WHERE proof = 'due' LIMIT ?",
            most,
        )
        for self._panel, number, checksum, body in due:
            try:
                proof = "differs" if differences(self, json.loads(body)) else "recomputed"
            except _NotYet:
                proof = "waiting"
            except Refusal:
                proof = "differs"
            statement = "UPDATE tickets SET proof = ? WHERE panel = ? AND n = ? AND checksum = ?"
            self._store.run(statement, proof, self._panel, number, checksum)
        return len(due)
