"""The register of a tank's instruments and of its table, which is a part of the tank's settings.

So every record names the instruments that it was made with. The tank's error limits follow the
register. Those are sealed, so under the seal a certificate can be renewed and a limit cannot.
"""

from ...calc.fixed import fx, to_text
from ...calc.refusal import Refusal
from ...hal.clock import to_calendar, to_unix
from .schema import CERTIFICATE_WARNING_S, INSTRUMENTS, LIMIT_OF, wanted_channels

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.types import Texts
    from .editor import Editor
    from .types import Instrument, Sections, TankSettings


_DAY_S = 86400
_TABLE_YEARS = 5  # МИ 3242 §7.12
_TYPED = {"level": "level_mm", "water": "water_level_mm", "temp": "temp_c"}
_TYPED.update({"pressure": "pressure_pa", "vapour": "vapour_pressure_pa"})


def _limits(tank: "Texts") -> "Texts":
    """Of several instruments of one kind, the worst counts."""
    found: dict[str, int] = {}
    for row in INSTRUMENTS.parse(tank["instruments"]) if tank.get("instruments") else ():
        name, limit = LIMIT_OF[str(row["measures"])], row["error_limit"]
        found[name] = max(found.get(name, 0), limit if isinstance(limit, int) else 0)
    return {name: to_text(limit) for name, limit in found.items()}


def followed(old: "Texts", new: "Texts") -> "Texts":
    """A tank's new settings, with the limits of its register. A limit typed over one is refused.

    The certificate of a table goes when the table does.
    """
    rows = new.get("instruments") or []
    if old.get("table") and old["table"] != new.get("table") and rows == old.get("instruments"):
        new = dict(new, instruments=[row for row in rows if row["measures"] != "table"])
    limits = _limits(new)
    for name, limit in limits.items():
        is_typed = old and new.get(name) not in (None, "", old.get(name))
        if is_typed and fx(new[name], name) != fx(limit):
            raise Refusal("limit_in_register", name=name)
    return dict(new, **limits)


def check_dates(sections: "Sections", local_now: int) -> None:
    year, month, day = to_calendar(local_now)[:3]
    latest = f"{year + _TABLE_YEARS}-{month:02d}-{day:02d}"
    for texts in sections.values():
        for row in texts.get("instruments") or ():
            if row["measures"] == "table" and row["valid_until"] > latest:
                raise Refusal("table_valid_too_long", text=texts["name"])


def in_use(tank: "TankSettings", notes: "Sequence[str]" = ()) -> "list[Instrument]":
    """Those that a stock is measured with. A state's `notes` name the values that were typed."""
    kinds = ["table", "computer", "temp"] + wanted_channels(tank)
    if tank["method"] == "static":
        kinds += ["density", "density_temp"]
    kinds = [kind for kind in kinds if _TYPED.get(kind) not in notes]
    return [row for row in tank["instruments"] or () if row["measures"] in kinds]


def expanded_limits(tank: "TankSettings") -> list[str]:
    """The names of the limits that a certificate states as an expanded uncertainty."""
    rows = tank["instruments"] or ()
    return [LIMIT_OF[row["measures"]] for row in rows if row["stated_as"] == "expanded"]


def expires(row: "Instrument") -> int:
    """The end of its last valid day, by the local clock."""
    year, month, day = [int(part) for part in row["valid_until"].split("-")]
    return to_unix(year, month, day, 0, 0) + _DAY_S


def standing(row: "Instrument", local_now: int) -> str:
    """ "valid", "due" in its last month, or "expired"."""
    left_s = expires(row) - local_now
    return "expired" if left_s <= 0 else "due" if left_s <= CERTIFICATE_WARNING_S else "valid"


def _identity(row: "Texts") -> object:
    return row.get("measures"), row.get("model"), row.get("serial_number")


async def save(editor: "Editor", number: int, rows: "list[Texts]") -> None:
    """An instrument that other tanks have too, such as a hydrometer, is renewed for them all."""
    sections, own = editor.settings.sections, f"tank/{number}"
    updates = {own: dict(sections[own], instruments=rows)}
    shared = {_identity(row): row for row in rows if row.get("measures") != "table"}
    for key, texts in sections.items():
        if key != own and texts.get("instruments"):
            renewed = [shared.get(_identity(row), row) for row in texts["instruments"]]
            if renewed != texts["instruments"]:
                updates[key] = dict(texts, instruments=renewed)
    await editor.change(updates)
