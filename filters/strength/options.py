"""The options of FatigueStrength."""

from dataclasses import dataclass

from ...kernels.runtime.arguments import COMPRESSIONS, MEAN_RULES, SHEAR_MEASURES
from ..assessment.endurance import PartOptions
from ..assessment.options import CommonOptions, mean_method, override, rule_strength
from ..base.options import Options, option
from .auto import WALKER_EXPONENT
from .criteria import CRITERIA

_SUPPORT, _POINT = "Notch support", ("notch_support", "point")


def _if_used(name: str) -> tuple[str, ...]:
    """The condition that shows an option only for the criteria that use it."""
    return ("criterion", *(key for key, criterion in CRITERIA.items() if name in criterion.uses))


@dataclass(frozen=True)
class NotchSupportOptions(Options):
    notch_support: str = option(
        "none",
        "With point, nodes near the surface take the stress at half the critical distance"
        " below it.",
        choices=("none", "point"),
        group=_SUPPORT,
        advanced=True,
    )
    critical_distance: float = override(
        "critical_distance", when=_POINT, group=_SUPPORT, advanced=False
    )
    symmetry_planes: str = option(
        "", "Cut faces that are no free surface, as in x=0, y=12.5.", when=_POINT, group=_SUPPORT
    )


@dataclass(frozen=True)
class StrengthOptions(PartOptions, NotchSupportOptions, CommonOptions):
    criterion: str = option(
        "principal",
        "We recommend auto: see the validation page. Any other is checked against it.",
        choices=tuple(CRITERIA),
    )
    method: str = mean_method(when=_if_used("method"))
    mean_stress: str = option(
        MEAN_RULES[0],
        "The mean-stress rule. goodman, soderberg and asme end at the yield strength, morrow at"
        " the fatigue strength coefficient, and the others at the ultimate strength.",
        choices=MEAN_RULES,
        when=_if_used("mean_stress"),
    )
    compression: str = option(
        COMPRESSIONS[0],
        "A negative mean stress counts as zero (ignore), as tension (mirror), or as the rule's"
        " formula has it (extend).",
        choices=COMPRESSIONS,
        when=_if_used("compression"),
        advanced=True,
    )
    shear_measure: str = option(
        SHEAR_MEASURES[0],
        "The shear amplitude on a plane: half the longest chord of its path, or the radius of"
        " the smallest circle around it, which is never less and is slower.",
        choices=SHEAR_MEASURES,
        when=_if_used("shear_measure"),
        advanced=True,
    )
    sensitivity: float = option(
        0.0,
        "Cova's factor on the mean stress. With 0, the slope of Goodman's line.",
        minimum=0,
        maximum=1,
        when=_if_used("sensitivity"),
    )
    reduction_factor: float = option(
        1.0, "The allowable stress is the fatigue limit divided by this.", minimum=1, slider=(1, 4)
    )
    explain: bool = option(
        True,
        "Add load_factor, governing_load and wake_up. They take several times as long as the"
        " margin alone.",
        advanced=True,
    )
    bending_limit: float = override("bending_limit", advanced=False)
    torsion_limit: float = override("torsion_limit", when=_if_used("torsion_limit"), advanced=False)
    strength: float = rule_strength(when=_if_used("strength"))
    walker_exponent: float = override(
        "walker_exponent",
        "Walker's gamma, for mean_stress = walker and for criterion = auto. With 0, the"
        f" material's; where that has none, auto takes {WALKER_EXPONENT}.",
    )
    ultimate_strength: float = override("ultimate_strength")
