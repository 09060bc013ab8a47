"""Lay out a result in ParaView: the model with its labels, the table, and the charts."""

from typing import Any

from paraview import simple

from ..filters.assessment.charts import Cloud
from ..filters.base import colours
from ..filters.base.display_info import ShownAnalysis
from ..filters.inspection.charts import CHARTS
from ..filters.inspection.sight import up_for
from ..filters.registry import analysis_named
from ..inputs.errors import InputError, error_of
from .client.access import execution_of, kind_of, set_look, shown_by
from .client.charts import plot, title_chart
from .client.colouring import LAID_OUT, darken
from .client.spots import overview_of
from .client.tracing import traced_name, untraced


def lay_out(source: Any, directions: bool) -> Any:
    if source and source.GetXMLName() == "FatigueProbe":
        source = source.Input
    call = f"lay_out({traced_name(source.SMProxy) if source else None}, directions={directions})"
    with untraced("from pvfatigue.plugin import lay_out", call):
        return _lay_out(source, directions)


def _lay_out(source: Any, directions: bool) -> Any:
    if source:
        source = simple.OutputPort(source, 0)
        source.UpdatePipeline()
    if source and kind_of(source.SMProxy) and execution_of(source.SMProxy)["error"]:
        raise error_of(execution_of(source.SMProxy)["error"])
    if not (source and shown_by(source.SMProxy).get("fields")):
        raise InputError("There is no fatigue result to lay out. Select an analysis, and Apply it.")
    spots = source
    if "places" not in shown_by(source.SMProxy):
        spots = simple.FatigueHotSpots(Input=source)
    spots.UpdatePipeline()
    shown, layout = shown_by(spots.SMProxy), simple.CreateLayout("Fatigue")
    model = _view("RenderView", layout, 0)
    model.UseColorPaletteForBackground, model.Background = 0, colours.BACKGROUND
    model.OrientationAxesLabelColor = [0, 0, 0]
    set_look(model.SMProxy, LAID_OUT)
    show_field(spots, shown["array"], model)
    labels = simple.Show(simple.OutputPort(spots, 2), model)
    labels.PointLabelColor, labels.PointLabelShadow = [0, 0, 0], 0
    simple.Show(simple.OutputPort(spots, 3), model).Color = [0, 0, 0]
    if directions:
        _show_directions(spots, shown["array"], model)

    clouds = _clouds(shown["analyses"], governing=shown["array"])
    left = layout.SplitHorizontal(0, 0.62)
    _show_table(spots, _view("SpreadSheetView", layout, layout.SplitVertical(left, 0.76) + 1))
    place = left + 1
    for count, (cloud, analysis) in enumerate(clouds.items()):
        place = layout.SplitVertical(place, 1 / (len(clouds) + 1 - count))
        _show_cloud(spots, cloud, analysis, _view("XYChartView", layout, place))
        place += 1
    if shown["spots"]:
        probe = simple.FatigueProbe(registrationName="Hot spot 1", Input=spots)
        probe.MayBeEmpty = 1  # a later change may take the analysis away
        for analysis in shown["analyses"]:
            if analysis["array"] == shown["array"]:
                _choose_chart(probe, analysis)
        simple.Show(probe, _view("XYChartView", layout, place))

    simple.SetActiveView(model)
    simple.SetActiveSource(spots)
    simple.Render(model)
    towards = overview_of(spots.SMProxy, model.SMProxy)
    model.CameraFocalPoint, model.CameraViewUp = [0, 0, 0], up_for(towards).tolist()
    model.CameraPosition = towards.tolist()
    simple.ResetCamera(model)
    simple.RenderAllViews()
    return layout


def _choose_chart(probe: Any, analysis: ShownAnalysis) -> None:
    """The analysis's first, unless its only one is there already."""
    kind = analysis_named(analysis["filter"])
    if kind.CLOUD and [*kind.CHARTS] == [kind.CLOUD.table]:
        probe.Table = "stress_history"
    else:
        probe.Analysis = analysis["array"]


def _clouds(analyses: list[ShownAnalysis], governing: str) -> dict[Cloud, ShownAnalysis]:
    """One of each kind. The governing analysis comes first."""
    found: dict[Cloud, ShownAnalysis] = {}
    for analysis in sorted(analyses, key=lambda analysis: analysis["array"] != governing):
        cloud = analysis_named(analysis["filter"]).CLOUD
        if cloud:
            found.setdefault(cloud, analysis)
    return found


