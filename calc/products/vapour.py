"""The vapour over LPG, in fixed point. The estimate is our own.

The vapour is that of a mixture of propane and n-butane which has the liquid's density.
"""

from ..fixed import ONE, Fixed, div, exp, fx, log, mul
from ..liquids.gravity import WATER_KGM3
from ..refusal import Refusal

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence


# Each constant is that of propane, and then that of n-butane.
_MOLAR_MASSES = fx("44.096"), fx("58.122")
_CRITICAL_K = fx("369.89"), fx("425.13")
_CRITICAL_KPA = fx("4251.2"), fx("3796.0")
_ACENTRIC = fx("0.1521"), fx("0.2008")
_RELATIVE_DENSITIES = fx("0.507025"), fx("0.584127")

_GAS_CONSTANT, _KELVIN, _WILSON = fx("8.314463"), fx("273.15"), fx("5.373")
_SIMPLE_FLUID = fx("0.083"), fx("0.422"), fx("1.6")
_DEPARTURE = fx("0.139"), fx("0.172"), fx("4.2")
# Where the estimate has been held against real mixtures.
_LOWEST_RD, _HEAVIEST_LIMIT_RD, _HOTTEST_C = fx("0.495"), fx("0.590"), fx("50")


def is_covered(base_kgm3: Fixed, temp_c: Fixed) -> bool:
    """Whether the estimate is known to hold for this liquid, by its density at 60 °F."""
    return _LOWEST_RD <= div(base_kgm3, WATER_KGM3) <= _HEAVIEST_LIMIT_RD and temp_c <= _HOTTEST_C


def _mole_fractions(base_kgm3: Fixed) -> list[Fixed]:
    """x = n/Σn, with n = v·γ/M. The volume fractions v follow from the liquid's γ."""
    light, heavy = _RELATIVE_DENSITIES
    butane = min(ONE, max(0, div(div(base_kgm3, WATER_KGM3) - light, heavy - light)))
    moles = [
        div(mul(share, density), mass)
        for share, density, mass in zip((ONE - butane, butane), _RELATIVE_DENSITIES, _MOLAR_MASSES)
    ]
    return [div(each, sum(moles)) for each in moles]


def _partial_pressures_kpa(fractions: "Sequence[Fixed]", temp_k: Fixed) -> list[Fixed]:
    """Raoult's law with Wilson's equation: p = x·Pc·exp(5.373·(1 + ω)·(1 − Tc/T))."""
    return [
        mul(mul(share, kpa), exp(mul(mul(_WILSON, ONE + acentric), ONE - div(critical_k, temp_k))))
        for share, kpa, acentric, critical_k in zip(
            fractions, _CRITICAL_KPA, _ACENTRIC, _CRITICAL_K
        )
    ]


def _virial_term(constants: "Sequence[Fixed]", reduced_temp: Fixed) -> Fixed:
    """a − b/Trⁿ."""
    return constants[0] - div(constants[1], exp(mul(constants[2], log(reduced_temp))))


def _compressibility(reduced_temp: Fixed, reduced_pressure: Fixed, acentric: Fixed) -> Fixed:
    """Z = 1 + b − b², with b = (0.083 − 0.422/Tr^1.6 + ω·(0.139 − 0.172/Tr^4.2))·Pr/Tr."""
    virial = _virial_term(_SIMPLE_FLUID, reduced_temp)
    virial += mul(acentric, _virial_term(_DEPARTURE, reduced_temp))
    b = div(mul(virial, reduced_pressure), reduced_temp)
    return ONE + b - mul(b, b)


def density_kgm3(
    base_kgm3: Fixed, temp_c: Fixed, measured_kpa: Fixed | None, molar_mass: Fixed | None
) -> Fixed:
    """ρv = P·M/(Z·R·T). Whichever of the absolute pressure and M is None is estimated."""
    temp_k = temp_c + _KELVIN
    partial_kpa = _partial_pressures_kpa(_mole_fractions(base_kgm3), temp_k)
    saturated_kpa = sum(partial_kpa)
    pressure_kpa = saturated_kpa if measured_kpa is None else measured_kpa

    def mixed(constants: "Sequence[Fixed]") -> Fixed:
        return div(sum([mul(*pair) for pair in zip(partial_kpa, constants)]), saturated_kpa)

    z = _compressibility(
        div(temp_k, mixed(_CRITICAL_K)), div(pressure_kpa, mixed(_CRITICAL_KPA)), mixed(_ACENTRIC)
    )
    if pressure_kpa < 0 or 4 * z < ONE:
        raise Refusal("vessel_pressure_implausible")
    weight = mul(pressure_kpa, molar_mass or mixed(_MOLAR_MASSES))
    return div(weight, mul(mul(z, _GAS_CONSTANT), temp_k))
