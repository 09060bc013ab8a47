"""Notice each new source, display and view in the client, and hand it to `client/`."""

import time
from importlib import import_module
from typing import Any

from paraview.modules.vtkRemotingServerManager import vtkSMProxyManager

from .client import charts, colouring, faces, result_box, spots
from .client.access import (
    in_gui,
    is_first_sight,
    kind_of,
    linked,
    refresh,
    registered,
    shown_by,
)
from .client.tracing import leave_out_faces, traced_name, untraced
from .panel import LAY_OUT, MANUAL, SAVE_JOB, WRITE_REPORT

JOB_READER = "FatigueJob"
_WATCHED = ("sources", "representations", "views")


def watch() -> None:
    known = 0

    def changed(manager: Any, event: str) -> None:
        nonlocal known
        session = manager.GetActiveSessionProxyManager()
        count = sum(map(session.GetNumberOfProxies, _WATCHED)) if session else 0
        if event == "UnRegisterEvent":
            known = -1
        elif session and count != known:
            known = count
            with untraced():
                _adopt(session)

    for event in ("RegisterEvent", "UnRegisterEvent"):
        vtkSMProxyManager.GetProxyManager().AddObserver(event, changed)


def _adopt(session: Any) -> None:
    # VTK remembers the Python class of the first proxy of a kind. Without this module it would be
    # a base class, and no script could use a representation for the rest of the session.
    import_module("paraview.modules.vtkRemotingViews")
    for source in filter(is_first_sight, registered(session, "sources")):
        _adopt_source(source)
    for display in filter(is_first_sight, registered(session, "representations")):
        if not session.GetInLoadXMLState():
            _style(display)
    for view in filter(is_first_sight, registered(session, "views")):
        view.AddObserver("StartEvent", _before_drawing)
        if view.GetXMLName() == "XYChartView":
            view.AddObserver("EndEvent", _after_drawing)


def _adopt_source(source: Any) -> None:
    source.pvfatigue_read_at = time.time()
    source.AddObserver("UpdateDataEvent", _updated)
    source.AddObserver("UpdatePropertyEvent", _sent)
    if source.GetXMLName() == JOB_READER and in_gui():
        import_module(".buttons", __package__).open_later(source)
    kind = kind_of(source)
    if not kind:
        return
    if "Table" in kind.OUTPUTS:
        source.AddObserver("SelectionChangedEvent", _row_chosen)
    if in_gui():
        source.AddObserver("PropertyModifiedEvent", leave_out_faces)
        faces.adopt(source)
        result_box.adopt(source)


def _sent(source: Any, _: str, name: str) -> None:
    """A property has gone to the server."""
    kind = kind_of(source)
    if not kind or name in ("Input", *(option.property_name for option in kind.OPTIONS)):
        if in_gui():
            result_box.outdate(source)
    elif name in (WRITE_REPORT, SAVE_JOB, LAY_OUT, MANUAL):
        lines = [] if name == MANUAL else [f"{traced_name(source)}.InvokeCommand({name!r})"]
        with untraced(*lines):
            import_module(".buttons", __package__).press(source, name)  # it needs paraview.simple


_sent.CallDataType = "string0"  # type: ignore[attr-defined]


def _row_chosen(source: Any, event: str) -> None:
    with untraced():
        spots.row_chosen(source, event)


def _updated(source: Any, _: str) -> None:
    session = source.GetSessionProxyManager()
    with untraced():
        if kind_of(source):
            refresh(source)
            if in_gui():
                result_box.update(source)
                faces.hide_idle_options(source)
        if session.GetInLoadXMLState():
            return
        for display in registered(session, "representations"):
            if source in linked(display, "Input"):
                _style(display)
        for view in registered(session, "views"):  # the update may come as one is being drawn
            _before_drawing(view, "")


def _style(display: Any) -> None:
    sources = linked(display, "Input")
    if len(sources) != 1:
        return
    session, shown = display.GetSessionProxyManager(), shown_by(sources[0])
    views = registered(session, "views")
    colouring.make_tables(session, shown)
    colouring.follow_result(display, views)
    if kind_of(sources[0]):
        spots.style(display)
    if display.GetXMLName() == "XYChartRepresentation" and "table" in shown:
        charts.style(display, shown, views)


def _before_drawing(view: Any, _: str) -> None:
    with untraced():
        if view.IsA("vtkSMRenderViewProxy"):
            colouring.keep_true(view)
            spots.hide_outdone(view)
            spots.hide_covered_labels(view)
        elif view.GetXMLName() == "SpreadSheetView":
            spots.tidy_table(view)


def _after_drawing(view: Any, _: str) -> None:
    with untraced():
        charts.finish(view)
