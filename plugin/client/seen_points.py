"""A filter in front of a mapper of labels, which drops the points that the model hides."""

from typing import Any

import numpy as np
from vtkmodules.util.vtkAlgorithm import VTKPythonAlgorithmBase
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkDataSet, vtkPolyData

_NEAR = 0.02  # of half the view's height: what lies this near in front of a point does not hide it


class SeenPoints(VTKPythonAlgorithmBase):
    """It runs as the labels are drawn, after the model. VTK's own vtkSelectVisiblePoints finds no
    depth at that moment in ParaView 5.13, and a wrong one in the tiles of a screenshot."""

    def __init__(self, renderer: Any) -> None:
        super().__init__(inputType="vtkDataSet", outputType="vtkPolyData")
        self._renderer = renderer
        self._hidden: set[int] = set()

    def RequestData(self, request: Any, inputs: Any, outputs: Any) -> int:
        source, output = vtkDataSet.GetData(inputs[0]), vtkPolyData.GetData(outputs)
        indices, window = range(source.GetNumberOfPoints()), self._renderer.GetRenderWindow()
        # A large screenshot is first drawn whole, and its tiles keep what was found then.
        if window and window.GetTileScale() == (1, 1):
            self._hidden = {k for k in indices if not self._is_seen(source.GetPoint(k))}
        points = vtkPoints()
        output.GetPointData().CopyAllocate(source.GetPointData())
        for index in sorted({*indices} - self._hidden):
            place = points.InsertNextPoint(source.GetPoint(index))
            output.GetPointData().CopyData(source.GetPointData(), index, place)
        output.SetPoints(points)
        return 1

    def _is_seen(self, point: tuple[float, float, float]) -> bool:
        renderer, camera = self._renderer, self._renderer.GetActiveCamera()
        is_parallel = camera.GetParallelProjection()
        height = camera.GetParallelScale() if is_parallel else camera.GetDistance() / 4
        # A pixel's depth is that of its centre, which on a slope is not the point's.
        nearer = point - _NEAR * height * np.array(camera.GetDirectionOfProjection())
        renderer.SetWorldPoint(*nearer, 1.0)
        renderer.WorldToDisplay()
        x, y, depth = renderer.GetDisplayPoint()
        width, rows = renderer.GetSize()
        if not (0 <= x < width and 0 <= y < rows):
            return False
        return bool(depth < renderer.GetRenderWindow().GetZbufferDataAtPoint(int(x), int(y)))
