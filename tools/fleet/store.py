"""The database: PostgreSQL by a URL, or else a SQLite file."""

import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from ...calc.types import Json

if TYPE_CHECKING:
    from psycopg import Connection

FORMAT = 1
Value = str | int | None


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
            schema = Path(__file__).with_name("schema.sql").read_text(encoding="utf-8")
            for statement in schema.replace("NOW_S", now_s).split(";\n")[:-1]:
                self._link.execute(statement)
        elif self.rows("SELECT version FROM format") != [(FORMAT,)]:
            raise StoreError("it is of a newer format than this release knows")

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
