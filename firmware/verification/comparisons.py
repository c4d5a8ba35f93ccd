"""A live tank against manual gauging: its protocol, and when the next one is due."""

from ...calc.cast import cast
from ...calc.forms.fields import dump
from ...calc.methods.tank import TANK
from ...calc.refusal import Refusal
from .. import jobs
from ..records import require_mass

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.types import Job, Texts
    from ..measuring.tank import Tank
    from ..records.types import Calculation
    from .types import Site


_DAY_S = 86400


class Comparison:
    """The panel's side is held from the moment that this is made, as the tape goes down."""

    def __init__(self, site: "Site", number: int) -> None:
        self._site, self._number = site, number
        site.access.require("metrologist")
        self._tank = tank = self._still_tank()
        self._live = tank.live
        fields = [field for field in TANK.fields if not field.is_overruled(tank.settings)]
        self._texts = dump(fields, dict(tank.live.given, table=tank.settings["name"]))
        del self._texts["density_unit"]  # the sample is held in kg/m³

    def _still_tank(self) -> "Tank":
        site, tank = self._site, self._site.scanner.tank(self._number)
        require_mass(tank, site.grader.quality(tank.live))
        if tank.live.manual:
            raise Refusal("typed_reading", name=tank.live.manual[0])
        if site.activities[self._number].moving:
            raise Refusal("tank_moving")
        return tank

    def run(self, by_hand: "Texts") -> "Job[Calculation]":
        tank, then = self._still_tank(), self._live
        allowed_mm = tank.settings["movement_mm"] + tank.live.swing_mm + then.swing_mm
        if (
            tank is not self._tank
            or abs(tank.live.given["level_mm"] - then.given["level_mm"]) > allowed_mm
        ):
            raise Refusal("tank_changed")
        return self._site.calculations.run("comparison", dict(self._texts, **by_hand))

    async def save(self, record: "Calculation") -> "Calculation":
        """A tank that has failed is due again at once."""
        site, tank = self._site, self._site.scanner.tank(self._number)
        site.access.require("metrologist")
        now, verdict = site.clock.now(), record["result"]["verdict"]
        if not site.history.timeline.is_trusted():
            raise Refusal("clock_needed")
        due = now + tank.settings["comparison_days"] * _DAY_S * (verdict == "within")
        saved = site.calculations.save(cast("Calculation", dict(record, due=due)))
        texts = {"compared": str(now), "comparison_due": str(due), "comparison_verdict": verdict}
        key = f"upkeep/{self._number}"
        updates = {key: dict(site.settings.texts(key), **texts)}
        await jobs.see_through(site.editor.change(updates, "compared"))
        return saved
