"""Between a reader's mesh and a VTK grid."""

from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import VTK_ID_TYPE, vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkFiltersCore import vtkAppendFilter

from ...inputs.errors import InputError
from ...inputs.results.model import Array, Mesh
from ...inputs.results.shapes import SHAPES, VTK_TYPES, right_handed
from .datasets import add_array, blocks
from .topology import cell_types


def mesh_of(grid: Any) -> Mesh:
    """The grid's points, and its cells of the usual shapes."""
    types, cells = cell_types(grid), []
    for name, kind in VTK_TYPES.items():
        if name in SHAPES and (types == kind).any():
            starts = vtk_to_numpy(grid.GetCells().GetOffsetsArray())[:-1][types == kind]
            nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray())
            cells.append((name, nodes[starts[:, None] + np.arange(SHAPES[name].size)]))
    return Mesh(vtk_to_numpy(grid.GetPoints().GetData()), cells)


def grid_of(mesh: Mesh) -> Any:
    if not len(mesh.points) or not np.isfinite(mesh.points).all():
        raise InputError("has no nodes, or nodes without a position. Export the mesh again.")
    coordinates = np.zeros((len(mesh.points), 3))
    coordinates[:, : mesh.points.shape[1]] = mesh.points
    runs = [(name, _checked(name, nodes, coordinates)) for name, nodes in mesh.cells]
    counts = np.array([len(nodes) for _, nodes in runs], int)
    grid = grid_from(
        coordinates,
        types=np.repeat([_cell_type(name) for name, _ in runs], counts),
        sizes=np.repeat([nodes.shape[1] for _, nodes in runs], counts),
        connectivity=np.concatenate([np.empty(0, np.int64), *(nodes.ravel() for _, nodes in runs)]),
    )
    if mesh.node_ids is not None:
        add_array(grid.GetPointData(), "node_id", mesh.node_ids.astype(np.int64))
    return grid


def grid_from(positions: Array, types: Array, sizes: Array, connectivity: Array) -> Any:
    grid, points = vtkUnstructuredGrid(), vtkPoints()
    points.SetData(numpy_to_vtk(np.ascontiguousarray(positions)))
    grid.SetPoints(points)
    if len(types):
        cells = vtkCellArray()
        cells.SetData(
            numpy_to_vtk(np.append(0, np.cumsum(sizes)), deep=True, array_type=VTK_ID_TYPE),
            numpy_to_vtk(connectivity, deep=True, array_type=VTK_ID_TYPE),
        )
        grid.SetCells(numpy_to_vtk(types.astype(np.uint8), deep=True), cells)
    return grid


def _checked(name: str, nodes: Array, coordinates: Array) -> Array:
    """VTK trusts its cells, and would take ParaView down over a bad one."""
    nodes = np.asarray(nodes, np.int64)
    wrong_size = name in SHAPES and nodes.shape[1] != SHAPES[name].size
    if wrong_size or (nodes.size and not 0 <= nodes.min() <= nodes.max() < len(coordinates)):
        raise InputError(f"has {name} elements on nodes it does not hold. Export the mesh again.")
    return right_handed(name, nodes, coordinates)


def _cell_type(name: str) -> int:
    if name not in VTK_TYPES:
        raise InputError(f"has {name} elements. Export linear or quadratic ones, or a .vtu.")
    return VTK_TYPES[name]


def as_one_grid(data: Any) -> Any:
    """All blocks in one unstructured grid, with the arrays that they share, and the field data of
    the first."""
    append, parts = vtkAppendFilter(), blocks(data)
    for part in parts:
        append.AddInputData(part)
    append.Update()
    grid = append.GetOutput()
    grid.GetFieldData().ShallowCopy(parts[0].GetFieldData())
    return grid
