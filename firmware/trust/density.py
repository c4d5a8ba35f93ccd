"""Holds a hydrostatic tank's weighed ρ15 against its own past and against the sample.

Level and pressure measure one column twice, so a fault in either shows as a change of density.
An honest change comes only with product that moves, and in proportion to it.
"""

from .sample import RECEIVED_PCT

TYPE_CHECKING = False
if TYPE_CHECKING:
    from .types import Basis


_DISPATCHED_PCT = 20.0  # how far the layer that leaves may be from the mean
_PER_DEGREE_PCT = 0.02  # a fifth of the expansion: what the points may miss of the temperature
_RENEWED_SHARE = 0.05
_RECENT_SHARE = 0.004
_RESTED_MS = 600_000
# A running tank takes one product in and gives another out, while its level stays.
EXCHANGE_PCT_H, _EXCHANGE_MS, _MOST_EXCHANGED = 15.0, 120_000, 0.2


class DensityCheck:
    allowed_pct = 0.0  # the change that the last judgement would have let pass
    exchanged = 1.0  # by what factor a running tank's density has changed at one level
    _recent: "Basis | None" = None  # a later basis, which finds a level that has stopped sooner
    _flow_pct = _exchanged_at_m3 = 0.0
    _flowing_ms: int | None = None  # since when product may have run through, or since the basis

    def __init__(self) -> None:
        self.basis: Basis | None = None
        self.unmixed = 1.0  # the share of the contents that was there when the sample was taken
        self.moved = self.off_sample = False
        self.ratio = 1.0  # while in doubt: the weighed density over the expected one
        self._rest: tuple[float, int] = (0.0, 0)

    def sampled(self) -> None:
        """A new sample takes the place of the past."""
        self.basis, self._recent, self.unmixed, self.exchanged = None, None, 1.0, 1.0

    def forget(self) -> None:
        """Neither the past nor the sample says what is in the tank now."""
        self.sampled()
        self.unmixed, self.ratio = 0.0, 1.0
        self.moved = self.off_sample = False

    def note_flow(self, is_flowing: bool, now_ms: int) -> None:
        """Say whether product may be running through the tank. A doubt earns no more time."""
        if not is_flowing or self.ratio != 1 or abs(self.exchanged - 1) > _MOST_EXCHANGED:
            self._flowing_ms = None
        elif self._flowing_ms is None:
            self._flowing_ms = now_ms
        else:
            self._flow_pct = EXCHANGE_PCT_H * min(now_ms - self._flowing_ms, 600_000) / 3_600_000

    def judge(self, now: "Basis", limit_pct: float, sample: tuple[float, float] | None) -> None:
        """`sample` is its ρ15, and what the sensor's zero may add to a comparison with it."""
        recent = self._recent
        if recent and self.basis and self.ratio == 1 and not self._flow_pct:
            if _beyond(now["rho15"] / recent["rho15"], _allowed_pct(now, recent, limit_pct), False):
                self._move_basis(recent, _mixing_pct(recent, self.basis))
        basis = self.basis = self.basis or now
        if self.ratio != 1:  # damping may excuse a gap as it opens, but cannot end a doubt
            now = now.copy()
            now["lag_pct"] = 0.0
        lag_pct, mixing_pct = now.get("lag_pct") or 0.0, _mixing_pct(now, basis) + self._flow_pct
        allowed = _allowed_pct(now, basis, limit_pct) + self._flow_pct
        self.ratio, self.allowed_pct = now["rho15"] / basis["rho15"], allowed
        self.moved = _beyond(self.ratio, allowed, self.moved)
        if sample and self.unmixed:
            allowed = 2 * limit_pct + now["noise_pct"] + abs(lag_pct) + sample[1]
            allowed += RECEIVED_PCT * (1 - self.unmixed) + mixing_pct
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
        share = _share(now, basis)
        if _share(now, self._recent or basis) >= _RECENT_SHARE:
            self._recent = now
        if abs(now["m3"] - self._rest[0]) > 0.002 * now["m3"]:
            self._rest = (now["m3"], now_ms)
        if abs(now["m3"] - self._exchanged_at_m3) > _RENEWED_SHARE * now["m3"]:
            self.exchanged, self._exchanged_at_m3 = 1.0, now["m3"]
        rested = now_ms - self._rest[1] >= _RESTED_MS and _unsure_pct(now) < 2 * now["noise_pct"]
        calmer = 2 * _unsure_pct(now) < _unsure_pct(basis)
        if share >= _RENEWED_SHARE or rested and (share >= 0.01 or calmer):
            self._move_basis(now, _mixing_pct(now, basis))
        elif self._flowing_ms is not None and now_ms - self._flowing_ms >= _EXCHANGE_MS:
            change = now["rho15"] / basis["rho15"] - 1
            explained_pct = _mixing_pct(now, basis) + _unsure_pct(now) + _unsure_pct(basis)
            if 100 * abs(change) <= explained_pct:
                self._flowing_ms = max(self._flowing_ms, now_ms - _EXCHANGE_MS)
                return
            self.exchanged *= 1 + change
            self._move_basis(now, _mixing_pct(now, basis) + 110 * abs(change))

    def _move_basis(self, now: "Basis", mixed_pct: float) -> None:
        """`mixed_pct` is how far the density may honestly have changed since the last basis."""
        self.basis, self._recent, self._flow_pct, self._flowing_ms = now, None, 0.0, None
        self.unmixed = max(0.0, self.unmixed - mixed_pct / RECEIVED_PCT)


def _share(now: "Basis", basis: "Basis") -> float:
    """How much of the contents has moved since the basis."""
    return abs(now["m3"] - basis["m3"]) / max(now["m3"], basis["m3"])


def _mixing_pct(now: "Basis", basis: "Basis") -> float:
    return _share(now, basis) * (RECEIVED_PCT if now["m3"] > basis["m3"] else _DISPATCHED_PCT)


def _allowed_pct(now: "Basis", basis: "Basis", limit_pct: float) -> float:
    """How far the density may honestly have changed since a basis."""
    lag_pct, lag_before = now.get("lag_pct") or 0.0, basis.get("lag_pct") or 0.0
    allowed = limit_pct + now["noise_pct"] + basis["noise_pct"] + _mixing_pct(now, basis)
    allowed += _PER_DEGREE_PCT * abs(now["temp_c"] - basis["temp_c"])
    return allowed + abs(lag_pct - lag_before) + min(abs(lag_pct), abs(lag_before)) / 4


def _unsure_pct(basis: "Basis") -> float:
    return basis["noise_pct"] + abs(basis.get("lag_pct") or 0.0)


def _beyond(ratio: float, allowed_pct: float, already: bool) -> bool:
    return 100 * abs(ratio - 1) > (0.75 * allowed_pct if already else allowed_pct)
