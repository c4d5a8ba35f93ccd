"""Turns each message into rows. Taking a message twice changes nothing."""

import json
import re
import time
from collections import Counter
from decimal import Decimal

from ...calc.refusal import Refusal
from ...calc.types import Json
from ...firmware.links.mqtt.outbox import KINDS
from ...firmware.records.types import Ticket
from ...firmware.storage import lines
from ...firmware.storage.shapes import checksum, fits, wellformed, whole
from . import succession
from .movements import rows_of
from .store import Store
from .values import Value, count_of, figure_of, need, text_of

TOPICS = "tankpanel/#"
_RECORD = re.compile(rb'\{"checksum":"([0-9a-f]{32})","log":"(\w+)","record":(\{.*\})\}', re.DOTALL)


def _object(payload: bytes) -> Json:
    lines.parse(payload)  # it refuses what is nested too deep
    found = json.loads(payload, parse_float=Decimal)
    need(isinstance(found, dict))
    return found


class Intake:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._known: set[str] = set()
        self.counts: Counter[str] = Counter(records=0, repeats=0, rejected=0)

    def take(self, topic: str, payload: bytes, is_retained: bool = False) -> None:
        """Each kind checks all of a message before it stores any of it."""
        try:
            with wellformed:
                _, panel, kind, *rest = topic.split("/")
                need(text_of(panel) and len(payload) <= lines.LONGEST)
                if kind == "status":
                    need(payload in (b"online", b"offline", b""))
                    self._put_panel(panel, status=payload.decode() or None)
                elif kind == "panel" and payload:
                    self._about_panel(panel, _object(payload), is_retained)
                elif kind == "tank":
                    self._tank(panel, int(rest[0]), payload)
                elif kind == "record":
                    self._record(panel, payload)
                elif kind == "blob" and payload:
                    self._blob(panel, rest[0], int(rest[1]), payload)
                elif kind == "restored" and payload:
                    self._restore(panel, _object(payload))
                elif kind == "lost":
                    self._loss(panel, _object(payload))
        except Refusal as refusal:
            self.counts["rejected"] += 1
            row: dict[str, Value] = {"checksum": lines.sha256(topic.encode() + payload)}
            row.update(topic=topic[:200], reason=refusal.code, received_at=int(time.time()))
            self._store.put("rejected", dict(row, start=payload[:4096].hex()))

    def _put_panel(self, panel: str, **columns: Value) -> None:
        if columns or panel not in self._known:
            self._store.put("panels", dict(columns, panel=panel), "panel" * bool(columns))
            self._known.add(panel)

    def _about_panel(self, panel: str, about: Json, is_retained: bool) -> None:
        """A retained message is no sign of life. A live one is, whatever the panel's clock says."""
        columns: dict[str, Value] = {name: text_of(about[name]) for name in ("site", "version")}
        if not is_retained:
            columns["heard_at"] = int(time.time())
        need(fits(about["logs"], {"*": whole}))
        self._put_panel(panel, **columns)
        for log in set(KINDS) & set(about["logs"]):
            self._store.put(
                "logs", {"panel": panel, "log": log, "last_n": about["logs"][log]}, "panel, log"
            )

    def _tank(self, panel: str, number: int, payload: bytes) -> None:
        count_of(number, 1000)
        if not payload:
            self._store.run("DELETE FROM tanks WHERE panel = ? AND number = ?", panel, number)
            return
        about = _object(payload)
        row: dict[str, Value] = {
            "panel": panel,
            "number": number,
            "measured_at": count_of(about["time"]),
        }
        row |= {name: text_of(about[name]) for name in ("name", "product", "quality")}
        row |= {n: figure_of(about[n]) for n in ("level_mm", "volume_m3", "gross_kg", "net_kg")}
        self._put_panel(panel)
        self._store.put("tanks", dict(row, body=payload.decode()), "panel, number")

    def _record(self, panel: str, payload: bytes) -> None:
        found = _RECORD.fullmatch(payload)
        if not found or found[2].decode() not in KINDS:
            raise Refusal("malformed")
        record: Ticket | None = lines.unpack(
            b" ".join((str(lines.FORMAT).encode(), found[1], found[3]))
        )
        if record is None:
            raise Refusal("damaged", file="record")
        need(fits(record, {"n": whole, "time": whole}))
        key: dict[str, Value] = {"panel": panel, "n": record["n"], "checksum": found[1].decode()}
        row = dict(
            key, log=found[2].decode(), prev=text_of(record["prev"]), recorded_at=record["time"]
        )
        of_ticket = list(rows_of(record, key)) if row["log"] == "tickets" else []
        is_new = self._store.put("records", dict(row, body=found[3].decode()))
        self.counts["records" if is_new else "repeats"] += 1
        if is_new:
            self._put_panel(panel)
            for table, each in of_ticket:
                self._store.put(table, each)
            succession.look_for(self._store, found[1].decode())

    def _restore(self, panel: str, last_numbers: Json) -> None:
        need(fits(last_numbers, {"*": whole}))
        self._put_panel(panel)
        for log in set(KINDS) & set(last_numbers):
            row = {"panel": panel, "log": log, "last_n": last_numbers[log]}
            self._store.put("restores", row, "panel, log")
        succession.look_again(self._store, panel)

    def _blob(self, panel: str, name: str, part: int, payload: bytes) -> None:
        need(checksum(name) and whole(part) and _object(payload))
        row: dict[str, Value] = {"panel": panel, "checksum": name, "part": part}
        self._store.put("blobs", dict(row, body=payload.decode()), "panel, checksum, part")
        self._store.run(
            "UPDATE tickets SET proof = 'due' WHERE proof = 'waiting' AND panel = ?", panel
        )

    def _loss(self, panel: str, span: Json) -> None:
        need(span["log"] in KINDS and whole(span["first"]) and whole(span["last"]))
        row = {"panel": panel, "log": span["log"], "first_n": span["first"], "last_n": span["last"]}
        self._store.put("losses", row)
