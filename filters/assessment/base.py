"""What all analysis filters share: what they declare, which nodes and materials they take, and how
their results are judged and recorded."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, ClassVar, NamedTuple, TypeVar, cast

import numpy as np

from ...inputs.errors import InputError
from ...inputs.materials import Constant, Material
from ...inputs.results.model import Array
from ..base import colours
from ..base.doubts import carried_by
from ..base.records import (
    AnalysisRecord,
    StoredConstant,
    StoredDoubt,
    StoredWorst,
    analyses_in,
    store_analyses,
)
from ..base.verdict import accept
from ..mesh import ranks, seams, topology
from ..mesh.datasets import add_array, blocks, joined
from ..mesh.masks import masks
from ..mesh.node_ids import NODE_ID, number_nodes
from .charts import Chart, Cloud, Loads, Tables
from .material_values import MaterialLookup, WithMaterial
from .options import CommonOptions
from .rating import Rating
from .trials import marks
from .trials.examination import Examination
from .trials.static import Static
from .worst import FACE, MATERIAL, SIDE

OptionsT = TypeVar("OptionsT", bound=CommonOptions)
Findings = dict[str, Any]  # what an analysis adds to its entry in summary.json


class Outline(NamedTuple):
    """What a summary says of the input of an analysis."""

    steps: int
    materials: list[Material | None]
    loads: list[str]


class Analysis(WithMaterial[OptionsT]):
    """The job, the panel, the hot spots and the report know an analysis only by what it declares
    here. Names of arrays are without the prefix. Most analyses derive from `HistoryAnalysis`."""

    RATED_ARRAY: ClassVar[str]  # its margin or life: the lowest value is the worst
    DIRECTION_ARRAY: ClassVar[str] = ""  # the normal of the critical plane
    FLAG_ARRAY: ClassVar[str] = ""  # 1 at the critical nodes, and else 0
    STRESS_ARRAY: ClassVar[str] = ""  # in proportion to stress, to tell a singular hot spot by
    OPTIONAL_ARRAYS: ClassVar[tuple[str, ...]] = ()  # those that only some options give
    LOW_IS_BAD: ClassVar[tuple[str, ...]] = ()  # how the names of such other arrays end

    METHOD_OPTION: ClassVar[str] = ""  # the option that the report names beside the job table
    CHARTS: ClassVar[Mapping[str, Chart]] = {}  # one for each of its `tables`
    CLOUD: ClassVar[Cloud | None] = None

    # For `pvfatigue materials`: each of its methods, with the values that it needs by default.
    MATERIAL_NEEDS: ClassVar[Mapping[str, tuple[str, ...]]] = {}
    IF_MATERIAL_LACKS: ClassVar[str] = ""  # what can still be done with none of them

    NEEDS_LOADING: ClassVar[bool] = True  # if not, it reads the steps of the model itself
    INPUT_TEXT: ClassVar[str] = "a load history"  # completes "[table] needs ..."
    TAKES_FROM_LOADING: ClassVar[tuple[str, ...]] = ()  # without one: the keys that serve it too

    selected: int  # how many nodes were asked for
    _skins: tuple[object, list[Array]] = (None, [])  # by the stamps of the mesh

    # What a subclass may give. `data` is its output, or that of a filter after it.

    def rating(self, options: OptionsT, data: Any) -> Rating:
        return Rating()

    def outline(self, data: Any) -> Outline:
        raise NotImplementedError

    def recorded(self, options: OptionsT, data: Any) -> OptionsT:
        """The options as the record is to hold them."""
        return options

    def findings(self, options: OptionsT, data: Any, worst: int) -> Findings:
        """More for the summary. `worst` is the index of the worst node."""
        return {}

    def details(self, options: OptionsT, data: Any, block: int, index: int) -> list[str]:
        """What the panel says of the worst node, each in a few words."""
        return []

    def loads(self, options: OptionsT, data: Any) -> list[Loads]:
        """What the part is loaded with, for the report."""
        return []

    @staticmethod
    def findings_text(findings: Mapping[str, Any]) -> list[str]:
        """Those that the terminal and the report are to give, each in a few words."""
        return []

    def tables(self, data: Any, block: int, index: int) -> Tables:
        """Details of one node, for the probe and the report."""
        return {}

    # What a subclass calls, in this order.

    def select(self, options: OptionsT, data: Any) -> list[Array]:
        """For each block, which nodes to evaluate. Sets `selected`, over all ranks."""
        parts, selections = blocks(data), self._selections(options, data)
        counted = zip(selections, seams.owned(data), strict=True)
        here = sum(int(np.count_nonzero(chosen & owned)) for chosen, owned in counted)
        self.selected = sum(ranks.gather(here))
        if not self.selected and (self.sees_whole_model() or ranks.several()):
            raise InputError(f'nodes = "{options.nodes}" selects no node. Check the mask.')
        name = options.prefix + self.RATED_ARRAY
        if any(part.GetPointData().HasArray(name) for part in parts):
            self.warn(f"{name} is replaced. Set a prefix to keep both.")
        return selections

    def materials_in_use(
        self, options: OptionsT, materials: list[Material | None], chosen: list[Array]
    ) -> dict[int, MaterialLookup]:
        """By their index, those that have a node on any rank. For each block, `chosen` is (nodes,
        materials): which nodes to evaluate with which."""
        self.forget_constants()
        counts = sum(ranks.gather(sum(nodes.sum(axis=0) for nodes in chosen)))
        used = np.flatnonzero(counts).tolist()
        return {k: MaterialLookup(self, options, materials[k], several=len(used) > 1) for k in used}

    def write_arrays(self, options: OptionsT, part: Any, arrays: dict[str, Array]) -> None:
        """To a block of the output, in place of those of an earlier filter with this prefix."""
        points = part.GetPointData()
        origins = [self.RATED_ARRAY + ending for ending in (FACE, SIDE, MATERIAL)]
        for name in (*self.OPTIONAL_ARRAYS, *origins):
            points.RemoveArray(options.prefix + name)
        for name, values in arrays.items():
            add_array(points, options.prefix + name, values)
        self._written = [options.prefix + name for name in arrays]

    def write_record(
        self, options: OptionsT, output: Any, statics: list[Static], examination: Examination
    ) -> None:
        """Judge the output, and leave what the filters after this one need in order to read it."""
        name, rating = options.prefix + self.RATED_ARRAY, self.rating(options, output)
        reasons = accept(output, options.accept)
        number_nodes(output)
        rated = [joined([part], name) for part in blocks(output)]
        passing = [
            (values >= rating.limit) & ~static.broken
            for values, static in zip(rated, statics, strict=True)
        ]
        doubts = examination.findings(rated, passing, rating.text)
        told_before = {str(carried.doubt) for carried in carried_by(output)}
        for doubt in doubts:
            if doubt.message not in told_before:
                self.warn(doubt.message)
        unaccepted = [doubt for doubt in doubts if doubt.code not in reasons]

        counts = _counts(output, rated, passing, rating)
        broken = counts.meet_rating - counts.passing
        record = AnalysisRecord(
            filter=type(self).__name__,
            array=name,
            options=self.recorded(options, output).as_json(),
            limit=rating.limit,
            unit=rating.unit,
            rated=rating.rated,
            selected=self.selected,
            stops=_colour_stops(rating, rated),
            constants=_of_all_ranks(self.constants),
            check_constants=_of_all_ranks(self.check_constants),
            arrays=self._written,
            shown=name + marks.SHOWN if unaccepted or broken else name,
            critical=counts.evaluated - counts.passing,
            broken=broken,
            missing=self.selected - counts.evaluated,
            min_static_margin=_least_margin(statics),
            doubts=[StoredDoubt(code=d.code, message=d.message, nodes=d.total) for d in doubts],
            worst=self._worst_node(options, output, rated, rating),
        )
        earlier = [other for other in analyses_in(output) if other.array != name]
        store_analyses(output, [*earlier, record])
        if broken:
            self.warn(
                f"{broken:,} nodes pass {name}, but break on their first loading: their"
                " peak stress passes the ultimate strength. They are critical."
            )
        shared = any(other.prefix == options.prefix for other in earlier)
        marks.mark(output, record, statics, doubts=doubts, unaccepted=unaccepted, shared=shared)

    def _worst_node(
        self, options: OptionsT, data: Any, rated: list[Array], rating: Rating
    ) -> StoredWorst | None:
        """Of all ranks."""
        places = [
            (float(np.nanmin(values)), block, int(np.nanargmin(values)))
            for block, values in enumerate(rated)
            if not np.isnan(values).all()
        ]
        here = []
        if places:
            value, block, index = min(places)
            part = blocks(data)[block]
            worst = StoredWorst(
                value=value,
                node_id=int(joined([part], NODE_ID)[index]),
                position=list(part.GetPoint(index)),
                text=rating.text(value),
                details=self.details(options, data, block, index),
            )
            here.append(worst)
        found = [worst for own in ranks.gather(here) for worst in own]
        return min(found, key=lambda worst: (worst["value"], worst["node_id"]), default=None)

    def _selections(self, options: OptionsT, data: Any) -> list[Array]:
        parts = blocks(data)
        if options.nodes == "mask":
            return masks(options.mask, data, "mask")
        if options.mask not in ("none", ""):
            self.warn(f'The mask "{options.mask}" is not used. Set nodes = "mask" to use it.')
        if options.nodes == "all":
            return [np.ones(part.GetNumberOfPoints(), bool) for part in parts]
        stamp = [topology.mesh_stamp(part) for part in parts]
        if any(ranks.gather(self._skins[0] != stamp)):
            self._skins = stamp, seams.skins(data)
        return self._skins[1]


class _Counts(NamedTuple):
    """Of nodes, over all blocks and ranks."""

    evaluated: int
    meet_rating: int
    passing: int  # the static check too


def _counts(data: Any, rated: list[Array], passing: list[Array], rating: Rating) -> _Counts:
    owned = np.concatenate(seams.owned(data))
    values = np.concatenate(rated)[owned]
    here = _Counts(
        evaluated=int(np.count_nonzero(~np.isnan(values))),
        meet_rating=int(np.count_nonzero(values >= rating.limit)),
        passing=int(np.count_nonzero(np.concatenate(passing)[owned])),
    )
    return _Counts(*np.sum(ranks.gather(here), axis=0).tolist())


def _least_margin(statics: list[Static]) -> float | None:
    here = min(float(np.fmin.reduce(static.margin, initial=np.inf)) for static in statics)
    least: float = min(ranks.gather(here))
    return least if least < np.inf else None


def _colour_stops(rating: Rating, rated: list[Array]) -> list[float]:
    shortest = min(float(np.min(values, initial=np.inf, where=values > 0)) for values in rated)
    return colours.stops(rating.limit, rating.unit, rating.rated, min(ranks.gather(shortest)))


def _of_all_ranks(constants: dict[str, Constant]) -> dict[str, StoredConstant]:
    return {
        name: cast(StoredConstant, asdict(constant))
        for own in ranks.gather(constants)
        for name, constant in own.items()
    }
