"""Checks an inventory's books against the exported tickets of its period."""

from collections.abc import Sequence
from pathlib import Path
from typing import cast

from ...calc.jobs import finish
from ...calc.refusal import Refusal
from ...calc.types import Texts
from ...firmware.inventory.period import Period
from ...firmware.records.types import Inventory
from ...firmware.storage.shapes import wellformed
from ...firmware.storage.types import Entry
from ...ui.text.words import Words
from ..cli.common import Failure
from .printing import Exports


class InventoryExports(Exports):
    def __init__(self, paths: Sequence[Path], t: Words) -> None:
        super().__init__(paths, t)
        self.are_books_confirmed = False

    def _settings_of(self, checksum: str) -> Texts:
        holders = [file for file in self.files if checksum in file.settings]
        return (holders or self.files)[0].settings_of(checksum)

    def _period_of(self, act: Inventory) -> tuple[Inventory | None, list[Entry]]:
        """The inventory before it, and its own tickets, as far as the files have them."""
        previous, tickets = None, {}
        for kind, found in self._records():
            number = found.record["n"]
            if kind == "inventories" and number == act["previous"]["n"]:
                previous = cast("Inventory", found.record)
            elif kind == "tickets" and number <= act["last_ticket"]:
                tickets[number] = found.record
        first = previous["last_ticket"] + 1 if previous else 0
        return previous, [tickets[number] for number in sorted(tickets) if number >= first]

    def check_books(self, act: Inventory) -> None:
        """The act is refused if its period's records are all here, and give other books."""
        with wellformed:
            booked = [line for line in act["lines"] if "books" in line]
            if not booked:
                return
            previous, tickets = self._period_of(act)
            norms = [norm for line in act["lines"] for norm in line.get("losses", ())]
            if previous and len(tickets) == act["last_ticket"] - previous["last_ticket"]:
                again = act.copy()
                try:
                    period = Period(previous, norms, self._settings_of)
                    finish(period.follow(lambda: tickets, act["last_ticket"]))
                    finish(period.close(again))
                except Refusal:
                    again["lines"] = []
                lines = {line["product"]: line for line in again["lines"] if "books" in line}
                for line in [each for each in booked if each["product"] in lines]:
                    found = lines[line["product"]]
                    if (found["books"], found["losses"]) != (line["books"], line["losses"]):
                        raise Failure(self.t("books_differ", text=line["product"]), 1)
                self.are_books_confirmed = all(line["product"] in lines for line in booked)
            self.notes += [self.t("books_unchecked")] * (not self.are_books_confirmed)
