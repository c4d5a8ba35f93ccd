"""What is done to a tank beyond filling in a form: copying, removing, its table, tie and sample."""

from ...calc.cast import cast
from ...calc.fixed import Fixed, rounded, to_text
from ...calc.forms import inputs
from ...calc.forms.fields import OPTIONAL, parse
from ...calc.readings.profile import readings_needed
from ...calc.readings.typed_density import checked_kgm3, checked_mean_kgm3
from ...calc.refusal import Refusal
from .. import jobs
from ..storage.blobs import table_bytes
from .schema import MAX_TANKS, OF_A_TANK, has_own_alpha

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.calibration import Table
    from ...calc.types import Texts, TypedDensity
    from ...hal.clock import Clock
    from ..access import Access
    from ..measuring.grader import Grader
    from ..measuring.scanner import Scanner
    from ..records.history import History
    from .editor import Editor
    from .types import Lab


# A table, the ties to the tape and what is wired to it belong to one tank alone.
_NOT_COPIED = (
    "name",
    "table",
    "certified",
    "level_offset_mm",
    "water_offset_mm",
    "base_height_mm",
    "links",
    "instruments",
    "witnesses",
    "outputs",
)


def _profile(texts: "Texts") -> list[Fixed]:
    text = texts.get(inputs.PROFILE.name)
    return cast("list[Fixed]", inputs.PROFILE.under({}).parse(text)) if text else []


class Setup:
    def __init__(
        self,
        clock: "Clock",
        editor: "Editor",
        access: "Access",
        scanner: "Scanner",
        grader: "Grader",
        history: "History",
    ) -> None:
        self._clock = clock
        self._editor = editor
        self._access = access
        self._scanner = scanner
        self._grader = grader
        self._blobs = history.blobs
        self._health = history.health
        self._retention = history.retention

    def free_number(self) -> int:
        for number in range(1, MAX_TANKS + 1):
            if number not in self._scanner.tanks:
                return number
        raise Refusal("too_many_tanks", high=MAX_TANKS)

    def copy_of(self, number: int) -> "Texts":
        """A new tank's settings, at the next free address, or the device's next channel."""
        original = self._editor.settings.texts(f"tank/{number}")
        texts = {name: text for name, text in original.items() if name not in _NOT_COPIED}
        if not has_own_alpha(texts):
            texts.pop("gauge_alpha_ppm", None)
        if "device_channel" in texts:
            return dict(texts, device_channel=str(min(255, int(texts["device_channel"]) + 1)))
        return dict(texts, address=self.free_address(texts.get("connection")))

    def free_address(self, connection: str | None = None) -> str:
        """The one after the highest that a tank's gauge has on that connection."""
        tanks = [tank.settings for tank in self._scanner.tanks.values()]
        taken = [tank["address"] for tank in tanks if tank["connection"] == connection]
        return str(min(247, max(taken + [0]) + 1))

    async def remove_tank(self, number: int) -> None:
        await self._editor.change({f"{kind}/{number}": None for kind in OF_A_TANK})

    async def set_table(self, key: str, table: "Table", certified: bool | str = True) -> None:
        """Give a table to a tank or a car type. The old one stays until the new is stored.

        `certified` may also be a choice of the setting of that name.
        """
        origin = certified if isinstance(certified, str) else "yes" if certified else "no"
        if origin != "yes" and isinstance(certified, str) and not key.startswith("tank/"):
            raise Refusal("car_table_calculated")
        self._access.require("metrologist" if origin == "fitted" else "installer", sealed=True)
        self._retention.require(table_bytes(table))
        with self._health:
            checksum = await jobs.run(self._blobs.put_table(table), self._clock)
        marks = {"certified": origin} if key.startswith("tank/") else {}
        self._blobs.at_hand = {checksum: table}  # a second copy might not fit in the heap
        try:
            await self._editor.amend(key, table=checksum, **marks)
        finally:
            self._blobs.at_hand = {}

    async def tie(self, number: int, channel: str, tape_mm: Fixed, **more: str) -> None:
        """Move the "level" or "water" offset so that the gauge reads what the tape did."""
        tank = self._scanner.tank(number)
        if channel not in tank.gauges.channels:
            raise Refusal("channel_failed", channel=channel, fault="not_wired")
        raw, quality = tank.gauges.raw(channel)
        if raw is None or self._grader.is_stale(tank.live):
            fault = quality if raw is None else "not_read"
            raise Refusal("channel_failed", channel=channel, fault=fault)
        if channel == "water" and not raw and tape_mm:
            raise Refusal("water_float_grounded")
        more[channel + "_offset_mm"] = to_text(tape_mm - raw, 1)
        await self._editor.amend(f"tank/{number}", **more)

    def stored_sample(self, texts: "Texts") -> "Texts":
        """A density may be given as `gravity_api` or `density_rd`, and is stored in kg/m³.

        Of densities that were read down through the tank, the mean is stored.
        """
        texts = dict(texts, entered=str(self._clock.now()))
        if readings := _profile(texts):
            texts.update(density_kgm3=to_text(rounded(checked_mean_kgm3(readings), 4)))
            texts.update(gravity_api="", density_rd="", instrument="meter")
        texts = {name: texts[name] for name in texts if texts[name] and name != "profile_kgm3"}
        for field in inputs.typed_density(OPTIONAL)[1:]:
            if texts.get(field.name):
                typed = parse(
                    [field], {field.name: texts.pop(field.name)}, {field.when[0]: field.when[1]}
                )
                density = checked_kgm3(cast("TypedDensity", typed))
                texts["density_kgm3"] = to_text(rounded(density, 4))
        return texts

    def question_lab(self, number: int, texts: "Texts") -> Refusal | None:
        """What to ask before entering a sample that is unlike the product, or the last sample."""
        from .catalogue import question

        sample, settings = self.stored_sample(texts), self._editor.settings
        sample.pop("air_temp_c", None)
        lab = cast("Lab", settings.parsed("lab/", {"lab/": sample}))
        tank = self._scanner.tank(number)
        rho15, last = tank.rho15_of(lab), tank.checks.sample
        found = question(settings, tank.settings, lab)
        if not found and rho15 and last.is_unlike(rho15):
            return Refusal("unlike_last", value=f"{rho15:.1f}", known=f"{last.rho15:.1f}")
        given, count = tank.live.given, len(_profile(texts))
        if not found and count and given.get("level_mm"):
            levels_mm = given["level_mm"], given["water_level_mm"] or 0
            needed = readings_needed(tank.settings["document"], *levels_mm)
            return Refusal("few_densities", count=count, high=needed) if count < needed else None
        return found

    async def enter_lab(self, number: int, texts: "Texts") -> None:
        """A new `air_temp_c` alone does not make the sample any younger."""
        texts = self.stored_sample(texts)
        updates, settings = {f"lab/{number}": texts}, self._editor.settings
        if air := texts.pop("air_temp_c", None):
            stored = dict(settings.texts(f"lab/{number}"), entered=texts["entered"])
            if stored == texts and air != settings.texts(f"air/{number}").get("air_temp_c"):
                updates.clear()
            updates[f"air/{number}"] = {"air_temp_c": air}
        await self._editor.change(updates)
