"""The look of a probe's chart."""

import math
from importlib import import_module
from itertools import cycle
from typing import Any

from ...filters.assessment.charts import ALLOWABLE, Chart
from ...filters.base.display_info import DisplayInfo
from ...filters.inspection.charts import CHARTS, PALETTE
from ...inputs.text import number_text
from .access import is_new, linked, put, shown_by, value_of, visible_in

_NONE, _SOLID, _SQUARE, _CIRCLE = 0, 1, 3, 4  # values of ParaView's properties
_SHADES = {"blue": (0.15, 0.35, 0.80), "green": (0.13, 0.66, 0.52), "yellow": (0.95, 0.80, 0.10)}


def style(display: Any, shown: DisplayInfo, views: list[Any]) -> None:
    table, columns = shown["table"], shown["columns"]
    if not is_new(display, [table, columns]):
        return
    chart = CHARTS[table]
    plot(display, columns[0], chart.series(columns), markers=bool(chart.markers_by))
    charts = [view for view in views if view.GetXMLName() == "XYChartView"]
    alone = [view for view in charts if linked(view, "Representations") == [display]]
    # A new display is not in its view yet, which is the newest of those that are empty.
    empty = [view for view in charts if not linked(view, "Representations")]
    for view in alone or sorted(empty, key=lambda view: view.GetGlobalID())[-1:]:
        title_chart(view, table, columns)


def plot(display: Any, x: str, series: list[str], markers: bool, first: int = 0) -> None:
    def each(value: int) -> list[str]:
        return [cell for name in series for cell in (name, str(value))]

    others = display.GetProperty("SeriesVisibility")
    hidden = {others.GetElement(k) for k in range(0, others.GetNumberOfElements(), 2)} - {*series}
    tints = zip(series, cycle(PALETTE[first:]))
    put(
        display, UseIndexForXAxis=0, XArrayName=x,
        SeriesVisibility=each(1) + [cell for name in sorted(hidden) for cell in (name, "0")],
        SeriesColor=[str(cell) for name, tint in tints for cell in (name, *tint)],
        SeriesLineStyle=each(_NONE if markers else _SOLID),
        SeriesMarkerStyle=each(_CIRCLE if markers else _NONE), SeriesMarkerSize=each(4),
    )  # fmt: skip


def title_chart(view: Any, table: str, columns: list[str]) -> None:
    chart = CHARTS[table]
    put(
        view, ChartTitle=chart.title, BottomAxisTitle=columns[0], LeftAxisTitle=chart.y_title,
        LeftAxisLogScale=int(chart.log_y), ShowLegend=int(len(chart.series(columns)) > 1),
        ChartTitleFontSize=14, BottomAxisTitleFontSize=12, LeftAxisTitleFontSize=12,
        BottomAxisTitleBold=0, LeftAxisTitleBold=0,
        BottomAxisUseCustomRange=0, LeftAxisUseCustomRange=0,
    )  # fmt: skip


def finish(view: Any) -> None:
    """After it is drawn, when its plots and the size of its axes are known."""
    import_module("vtkmodules.vtkChartsCore")
    drawn = view.GetClientSideObject().GetContextItem()
    plots = [*map(drawn.GetPlot, range(drawn.GetNumberOfPlots()))]
    for series in plots:
        # A chart would take the rows of a limit line under a selection for as many nodes.
        if series.GetLabel().startswith(ALLOWABLE):
            series.SetSelectable(False)
            drawn.RaisePlot(series)
    sources = [source for display in visible_in(view) for source in linked(display, "Input")]
    shown = shown_by(sources[0]) if len(sources) == 1 else DisplayInfo()
    chart = CHARTS[shown["table"]] if "table" in shown else Chart("", "")
    changed = _shade_markers(view, plots, chart, shown)
    if chart.equal_axes:
        changed |= _equalise_axes(view, drawn, shown)
    if changed and not hasattr(view, "pvfatigue_redrawing"):
        view.pvfatigue_redrawing = True
        view.StillRender()
        del view.pvfatigue_redrawing


def _shade_markers(view: Any, plots: list[Any], chart: Chart, shown: DisplayInfo) -> bool:
    """ParaView gives a series one colour, but VTK's plot can take them from a column."""
    from vtkmodules.vtkRenderingCore import vtkColorTransferFunction

    visible = [series for series in plots if series.IsA("vtkPlotPoints") and series.GetVisible()]
    if not chart.markers_by:
        shaded = [series for series in visible if hasattr(series, "pvfatigue_range")]
        for series in shaded:
            series.SetScalarVisibility(False)
            del series.pvfatigue_range
        return bool(shaded)
    low, high = shown["ranges"][chart.markers_by]
    stale = [each for each in visible if getattr(each, "pvfatigue_range", None) != (low, high)]
    if not stale or not 0 < low <= high:
        return False
    scale = vtkColorTransferFunction()
    scale.SetScaleToLog10()
    top = max(high, 1.001 * low)
    for value, shade in zip((low, math.sqrt(low * top), top), _SHADES.values(), strict=True):
        scale.AddRGBPoint(value, *shade)
    for series in stale:
        series.pvfatigue_range = low, high
        series.SetLookupTable(scale)
        series.SelectColorArray(chart.markers_by)
        series.SetScalarVisibility(True)
        series.Modified()
    first, *_, last = _SHADES
    key = f"{number_text(low)} ({first})"
    if high > low:
        key += f" to {number_text(high)} ({last})"
    put(view, ChartTitle=f"{chart.title}\n{chart.markers_by}: {key}")
    for display in visible_in(view):
        [name] = chart.series(shown["columns"])
        put(display, SeriesMarkerStyle=[name, str(_SQUARE)], SeriesMarkerSize=[name, "9"])
    return True


def _equalise_axes(view: Any, drawn: Any, shown: DisplayInfo) -> bool:
    """So that a circle is round. The ranges are set anew for new data, or if they have become
    unequal; a zoom keeps them equal."""
    left, bottom = drawn.GetAxis(0), drawn.GetAxis(1)
    pixels = (
        bottom.GetPoint2()[0] - bottom.GetPoint1()[0],
        left.GetPoint2()[1] - left.GetPoint1()[1],
    )
    if min(pixels) < 10:
        return False
    spans = [axis.GetMaximum() - axis.GetMinimum() for axis in (bottom, left)]
    are_equal = math.isclose(spans[0] / pixels[0], spans[1] / pixels[1], rel_tol=0.01)
    ranges = [shown["ranges"][column] for column in shown["columns"][:2]]
    if not is_new(view, ranges) and are_equal and value_of(view, "LeftAxisUseCustomRange"):
        return False
    per_pixel = max((high - low) / size for (low, high), size in zip(ranges, pixels, strict=True))
    for name, (low, high), size in zip(("Bottom", "Left"), ranges, pixels, strict=True):
        middle, half = (low + high) / 2, 0.55 * size * (per_pixel or 1e-3)
        settings = {
            "UseCustomRange": 1,
            "RangeMinimum": middle - half,
            "RangeMaximum": middle + half,
        }
        put(view, **{f"{name}Axis{key}": value for key, value in settings.items()})
    return True
