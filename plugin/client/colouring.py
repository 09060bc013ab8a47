"""Keep the model's colours and its legend true to the result."""

import json
from typing import Any

from ...filters.base import colours
from ...filters.base.colours import ColouredField
from ...filters.base.display_info import DisplayInfo
from ..labels import number_format
from .access import (
    elements,
    execution_of,
    has_look,
    is_new,
    linked,
    nearest_of_ours,
    port_of,
    put,
    shown_by,
    value_of,
    visible_in,
)

_BEFORE = "pvfatigue_arrays"  # an annotation of a display: its result's arrays when last seen
_LEGEND, LAID_OUT = "legend of a result", "view of a layout"  # looks
_NEVER, _RGB, _POINTS = -1, 0, 0  # values of ParaView's properties


def make_tables(session: Any, shown: DisplayInfo) -> None:
    for field in shown.get("fields", []):
        for array in dict.fromkeys([field["array"], field["shown"]]):
            _table(session, array, field)


def follow_result(display: Any, views: list[Any]) -> None:
    """After an update. The display goes with the result to a new prefix, to the array that shows
    doubts, and through a failure; but one that the user has coloured by something else stays so."""
    [source] = linked(display, "Input")
    ours = nearest_of_ours(source)
    if not ours or not display.GetProperty("InterpolateScalarsBeforeMapping"):
        return
    if ours is source and port_of(display):
        return
    shown, current = shown_by(ours), _array_of(display)
    now = _arrays(shown)
    before = json.loads(display.GetAnnotation(_BEFORE) or "null")
    display.SetAnnotation(_BEFORE, json.dumps(now))
    wanted = "" if execution_of(ours)["error"] else _successor(current, before or _plain(now), now)
    if wanted != current:
        arrays = source.GetDataInformation(port_of(display)).GetPointDataInformation()
        wanted = wanted if wanted and arrays.GetArrayInformation(wanted) else ""
        _recolour(display, wanted, views)
    if shown.get("fields") and is_new(display, "model"):
        put(display, Ambient=0.25, Diffuse=0.8)


def _arrays(shown: DisplayInfo) -> dict[str, Any]:
    """The array to colour by for each margin or life; the first choice; and all of the analyses."""
    for_each = {field["array"]: field["shown"] for field in shown.get("fields", [])}
    first = shown.get("array") or next(reversed(for_each), "")
    every = [array for analysis in shown.get("analyses", []) for array in analysis["arrays"]]
    return {"for_each": for_each, "first": for_each.get(first, first), "every": every}


def _plain(now: dict[str, Any]) -> dict[str, Any]:
    """What a display that is new to us is taken to have seen: the same result, with no doubts."""
    return now | {"for_each": {array: array for array in now["for_each"]}}


def _successor(current: str, before: dict[str, Any], now: dict[str, Any]) -> str:
    if current == before["first"]:
        return str(now["first"])
    for array, shown in before["for_each"].items():
        if current == shown:
            return str(now["for_each"].get(array, now["first"]))
    if current in before["every"] and current not in now["every"]:
        return str(now["first"])
    return current


def _recolour(display: Any, array: str, views: list[Any]) -> None:
    own_views = [view for view in views if display in visible_in(view)]
    old_tables = linked(display, "LookupTable")
    display.SetScalarColoring(array or None, _POINTS)
    for view in own_views:
        for table in old_tables:
            _manager().HideScalarBarIfNotNeeded(table, view)
        if array:
            display.SetScalarBarVisibility(view, True)


