"""The options of FatigueStressLife and FatigueStrainLife."""

from dataclasses import dataclass

from ...kernels.runtime.arguments import (
    COUNTINGS,
    RESIDUES,
    SIGNALS,
    STRAIN_REDUCTIONS,
    STRAIN_RULES,
    STRESS_REDUCTIONS,
)
from ..assessment.endurance import NotchOptions
from ..assessment.on_duty import OnDutyOptions
from ..assessment.options import CommonOptions, override
from ..assessment.sn_curves import CurveOptions
from ..base.options import Options, like, option

_CURVE, _TORSION = "Strain-life curve (0: from the material)", "Torsion (0: from the material)"
OWN_MEAN = ("findley", "fatemi_socie", "swt")  # the criteria that hold a term for the mean stress
_USES_TORSION = ("reduction", "auto", "findley")
_USES_SHEAR_STRAIN = ("reduction", "auto", "fatemi_socie")


@dataclass(frozen=True)
class CountingOptions(Options):
    reduction: str = option(
        SIGNALS[0],
        "How the stress tensor becomes cycles. Choose auto, which sees shear, phase and mean"
        " stress. The first three count one normal stress, and are checked against auto. The"
        " names after auto are criteria of the critical plane.",
        choices=STRESS_REDUCTIONS,
        group="Counting",
    )
    counting: str = option(
        COUNTINGS[0],
        "The counting method of ASTM E1049.",
        choices=COUNTINGS,
        group="Counting",
        advanced=True,
    )
    residue: str = option(
        "repeat",
        "What stays open at the end of a repeat: half cycles, or cycles closed by the next"
        " repeat, which is right for a life of many.",
        choices=RESIDUES,
        group="Counting",
        advanced=True,
    )
    gate: float = option(
        0.0,
        "The racetrack filter: drop reversals of up to this part of each node's whole range.",
        minimum=0,
        maximum=0.5,
        group="Counting",
        advanced=True,
    )


@dataclass(frozen=True)
class StrainCurveOptions(Options):
    mean_stress: str = option(
        STRAIN_RULES[0],
        "Smith, Watson and Topper's rule, under which a loop with no tension does no damage;"
        " Morrow's, on the elastic term; or none.",
        choices=STRAIN_RULES,
        group=_CURVE,
    )
    cutoff_cycles: float = option(
        0.0,
        "A loop that would last more cycles than this does no damage. With 0, all count.",
        minimum=0,
        group=_CURVE,
        advanced=True,
    )
    elastic_modulus: float = override("elastic_modulus", group=_CURVE)
    cyclic_strength_coefficient: float = override("cyclic_strength_coefficient", group=_CURVE)
    cyclic_hardening_exponent: float = override("cyclic_hardening_exponent", group=_CURVE)
    fatigue_strength_coefficient: float = override("fatigue_strength_coefficient", group=_CURVE)
    fatigue_strength_exponent: float = override("fatigue_strength_exponent", group=_CURVE)
    fatigue_ductility_coefficient: float = override("fatigue_ductility_coefficient", group=_CURVE)
    fatigue_ductility_exponent: float = override("fatigue_ductility_exponent", group=_CURVE)
    ultimate_strength: float = override("ultimate_strength", group=_CURVE)


@dataclass(frozen=True)
class TorsionOptions(Options):
    shear_fatigue_strength_coefficient: float = override(
        "shear_fatigue_strength_coefficient", when=_USES_TORSION, group=_TORSION
    )
    shear_fatigue_strength_exponent: float = override(
        "shear_fatigue_strength_exponent", when=_USES_TORSION, group=_TORSION
    )


@dataclass(frozen=True)
class FindleyOptions(Options):
    findley_k: float = override("findley_k", when=("reduction", "findley"), group=_TORSION)


@dataclass(frozen=True)
class ShearStrainOptions(TorsionOptions):
    shear_fatigue_strength_coefficient: float = like(
        TorsionOptions, "shear_fatigue_strength_coefficient", when=_USES_SHEAR_STRAIN
    )
    shear_fatigue_strength_exponent: float = like(
        TorsionOptions, "shear_fatigue_strength_exponent", when=_USES_SHEAR_STRAIN
    )
    shear_fatigue_ductility_coefficient: float = override(
        "shear_fatigue_ductility_coefficient", when=_USES_SHEAR_STRAIN, group=_TORSION
    )
    shear_fatigue_ductility_exponent: float = override(
        "shear_fatigue_ductility_exponent", when=_USES_SHEAR_STRAIN, group=_TORSION
    )
    fatemi_socie_k: float = override(
        "fatemi_socie_k", when=("reduction", "fatemi_socie"), group=_TORSION
    )
    poisson_ratio: float = override("poisson_ratio", group=_TORSION)


@dataclass(frozen=True)
class StressLifeOptions(
    FindleyOptions, TorsionOptions, OnDutyOptions, CountingOptions, CurveOptions, CommonOptions
):
    pass


@dataclass(frozen=True)
class StrainLifeOptions(
    ShearStrainOptions,
    OnDutyOptions,
    CountingOptions,
    StrainCurveOptions,
    NotchOptions,
    CommonOptions,
):
    reduction: str = like(CountingOptions, "reduction", choices=STRAIN_REDUCTIONS)
    counting: str = like(CountingOptions, "counting", choices=COUNTINGS[:2])


CountedOptions = StressLifeOptions | StrainLifeOptions
