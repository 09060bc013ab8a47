"""Hot spots in the views: their labels, their table, and the camera."""

from collections.abc import Callable
from typing import Any

import numpy as np

from ...filters import FatigueProbe
from ...filters.base import colours
from ...filters.base.display_info import Place
from ...filters.inspection.hot_spots import LEADING_COLUMNS, TABLE_PORT
from ...filters.inspection.sight import direction_to_see, overview_direction, up_for
from ...filters.mesh.datasets import blocks
from ...inputs.results.model import Array
from .access import (
    elements,
    is_new,
    kind_of,
    linked,
    nearest_of_ours,
    port_of,
    put,
    registered,
    shown_by,
    upstream,
    visible_in,
)

_UPPER_LEFT, _ROWS = 4, 6  # values of ParaView's properties
_SKIN = 0.004  # of the model's size: what lies this near in front of a place does not hide it


def style(display: Any) -> None:
    """Of a port of one of our filters."""
    kind = display.GetXMLName()
    if kind == "DataLabelRepresentation" and is_new(display, "labels"):
        put(
            display, PointFieldDataArrayName="label", PointLabelVisibility=1, PointLabelFontSize=16,
            PointLabelBold=1, PointLabelShadow=1, PointLabelColor=[1, 1, 1],
        )  # fmt: skip
    elif kind == "TextSourceRepresentation" and is_new(display, "verdict"):
        put(display, WindowLocation=_UPPER_LEFT, FontSize=18, Bold=1, Justification=0)


def tidy_table(view: Any) -> None:
    """Before a spreadsheet is drawn: each column once."""
    for display in visible_in(view):
        [source] = linked(display, "Input")
        if (
            "places" in shown_by(source)
            and port_of(display) == TABLE_PORT
            and is_new(view, "spots")
        ):
            hidden = elements(view.GetProperty("HiddenColumnLabels"))
            put(
                view,
                FieldAssociation=_ROWS,
                HiddenColumnLabels=[*hidden, "Row ID", "Block Number", *LEADING_COLUMNS],
            )


def hide_outdone(view: Any) -> None:
    """Before a 3D view is drawn. The verdict and the labels of one filter must not stand over the
    result of a later analysis, of which they know nothing."""
    displays = [display for display in visible_in(view) if linked(display, "Input")]
    shown = [nearest_of_ours(linked(display, "Input")[0]) for display in displays]
    for display in displays:
        [source, *_] = linked(display, "Input")
        if "places" not in shown_by(source) or not port_of(display):
            continue
        later = [other for other in shown if other and source in upstream(other)]
        if any(_has_more_results(other, source) for other in later):
            put(display, Visibility=0)


def _has_more_results(later: Any, source: Any) -> bool:
    between = [each for each in upstream(later) if each not in upstream(source)]
    return any(kind and kind is not FatigueProbe for kind in map(kind_of, between))


def hide_covered_labels(view: Any) -> None:
    """Before a 3D view is drawn. ParaView draws labels over everything, so a filter that asks the
    depth buffer goes in front of each of our mappers."""
    labels = [each for each in visible_in(view) if each.GetXMLName() == "DataLabelRepresentation"]
    if not any(kind_of(source) for display in labels for source in linked(display, "Input")):
        return
    from vtkmodules.vtkRenderingLabel import vtkLabeledDataMapper

    from .seen_points import SeenPoints

    drawing = view.GetClientSideObject()
    for actor in drawing.GetNonCompositedRenderer().GetViewProps():
        mapper = actor.GetMapper() if actor.IsA("vtkActor2D") else None
        if not isinstance(mapper, vtkLabeledDataMapper) or mapper.GetFieldDataName() != "label":
            continue
        if not isinstance(mapper.GetInputAlgorithm(), SeenPoints):
            seen = SeenPoints(drawing.GetRenderer())
            seen.SetInputConnection(mapper.GetInputConnection(0, 0))
            mapper.SetInputConnection(seen.GetOutputPort())
        mapper.GetInputAlgorithm().Modified()  # the camera or the model may have changed


def row_chosen(source: Any, _: str) -> None:
    """Turn each view of that model to the hot spot."""
    places, row = shown_by(source).get("places", []), _chosen_row(source)
    is_same = row == getattr(source, "pvfatigue_row", None)  # the event may be of another port
    source.pvfatigue_row = row
    if is_same or row is None or row >= len(places):
        return
    for view in registered(source.GetSessionProxyManager(), "views"):
        inputs = [other for display in visible_in(view) for other in linked(display, "Input")]
        if view.IsA("vtkSMRenderViewProxy") and any(source in upstream(each) for each in inputs):
            _turn(view, places[row], shown_by(source)["size"])
            view.StillRender()


def _chosen_row(source: Any) -> int | None:
    selection = source.GetSelectionInput(TABLE_PORT)
    for part in linked(selection, "Input") or [selection] if selection else []:
        if ids := part.GetProperty("IDs"):
            width = ids.GetNumberOfElementsPerCommand()  # the row comes after its rank and block
            rows = elements(ids)[width - 1 :: width]
            return int(rows[0]) if len(rows) == 1 else None
    return None


def _turn(view: Any, place: Place, size: float) -> None:
    camera, position = view.GetActiveCamera(), np.array(place["position"])
    usual = -np.array(camera.GetDirectionOfProjection())
    found = direction_to_see(np.array(place["normal"]), usual, _sight_test(view, position, size))
    towards = usual if found is None else found
    put(
        view,
        CameraFocalPoint=position.tolist(),
        CenterOfRotation=position.tolist(),
        CameraPosition=(position + 1.2 * size * towards).tolist(),
        CameraViewUp=up_for(towards).tolist(),
        CameraParallelScale=0.3 * size,
    )


def overview_of(source: Any, view: Any) -> Array:
    """From the model to the eye, so that the first hot spot is seen."""
    shown, usual = shown_by(source), np.array(colours.OVERVIEW)
    if not shown.get("places"):
        return usual
    first = shown["places"][0]
    is_clear = _sight_test(view, np.array(first["position"]), shown["size"])
    return overview_direction(np.array(first["normal"]), usual, is_clear)


def _sight_test(view: Any, position: Array, size: float) -> Callable[[Array], bool]:
    """Whether nothing in the view is in the way. A remote server's model is not known here."""
    from vtkmodules.vtkCommonCore import reference
    from vtkmodules.vtkCommonDataModel import vtkStaticCellLocator

    locators = []
    for display in visible_in(view):
        if not display.GetProperty("InterpolateScalarsBeforeMapping"):
            continue
        for surface in blocks(display.GetClientSideObject().GetRenderedDataObject(0)):
            if surface.GetNumberOfCells():
                locators.append(vtkStaticCellLocator())
                locators[-1].SetDataSet(surface)
                locators[-1].BuildLocator()

    def is_clear(towards: Array) -> bool:
        step = size * towards / np.linalg.norm(towards)
        ray = position + _SKIN * step, position + 2 * step
        answers = reference(0.0), [0.0] * 3, [0.0] * 3, reference(0)
        return not any(locator.IntersectWithLine(*ray, 0.0, *answers) for locator in locators)

    return is_clear
