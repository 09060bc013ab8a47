"""The options of FatigueAssessment."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..base.options import Options, like, option
from ..base.verdict import Acceptance, AcceptOptions
from ..cracks.no_growth_options import NoGrowthOptions
from ..loading.options import LoadingOptions
from ..strength.options import StrengthOptions

WITH_REST, STEPS, REVERSED = CYCLES = ("steps_and_rest", "steps", "reversed")
_PART, _INPUT = "Surface and flaw", "Input"


@dataclass(frozen=True)
class AssessmentOptions(Options):
    material: str = like(LoadingOptions, "material", "A built-in material, or a TOML file.")
    cycle: str = option(
        WITH_REST,
        "What the part goes through, again and again: the steps of the input and the state at rest;"
        " those steps alone; or the last step and its opposite.",
        choices=CYCLES,
    )
    load_scale: float = like(LoadingOptions, "load_scale", "A factor on the stress of every step.")
    reduction_factor: float = like(
        StrengthOptions,
        "reduction_factor",
        "The allowable stress of the safety margin is the fatigue limit divided by this.",
    )
    surface: str = like(StrengthOptions, "surface", group=_PART, advanced=False)
    flaw: str = like(
        NoGrowthOptions,
        "flaw",
        "A half ellipse on a face, a quarter ellipse on an edge, or a buried circle.",
        choices=("surface", "corner", "embedded"),
        group=_PART,
    )
    depth: float = like(
        NoGrowthOptions,
        "depth",
        "The depth of the greatest flaw that inspection can miss.",
        when=(),
        group=_PART,
    )
    stress_array: str = like(LoadingOptions, "stress_array", group=_INPUT)
    stress_unit: str = like(LoadingOptions, "stress_unit", group=_INPUT)
    accept: Sequence[Acceptance] = like(AcceptOptions, "accept")
