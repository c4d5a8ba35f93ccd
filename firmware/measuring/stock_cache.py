"""All that one scan of a tank leaves for the next to compute with. calc itself keeps nothing.

The sample's liquid is kept, since reducing a sample is the slowest step of a stock. Only the
integer path is given it, so a corrupted liquid makes the paths disagree. A held density is an input
of both paths, so it is kept twice, as an integer and as a float, and used only while the two agree.
"""

from ...calc.fixed import Fixed, rounded, to_float
from ...calc.refusal import Refusal
from ...calc.tank_stock import checked, observation

TYPE_CHECKING = False
if TYPE_CHECKING:
    from ...calc.liquids.density import Liquid
    from ...calc.types import Observation, Product, TankInputs


class KeptDensity:
    """A density at 15 °C and its copy."""

    def __init__(self, kgm3: Fixed | None = None) -> None:
        self.kgm3 = kgm3
        self._copy = to_float(kgm3 or 0)

    def is_intact(self) -> bool:
        return to_float(self.kgm3 or 0) == self._copy


class StockCache:
    def __init__(self) -> None:
        self.weighed = KeptDensity()  # the last good density that the pressure gave
        self.sampled = KeptDensity()  # the sample's, which serves until there is a weighed one
        self._sample: tuple[Product, Observation] | None = None
        self._liquid: Liquid | None = None
        self._liquid_of: object = None

    def liquid(self, given: "TankInputs") -> "Liquid | None":
        """The liquid of the tank's sample. None leaves it to calc to find one, or to refuse."""
        try:
            sample = observation.sample_of(given)
            identity = given["standard"], given["group"], given.get("alpha_perc"), sample
            if identity != self._liquid_of:
                self._liquid = observation.sampled_liquid(given, sample) if sample else None
                self._liquid_of = identity
        except Refusal:
            return None
        return self._liquid

    def forget_liquid(self) -> None:
        """Drop the liquid after a disagreement, so that the next scan starts from the inputs."""
        self._liquid = self._liquid_of = None

    def take_sample(self, product: "Product", sample: "Observation | None") -> None:
        """Reduce a hydrostatic tank's sample on both paths."""
        self._sample, self.sampled = (product, sample) if sample else None, KeptDensity()
        try:
            if sample:
                self.sampled = KeptDensity(rounded(checked.rho15(product, sample), 3))
        except Refusal:
            pass  # it was taken for another product group

    def hold(self, rho15: Fixed) -> None:
        self.weighed = KeptDensity(rounded(rho15, 3))

    def held_kgm3(self) -> Fixed | None:
        """The density for a column that is too short to weigh. A corrupted one is refused once."""
        if self.weighed.is_intact() and self.sampled.is_intact():
            return self.weighed.kgm3 or self.sampled.kgm3
        if not self.weighed.is_intact():
            self.weighed = KeptDensity()
        if self._sample:
            self.take_sample(*self._sample)
        else:
            self.sampled = KeptDensity()
        raise Refusal("crosscheck", name="held_density_kgm3", value="100")
