"""Density reduction by either standard, in a bounded number of steps."""

from ..cast import cast
from ..fixed import ONE, Fixed, div, fx, mul, require, rounded
from ..jobs import finish
from ..refusal import Refusal
from . import api, r50

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ..types import Curve, Job, Standard, Thermal


_STANDARDS: "dict[str, Standard]" = {"r50": r50, "api": api}
_PRODUCT_BANDS = ("gasoline", "transition", "jet", "fuel")
_BRACKET_KGM3 = ONE // 10**7
_FIFTEEN_C, _TWENTY_C = _BASES_C = 15 * ONE, 20 * ONE

# Hydrometer: the temperature of its graduation, and the linear and square terms of its glass.
_GLASS = {
    "hydrometer15": (fx("15"), fx("0.000023"), fx("0.00000002")),
    "hydrometer20": (fx("20"), fx("0.000025"), 0),
}


def glass_corrected(reading_kgm3: Fixed, temp_c: Fixed, instrument: str) -> Fixed:
    """МИ 3242 formulas Б.1–Б.3. A density meter needs no correction."""
    if instrument == "meter":
        return reading_kgm3
    graduated_c, linear, square = _GLASS[instrument]
    rise = temp_c - graduated_c
    return mul(reading_kgm3, ONE - mul(linear + mul(square, rise), rise))


class Liquid:
    """A liquid identified by one density measurement, from which every other state follows.

    `iterations` are the successive base densities. `bracketed` says that they did not settle,
    as happens at a band limit and in the hot transition zone, and that bisection finished.
    `solved_band` is the band of the last step; within 0.01 kg/m³ of a limit it may not be
    the band of the result. One that is made with no density has yet to be told it, by `identify`.
    """

    kind = ""  # the group, if it is one of `products`
    coldest_c, hottest_c = fx("-50"), fx("150")
    compressible = True  # its standard has a CPL
    bracketed, solved_band = False, ""
    in_gap = False  # no base density gives the observed one, and the nearest is far off
    alpha_perc: Fixed = 0  # if it was measured

    def __init__(
        self,
        standard: str,
        group: str,
        density_kgm3: Fixed | None = None,
        temp_c: Fixed | None = None,
        pressure_mpa: Fixed = 0,
    ) -> None:
        self.standard = standard
        self._rules = _STANDARDS[standard]
        self._bands = _PRODUCT_BANDS if group == "products" else (group,)
        self._lowest = self._rules.BANDS[self._bands[0]][0]
        self._highest = self._rules.HIGHEST[group]
        self.iterations: list[Fixed] = []
        if density_kgm3 is not None:
            if temp_c is None:
                raise TypeError("a density needs its temp_c")
            finish(self.identify(density_kgm3, temp_c, pressure_mpa))

    def _follow(self, curve: "Thermal") -> None:
        self.curve = curve
        self.rho15 = mul(curve.base_kgm3, curve.ctl(_FIFTEEN_C))
        self.rho20 = mul(curve.base_kgm3, curve.ctl(_TWENTY_C))

    def admit(self, temp_c: Fixed, pressure_mpa: Fixed, prefix: str = "") -> Fixed:
        """Refuse conditions outside the standard; API counts a negative pressure as zero."""
        if self.standard == "api":
            pressure_mpa = max(pressure_mpa, 0)
        require(prefix + "temp_c", temp_c, self.coldest_c, self.hottest_c)
        if pressure_mpa and not self.compressible:
            raise Refusal("no_pressure_factor", name=prefix + "pressure_mpa")
        if pressure_mpa:
            require(prefix + "pressure_mpa", pressure_mpa, 0, self._rules.MAX_PRESSURE_MPA)
        return pressure_mpa

    def density_kgm3(self, temp_c: Fixed, pressure_mpa: Fixed = 0) -> Fixed:
        pressure_mpa = self.admit(temp_c, pressure_mpa)
        if not pressure_mpa and temp_c in _BASES_C:
            return self.rho15 if temp_c == _FIFTEEN_C else self.rho20
        return _observed(self.curve, temp_c, pressure_mpa)

    def bands(self) -> tuple[str, str]:
        """The band that the search ended in, and that of the result, for the array path."""
        return self.solved_band or self.curve.band, self.curve.band

    def volume_factor(self, density_kgm3: Fixed, base_kgm3: Fixed) -> Fixed:
        """The factor that reduces a volume."""
        factor = div(density_kgm3, base_kgm3)
        return rounded(factor, 5) if self.rounds() else factor

    def rounds(self) -> bool:
        """API MPMS 11.1 rounds a volume's factor to five places (Г.2.13)."""
        return self.standard == "api" and self.compressible

    def _curve(self, base_kgm3: Fixed) -> "Curve":
        band = self._bands[0]
        for candidate in self._bands[1:]:
            if base_kgm3 >= self._rules.BANDS[candidate][0]:
                band = candidate
        return self._rules.Curve(band, base_kgm3)

    def identify(self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed = 0) -> "Job[None]":
        """Find the liquid's curve, pausing at each step of the search."""
        base, pressure_mpa = observed, self.admit(temp_c, pressure_mpa)
        for _ in range(self._rules.MAX_STEPS):
            curve = self._curve(min(max(base, self._lowest), self._highest))
            base, settled = curve.improve(observed, temp_c, pressure_mpa)
            self.iterations.append(base)
            if settled and self._lowest <= base <= self._highest:
                self.solved_band = curve.band
                break
            yield None
        else:
            base = yield from self._bisect(observed, temp_c, pressure_mpa)
        self._follow(curve if base == curve.base_kgm3 else self._curve(base))

    def _bisect(self, observed: Fixed, temp_c: Fixed, pressure_mpa: Fixed) -> "Job[Fixed]":
        low, high = self._lowest, self._highest
        lightest = _observed(self._curve(low), temp_c, pressure_mpa)
        heaviest = _observed(self._curve(high), temp_c, pressure_mpa)
        require("density_kgm3", observed, lightest, heaviest)
        while high - low > _BRACKET_KGM3:
            yield None
            middle = (low + high) // 2
            if _observed(self._curve(middle), temp_c, pressure_mpa) < observed:
                low = middle
            else:
                high = middle
        self.bracketed = True
        self.solved_band = self._curve(high).band
        return high


def _observed(curve: "Thermal", temp_c: Fixed, pressure_mpa: Fixed) -> Fixed:
    density = mul(curve.base_kgm3, curve.ctl(temp_c))
    return mul(density, cast("Curve", curve).cpl(temp_c, pressure_mpa)) if pressure_mpa else density
