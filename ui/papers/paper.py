"""A paper as data. It says what stands on the page, and nothing of how it looks."""

from ..text.exports import Figure, Stamp

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ..text.words import Words
    from ..types import Cell


class Value(str):
    """One figure as `Words` writes it, with any sign and unit. It is never a user's text."""


class Bold(str):
    """The first cell of a row that stands out, such as a total."""


class Table:
    """`headline` is the column that stands for a row where there is room for only one."""

    def __init__(
        self,
        rows: "Sequence[Sequence[Cell]]",
        title: str = "",
        has_heading: bool = True,
        headline: int = -1,
    ) -> None:
        self.rows = rows
        self.title = title
        self.has_heading = has_heading
        self.headline = headline


class Note:
    def __init__(self, text: str, is_warning: bool = False) -> None:
        self.text = text
        self.is_warning = is_warning


class Paper:
    """The first page has the `firm`, the title, the `body`, the `conclusion` and the `signers`.

    If that page overflows, the conclusion goes with the signatures. The `annex` begins a new page.
    """

    def __init__(self, title: str, is_landscape: bool = False) -> None:
        self.title = title
        self.is_landscape = is_landscape
        self.firm: list[str] = []
        self.body: list[Table | Note] = []
        self.conclusion: list[Table | Note] = []
        self.signers: list[tuple[str, str]] = []  # each one's part, and the name if it is known
        self.small_print: list[str] = []
        self.annex: list[Table | Note] = []


def shown(t: "Words", cell: "Cell") -> str:
    if isinstance(cell, Figure):
        return cell.text if isinstance(cell, Stamp) else t.digits(cell.text)
    return str(cell)


def is_figure(cell: "Cell") -> bool:
    """It lines up on the right, and is never broken."""
    return isinstance(cell, (Value, Figure))


def is_dense(table: Table) -> bool:
    """It is set in smaller type."""
    return len(table.rows[0]) > 5 or len(table.rows) > 20
