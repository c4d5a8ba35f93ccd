"""The database: PostgreSQL by a URL, or else a SQLite file."""

import json
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.refusal import Refusal
from ...calc.types import Json
from ...firmware.storage.shapes import wellformed
from .movements import rows_of
from .values import Value as Value

if TYPE_CHECKING:
    from psycopg import Connection

FORMAT = 2


class StoreError(Exception):
    """The database cannot be reached, or refuses."""


class Store:
    """Statements mark their values with `?`. Nothing is stored until a `transaction` ends."""

    def __init__(self, place: str) -> None:
        self._is_postgres = place.startswith(("postgresql://", "postgres://"))
        self._errors: tuple[type[Exception], ...] = (sqlite3.Error,)
        self._link: sqlite3.Connection | Connection
        if self._is_postgres:
            import psycopg

            self._errors = (psycopg.Error,)
        elif "://" in place:
            raise StoreError("give a postgresql:// URL, or a file's name")
        try:
            if self._is_postgres:
                self._link = psycopg.connect(  # or a SQL_ASCII database would give bytes
                    place, autocommit=True, connect_timeout=10, client_encoding="utf8"
                )
            else:
                self._link = sqlite3.connect(place, timeout=30, isolation_level=None)
                self._link.execute("PRAGMA journal_mode = WAL")  # readers never hold up a write
        except self._errors as error:
            raise StoreError(str(error).strip().splitlines()[0])
        with self.transaction():
            self._prepare()

    def _prepare(self) -> None:
        if self._is_postgres:
            names = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
            now_s = "CAST(EXTRACT(EPOCH FROM now()) AS BIGINT)"
        else:
            names, now_s = "SELECT name FROM sqlite_master", "CAST(strftime('%s') AS INTEGER)"
        if ("format",) not in self.rows(names):
            self._run_script("schema.sql", "NOW_S", now_s)
        if self.rows("SELECT version FROM format") == [(1,)]:
            self._upgrade()
        if self.rows("SELECT version FROM format") != [(FORMAT,)]:
            raise StoreError("it is of a newer format than this release knows")

    def _run_script(self, name: str, mark: str, words: str) -> None:
        script = Path(__file__).with_name(name).read_text(encoding="utf-8")
        lines = [line for line in script.splitlines(True) if not line.startswith("--")]
        for statement in "".join(lines).replace(mark, words).split(";\n")[:-1]:
            self._link.execute(statement)

    def _upgrade(self) -> None:
        """The new tables are filled from the records, which an older collector has kept whole."""
        renew = "DROP VIEW movements;\nCREATE VIEW"
        if self._is_postgres:  # there, somebody's own view may stand on ours
            renew = "CREATE OR REPLACE VIEW"
        self._run_script("schema-2.sql", "RENEW_VIEW", renew)
        stored = self.rows("SELECT panel, n, checksum, body FROM records WHERE log = 'tickets'")
        for panel, number, checksum, body in stored:
            key, record = {"panel": panel, "n": number, "checksum": checksum}, json.loads(body)
            try:
                with wellformed:
                    rows = list(rows_of(record, key))
            except Refusal:
                continue  # as it would be now, on its arrival
            for table, row in rows:
                is_new_kind = table == "tickets" and ("replaces" in record or "arrival" in record)
                self.put(table, row, "panel, n, checksum" * is_new_kind)

    @contextmanager
    def transaction(self) -> Iterator[None]:
        try:
            self._link.execute("BEGIN")
            try:
                yield
            except BaseException:
                self._link.execute("ROLLBACK")
                raise
            self._link.execute("COMMIT")
        except self._errors as error:
            raise StoreError(str(error).strip().splitlines()[0])

    def _marked(self, statement: str) -> str:
        return statement.replace("?", "%s") if self._is_postgres else statement

    def run(self, statement: str, *values: Value) -> int:
        """Returns how many rows it changed."""
        return self._link.execute(self._marked(statement), values).rowcount

    def rows(self, statement: str, *values: Value) -> list[tuple[Json, ...]]:
        return list(self._link.execute(self._marked(statement), values).fetchall())

    def table(self, statement: str) -> list[dict[str, Json]]:
        cursor = self._link.execute(statement)
        names = [column[0] for column in cursor.description or ()]
        return [dict(zip(names, row)) for row in cursor.fetchall()]

    def put(self, table: str, row: Mapping[str, Value], key: str = "") -> bool:
        """Add a row; returns whether it is new. With the columns of its `key`, replace one."""
        others = [f"{name} = excluded.{name}" for name in row if name not in key.split(", ")]
        conflict = f"({key}) DO UPDATE SET {', '.join(others)}" if key else "DO NOTHING"
        values = f"({', '.join(row)}) VALUES ({', '.join('?' * len(row))})"
        return bool(self.run(f"INSERT INTO {table} {values} ON CONFLICT {conflict}", *row.values()))

    def close(self) -> None:
        self._link.close()
