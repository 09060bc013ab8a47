"""The options of FatigueNoGrowth."""

from dataclasses import dataclass

from ...kernels.runtime.arguments import DIRECTIONS, PAIRS
from ..assessment.options import STATIC_CHECK, CommonOptions, mean_method, override
from ..base.options import Options, option
from .flaws import GROUP, THRESHOLD, FlawOptions, ThresholdOptions

_DERIVED = ("curve_table", "")  # the condition that there is no curve of the user's own


@dataclass(frozen=True)
class _Check(Options):
    curve: str = option(
        "mean",
        "The curve as it is, or reduced by a scatter factor of 1.15.",
        choices=("mean", "reduced"),
    )
    curve_table: str = option(
        "",
        "Your own mean curve for the flaw, in place of the derived one: a table with columns R"
        " and amplitude, in MPa unless the header gives a unit.",
        picks="file",
    )
    goodman_cap: bool = option(
        True,
        "Keep the derived curve under the Goodman line of the material without a flaw.",
        when=_DERIVED,
        advanced=True,
    )
    directions: str = option(
        DIRECTIONS[0],
        "Judge a flaw across every direction, as Fatigue Crack Growth does; or like Casagrande"
        " (2020) only across a cycle's greatest amplitude, which method = own and pairs ="
        " governing also do.",
        choices=DIRECTIONS,
        advanced=True,
    )
    method: str = mean_method()
    pairs: str = option(
        PAIRS[0],
        "Check every pair of steps, or only the pair that governs Goodman's correction.",
        choices=PAIRS,
        advanced=True,
    )
    keep_low_ratio: bool = option(
        False, "With only one direction, check cycles with R below -2 as well.", advanced=True
    )
    bending_limit: float = override("bending_limit", when=_DERIVED)
    strength: float = override("yield_strength")


@dataclass(frozen=True)
class _Static(Options):
    fracture_toughness: float = override("fracture_toughness", when=_DERIVED, group=STATIC_CHECK)
    ultimate_strength: float = override("ultimate_strength", group=STATIC_CHECK)


@dataclass(frozen=True)
class NoGrowthOptions(FlawOptions, _Check, ThresholdOptions, _Static, CommonOptions):
    SHOWN_WHEN = dict.fromkeys(("flaw", "thickness", "width", *THRESHOLD), _DERIVED)

    depth: float = option(
        0.25,
        "The flaw's depth, half a centre crack, or a crack from the edge of the hole.",
        unit="mm",
        positive=True,
        when=_DERIVED,
        group=GROUP,
        slider=(0.05, 3),
    )
