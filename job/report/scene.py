"""Pictures of a result field on the model. They need no display."""

from typing import Any, NamedTuple

import numpy as np
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonDataModel import vtkPlane
from vtkmodules.vtkFiltersCore import vtkTriangleFilter
from vtkmodules.vtkFiltersGeneral import vtkTableBasedClipDataSet
from vtkmodules.vtkFiltersGeometry import vtkDataSetSurfaceFilter

from ...filters.base import colours
from ...filters.inspection.sight import direction_to_see, up_for
from ...filters.mesh import topology
from ...filters.mesh.datasets import add_array, joined
from ...inputs.results.model import Array
from ...kernels.raster import draw

_FINE = 2  # samples across a pixel


class View(NamedTuple):
    towards: Array  # from the model to the eye
    centre: Array
    width: float  # mm
    pixels: tuple[int, int]

    def project(self, points: Array) -> Array:
        """Column and row in pixels, and distance in the same unit."""
        return np.asarray(
            (points - self.centre) @ axes_of(self.towards).T * self.pixels[0] / self.width
            + [*np.divide(self.pixels, 2), 0]
        )


class Layer(NamedTuple):
    """What one picture shows, by its columns among the scene's shades."""

    column: int
    scale: Array  # the place of each colour
    marks: int | None  # 1 at doubtful and critical nodes, if any are doubtful


def axes_of(towards: Array) -> Array:
    """Right, down and away."""
    away = -towards / np.linalg.norm(towards)
    right = np.cross(away, up_for(towards))
    right /= np.linalg.norm(right)
    return np.array([right, np.cross(away, right), away])


class Scene:
    """The outside of a grid, as triangles that carry its nodes' `shades`: (nodes, fields), each a
    place on the colour scale from 0 to 1."""

    def __init__(self, grid: Any, shades: Array) -> None:
        self._grid = topology.bare_grid(grid)
        add_array(self._grid.GetPointData(), "shades", shades)
        outside, split = vtkDataSetSurfaceFilter(), vtkTriangleFilter()
        outside.SetInputData(self._grid)
        split.SetInputConnection(outside.GetOutputPort())
        split.Update()
        surface = split.GetOutput() if split.GetOutput().GetNumberOfPolys() else self._grid
        self.points = topology.positions(surface).astype(float)
        self.shades = joined([surface], "shades").reshape(len(self.points), -1)
        self.triangles = np.empty((0, 3), np.int64)
        if surface is not self._grid:
            corners = vtk_to_numpy(surface.GetPolys().GetConnectivityArray())
            self.triangles = corners.reshape(-1, 3).astype(np.int64)
        self.size = float(np.linalg.norm(np.ptp(self.points, axis=0))) or 1.0

    def usual_direction(self) -> Array:
        extent = np.ptp(self.points, axis=0)
        if extent.min() < 1e-6 * extent.max():  # a plane model is seen square on
            return np.array([[1.0, 0, 0], [0, -1, 0], [0, 0, 1]])[2 - extent[::-1].argmin()]
        return np.array(colours.OVERVIEW)

    def overview(self, towards: Array, pixels: tuple[int, int]) -> View:
        flat = self.points @ axes_of(towards).T
        middle, (across, high, _) = (flat.min(axis=0) + flat.max(axis=0)) / 2, np.ptp(flat, axis=0)
        width = 1.12 * max(across, high * pixels[0] / pixels[1]) or 1.0
        return View(towards, middle @ axes_of(towards), width, pixels)

    def sees(self, place: Array, towards: Array) -> bool:
        """Whether the point is on the outside, with nothing in front of it."""
        depth = self._draw(View(towards, place, 1e-3 * self.size, (2, 2)), 0, 1)[0][1, 1]
        return bool(depth > -4 or not len(self.triangles))  # within 0.2% of the model's size

    def facing(self, place: Array, usual: Array) -> Array | None:
        """A direction from which the point is seen, as near its normal and `usual` as can be."""
        if not len(self.triangles):
            return usual
        normal = self.normal(place)
        return direction_to_see(normal, usual, lambda towards: self.sees(place, towards))

    def normal(self, place: Array) -> Array:
        """Of the surface that is nearest to the point; zero if there is none."""
        distances = np.linalg.norm(self.points - place, axis=1)
        a, b, c = self.points[
            self.triangles[(distances[self.triangles] <= distances.min()).any(axis=1)]
        ].transpose(1, 0, 2)
        total = np.cross(b - a, c - a).sum(axis=0)
        return np.asarray(total / max(float(np.linalg.norm(total)), 1e-300))

    def cut(self, place: Array, towards: Array) -> "Scene":
        """Without what lies between the point and the eye."""
        plane, clip = vtkPlane(), vtkTableBasedClipDataSet()
        plane.SetOrigin(place + 1e-6 * self.size * towards)
        plane.SetNormal(-towards)
        clip.SetInputData(self._grid)
        clip.SetClipFunction(plane)
        clip.Update()
        rest = clip.GetOutput()
        return Scene(rest, joined([rest], "shades")) if rest.GetNumberOfPoints() else self

    def picture(self, view: View, layer: Layer) -> Array:
        """(rows, columns, 3) in bytes, on white."""
        (depth, shade, seen), scale = self._draw(view, layer.column, _FINE), layer.scale
        hit, image = np.isfinite(depth), np.ones((*depth.shape, 3), np.float32)
        tint = np.column_stack(
            [np.interp(shade[hit], scale, part) for part in np.transpose(colours.COLOURS)]
        )
        if layer.marks is not None:
            marked = self._draw(view, layer.marks, _FINE)[1][hit] > 0.45
            tint[marked & (shade[hit] >= scale[colours.AT_LIMIT])] = colours.DOUBTFUL
        tint[np.isnan(shade[hit])] = colours.NO_RESULT
        if len(self.triangles):
            a, b, c = self.points[self.triangles].transpose(1, 0, 2)
            normals = np.cross(b - a, c - a)
            normals /= np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
            light = np.array([0.25, 0.4, 0.88]) @ axes_of(view.towards)
            tint *= (0.62 + 0.38 * abs(normals @ light))[seen[hit], None]
        image[hit] = tint
        far = np.minimum(depth, 1e30)
        for axis in (0, 1):  # an outline wherever the depth jumps
            image[abs(far - np.roll(far, 1, axis)) > 12 * _FINE] *= 0.45
        coarse = sum(image[i::_FINE, j::_FINE] for i in range(_FINE) for j in range(_FINE))
        return np.asarray(coarse * (255 / _FINE**2)).astype(np.uint8)

    def _draw(self, view: View, field: int, fine: int) -> tuple[Array, Array, Array]:
        points, triangles = view.project(self.points) * fine, self.triangles
        shades = self.shades[:, field].astype(float)
        if not len(triangles):  # nodes alone, or beams: a small square for each node
            square = 3.0 * fine * np.array([[-1, -1, 0], [1, -1, 0], [1, 1, 0], [-1, 1, 0]])
            corners = np.add.outer(4 * np.arange(len(points)), [0, 1, 2, 0, 2, 3])
            triangles = corners.reshape(-1, 3)
            points, shades = (points[:, None] + square).reshape(-1, 3), np.repeat(shades, 4)
        shape = view.pixels[1] * fine, view.pixels[0] * fine
        found = np.full(shape, np.inf), np.zeros(shape), np.zeros(shape, np.int64)
        draw(points, shades, triangles, *found)
        return found
