"""The connected zones of a patch, and the row of the table for each."""

from typing import Any, NamedTuple, get_type_hints

import numpy as np

from ...inputs.results.model import Array
from ..base.records import Spot
from ..mesh import topology
from ..mesh.datasets import array_names, array_of, blocks
from ..mesh.node_ids import node_ids
from ..mesh.patches import Patch
from ..registry import ANALYSES
from .fields import Field
from .surface import Surface

COLUMNS: dict[str, type] = get_type_hints(Spot)
_STRESSES = tuple(kind.STRESS_ARRAY for kind in ANALYSES if kind.STRESS_ARRAY)
_SPIKE = 0.6  # of the peak stress, for the median of the faces around it


class Zones(NamedTuple):
    ranks: Array  # of each node of the patch, or 0
    rows: list[Spot]  # of the first zones
    normals: list[list[float]]  # of the surface at the node of each row


def zones_of(
    patch: Patch, source: Any, field: Field, values: Array, edge: float, count: int
) -> Zones:
    from scipy.sparse import bmat
    from scipy.sparse.csgraph import connected_components

    ids, stress = (patch.point_values(arrays) for arrays in (node_ids(source), _stress(source)))
    hot, zones = np.flatnonzero(values < edge), np.zeros(len(values), np.int32)
    if not len(hot):
        return Zones(zones, [], [])
    hot = hot[np.lexsort([ids[hot], -stress[hot], values[hot]])]
    cells = topology.incidence(patch.grid)
    links = cells[hot]
    labels = connected_components(bmat([[None, links], [links.T, None]]))[1][: len(hot)]
    _, first, inverse = np.unique(labels, return_index=True, return_inverse=True)
    zones[hot] = np.argsort(np.argsort(first))[inverse] + 1
    surface, rows, normals = Surface(patch.grid), [], []
    areas, sizes = np.bincount(zones, surface.areas()), np.bincount(zones)
    for rank, node in enumerate(hot[np.sort(first)[:count]].tolist(), 1):
        around = np.flatnonzero(cells @ cells[[node]].toarray()[0])
        if len(beside := surface.beside(node)):  # through a thin wall, bending falls as fast
            around = beside
        spike = len(around) > 1 and np.median(stress[around]) < _SPIKE * stress[node]
        if surface.is_sharp_corner(node):
            note = "on a sharp inside corner"
        else:
            note = "a spike within one element" if spike else ""
        x, y, z = surface.points[node].tolist()
        normals.append(surface.normal(node).tolist())
        rows.append(
            Spot(
                rank=rank,
                node_id=int(ids[node]),
                x=x,
                y=y,
                z=z,
                value=float(field.sign * values[node]),
                area=float(areas[rank]),
                nodes=int(sizes[rank]),
                critical=int(field.limit is not None and values[node] < field.limit),
                singular=1 if note else 0,
                note=note,
            )
        )
    return Zones(zones, rows, normals)


def _stress(data: Any) -> list[Array]:
    """For each block, a measure that is in proportion to stress; NaN if there is none."""
    found = []
    for part in blocks(data):
        points = part.GetPointData()
        names = [name for name in array_names(points) if name and name.endswith(_STRESSES)]
        values = array_of(points, names[0]) if names else None
        found.append(np.full(part.GetNumberOfPoints(), np.nan) if values is None else values)
    return found