def _view(kind: str, layout: Any, place: int) -> Any:
    view = simple.CreateView(kind)
    simple.AssignViewToLayout(view, layout, place)
    return view


def show_field(source: Any, array: str, view: Any) -> None:
    """Colour by a point array, with a legend. Our own arrays keep their colours and range."""
    field = next((f for f in shown_by(source.SMProxy)["fields"] if f["array"] == array), None)
    shown = field["shown"] if field else array
    display, table = simple.Show(source, view), simple.GetColorTransferFunction(shown)
    display.ColorArrayName, display.LookupTable = ["POINTS", shown], table
    display.InterpolateScalarsBeforeMapping = shown == array
    if not field:
        display.RescaleTransferFunctionToDataRange(False, False)
    display.SetScalarBarVisibility(view, True)
    darken(simple.GetScalarBar(table, view).SMProxy)


def _show_table(spots: Any, view: Any) -> None:
    simple.Show(simple.OutputPort(spots, 1), view)
    view.FieldAssociation = "Row Data"


def _show_cloud(spots: Any, cloud: Cloud, analysis: ShownAnalysis, view: Any) -> None:
    """The chart shows the model's own points, so that a selection in it shows on the model."""
    table, x, y = cloud.table, analysis["prefix"] + cloud.x, analysis["prefix"] + cloud.y
    plot(simple.Show(spots, view).SMProxy, x, [], markers=True)
    limit = simple.FatigueProbe(
        registrationName=table.replace("_", " ").capitalize(), Input=spots, Table=table,
        At="worst", Analysis=analysis["array"], MayBeEmpty=1,
    )  # fmt: skip
    line, columns = simple.Show(limit, view), shown_by(limit.SMProxy)["columns"]
    plot(line.SMProxy, columns[0], columns[1:], markers=False, first=1)
    # ParaView reads a selection by a chart's first display, and gives it to the source of its last.
    controller = simple.servermanager.ParaViewPipelineController()
    last = simple.servermanager.rendering.XYChartRepresentation()
    controller.PreInitializeProxy(last)
    last.Input = spots
    controller.PostInitializeProxy(last)
    controller.RegisterRepresentationProxy(last)
    plot(last.SMProxy, x, [y], markers=True)
    view.Representations.append(last)
    title_chart(view.SMProxy, table, columns)
    if x_range := CHARTS[table].x_range:
        view.BottomAxisUseCustomRange = 1
        view.BottomAxisRangeMinimum, view.BottomAxisRangeMaximum = x_range


def _direction_array(spots: Any, array: str) -> str:
    """That of the analysis which gave `array`; or if none did, of the first that has one."""
    analyses, present = shown_by(spots.SMProxy)["analyses"], spots.PointData.keys()
    owners = [
        analysis for analysis in analyses if array in (analysis["array"], *analysis["arrays"])
    ]
    for analysis in owners[-1:] or analyses:
        own = analysis_named(analysis["filter"]).DIRECTION_ARRAY
        if own and analysis["prefix"] + own in present:
            return analysis["prefix"] + own
    raise InputError(f"The analysis of {array} gives no critical direction.")


def _show_directions(spots: Any, array: str, view: Any) -> None:
    """A line along the critical plane's normal at each node of a hot spot."""
    name = _direction_array(spots, array)
    lines = simple.Calculator(registrationName="Directions", Input=spots)
    quoted = [f'"{text}"' for text in (name, f"{getattr(spots, 'Prefix', '')}hot_spot")]
    lines.ResultArrayName, lines.Function = "direction", f"{quoted[0]} * min({quoted[1]}, 1)"
    bounds = spots.GetDataInformation().GetBounds()
    glyphs = simple.Glyph(registrationName="Direction lines", Input=lines, GlyphType="Line")
    glyphs.OrientationArray = glyphs.ScaleArray = ["POINTS", "direction"]
    glyphs.GlyphMode = "All Points"
    glyphs.ScaleFactor = 0.04 * max(bounds[k + 1] - bounds[k] for k in (0, 2, 4))
    display = simple.Show(glyphs, view)
    display.ColorArrayName = ["POINTS", ""]
    display.AmbientColor = display.DiffuseColor = [0, 0, 0]
