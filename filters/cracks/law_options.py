"""The options for the law of growth, on a model and at a known crack."""

from dataclasses import dataclass

from ...inputs.materials.crack_constants import SYSTEMS
from ...kernels.cracks.choices import LAWS
from ..assessment.options import override
from ..base.options import Options, option
from .flaws import ThresholdOptions

_LAW, _OVERLOADS = "Law of growth (0: from the material)", "Overloads"
_WILLENBORG = ("retardation", "willenborg")


@dataclass(frozen=True)
class OverloadOptions(Options):
    retardation: str = option(
        "none",
        "Whether a high peak slows the cycles after it, by the Generalized Willenborg model.",
        choices=("none", "willenborg"),
        group=_OVERLOADS,
    )
    shut_off_ratio: float = override(
        "shut_off_ratio", when=_WILLENBORG, group=_OVERLOADS, advanced=False
    )
    zone_constraint: float = option(
        1.15,
        "The constraint on the plastic zone; the default is for plane stress. More retards less.",
        minimum=1,
        maximum=3,
        when=_WILLENBORG,
        group=_OVERLOADS,
    )
    overload: float = option(
        0.0,
        "One extra cycle, with this many times the greatest K. 0 for none.",
        minimum=0,
        group=_OVERLOADS,
        advanced=True,
    )
    overload_after: int = option(
        0,
        "The repeats before that overload; at constant amplitude, the cycles.",
        minimum=0,
        group=_OVERLOADS,
        advanced=True,
    )


@dataclass(frozen=True)
class LawOptions(ThresholdOptions, OverloadOptions):
    law: str = option(
        LAWS[0],
        "The law of growth. auto is nasgro, unless the material file brings its own constants for"
        " another. It is also what holds if you leave this as it is.",
        choices=(*LAWS, "auto"),
        group=_LAW,
    )
    constant_units: str = option(
        "unstated",
        "The units of coefficient, toughness, forman_toughness and threshold_range, which must be"
        " stated if one is set. MPa-m means m a cycle and MPa sqrt(m).",
        choices=("unstated", *SYSTEMS),
        group=_LAW,
    )
    coefficient: float = option(0.0, "C of the law. With 0, the material's.", minimum=0, group=_LAW)
    exponent: float = option(
        0.0,
        "The exponent of dK that goes with that coefficient.",
        minimum=0,
        maximum=20,
        group=_LAW,
    )
    nasgro_p: float = override("nasgro_p", when=("law", "nasgro"), group=_LAW)
    nasgro_q: float = override("nasgro_q", when=("law", "nasgro"), group=_LAW)
    forman_toughness: float = option(
        0.0,
        "Kf of Forman's law. With 0, the material's.",
        minimum=0,
        when=("law", "forman"),
        group=_LAW,
    )
    toughness: float = option(
        0.0,
        "The Kmax that breaks the part. With 0, the material's for this flaw and thickness.",
        minimum=0,
        group=_LAW,
    )
    threshold: str = option(
        "auto",
        "The dK up to which nothing grows: NASGRO's, which depends on R and on the size;"
        " threshold_range; or none. auto is threshold_range if that is set, or else NASGRO's for"
        " that law and none for the others.",
        choices=("auto", "nasgro", "constant", "none"),
        group=_LAW,
    )
    threshold_range: float = option(
        0.0,
        "A threshold that is the same at every R.",
        minimum=0,
        when=("threshold", "auto", "constant"),
        group=_LAW,
    )
    tension_only: bool = option(
        False,
        "Leave the part of a cycle that is below zero out of dK.",
        when=("law", "paris", "forman"),
        group=_LAW,
    )
    strength: float = override("yield_strength", group=_LAW)
