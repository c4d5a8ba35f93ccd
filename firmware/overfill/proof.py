"""The proof test: a simulated level rises through the real high-high alarm and its relay.

Then the tank's switch is worked by hand, if it has one, and each of its relay modules is left
without a word, to show that it releases by itself.

The alarm takes the worse of the simulated level and the gauge's, so a test can release the relay
and can never hold it. Nothing of a test is stored until it ends, so a restart ends it too.
"""

from ...calc.fixed import ONE, to_text
from ...calc.forms.fields import Text
from ...calc.refusal import Refusal
from .. import jobs
from .coverage import coverage_of, modules_of

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...hal.modbus.relays import RelayModule
    from ..alarms import Alarm
    from .types import Site


WITNESS = Text("proof_witness", 24)
_FROM_BELOW_MM, _PAST_MM, _RISE_MMS = 30 * ONE, 30 * ONE, 5 * ONE
_SPARE_S = 600  # beyond the alarm's delay and the planned response
_LATER_STAGE_S = 1800  # time enough to climb the tank
_TIMEOUT_SLACK_MS = 2000
_DAY_S = 86400
_RECORDED = ("proof_verdict", "proof_witness", "released_s", "stopped_s")


def _number_of(relay: str) -> int:
    return int(relay.rpartition(":")[2])


