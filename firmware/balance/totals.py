"""From each tank's lines to a whole balance, with its products and its depot."""

from .lines import add_remark, of_tank, total_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..storage.types import Stamp
    from .types import Balance, Line


_SLACK_S = 5400  # the nearest hourly record may be so far from the time that was asked for


class Part:
    """One tank's line for one product, and the same line `with_transit`.

    `keys` name its internal transfers.
    """

    def __init__(self, line: "Line", with_transit: "Line", keys: list[object]) -> None:
        self.line, self.with_transit, self.keys = line, with_transit, keys


def _total(parts: "Sequence[Part]", product: str = "", group: str = "") -> "Line":
    """A loss between two tanks counts only if the total has both sides of each transfer."""
    lines, keys = [part.line for part in parts], [key for part in parts for key in part.keys]
    if any(keys.count(key) != 2 for key in keys):
        return total_of(lines, product, group)
    return total_of([part.with_transit for part in parts], product, group, lines)


def balance_of(opening: "Stamp", closing: "Stamp", tanks: "Sequence[list[Part]]") -> "Balance":
    parts = [part for own in tanks for part in own]
    names = [(part.line["product"], part.line["group"]) for part in parts]
    return {
        "opening": opening,
        "closing": closing,
        "tanks": [of_tank([part.line for part in own]) for own in tanks],
        "products": [
            _total([part for part, its in zip(parts, names) if its == name], *name)
            for place, name in enumerate(names)
            if name not in names[:place]
        ],
        "depot": _total(parts),
    }


def remark_on_all(balance: "Balance", code: str) -> None:
    for line in balance["tanks"] + balance["products"] + [balance["depot"]]:
        add_remark(line, code)


def compare_with_asked(balance: "Balance", since: int | None, until: int | None) -> None:
    """Every line says so, if the records begin later or end earlier than the span."""
    is_late = since is not None and balance["opening"]["time"] - since > _SLACK_S
    if is_late or until is not None and until - balance["closing"]["time"] > _SLACK_S:
        remark_on_all(balance, "span_shortened")
