"""Rules for a tank's witnesses, and for the relays that alarms and the horn are given."""

from ...calc.refusal import Refusal
from . import profiles, routes, schema

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from ...hal.board import Board
    from .types import Device, Profile, Sections, TankSettings


def _place(device: "Device") -> tuple[str | None, int, int | None]:
    return device["connection"], device["address"], device["device_channel"]


def check_witnesses(tank: "TankSettings", find_profile: "Callable[[str], Profile]") -> None:
    rows = tank["witnesses"] or []
    if len({row["witness"] for row in rows}) < len(rows):
        raise Refusal("repeated", name="witness")
    _, gauge, source = schema.sources_of(tank)[0]
    for row in rows:
        if not row["profile"]:
            if row["witness"] in ("second_level", "meter"):
                raise Refusal("needs_profile")
            continue
        profile = find_profile(row["profile"])
        known = profiles.sources(profile)
        if row["source"] not in known:
            raise Refusal("not_a_choice", name="source", text=row["source"], known=", ".join(known))
        if profile["function"] == "hart" and row["witness"] != "second_level":
            raise Refusal("other_protocol", text=row["profile"])
        if _place(row) == _place(gauge) and (row["profile"], row["source"]) == (
            gauge["profile"],
            source,
        ):
            raise Refusal("own_witness")


def _check_relay(module: str | None, relay: str, sections: "Sections") -> tuple[str, str]:
    if module and "module/" + module not in sections:
        raise Refusal("no_such_module", text=module)
    return module or "", relay


def check_outputs(sections: "Sections") -> None:
    """Every relay that is named exists, and the horn's is no alarm's."""
    panel, taken, modules = sections.get("panel", {}), [], set()
    for key, texts in sections.items():
        if key.startswith("module/"):
            connection, address = texts.get("connection"), int(texts["address"])
            if routes.check_address(connection, address, sections) == "hart":
                raise Refusal("other_protocol", text=connection or "")
            if (connection, address) in modules:
                raise Refusal("repeated", name="address")
            modules.add((connection, address))
        for row in texts.get("outputs", ()) if key.startswith("tank/") else ():
            taken.append(_check_relay(row.get("module"), row["relay"], sections))
    taken += [("", relay) for name, relay in panel.items() if name.startswith("relay_")]
    if "horn_relay" in panel:
        if _check_relay(panel.get("horn_module"), panel["horn_relay"], sections) in taken:
            raise Refusal("horn_taken")
    elif "horn_module" in panel:
        raise Refusal("missing", name="horn_relay")


def check_board(board: "Board", sections: "Sections", stored: "Sections") -> None:
    """A relay or an input that is newly named is one that this board has."""
    for key, texts in sections.items():
        old = stored.get(key, {})
        if texts is old:
            continue
        rows = [row for row in texts.get("outputs", ()) if row not in old.get("outputs", ())]
        relays = [row["relay"] for row in rows if "module" not in row]
        if texts.get("horn_relay") != old.get("horn_relay") and "horn_module" not in texts:
            relays.append(texts.get("horn_relay", "0"))
        if any(int(relay) > board.relay_count for relay in relays):
            raise Refusal("no_such_relay", count=board.relay_count)
        rows = [row for row in texts.get("witnesses", ()) if row not in old.get("witnesses", ())]
        if any(int(row.get("input_number", 0)) > board.input_count for row in rows):
            raise Refusal("no_such_input", count=board.input_count)