class ProofTest:
    """Its times count from when the simulated level reached the limit. `verdict` ends it.

    `stage` is "level", then "switch" and "timeout" where the tank has those.
    """

    def __init__(self, site: "Site", number: int, witness: str) -> None:
        self._who, self._site = site.access.require("installer"), site
        self.tank = tank = site.scanner.tank(number)
        if not witness.strip():
            raise Refusal("missing", name=WITNESS.name)
        self._witness, limit_mm = WITNESS.parse(witness), tank.settings["high_high_mm"]
        self.relays = site.alarms.routing.relays_of(site.settings.options, number, "high_high")
        if site.proof:
            raise Refusal("proof_running", text=site.proof.tank.settings["name"])
        if limit_mm is None or not self.relays:
            raise Refusal("proof_needs_limit")
        self.relay, self._limit_mm = _number_of(self.relays[0]), limit_mm
        for relay in self.relays:
            if not site.alarms.is_energised(relay):
                raise Refusal("relay_released", count=_number_of(relay))
        if not site.history.timeline.is_trusted():
            raise Refusal("clock_needed")
        self._audit(self._who, "proof_started")
        self._began_ms, self._reached_ms = site.clock.uptime_ms(), 0
        response_s = 60 * (tank.settings["response_min"] or 0) // ONE
        self._response_ms = 1000 * response_s
        self._lasts_ms = 1000 * (tank.settings["delay_s"] + response_s + _SPARE_S)
        self.released_ms: int | None = None
        self.stopped_ms: int | None = None
        self.verdict, self.stage = "", "level"
        self.is_ready = False  # for a later stage: the relays have been energised again
        self._later = ["switch"] * ("switch" in tank.gauges.witnesses)
        self._later += ["timeout"] * bool(modules_of(tank))
        self._modules: list[RelayModule] = []  # those that are being left alone
        self.level_mm = tank.overfill.proof_mm = limit_mm - _FROM_BELOW_MM
        site.proof = self

    def _audit(self, who: str, event: str) -> None:
        name = self.tank.settings["name"]
        self._site.history.record(who, event, [[f"tank/{self.tank.number}", "name", name, name]])

    def is_its_own(self, alarm: "Alarm") -> bool:
        is_caused = alarm.kind in ("high_high", "high_switch") and alarm.tank == self.tank.number
        return is_caused or alarm.kind == "proof_due"

    def left_s(self) -> int:
        return max(0, self._began_ms + self._lasts_ms - self._site.clock.uptime_ms()) // 1000

    def _has_released(self, kind: str) -> bool:
        """A module that does not answer has shown no release."""
        alarms = self._site.alarms
        if not alarms.is_active(self.tank.number, kind) or alarms.relays.faults():
            return False
        return not any(alarms.is_energised(relay) for relay in self.relays)

    async def step(self) -> None:
        """After the relays have been driven: see what they did, and move the test on."""
        site, tank = self._site, self.tank
        real_mm = tank.live.readings.get("level", (None,))[0] or 0
        try:  # changed settings end it, and so does a real overfill, which must not pass for a test
            if site.scanner.tanks.get(tank.number) is not tank or real_mm >= self._limit_mm:
                self._abandon("system")
            elif self.stage == "level":
                self._raise_level()
                if not self.left_s():
                    verdict = "no_release" if self.released_ms is None else "unseen"
                    await self._conclude("system", verdict)
            elif (has_passed := self._follow_later_stage()) is not None:
                await self._end_stage(self._who, "passed" if has_passed else self.stage + "_failed")
        except Refusal:
            pass  # storage has raised its alarm, and the test has ended all the same

    def _raise_level(self) -> None:
        now_ms = self._site.clock.uptime_ms()
        if self._reached_ms and self.released_ms is None and self._has_released("high_high"):
            self.released_ms = now_ms - self._reached_ms
        risen_mm = min(_FROM_BELOW_MM + _PAST_MM, _RISE_MMS * (now_ms - self._began_ms) // 1000)
        self.level_mm = self.tank.overfill.proof_mm = self._limit_mm - _FROM_BELOW_MM + risen_mm
        if self.level_mm >= self._limit_mm and not self._reached_ms:
            self._reached_ms = now_ms

    def _follow_later_stage(self) -> bool | None:
        """Whether the stage has passed; None while it goes on."""
        site = self._site
        if not self.is_ready:
            self.is_ready = all(site.alarms.is_energised(relay) for relay in self.relays)
            if self.is_ready and self.stage == "timeout":
                self._leave_modules_alone()
        elif self.stage == "switch":
            if self._has_released("high_switch"):
                return True
        elif all(module.after_silence is not None for module in self._modules):
            return not any(any((each.after_silence or {}).values()) for each in self._modules)
        return None if self.left_s() else False

    def _leave_modules_alone(self) -> None:
        site = self._site
        for name in modules_of(self.tank):
            timeout_s = int(site.settings.texts("module/" + name)["link_timeout_s"])
            module = site.scanner.modules[name]
            module.fall_silent(site.clock.uptime_ms() + 1000 * timeout_s + _TIMEOUT_SLACK_MS)
            self._modules.append(module)

    def _end(self, verdict: str) -> None:
        if self.verdict:
            raise Refusal("proof_ended")
        self.verdict, self.tank.overfill.proof_mm, self._site.proof = verdict, None, None
        self.tank.overfill.is_switch_tested = False
        for module in self._modules:
            module.fall_silent(0)

    def _abandon(self, who: str) -> None:
        self._end("abandoned")
        self._audit(who, "proof_abandoned")

    def abandon(self) -> None:
        self._abandon(self._site.access.require("operator"))

    def witness(self, stopped: bool) -> None:
        """At the tap, before any PIN is asked for: the pump was seen to stop, or not to."""
        if self.released_ms is None:
            raise Refusal("proof_not_yet")
        if stopped and self.stage == "level":
            self.stopped_ms = self._site.clock.uptime_ms() - self._reached_ms

    async def conclude(self) -> None:
        """End the first stage by what was witnessed. A later stage that is ended so has failed."""
        who, verdict = self._site.access.require("installer"), "not_stopped"
        if self.stage != "level":
            verdict = self.stage + "_failed"
        elif self.stopped_ms is not None:
            verdict = "too_slow" if 0 < self._response_ms < self.stopped_ms else "passed"
        await self._end_stage(who, verdict)

    async def _end_stage(self, who: str, verdict: str) -> None:
        if verdict != "passed" or not self._later or self.verdict:
            await self._conclude(who, verdict)
            return
        self.stage, self.is_ready, overfill = self._later.pop(0), False, self.tank.overfill
        self._began_ms, self._lasts_ms = self._site.clock.uptime_ms(), 1000 * _LATER_STAGE_S
        overfill.proof_mm = None
        overfill.is_switch_tested = "switch" in self.tank.gauges.witnesses

    async def _conclude(self, who: str, verdict: str) -> None:
        """A tank that has failed is due again at once."""
        self._end(verdict)
        site, key, now = self._site, f"upkeep/{self.tank.number}", self._site.clock.now()
        due = now + self.tank.settings["proof_days"] * _DAY_S * (verdict == "passed")
        texts = dict(site.settings.texts(key), proof_tested=str(now), proof_due=str(due))
        texts.update(proof_verdict=verdict, proof_witness=self._witness)
        texts["proof_covers"] = coverage_of(self.tank, site.settings) * (verdict == "passed")
        for name, time_ms in (("released_s", self.released_ms), ("stopped_s", self.stopped_ms)):
            texts[name] = "" if time_ms is None else to_text(time_ms * ONE // 1000, 1)
        changes = [[key, name, None, texts[name]] for name in _RECORDED if texts[name]]
        site.history.record(who, "proof_tested", changes)
        await jobs.see_through(site.editor.change({key: texts}, "proof_scheduled", lambda *_: who))
