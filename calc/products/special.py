"""A liquid whose expansion was measured: API MPMS 11.1-2004, tables 6C, 24C, 54C and 60C."""

from ..api import Curve
from ..density import Liquid
from ..fixed import Fixed


class Special(Liquid):
    kind = "special"

    def __init__(
        self, alpha_perc: Fixed, density_kgm3: Fixed, temp_c: Fixed, pressure_mpa: Fixed = 0
    ) -> None:
        self.alpha_perc = alpha_perc
        super().__init__("api", "special", density_kgm3, temp_c, pressure_mpa)

    def _curve(self, base_kgm3: Fixed) -> Curve:
        return Curve("special", base_kgm3, self.alpha_perc)
