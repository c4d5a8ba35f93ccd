"""The proof test: a simulated level rises through the real high-high alarm and its relay.

The alarm takes the worse of that level and the gauge's, so a test can release the relay and can
never hold it. Nothing of a test is stored until it ends, so a restart ends it too.
"""

from ...calc.fixed import ONE, to_text
from ...calc.forms.fields import Text
from ...calc.refusal import Refusal
from .. import jobs

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..alarms import Alarm
    from .types import Site


WITNESS = Text("proof_witness", 24)
_FROM_BELOW_MM, _PAST_MM, _RISE_MMS = 30 * ONE, 30 * ONE, 5 * ONE
_SPARE_S = 600  # beyond the alarm's delay and the planned response
_DAY_S = 86400
_RECORDED = ("proof_verdict", "proof_witness", "released_s", "stopped_s")


class ProofTest:
    """Its times count from when the simulated level reached the limit. `verdict` ends it."""

    def __init__(self, site: "Site", number: int, witness: str) -> None:
        self._who, self._site = site.access.require("installer"), site
        self.tank = tank = site.scanner.tank(number)
        if not witness.strip():
            raise Refusal("missing", name=WITNESS.name)
        self._witness, limit_mm = WITNESS.parse(witness), tank.settings["high_high_mm"]
        relay = str(site.settings.values("panel")["relay_high_high"])
        if site.proof:
            raise Refusal("proof_running", text=site.proof.tank.settings["name"])
        if limit_mm is None or relay == "none":
            raise Refusal("proof_needs_limit")
        self.relay, self._limit_mm = int(relay), limit_mm
        if not site.alarms.is_energised(self.relay):
            raise Refusal("relay_released", count=self.relay)
        if not site.history.timeline.is_trusted():
            raise Refusal("clock_needed")
        self._audit(self._who, "proof_started")
        self._began_ms, self._reached_ms = site.clock.uptime_ms(), 0
        response_s = 60 * (tank.settings["response_min"] or 0) // ONE
        self._response_ms = 1000 * response_s
        self._lasts_ms = 1000 * (tank.settings["delay_s"] + response_s + _SPARE_S)
        self.released_ms: int | None = None
        self.stopped_ms: int | None = None
        self.verdict = ""
        self.level_mm = tank.overfill.proof_mm = limit_mm - _FROM_BELOW_MM
        site.proof = self

    def _audit(self, who: str, event: str) -> None:
        name = self.tank.settings["name"]
        self._site.history.record(who, event, [[f"tank/{self.tank.number}", "name", name, name]])

    def is_its_own(self, alarm: "Alarm") -> bool:
        return alarm.tank == self.tank.number and alarm.kind == "high_high"

    def left_s(self) -> int:
        return max(0, self._began_ms + self._lasts_ms - self._site.clock.uptime_ms()) // 1000

    async def step(self) -> None:
        """After the relays have been driven: see what they did, and move the level on."""
        site, tank, now_ms = self._site, self.tank, self._site.clock.uptime_ms()
        if self._reached_ms and self.released_ms is None:
            if site.alarms.is_active(tank.number, "high_high"):
                if not site.alarms.is_energised(self.relay):
                    self.released_ms = now_ms - self._reached_ms
        risen_mm = min(_FROM_BELOW_MM + _PAST_MM, _RISE_MMS * (now_ms - self._began_ms) // 1000)
        self.level_mm = tank.overfill.proof_mm = self._limit_mm - _FROM_BELOW_MM + risen_mm
        if self.level_mm >= self._limit_mm and not self._reached_ms:
            self._reached_ms = now_ms
        real_mm = tank.live.readings.get("level", (None,))[0] or 0
        try:  # changed settings end it, and so does a real overfill, which must not pass for a test
            if site.scanner.tanks.get(tank.number) is not tank or real_mm >= self._limit_mm:
                self._abandon("system")
            elif not self.left_s():
                await self._conclude(
                    "system", "no_release" if self.released_ms is None else "unseen"
                )
        except Refusal:
            pass  # storage has raised its alarm, and the test has ended all the same

    def _end(self, verdict: str) -> None:
        if self.verdict:
            raise Refusal("proof_ended")
        self.verdict, self.tank.overfill.proof_mm, self._site.proof = verdict, None, None

    def _abandon(self, who: str) -> None:
        self._end("abandoned")
        self._audit(who, "proof_abandoned")

    def abandon(self) -> None:
        self._abandon(self._site.access.require("operator"))

    def witness(self, stopped: bool) -> None:
        """At the tap, before any PIN is asked for: the pump was seen to stop, or not to."""
        if self.released_ms is None:
            raise Refusal("proof_not_yet")
        if stopped:
            self.stopped_ms = self._site.clock.uptime_ms() - self._reached_ms

    async def conclude(self) -> None:
        who, verdict = self._site.access.require("installer"), "not_stopped"
        if self.stopped_ms is not None:
            verdict = "too_slow" if 0 < self._response_ms < self.stopped_ms else "passed"
        await self._conclude(who, verdict)

    async def _conclude(self, who: str, verdict: str) -> None:
        """A tank that has failed is due again at once."""
        self._end(verdict)
        site, key, now = self._site, f"upkeep/{self.tank.number}", self._site.clock.now()
        due = now + self.tank.settings["proof_days"] * _DAY_S * (verdict == "passed")
        texts = dict(site.settings.texts(key), proof_tested=str(now), proof_due=str(due))
        texts.update(proof_verdict=verdict, proof_witness=self._witness)
        for name, time_ms in (("released_s", self.released_ms), ("stopped_s", self.stopped_ms)):
            texts[name] = "" if time_ms is None else to_text(time_ms * ONE // 1000, 1)
        changes = [[key, name, None, texts[name]] for name in _RECORDED if texts[name]]
        site.history.record(who, "proof_tested", changes)
        await jobs.see_through(site.editor.change({key: texts}, "proof_scheduled", lambda *_: who))
