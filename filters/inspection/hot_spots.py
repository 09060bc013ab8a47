"""FatigueHotSpots."""

from typing import Any

import numpy as np

from ...inputs.results.model import Array
from ...inputs.text import number_text
from ..base.algorithm import Algorithm
from ..base.display_info import DisplayInfo, Place
from ..base.records import HOT_SPOTS, HotSpots, Spot, analyses_in, hot_spots_in, position_of
from ..base.verdict import headline, judged
from ..loading.history import ABOUT, mark_as_loaded
from ..mesh import ranks, seams, topology
from ..mesh.datasets import add_array, blocks, copy_into, fill_table, record, set_record
from ..mesh.grids import grid_from
from ..mesh.masks import masks
from ..mesh.patches import Patch
from .fields import Field, edge_of, field_of, least, values_of
from .options import HotSpotOptions
from .zones import COLUMNS, zones_of

TABLE_PORT, _LABELS, _VERDICT = 1, 2, 3  # output ports
# ParaView sorts a table's columns by name. So these come a second time, with a space in front.
LEADING_COLUMNS = ("rank", "value")


class FatigueHotSpots(Algorithm[HotSpotOptions]):
    """The connected critical zones of a result field, ranked by their worst node."""

    JOB_TABLE = "hot_spots"
    MANUAL = "paraview#hot-spots"
    OUTPUTS = {
        "Model": "",
        "Table": "vtkTable",
        "Labels": "vtkUnstructuredGrid",
        "Verdict": "vtkTable",
    }

    _places: list[Place] = []
    _size = 0.0

    def execute(self, request: Any, source: Any, output: Any) -> None:
        options = self.options()
        if not blocks(source):
            self.refuse_empty_input()
            return
        rows, self._size = self._search(options, source, output), _diagonal(source)
        if ranks.number() == min(ranks.gather(ranks.number())):
            cells = [dict(row) for row in rows]
            columns: dict[str, Array] = {
                name: np.array([row[name] for row in cells], kind) for name, kind in COLUMNS.items()
            }
            columns |= {f" {name}": columns[name] for name in LEADING_COLUMNS}
            fill_table(self.GetOutputDataObject(TABLE_PORT), columns)
            self.GetOutputDataObject(_LABELS).ShallowCopy(_labels(rows[: options.labels]))
            text = headline(*judged(output)) if analyses_in(output) else ""
            fill_table(self.GetOutputDataObject(_VERDICT), {"verdict": np.array([text])})

    def display_info(self, output: Any) -> DisplayInfo:
        found = hot_spots_in(output)
        if not found:
            return {}
        info = super().display_info(output)
        info["array"], info["spots"] = found["array"], found["zones"]
        info["places"], info["size"] = self._places, self._size
        return info

    def _search(self, options: HotSpotOptions, source: Any, output: Any) -> list[Spot]:
        field = field_of(source, options.array, options.worst)
        values = [field.sign * array.astype(float) for array in values_of(source, field.name)]
        hidden = self._leave_out(options, source, field, values)
        if options.zones == "threshold":
            edge = field.sign * options.threshold
        else:
            edge = edge_of(field, least(values))
        patch = Patch(source, [array < edge for array in values])
        zones, rows, normals = zones_of(
            patch, source, field, patch.point_values(values), edge=edge, count=options.count
        )
        self._places = [
            Place(position=position_of(row), normal=normal)
            for row, normal in zip(rows, normals, strict=True)
        ]
        if zones.max(initial=0) > len(rows):
            self.warn(f"{len(rows)} of {zones.max():,} zones are listed. Raise count to see all.")
        shown = {analysis.array: analysis.shown_array for analysis in analyses_in(source)}
        for part, nodes, places in zip(
            blocks(copy_into(output, source)), patch.nodes, patch.places, strict=True
        ):
            numbers = np.zeros(part.GetNumberOfPoints(), np.int32)
            numbers[nodes] = zones[places]
            add_array(part.GetPointData(), options.prefix + "hot_spot", numbers)
            part.GetPointData().SetActiveScalars(shown.get(field.name, field.name))
        found = HotSpots(
            array=field.name,
            unit=field.unit,
            zones=int(zones.max(initial=0)),
            sign=field.sign,
            edge=field.sign * edge if np.isfinite(edge) else None,
            critical_left_out=hidden,
            spots=rows,
        )
        set_record(output, HOT_SPOTS, found)
        if record(output, ABOUT):  # a result of an earlier release has a loading without the mark
            mark_as_loaded(output)
        return rows

    def _leave_out(
        self, options: HotSpotOptions, source: Any, field: Field, values: list[Array]
    ) -> int:
        """Make those values NaN, and count the critical ones among them."""
        left = [~topology.real_nodes(part) for part in blocks(source)]
        if options.leave_out not in ("none", ""):
            marked = masks(options.leave_out, source, "leave_out")
            left = [ghost | mask for ghost, mask in zip(left, marked, strict=True)]
        hidden = 0
        for part, mask, array, own in zip(
            blocks(source), left, values, seams.owned(source), strict=True
        ):
            if options.sphere or options.box:
                mask |= _inside(options, topology.positions(topology.bare_grid(part)))
            if field.limit is not None:
                hidden += int((array[mask & own] < field.limit).sum())
            array[mask] = np.nan
        if hidden := sum(ranks.gather(hidden)):
            self.warn(f"{hidden:,} critical nodes are left out of the hot spots.")
        return hidden


def label_of(row: Spot) -> str:
    label = f"#{row['rank']}  {number_text(row['value'])}"
    return f"{label} (singular?)" if row["singular"] else label


def _diagonal(data: Any) -> float:
    """Of the box around all blocks and ranks."""
    boxes = [
        box for own in ranks.gather([part.GetBounds() for part in blocks(data)]) for box in own
    ]
    corners = np.reshape(boxes, (-1, 3, 2))
    return float(np.linalg.norm(corners.max(axis=(0, 2)) - corners.min(axis=(0, 2)))) or 1.0


def _labels(rows: list[Spot]) -> Any:
    places, ones = np.reshape([position_of(row) for row in rows], (-1, 3)), np.ones(len(rows), int)
    grid = grid_from(places, ones, ones, np.arange(len(rows)))  # type 1 is a vertex
    add_array(grid.GetPointData(), "label", np.array([f" {label_of(row)}" for row in rows], str))
    return grid


def _inside(options: HotSpotOptions, points: Array) -> Array:
    found = np.zeros(len(points), bool)
    for ball in options.sphere:
        found |= np.linalg.norm(points - [ball.x, ball.y, ball.z], axis=1) <= ball.radius
    for box in options.box:
        corners = [box.x_min, box.y_min, box.z_min], [box.x_max, box.y_max, box.z_max]
        low, high = np.sort(corners, axis=0)
        found |= ((points >= low) & (points <= high)).all(axis=1)
    return found
