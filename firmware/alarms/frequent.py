"""Which alarms have been raised most often, from the journal."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job
    from ..storage.log import Log


_MOST_RECORDS = 2000  # the newest, so that a flood does not make the screen slow


class Tally:
    """`ranked` has a count, a tank and a kind, the most frequent first.

    `since` is later than was asked for if the journal does not reach back so far.
    """

    def __init__(self, since: int) -> None:
        self.since = since
        self.total = self.most_in_ten_minutes = 0
        self.ranked: list[tuple[int, int, str]] = []


def tally(log: "Log", since: int) -> "Job[Tally]":
    """Count the alarms that were raised since a time, but for those of proof tests."""
    found, first = Tally(since), max(1, log.count - _MOST_RECORDS + 1)
    counts: dict[tuple[int, str], int] = {}
    recent: list[int] = []
    is_first = True
    for event in log.records(first):
        number = event["n"]
        yield (number - first) / _MOST_RECORDS
        time, tank, kind = event.get("time"), event.get("tank"), event.get("alarm")
        if not (isinstance(time, int) and isinstance(tank, int) and isinstance(kind, str)):
            continue
        if is_first and number > 1:
            found.since = max(since, time)
        is_first = False
        if time >= since and event.get("event") == "raised" and not event.get("proof"):
            counts[tank, kind] = counts.get((tank, kind), 0) + 1
            recent = [each for each in recent if 0 <= time - each < 600] + [time]
            found.most_in_ten_minutes = max(found.most_in_ten_minutes, len(recent))
    found.total = sum(counts.values())
    ranked = sorted([(-count, tank, kind) for (tank, kind), count in counts.items()])
    found.ranked = [(-count, tank, kind) for count, tank, kind in ranked]
    return found
