"""The additions for 1 to 9 mm, which a certificate prints after a table or after each belt."""

from .plan import cell_at

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ....calc.refusal import Refusal


LONGEST = 10


def _millimetres(numbers: list[str], column: int) -> list[int]:
    """Those of that column, and of any further blocks to its right."""
    cells = numbers[column::2]
    found = [int(cell) for cell in cells if cell.isdigit()]
    is_blocks = len(found) == len(cells) and found == sorted(set(found)) and found[-1] <= LONGEST
    return found if is_blocks else found[:1]


class Appendix:
    """`fault` is raised if the lines turn out to be something else, since they are then lost rows.

    A line is given as its `numbers`, with "" for each cell that is none.
    """

    def __init__(self, column: int, numbers: list[str], fault: "Refusal") -> None:
        self._column = column
        self._fault = fault
        self._last = int(numbers[column])
        self._seen = set(_millimetres(numbers, column))

    def takes(self, numbers: list[str]) -> bool:
        if cell_at(numbers, self._column) != str(self._last + 1):
            return False
        if self._last >= LONGEST:
            if len([cell for cell in numbers if cell]) > 1:
                raise self._fault
            return False
        self._last += 1
        self._seen.update(_millimetres(numbers, self._column))
        return True

    def end(self) -> None:
        if set(range(1, LONGEST)) - self._seen:
            raise self._fault
