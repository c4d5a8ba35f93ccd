"""The database: PostgreSQL by a URL, or else a SQLite file."""

import json
import re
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

FORMAT = 3


class StoreError(Exception):
    """The database cannot be reached, or refuses."""


def _without_password(error: Exception, place: str) -> str:
    """The driver quotes the piece of a URL that it cannot use, which may be any part of a password.

    So if the URL has a password, everything that the driver quotes is left out.
    """
    text = (str(error).strip().splitlines() or [type(error).__name__])[0]
    if re.match(r"postgres\w*://([^@]*:.*@|.*password=)", place, re.DOTALL):
        text = re.sub(r"[\"'].*[\"']", "…", text)
        return text + " (in a URL, write a password's %, @, / and spaces as %25, %40, %2F and %20)"
    return text


class Store:
    """Statements mark their values with `?`. Nothing is stored until a `transaction` ends."""

    def __init__(self, place: str) -> None:
        self._is_postgres = place.startswith(("postgresql://", "postgres://"))
        self._errors: tuple[type[Exception], ...] = (sqlite3.Error,)
        self._link: sqlite3.Connection | Connection
        if self._is_postgres:
            import psycopg

            self._errors = (psycopg.Error,)
        elif not place or re.search(r"://|password=|^postgres\w*:", place):
            raise StoreError("give a postgresql:// URL, or a file's name")
        try:
            if self._is_postgres:
                self._link = psycopg.connect(  # or a SQL_ASCII database would give bytes
                    place, autocommit=True, connect_timeout=10, client_encoding="utf8"
                )
            else:
                self._link = sqlite3.connect(place, timeout=30, isolation_level=None)
                self._link.execute("PRAGMA journal_mode = WAL")  # readers never hold up a write
        except (*self._errors, ValueError) as error:
            raise StoreError(_without_password(error, place))
        with self.transaction():
            self._prepare()

    def _prepare(self) -> None:
        names = "SELECT name FROM sqlite_master"
        if self._is_postgres:
            names = "SELECT tablename FROM pg_tables WHERE schemaname = current_schema()"
        if ("format",) not in self.rows(names):
            self._run_script("schema.sql")
        if self.rows("SELECT version FROM format") == [(1,)]:
            self._upgrade()
        if self.rows("SELECT version FROM format") == [(2,)]:
            self._run_script("schema-3.sql")
        if self.rows("SELECT version FROM format") != [(FORMAT,)]:
            raise StoreError("it is of a newer format than this release knows")

    def _run_script(self, name: str) -> None:
        now_s, renew = "CAST(strftime('%s') AS INTEGER)", r"DROP VIEW \1;\nCREATE VIEW \1"
        if self._is_postgres:  # there, somebody's own view may stand on ours
            now_s, renew = "CAST(EXTRACT(EPOCH FROM now()) AS BIGINT)", r"CREATE OR REPLACE VIEW \1"
        lines = Path(__file__).with_name(name).read_text(encoding="utf-8").splitlines(True)
        script = "".join(line for line in lines if not line.startswith("--"))
        script = re.sub(r"RENEW_VIEW (\w+)", renew, script).replace("NOW_S", now_s)
        for statement in script.split(";\n")[:-1]:
            self._link.execute(statement)

    def _upgrade(self) -> None:
        """The new tables are filled from the records, which an older collector has kept whole."""
        self._run_script("schema-2.sql")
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
