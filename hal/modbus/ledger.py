"""An RTU reply does not say which request it answers: only its function and its length do.

So each request that went unanswered is remembered, and no other of the same shape is sent while
its reply may yet come. Replies keep their order, so any reply settles all requests before it.
"""

_LONGEST_DELAY_MS = 60_000
_MOST_REGISTERS = 125


class Ledger:
    """What one device may still answer, oldest first."""

    def __init__(self) -> None:
        self._owed: list[tuple[tuple[int, int], int]] = []
        self.asked = (0, 0, 0, 0)  # the last request, which is usually the next one too
        self.request = self.head = b""  # its frame, and how its reply begins

    def shapes(self, now_ms: int) -> list[tuple[int, int]]:
        """Each request's function and count."""
        while self._owed and now_ms - self._owed[0][1] > _LONGEST_DELAY_MS:
            self._owed.pop(0)
        return [shape for shape, _ in self._owed]

    def is_clear(self) -> bool:
        return not self._owed

    def add(self, shape: tuple[int, int], now_ms: int) -> None:
        self._owed.append((shape, now_ms))

    def answered(self, shape: tuple[int, int] | None) -> None:
        """An exception has no shape, and is sure to settle only the oldest."""
        if len(self._owed) == 1:  # nearly always
            self._owed.pop()
            return
        shapes = [owed for owed, _ in self._owed]
        del self._owed[: 1 + (shapes.index(shape) if shape else 0)]

    def other_count(self, function: int, count: int, width: int = 1) -> int:
        """A count that nothing owed has: if it can be, part of the same registers, in pairs."""
        taken = [shape[1] for shape, _ in self._owed if shape[0] == function]
        fewer = list(range(count - 2, 0, -2)) + list(range(count - 1, 0, -2))
        more = list(range(count + 1, _MOST_REGISTERS + 1))
        return ([n for n in fewer + more if n not in taken and not n % width] + [0])[0]
