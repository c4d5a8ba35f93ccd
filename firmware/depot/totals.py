"""The stock of each product and of the depot. A total names the tanks that it cannot trust."""

from ...calc.fixed import rounded

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..measuring.grader import Grader
    from ..measuring.tank import Tank
    from .types import Total


def total_of(
    tanks: "Sequence[Tank]", grader: "Grader", product: str = "", group: str = ""
) -> "Total":
    """The sum of the figures as they are shown. The test mode's never count."""
    total: Total = {
        "product": product,
        "group": group,
        "tanks": [tank.number for tank in tanks],
        "missing": [],
        "doubtful": [],
        "gross_kg": 0,
        "vapour_kg": 0,
        "volume_m3": 0,
    }
    for tank in tanks:
        live = tank.live
        if not live.stock or grader.is_stale(live):
            total["missing"].append(tank.number)
            continue
        total["gross_kg"] += rounded(live.stock.result["gross_kg"], 0)
        total["volume_m3"] += rounded(live.stock.result["volume_m3"], 3)
        total["vapour_kg"] += rounded(live.stock.result.get("vapour_kg", 0), 0)
        if live.quality() != "good":
            total["doubtful"].append(tank.number)
    return total


def by_product(tanks: "Sequence[Tank]", grader: "Grader") -> "list[Total]":
    """In the order of their first tanks."""
    keys: list[tuple[str, str]] = []
    members: dict[tuple[str, str], list[Tank]] = {}
    for tank in tanks:
        product = tank.settings["product"]
        key = (product, "") if product else ("", tank.settings["group"])
        keys += [key] * (key not in members)
        members.setdefault(key, []).append(tank)
    return [total_of(members[key], grader, *key) for key in keys]
