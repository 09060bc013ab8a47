"""FatigueProbe."""

from typing import Any, NamedTuple

import numpy as np

from ...inputs.errors import InputError, listing
from ...inputs.results.faces import MATRIX
from ..assessment.charts import Table, Tables
from ..assessment.material_values import MaterialLookup, WithMaterial
from ..base.display_info import DisplayInfo
from ..base.records import analyses_in, hot_spots_in, position_of
from ..loading.history import ABOUT, RESIDUAL, history_of
from ..mesh import ranks, seams, topology
from ..mesh.datasets import array_names, blocks, fill_table, record
from ..mesh.node_ids import node_ids
from ..mesh.patches import Patch
from ..registry import analysis_of
from .fields import field_of, values_of
from .options import ProbeOptions
from .rosette import rosette
from .surface import Surface


class _Place(NamedTuple):
    block: int
    row: int


class _Candidate(NamedTuple):
    """The least is the node that is probed."""

    cost: float
    node_id: int
    rank: int
    place: _Place


class FatigueProbe(WithMaterial[ProbeOptions]):
    """Tables for one node, for a chart: its history, cycles, spectrum, crack or strain gauges."""

    MANUAL = "paraview#charts"
    OUTPUTS = {"Chart": "vtkTable"}

    def execute(self, request: Any, source: Any, output: Any) -> None:
        options = self.options()
        if not blocks(source):
            self.refuse_empty_input()
            return
        known = [analysis.array for analysis in analyses_in(source)]
        if options.may_be_empty and options.analysis not in ("", *known):
            return
        place, name = _locate(options, source), options.table
        if options.table == "rosette":
            columns = self._rosette(options, source, place)
        elif place:
            tables = node_tables(source, *place, options.analysis)
            name = next(iter(tables), "auto") if options.table == "auto" else options.table
            if name not in tables and options.may_be_empty:
                return
            if name not in tables:
                raise InputError(
                    f'The input gives no table "{name}" at that node, only {listing(tables)}. Apply'
                    " its analysis first, and pick a node that has a result."
                )
            columns = tables[name]
        if place:
            fill_table(output, columns)
            self._table = name

    def display_info(self, output: Any) -> DisplayInfo:
        columns = [str(name) for name in array_names(output.GetRowData())]
        if self.error or not columns:
            return {}
        ranges = {name: list(output.GetColumnByName(name).GetRange()) for name in columns}
        return {"table": self._table, "columns": columns, "ranges": ranges}

    def _rosette(self, options: ProbeOptions, data: Any, place: _Place | None) -> Table:
        chosen = [np.zeros(part.GetNumberOfPoints(), bool) for part in blocks(data)]
        if place:
            chosen[place.block][place.row] = True
        patch = Patch(data, seams.spread(data, chosen))
        if not place:
            return {}
        (block, index), history = place, history_of(data)
        normal = Surface(patch.grid).normal(patch.places[block][patch.nodes[block] == index][0])
        if not normal.any():
            raise InputError("That node is inside the part. Pick one on the surface for a rosette.")
        face = next((k for k, name in enumerate(history.faces) if "top" in name), 0)
        # Gauges are bonded and zeroed on the finished part, so they do not see residual stress.
        cases = history.cases[block][face][index].copy()
        cases[np.array(history.names) == RESIDUAL] = 0
        first = history.materials[history.members(block)[index].argmax()]
        material = MaterialLookup(self, options, first)
        return rosette(
            history.expanded(cases),
            normal,
            direction=np.array(options.gauge_direction),
            modulus=material("elastic_modulus"),
            poisson=material("poisson_ratio"),
        )


def node_tables(data: Any, block: int, index: int, only: str = "") -> Tables:
    """All tables at a node; of two with one name, the later analysis's, or that of `only`."""
    analyses, tables = analyses_in(data), Tables()
    known = [analysis.array for analysis in analyses]
    if only and only not in known:
        raise InputError(f'analysis is "{only}". The input has the analyses {listing(known)}.')
    for analysis in reversed(analyses):
        values = blocks(data)[block].GetPointData().GetArray(analysis.array)
        if only in ("", analysis.array) and values and np.isfinite(values.GetTuple1(index)):
            found = analysis_of(analysis).tables(data, block, index)
            tables |= {name: table for name, table in found.items() if name not in tables}
    return tables | history_table(data, block, index)


def history_table(data: Any, block: int, index: int) -> Tables:
    """Of a shell, on the face whose stress varies more."""
    if not record(data, ABOUT):
        return {}
    history = history_of(data)
    faces = [history.expanded(cases[index]) for cases in history.cases[block]]
    stress = max(faces, key=lambda face: float(np.ptp(face, axis=0).max()))
    if not np.isfinite(stress).all():
        return {}
    low, _, high = np.linalg.eigvalsh(stress[:, MATRIX]).T
    columns = {"Step": history.step_numbers(np.arange(len(stress))).astype(float)}
    columns |= {f"{name} (MPa)": stress[:, k] for k, name in enumerate("xx yy zz xy yz xz".split())}
    columns |= {"Greatest principal (MPa)": high, "Least principal (MPa)": low}
    return {"stress_history": columns}


def _locate(options: ProbeOptions, data: Any) -> _Place | None:
    """The node, on the one rank that answers for it."""
    spots, position = hot_spots_in(data), list(options.position)
    points = [topology.positions(topology.bare_grid(part)) for part in blocks(data)]
    ids, wanted = node_ids(data), options.node_id if options.at == "node_id" else None
    if options.at == "hot_spot" and (spots or options.hot_spot > 1):
        rows = spots["spots"] if spots else []
        if options.hot_spot > len(rows):
            raise InputError(
                f"hot_spot is {options.hot_spot}, and the input lists {len(rows)}. Apply Fatigue"
                " Hot Spots first, or give a lower rank."
            )
        row = rows[options.hot_spot - 1]
        wanted, position = row["node_id"], position_of(row)
    if options.at == "worst" or (options.at == "hot_spot" and not spots):
        field = field_of(data, options.analysis)
        costs = values_of(data, field.name)
    else:
        costs = [np.linalg.norm(places - position, axis=1) for places in points]
    best = []
    for block, (cost, numbers, own) in enumerate(zip(costs, ids, seams.owned(data), strict=True)):
        fits = np.flatnonzero(own & ~np.isnan(cost) & (wanted is None or numbers == wanted))
        if len(fits):
            index = int(fits[cost[fits].argmin()])
            best.append(
                _Candidate(
                    float(cost[index]), int(numbers[index]), ranks.number(), _Place(block, index)
                )
            )
    everywhere = [entry for own in ranks.gather(best) for entry in own]
    if not everywhere:
        what = "with a result" if wanted is None else f"with the node_id {wanted}"
        raise InputError(f"The input has no node {what}. Check it in the spreadsheet view.")
    chosen = min(everywhere)
    return chosen.place if chosen.rank == ranks.number() else None
