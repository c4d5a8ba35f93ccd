"""The register of instruments in words, for the screen, the terminal, a file and print."""

from ...calc.fixed import to_text
from ...firmware.configuration import instruments
from ...firmware.configuration.schema import LIMIT_OF, tank_settings
from ...firmware.records.states import State

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Iterable

    from ...firmware.configuration.types import Instrument, TankSettings
    from ...firmware.records.types import SettingsOf, Ticket
    from .words import Words


_HEADINGS = ("measures", "model", "serial_number", "error_limit", "certificate_number")


def cells(t: "Words", row: "Instrument") -> list[str]:
    """What it measures, its type, its serial number, its limit, its certificate and the expiry."""
    limit = t.with_unit(LIMIT_OF[row["measures"]], t.digits(to_text(row["error_limit"])))
    limit = f"U = {limit} (k = 2)" if row["stated_as"] == "expanded" else "±" + limit
    kind = t("measures." + row["measures"]).partition(" (")[0]
    about = [kind, row["model"], row["serial_number"], limit, row["certificate_number"]]
    return about + [t.day(row["valid_until"])]


def note(t: "Words", row: "Instrument") -> str:
    """All but what it measures, in one line."""
    _, model, serial, limit, certificate, day = cells(t, row)
    return f"{model} № {serial} · {limit} · " + t("certified_until", text=certificate, known=day)


def listed(tanks: "Iterable[TankSettings]") -> "list[tuple[str, Instrument]]":
    """Each with its tank's name. The first to expire comes first."""
    found = [(tank["name"], row) for tank in tanks for row in tank["instruments"] or ()]
    return sorted(found, key=lambda each: (each[1]["valid_until"], each[0], each[1]["measures"]))


def table(t: "Words", tanks: "Iterable[TankSettings]", local_now: int) -> list[list[str]]:
    rows = [[t(key) for key in ("name",) + _HEADINGS + ("valid_until", "certificate_state")]]
    for name, row in listed(tanks):
        rows.append(
            [name] + cells(t, row) + [t("certified." + instruments.standing(row, local_now))]
        )
    return rows


def of_ticket(ticket: "Ticket", settings_of: "SettingsOf") -> "list[Instrument]":
    """Those that either of its states was measured with."""
    found: list[Instrument] = []
    for state in [State(line) for line in ticket["states"]]:
        used = instruments.in_use(tank_settings(settings_of(state.settings)), state.notes)
        found += [row for row in used if row not in found]
    return found


def ticket_table(t: "Words", rows: "Iterable[Instrument]") -> list[list[str]]:
    return [[t(key) for key in _HEADINGS + ("valid_until",)]] + [cells(t, row) for row in rows]
