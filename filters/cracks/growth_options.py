"""The options of FatigueCrackGrowth."""

from dataclasses import dataclass

from ..assessment.on_duty import OnDutyOptions
from ..assessment.options import STATIC_CHECK, CommonOptions, override
from ..base.options import Options, option
from .flaws import GROUP, FlawOptions
from .law_options import LawOptions

_MODEL, _INSPECTION = "On the model", "Inspection"


@dataclass(frozen=True)
class _End(Options):
    final_size: float = option(
        0.0,
        "A size at which growth ends in any case. With 0, none.",
        unit="mm",
        minimum=0,
        group=GROUP,
        advanced=True,
    )


@dataclass(frozen=True)
class _Inspection(Options):
    detectable_size: float = option(
        0.0,
        "The size, measured like depth, that an inspection is sure to find. With 0, no interval.",
        unit="mm",
        minimum=0,
        group=_INSPECTION,
    )
    safety_factor: float = option(
        2.0,
        "The interval is the life from the detectable size on, divided by this.",
        minimum=1,
        group=_INSPECTION,
    )


@dataclass(frozen=True)
class _OnTheModel(Options):
    plane: str = option(
        "worst",
        "The flaw lies on the worst of all planes; or on the plane of Fatigue No Growth with"
        " directions = amplitude, and grows exactly where that says so. The first finds growth"
        " wherever the second does.",
        choices=("worst", "no_growth"),
        group=_MODEL,
        advanced=True,
    )
    keep_low_ratio: bool = option(
        False,
        "Cycles with R below -2 can start growth as well.",
        when=("plane", "no_growth"),
        group=_MODEL,
    )
    goodman_cap: bool = option(
        True,
        "Keep NASGRO's threshold under the Goodman line of the material without a flaw.",
        group=_MODEL,
        advanced=True,
    )
    bending_limit: float = override("bending_limit", group=_MODEL)
    net_yield: bool = option(
        True,
        "End when the greatest stress, raised by the section that is lost, reaches the yield"
        " strength.",
        group=_MODEL,
        advanced=True,
    )
    ultimate_strength: float = override("ultimate_strength", group=STATIC_CHECK)


@dataclass(frozen=True)
class GrowthOptions(
    FlawOptions, _End, OnDutyOptions, _Inspection, LawOptions, _OnTheModel, CommonOptions
):
    pass
