"""What the analyses and the hot spots leave in the field data, as JSON. The probe, the summary and
the report read only this, so they work on a clipped or reopened result too."""

from dataclasses import asdict, dataclass, field, fields
from typing import Any, TypedDict

from ..mesh.datasets import blocks, record, set_record
from .colours import ColouredField

ANALYSES = "fatigue_analyses"  # each analysis so far
HOT_SPOTS = "fatigue_hot_spots"
ACCEPTED = "fatigue_accepted"  # the reason for each code of a doubt that has been accepted so far


class StoredConstant(TypedDict):
    value: float
    unit: str
    source: str
    estimate: bool


class StoredDoubt(TypedDict):
    code: str
    message: str
    nodes: int  # how many


class StoredWorst(TypedDict):
    """The node with the least margin or life."""

    value: float
    node_id: int
    position: list[float]
    text: str  # the value, with its unit
    details: list[str]  # what the analysis says of that node, each in a few words


@dataclass(frozen=True)
class AnalysisRecord:
    """Users keep results, so a new field needs a default that is true of those that lack it."""

    filter: str  # the name of its class
    array: str  # its margin or life, with the prefix
    options: dict[str, Any]
    limit: float  # this and the next two are its `Rating`
    unit: str
    rated: bool
    selected: int  # how many nodes were asked for
    stops: list[float]  # the value of each colour
    constants: dict[str, StoredConstant]  # the material values that it used
    check_constants: dict[str, StoredConstant] = field(default_factory=dict)  # and its checks
    arrays: list[str] = field(default_factory=list)  # all that are its own, with the prefix
    shown: str = ""  # the array to colour by, if that is not `array`
    critical: int | None = None  # how many nodes; None if they were not counted
    broken: int = 0  # critical nodes that meet the rating, and fail the static check
    missing: int = 0  # nodes that were asked for, and have no result
    min_static_margin: float | None = None
    doubts: list[StoredDoubt] | None = None  # None if the result was not examined for any
    worst: StoredWorst | None = None  # None if no node has a result, or if it was not recorded

    @property
    def prefix(self) -> str:
        return str(self.options["prefix"])

    @property
    def shown_array(self) -> str:
        return self.shown or self.array

    @property
    def coloured(self) -> ColouredField:
        return ColouredField(
            array=self.array,
            unit=self.unit,
            limit=self.limit,
            stops=self.stops,
            shown=self.shown_array,
            rated=self.rated,
            least=self.worst["value"] if self.worst else None,
        )


class Spot(TypedDict):
    """A row of the table of hot spots, at the worst node of its zone."""

    rank: int
    node_id: int
    x: float
    y: float
    z: float
    value: float
    area: float  # of the zone's free surface, in mm^2
    nodes: int
    critical: int  # 0 or 1
    singular: int  # 0 or 1
    note: str  # why it may be singular


class HotSpots(TypedDict):
    array: str
    unit: str
    zones: int  # how many there are; `spots` may list fewer
    sign: int  # 1 if low values are the bad ones, and else -1
    edge: float | None  # the value at which a zone ends
    critical_left_out: int
    spots: list[Spot]


def position_of(spot: Spot) -> list[float]:
    return [spot["x"], spot["y"], spot["z"]]


def analyses_in(data: Any) -> list[AnalysisRecord]:
    known = {each.name for each in fields(AnalysisRecord)}
    return [
        AnalysisRecord(**{key: value for key, value in stored.items() if key in known})
        for stored in record(data, ANALYSES) or []
    ]


def store_analyses(data: Any, analyses: list[AnalysisRecord]) -> None:
    set_record(data, ANALYSES, [asdict(analysis) for analysis in analyses])


def hot_spots_in(data: Any) -> HotSpots | None:
    found: HotSpots | None = record(data, HOT_SPOTS)
    return found


def forget_analyses(data: Any) -> None:
    """Under a new loading, what an earlier run left in the input is no result."""
    for holder in (data, *blocks(data)):
        for name in (ANALYSES, HOT_SPOTS, ACCEPTED):
            holder.GetFieldData().RemoveArray(name)
