"""The alarms as an operator reads them: one line for one cause."""

from . import kinds

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .alarm import Alarm


class Line:
    """One kind of alarm, on one tank or several, and the alarms that follow from it."""

    def __init__(self, kind: str) -> None:
        self.kind = kind
        self.priority = kinds.priority_of(kind)
        self.alarms: list[Alarm] = []
        self.consequences: list[Alarm] = []

    @property
    def acknowledged(self) -> bool:
        return all(alarm.acknowledged for alarm in self.alarms + self.consequences)

    @property
    def active(self) -> bool:
        return any(alarm.active for alarm in self.alarms)


def cause_of(alarm: "Alarm", others: "list[Alarm]") -> "Alarm | None":
    """The alarm at the head of this one's causes. One that has cleared hides none that stands."""
    for kind in kinds.causes_of(alarm.kind):
        for other in others:
            if (other.tank, other.kind) == (alarm.tank, kind) and other.active >= alarm.active:
                return cause_of(other, others) or other
    return None


def lines_of(alarms: "list[Alarm]") -> list[Line]:
    """Unacknowledged first, then the more urgent. An urgent alarm has a line to itself."""
    lines: dict[tuple[str, int], Line] = {}
    for alarm in alarms:
        head = cause_of(alarm, alarms) or alarm
        key = (head.kind, head.tank * (head.priority == kinds.URGENT))
        line = lines.setdefault(key, Line(head.kind))
        (line.alarms if head is alarm else line.consequences).append(alarm)
    ranked = {(v.acknowledged, kinds.ORDER.index(k[0]), k[1]): v for k, v in lines.items()}
    return [ranked[rank] for rank in sorted(ranked)]
