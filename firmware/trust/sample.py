"""Whether a static tank's sample still stands for its contents, and fits the sample before it."""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import SampleFindings


_WEATHERING_PCT = 1.0  # between two samples of one product, with the laboratory's scatter
RECEIVED_PCT = 35.0  # how far incoming product may be from what is in the tank: 650 against 880
_STEP = 0.01  # of the contents: less is taken for noise
_OUTDATED = 0.97  # 3 % of a product that is 15 % denser is about the limit of the mass's error
_STORED_STEP = 0.05


class SampleCheck:
    """`rho15` is the last sample that was believed, and `unmixed` the share of it that is left."""

    def __init__(self) -> None:
        self.rho15 = 0.0
        self.unmixed = 1.0
        self.entered = ""
        self.has_jumped = False
        self._m3: float | None = None
        self._stored: SampleFindings | None = None

    def is_outdated(self) -> bool:
        return self.unmixed < _OUTDATED and not self.has_jumped

    def is_unlike(self, rho15: float) -> bool:
        """Whether a new sample differs from the last by more than the receipts since explain."""
        allowed_pct = _WEATHERING_PCT + RECEIVED_PCT * (1 - self.unmixed)
        has_basis = self.rho15 > 0 and self.unmixed > 0.1
        return has_basis and 100 * abs(rho15 / self.rho15 - 1) > allowed_pct

    def follow(self, m3: float, noise_m3: float) -> None:
        """Take in the product's volume at 15 °C."""
        if self._m3 is None:
            self._m3 = m3
        elif abs(m3 - self._m3) > _STEP * self._m3 + noise_m3:
            self.unmixed *= min(1.0, self._m3 / m3) if m3 else 1.0
            self._m3 = m3

    def recount(self) -> None:
        """The table or the tie has changed, so the next volume is not held against the last."""
        self._m3 = self._stored = None

    def judge(self, entered: str, rho15: float, m3: float) -> None:
        """`entered` tells one sample from another."""
        if entered != self.entered:
            self.has_jumped = self.is_unlike(rho15)
            if not self.has_jumped:
                self.rho15, self.unmixed, self._m3 = rho15, 1.0, m3
            self.entered, self._stored = entered, None

    def confirm(self) -> None:
        """The sample in doubt is right, and is taken up again as the first."""
        if self.has_jumped:
            self.rho15, self.entered, self.has_jumped = 0.0, "", False

    def findings(self) -> "SampleFindings | None":
        """The same record until the contents have changed much, to spare the flash."""
        m3, stored = self._m3, self._stored
        if m3 is None or not self.entered:
            return stored
        if stored and (stored["unmixed"] < _OUTDATED) == (self.unmixed < _OUTDATED):
            if abs(m3 - stored["m3"]) <= _STORED_STEP * max(m3, stored["m3"], 10.0):
                return stored
        self._stored = {
            "entered": self.entered,
            "rho15": self.rho15,
            "unmixed": self.unmixed,
            "m3": m3,
            "jumped": self.has_jumped,
        }
        return self._stored

    def resume(self, found: "SampleFindings") -> None:
        self.entered, self.rho15, self.unmixed = found["entered"], found["rho15"], found["unmixed"]
        self._m3, self.has_jumped, self._stored = found["m3"], found["jumped"], found
