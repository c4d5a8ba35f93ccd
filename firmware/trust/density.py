"""Holds a hydrostatic tank's weighed ρ15 against its own past and against the sample.

Level and pressure measure one column twice, so a fault in either shows as a change of density.
An honest change comes only with product that moves, and in proportion to it.
"""

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Basis


_RECEIVED_PCT = 12.0  # how far incoming product may be from what is in the tank
_DISPATCHED_PCT = 3.0  # and the layer that leaves, from the mean
_PER_DEGREE_PCT = 0.02  # a fifth of the expansion: what the points may miss of the temperature
_RENEWED_SHARE = 0.05
_RESTED_MS = 600_000


class DensityCheck:
    def __init__(self) -> None:
        self.basis: Basis | None = None
        self.unmixed = 1.0  # the share of the contents that was there when the sample was taken
        self.moved = self.off_sample = False
        self.ratio = 1.0  # while in doubt: the weighed density over the expected one
        self._rest: tuple[float, int] = (0.0, 0)

    def sampled(self) -> None:
        """A new sample takes the place of the past."""
        self.basis, self.unmixed = None, 1.0

    def forget(self) -> None:
        """Neither the past nor the sample says what is in the tank now."""
        self.basis, self.unmixed, self.ratio = None, 0.0, 1.0
        self.moved = self.off_sample = False

    def judge(self, now: "Basis", limit_pct: float, sample: tuple[float, float] | None) -> None:
        """`sample` is its ρ15, and what the sensor's zero may add to a comparison with it."""
        basis = self.basis = self.basis or now
        share, received = _shares(now, basis)
        allowed = limit_pct + now["noise_pct"] + basis["noise_pct"]
        allowed += _PER_DEGREE_PCT * abs(now["temp_c"] - basis["temp_c"])
        allowed += share * (_RECEIVED_PCT if received else _DISPATCHED_PCT)
        self.ratio = now["rho15"] / basis["rho15"]
        self.moved = _beyond(self.ratio, allowed, self.moved)
        if sample and self.unmixed:
            allowed = 2 * limit_pct + now["noise_pct"] + sample[1]
            allowed += _RECEIVED_PCT * (1 - self.unmixed * (1 - received))
            self.off_sample = _beyond(now["rho15"] / sample[0], allowed, self.off_sample)
            self.ratio = now["rho15"] / sample[0] if self.off_sample else self.ratio
        else:
            self.off_sample = False
        if not (self.moved or self.off_sample):
            self.ratio = 1.0

    def renew(self, now: "Basis", now_ms: int) -> None:
        """Move the basis on with the product. At rest it stays, so that a drift adds up."""
        basis = self.basis
        if not basis or self.moved or self.off_sample:
            return
        share, received = _shares(now, basis)
        if abs(now["m3"] - self._rest[0]) > 0.002 * now["m3"]:
            self._rest = (now["m3"], now_ms)
        rested = now_ms - self._rest[1] >= _RESTED_MS
        calmer = 2 * now["noise_pct"] < basis["noise_pct"]
        if share >= _RENEWED_SHARE or rested and (share >= 0.01 or calmer):
            self.basis = now
            self.unmixed *= 1 - received


def _shares(now: "Basis", basis: "Basis") -> tuple[float, float]:
    """Of the contents: what has moved since the basis, and what has come in."""
    share = abs(now["m3"] - basis["m3"]) / max(now["m3"], basis["m3"])
    return share, share if now["m3"] > basis["m3"] else 0.0


def _beyond(ratio: float, allowed_pct: float, already: bool) -> bool:
    return 100 * abs(ratio - 1) > (0.75 * allowed_pct if already else allowed_pct)
