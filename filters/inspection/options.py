"""The options of FatigueHotSpots and FatigueProbe."""

from collections.abc import Sequence
from dataclasses import dataclass

from ..assessment.options import override
from ..base.options import Options, Point, option, required
from .charts import CHARTS

_LEFT_OUT = "Leave out"
_ROSETTE = ("table", "rosette")


@dataclass(frozen=True)
class SphereRow(Options):
    x: float = required("", unit="mm")
    y: float = required("", unit="mm")
    z: float = required("", unit="mm")
    radius: float = required("", unit="mm")


@dataclass(frozen=True)
class BoxRow(Options):
    x_min: float = required("", unit="mm")
    x_max: float = required("", unit="mm")
    y_min: float = required("", unit="mm")
    y_max: float = required("", unit="mm")
    z_min: float = required("", unit="mm")
    z_max: float = required("", unit="mm")


@dataclass(frozen=True)
class HotSpotOptions(Options):
    array: str = option(
        "auto",
        "The result field. auto takes the margin or life of the analysis that governs.",
        picks="scalar",
    )
    worst: str = option(
        "auto",
        "Which end of the field is bad. auto knows our arrays; of others it is the highest.",
        choices=("auto", "lowest", "highest"),
        advanced=True,
    )
    zones: str = option(
        "auto",
        "auto takes the critical nodes; or if there are none, those within 10% of the"
        " worst, or within twice its life. threshold takes those beyond your own value.",
        choices=("auto", "threshold"),
    )
    threshold: float = option(0.0, "The value at which a zone ends.", when=("zones", "threshold"))
    count: int = option(20, "How many zones the table lists.", minimum=1, maximum=10_000)
    labels: int = option(5, "How many of them are labelled on the model.", minimum=0)
    leave_out: str = option(
        "none",
        "A point or cell array that is not zero at supports, contacts and the like. Nodes that"
        " are left out form no zone, but still count in the verdict.",
        picks="scalar",
        group=_LEFT_OUT,
    )
    sphere: Sequence[SphereRow] = option(
        (), "Spheres to leave out.", group="Leave out spheres", advanced=True
    )
    box: Sequence[BoxRow] = option(
        (), "Boxes to leave out.", group="Leave out boxes", advanced=True
    )
    prefix: str = option("", "Text put before the name hot_spot.", group="Output", advanced=True)


@dataclass(frozen=True)
class ProbeOptions(Options):
    table: str = option(
        "auto",
        "What to give. Most need their analysis upstream; auto takes the last one's first.",
        choices=("auto", *CHARTS),
    )
    at: str = option(
        "hot_spot",
        "Which node: the worst of a hot spot or of the model, the one with a node_id, or the"
        " nearest to a position, which the key P picks on the model.",
        choices=("hot_spot", "worst", "node_id", "position"),
    )
    hot_spot: int = option(
        1,
        "Its rank. Without Fatigue Hot Spots upstream, 1 is the worst node of the model.",
        minimum=1,
        when=("at", "hot_spot"),
    )
    node_id: int = option(0, "The node's id.", minimum=0, when=("at", "node_id"))
    position: Point = option(
        (0, 0, 0), "The place.", unit="mm", picks="point", when=("at", "position")
    )
    analysis: str = option(
        "",
        "The margin or life array of the analysis to use, where several give the table.",
        advanced=True,
    )
    may_be_empty: bool = option(
        False,
        "If the input lacks that analysis or that table, give no rows in place of an error.",
        advanced=True,
    )
    gauge_direction: Point = option(
        (1, 0, 0),
        "Of the first gauge, projected on the surface. The others are 45 and 90 degrees on,"
        " anticlockwise from outside.",
        when=_ROSETTE,
        group="Rosette",
    )
    elastic_modulus: float = override("elastic_modulus", when=_ROSETTE, group="Rosette")
    poisson_ratio: float = override("poisson_ratio", when=_ROSETTE, group="Rosette")
