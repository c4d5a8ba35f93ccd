"""HART's unit codes, turned into mm, °C, Pa and kg/m³ without a float."""

_WATER_60F = (999_016, 1000)  # kg/m³, for a relative density
# By quantity and code: the numerator and the denominator of its factor.
_FACTORS = {
    "length": {44: (3048, 10), 45: (1000, 1), 47: (254, 10), 48: (10, 1), 49: (1, 1)},
    "temperature": {32: (1, 1), 33: (5, 9), 34: (5, 9), 35: (1, 1)},
    "pressure": {
        1: (248_641, 1000),  # an inch of water at 68 °F
        4: (248_641, 25_400),
        5: (133_322_387, 10**6),
        6: (6_894_757_293, 10**6),
        7: (100_000, 1),
        8: (100, 1),
        10: (980_665, 10),
        11: (1, 1),
        12: (1000, 1),
        14: (101_325, 1),
        237: (10**6, 1),
        239: (980_638, 10**5),  # a millimetre of water at 4 °C
    },
    "density": {
        91: (1000, 1),
        92: (1, 1),
        93: (119_826_427, 10**6),
        94: (16_018_463, 10**6),
        96: (1000, 1),
        97: (1, 1),
    },
}
_ZERO_C = {33: 3200, 34: 49_167, 35: 27_315}  # in hundredths of the unit
_RELATIVE, _API = 90, 104


def converted(value: int, code: int, quantity: str, one: int) -> int | None:
    """None unless the code is a unit of that quantity. `one` is the caller's fixed-point unit."""
    if quantity == "density" and code in (_RELATIVE, _API):
        if code == _API:
            value = 283 * one * one // max(1, 2 * value + 263 * one)
        return value * _WATER_60F[0] // _WATER_60F[1]
    if code not in _FACTORS[quantity]:
        return None
    numerator, denominator = _FACTORS[quantity][code]
    return (value - _ZERO_C.get(code, 0) * one // 100) * numerator // denominator
