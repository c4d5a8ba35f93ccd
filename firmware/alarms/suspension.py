"""The terms on which an alarm is shelved, or a tank taken out of service: who, why, how long."""

from ...calc.cast import cast
from ...calc.forms.fields import Whole, parse
from ...calc.refusal import Refusal
from ..configuration.schema import REASON

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

    from ...calc.forms.fields import Field
    from ...calc.types import Texts
    from ..records.timeline import Timeline


def fields(usual_h: str, longest_h: str) -> "Sequence[Field]":
    return REASON + (Whole("lasts_h", "1", longest_h, usual_h),)


def terms(
    form: "Sequence[Field]", texts: "Texts", who: str, timeline: "Timeline", now: int
) -> tuple[str, str, int]:
    """The person, the reason and the end. One who has logged in by name cannot give another's."""
    if not timeline.is_trusted():
        raise Refusal("clock_needed")
    typed = {name: text.strip() for name, text in texts.items()}
    values = parse(form, dict(typed, person=who.partition(":")[2] or typed.get("person", "")))
    until = now + 3600 * cast("int", values["lasts_h"])
    return str(values["person"]), str(values["reason"]), until