def keep_true(view: Any) -> None:
    """Before it is drawn. Colour tables are shared by name, and anything may have rescaled one."""
    session, displays = view.GetSessionProxyManager(), visible_in(view)
    bars = [display for display in displays if display.GetProperty("ComponentTitle")]
    in_view: dict[str, list[ColouredField]] = {}
    for display in displays:
        array = _array_of(display)
        if field := _field_of(display, array):
            in_view.setdefault(array, []).append(field)
            # With doubts, colours are blended, not values, which would pass through the safe ones.
            if _blending_changes(display, array != field["array"]):
                put(display, InterpolateScalarsBeforeMapping=int(array == field["array"]))
    for array, fields in in_view.items():
        strictest = max(fields, key=lambda field: field["limit"])
        table = _table(session, array, strictest)
        _anchor(table, strictest, has_doubts=array != strictest["array"])
        for bar in bars:
            if table in linked(bar, "LookupTable"):
                if not has_look(bar, _LEGEND) and has_look(view, LAID_OUT):
                    darken(bar)
                _write_legend(bar, array, strictest, [field["least"] for field in fields])
    for bar in bars:
        if has_look(bar, _LEGEND):
            _manager().HideScalarBarIfNotNeeded(linked(bar, "LookupTable")[0], view)


def darken(bar: Any) -> None:
    """For the light background of a layout."""
    put(bar, ScalarBarLength=0.5, TitleColor=[0, 0, 0], LabelColor=[0, 0, 0])


def _blending_changes(display: Any, has_doubts: bool) -> bool:
    had_doubts = display.GetAnnotation("pvfatigue_doubts") == "True"
    display.SetAnnotation("pvfatigue_doubts", str(has_doubts))
    return bool(had_doubts != has_doubts)


def _array_of(display: Any) -> str:
    name = display.GetProperty("ColorArrayName")
    return str(name.GetElement(4) or "") if name and name.GetNumberOfElements() > 4 else ""


def _field_of(display: Any, array: str) -> ColouredField | None:
    if not array or value_of(display, "UseSeparateColorMap"):
        return None
    ours = nearest_of_ours(linked(display, "Input")[0])
    fields = shown_by(ours).get("fields", []) if ours else []
    return next((field for field in fields if array in (field["array"], field["shown"])), None)


def _manager() -> Any:
    from paraview.modules.vtkRemotingViews import vtkSMTransferFunctionManager

    return vtkSMTransferFunctionManager()


def _table(session: Any, array: str, field: ColouredField) -> Any:
    table = _manager().GetColorTransferFunction(array, session)
    if is_new(table, field["stops"]):
        put(
            table,
            AutomaticRescaleRangeMode=_NEVER,
            ScalarRangeInitialized=1,
            ColorSpace=_RGB,
            Discretize=0,
            UseLogScale=0,
            NanColor=colours.NO_RESULT,
            RGBPoints=colours.points(field["stops"]),
            AboveRangeColor=colours.DOUBTFUL,
            UseAboveRangeColor=int(array != field["array"]),
        )
        put(table, UseLogScale=int(bool(field["unit"])))
    return table


def _anchor(table: Any, field: ColouredField, has_doubts: bool) -> None:
    """Undo what a rescaling has done to the limit. Colours of the user's own are left alone."""
    points = elements(table.GetProperty("RGBPoints"))
    values, stops = points[::4], field["stops"]
    if len(values) != len(stops) or points != colours.points(values):
        return
    if has_doubts:  # the value that stands for a doubt must stay above the scale
        put(table, RGBPoints=colours.points(stops))
    elif field["rated"] and values[colours.AT_LIMIT] != field["limit"]:
        put(table, RGBPoints=colours.points(colours.stops_within(field, values[0], values[-1])))
    else:
        return
    put(table, UseLogScale=int(bool(field["unit"])))


def _write_legend(bar: Any, array: str, field: ColouredField, leasts: list[float | None]) -> None:
    least = min((value for value in leasts if value is not None), default=None)
    if is_new(bar, _LEGEND):
        put(bar, AddRangeLabels=0, AutomaticLabelFormat=0, LabelFormat=_three_digits())
        if value_of(bar, "Title") == array:
            put(bar, Title=colours.title(field["array"], field["unit"], array != field["array"]))
    put(bar, ComponentTitle=f"\n{colours.bounds_text(field, least)}")


def _three_digits() -> str:
    from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager

    return number_format((vtkSMProxyManager.GetVersionMajor(), vtkSMProxyManager.GetVersionMinor()))
