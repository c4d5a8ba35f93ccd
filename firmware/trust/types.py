"""What the checks keep."""

from typing import NotRequired, TypedDict


class Basis(TypedDict):
    """One weighing of a hydrostatic tank."""

    rho15: float
    m3: float
    temp_c: float
    noise_pct: float  # how far noise, waves and layers may have moved the density
    lag_pct: NotRequired[float]  # and damping, with the sign of the movement


class SampleFindings(TypedDict):
    """What `SampleCheck` knows."""

    entered: str
    rho15: float
    unmixed: float
    m3: float
    jumped: bool


class Findings(TypedDict):
    """What must outlive a restart, or a reading in doubt would come back as good."""

    parameters: str  # the tank's sealed parameters, which all this holds for
    sampled: int
    lost: list[int]  # the standing steps of the level, the water and the temperature
    frozen: dict[str, list[int]]  # each doubt, and the readings that stand still
    basis: Basis | None
    unmixed: float
    steps: NotRequired[list[int]]  # of all the points together, and where the water fell from
    ahead: NotRequired[bool]  # the pressure has shown more product than the level
    sample: NotRequired[SampleFindings | None]
    latched: NotRequired[list[str]]  # the doubts that witnesses have raised
    pressure: NotRequired[int]  # its standing step
    outage: NotRequired[int]  # how far the level fell while the panel was off


class Habits(TypedDict):
    """What has been learnt of a tank's gauges. Levels are in micrometres."""

    wiring: str  # the gauges that this holds for
    pulses: dict[str, list[int]]  # by channel: see `Pulse.habits`
    rest: int | None  # the reading of the float on its stop
    level: int  # when this was stored
    temps: dict[str, int]  # likewise, by point, in thousandths of a degree
