"""A liquid whose expansion was measured: API MPMS 11.1-2004, tables 6C, 24C, 54C and 60C."""

from ..fixed import Fixed
from ..liquids.api import Curve
from ..liquids.density import Liquid


class Special(Liquid):
    kind = "special"

    def __init__(self, alpha_perc: Fixed) -> None:
        self.alpha_perc = alpha_perc
        super().__init__("api", "special")

    def _curve(self, base_kgm3: Fixed) -> Curve:
        return Curve("special", base_kgm3, self.alpha_perc)
