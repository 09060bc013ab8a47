"""The options that every analysis has, and those that replace a value of the material."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from ...inputs.materials import NEGATIVE, PROPERTIES
from ...kernels.runtime.arguments import METHODS
from ..base.options import Details, Options, option
from ..base.verdict import AcceptOptions

if TYPE_CHECKING:
    from typing_extensions import Unpack

STATIC_CHECK = "Static check (0: from the material)"  # a group in the panel


def override(key: str, help: str = "", **details: "Unpack[Details]") -> float:
    """An option that replaces the material's value of `key`. Give it that name, or else pass its
    name to `MaterialLookup`."""
    unit, meaning = PROPERTIES[key]
    usual: Details = {"unit": unit, "group": "Limits (0: from the material)", "advanced": True}
    usual["minimum"], usual["maximum"] = (-math.inf, 0) if key in NEGATIVE else (0, math.inf)
    usual.update(details)
    return option(0.0, help or f"{meaning}. With 0, the material's {key}.", **usual)


def rule_strength(**details: "Unpack[Details]") -> float:
    """The option `strength`."""
    text = "The strength at which the mean-stress rule ends. With 0, the material's."
    return override("yield_strength", text, **details)


def mean_method(when: tuple[str, ...] = ()) -> str:
    """The option `method`, of an analysis that takes its cycle from a pair of steps."""
    text = (
        "The mean stress of a cycle: the static tensor along the direction of the amplitude"
        " (dynamic), or its own greatest principal stress, which is never lower (own)."
    )
    return option(METHODS[0], text, choices=METHODS, when=when, advanced=True)


@dataclass(frozen=True)
class _Output(Options):
    nodes: str = option(
        "all",
        "Where to evaluate: everywhere, on the outer surface, or where the mask is not zero."
        " Other nodes get NaN.",
        choices=("all", "skin", "mask"),
        group="Output",
        advanced=True,
    )
    mask: str = option(
        "none",
        "A point or cell array that is not zero where nodes are wanted, or the name of a set.",
        picks="scalar",
        when=("nodes", "mask"),
        group="Output",
    )
    prefix: str = option(
        "", "Text put before each array's name, to chain and compare filters.", group="Output"
    )


@dataclass(frozen=True)
class CommonOptions(AcceptOptions, _Output):
    yield_strength: float = override("yield_strength", group=STATIC_CHECK)

    @property
    def selecting_mask(self) -> str:
        """The array that selects the nodes, if one does."""
        return self.mask if self.nodes == "mask" else ""
