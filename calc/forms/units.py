"""A name carries its unit: `level_mm` is in millimetres, and anything `rho…` in kg/m³."""

# Suffix: the decimal places shown. Mass to 1 kg and volume to 0.001 m³ are VEKTOR §15.1.
PLACES = {
    "mm": 1,
    "m": 1,
    "m2": 3,
    "m3": 3,
    "l": 1,
    "deg": 2,
    "kg": 0,
    "kgm3": 2,
    "kgt": 3,
    "mgdm3": 1,
    "c": 2,
    "pa": 0,
    "mpa": 3,
    "mmhg": 0,
    "pct": 3,
    "ppm": 1,
    "api": 1,
    "rd": 4,
    "ms2": 5,
    "perc": 6,
    "permpa": 6,
    "pert": 1,
    "th": 3,
    "lh": 2,
    "m3h": 1,
    "mms": 1,
    "ms": 0,
    "s": 0,
    "min": 0,
    "h": 0,
    "days": 0,
    "count": 0,
}
_FACTOR_PLACES = 5


def unit_of(name: str) -> str:
    """The unit's suffix, or "" for a pure number."""
    suffix = "kgm3" if name.startswith("rho") else name[name.rfind("_") + 1 :]
    return suffix if suffix in PLACES else ""


def places_of(name: str) -> int:
    """A run on a prover weighs little, so those masses keep their grams."""
    if name in ("reference_kg", "meter_kg"):
        return 3
    return PLACES.get(unit_of(name), _FACTOR_PLACES)


def recorded_places(name: str) -> int:
    """Places for programs and records: three more, except where a standard fixes them."""
    return places_of(name) + (0 if unit_of(name) in ("kg", "m3", "count", "min", "s") else 3)
