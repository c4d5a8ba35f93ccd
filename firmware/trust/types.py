"""What the checks keep."""

from typing import TypedDict


class Basis(TypedDict):
    """One weighing of a hydrostatic tank."""

    rho15: float
    m3: float
    temp_c: float
    noise_pct: float  # how far noise, waves and layers may have moved the density


class Findings(TypedDict):
    """What must outlive a restart, or a reading in doubt would come back as good."""

    parameters: str  # the tank's sealed parameters, which all this holds for
    sampled: int
    lost: list[int]  # the standing steps of the level, the water and the temperature
    frozen: dict[str, list[int]]  # each doubt, and the readings that stand still
    basis: Basis | None
    unmixed: float
