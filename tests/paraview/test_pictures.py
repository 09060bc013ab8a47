"""Ways in which a picture could mislead, in real ParaView."""

import json
from pathlib import Path

import models
import numpy as np
import pytest
from PIL import Image

LOOK = """
import json
seen = {}
def look(name, view=None):
    view = view or GetActiveView()
    Render(view)
    SaveScreenshot(name + ".png", view, ImageResolution=view.ViewSize)
    shown = [display for display in view.Representations if display.Visibility]
    bars = [display for display in shown if hasattr(display, "ComponentTitle")]
    seen[name] = {
        "arrays": [each.ColorArrayName[1] for each in shown if hasattr(each, "ColorArrayName")],
        "legends": [(bar.Title + bar.ComponentTitle).splitlines() for bar in bars],
    }
    open("seen.json", "w").write(json.dumps(seen))
"""


def pixels(name):
    return np.asarray(Image.open(f"{name}.png").convert("RGB"), int)


def red_share(name):
    red, green, _ = pixels(name)[:, :250].T  # without the legend
    return (red > 2 * green + 30).mean()


def model_share(name):
    image = pixels(name)[:, :250]
    return (image != image[0, 0]).any(axis=2).mean()


def test_colours_and_legends_stay_true(pvpython):
    stress = np.zeros((models.NODES, 2, 6))
    stress[:, 0, 0] = 40 + 20 * models.POINTS[:, 0]
    models.write_steps(stress)
    pvpython(LOOK + """
view = CreateRenderView(ViewSize=[400, 300], OrientationAxesVisibility=0)
loading = FatigueLoading(Input=FatigueResultsReader(FileName="steps.pvd"))
strength = FatigueStrength(Input=loading, Criterion="auto")
display = Show(strength)
look("no material")
loading.Material = "6061-T6"
look("safe")
display.RescaleTransferFunctionToDataRange(False, True)
look("rescaled")
GetColorTransferFunction("safety_margin").RescaleTransferFunction(0.5, 1)
look("zoomed")
seen["stops"] = GetColorTransferFunction("safety_margin").RGBPoints[::4]
strength.Prefix = "first_"
look("prefix")
Hide(strength)
clip = Clip(Input=strength)
Show(clip)
strength.Prefix = "second_"
loading.LoadScale = 2
look("clip")
loading.StressUnit = "Pa"
look("failed")
loading.StressUnit = "MPa"
look("mended")
ColorBy(GetDisplayProperties(clip), "peak_stress")
strength.Prefix = "third_"
look("own choice")
""", screen=True)  # fmt: skip
    seen = json.loads(Path("seen.json").read_text())
    for name in ("no material", "failed"):
        assert seen[name] == {"arrays": [""], "legends": []} and model_share(name) > 0.1
    assert seen["safe"]["legends"] == [["safety_margin", "limit 0, least 0.493"]]
    assert [red_share(name) for name in ("safe", "rescaled", "zoomed", "prefix")] == [0] * 4
    assert seen["stops"][2] == 0 and seen["stops"][-1] == pytest.approx(1)
    assert seen["prefix"]["legends"] == [["first_safety_margin", "limit 0, least 0.493"]]
    assert seen["clip"] == seen["mended"] and seen["clip"]["arrays"] == ["second_safety_margin"]
    assert seen["clip"]["legends"] == [["second_safety_margin", "limit 0, least -0.253"]]
    assert seen["own choice"] == {"arrays": ["peak_stress"], "legends": []}


def test_labels_the_camera_and_the_charts(pvpython):
    """Hot spot 1 is on the face that is first turned away, and its shear goes round an ellipse."""
    turn = np.linspace(0, 2 * np.pi, 24, endpoint=False)
    stress = np.zeros((models.NODES, len(turn), 6))
    stress[:, :, 3], stress[:, :, 5] = 10 * np.cos(turn), 5 * np.sin(turn)
    stress[:, :, 0] = 2
    [behind] = np.flatnonzero((models.POINTS == [0, 1, 1]).all(axis=1))
    stress[behind] *= 9
    models.write_steps(stress)
    Path("blocks.csv").write_text("cycles,mean,amplitude\n1,0,1\n1000,0.5,0.2\n")
    done = pvpython(LOOK + """
from pvfatigue.plugin import lay_out
loading = FatigueLoading(Input=OpenDataFile("steps.pvd"), Material="6061-T6")
spots = FatigueHotSpots(Input=FatigueStrength(Input=loading, Criterion="matake"))
layout = lay_out(spots)
layout.SetSize(1000, 800)
view = GetActiveView()
Hide(OutputPort(spots, 3))
GetScalarBar(GetColorTransferFunction(view.Representations[0].ColorArrayName[1])).Visibility = 0
view.OrientationAxesVisibility = 0
look("laid out")
large = [3 * pixels for pixels in view.ViewSize]  # which ParaView draws in tiles
SaveScreenshot("large.png", view, ImageResolution=large)
view.CameraFocalPoint, view.CameraPosition = [1.5] * 3, [12, 1, 2]
look("from behind")
SaveScreenshot("large from behind.png", view, ImageResolution=large)
row = servermanager.ProxyManager().NewProxy("sources", "IDSelectionSource")
servermanager._getPyProxy(row).IDs = [-1, 0]
spots.SMProxy.SetSelectionInput(1, row, 0)
look("row chosen")
print(list(view.CameraFocalPoint), view.CameraPosition[0] < 0)
print(servermanager.Fetch(spots, idx=1).GetColumnByName("node_id").GetValue(0))

[path] = [v for v in GetViews() if "Shear path" in getattr(v, "ChartTitle", "")]
look("path", path)
life = FatigueStressLife(Input=loading, Cycles="spectrum", Spectrum="blocks.csv", ReferenceStep=1)
matrix = CreateXYPlotView(ViewSize=[400, 300])
Show(FatigueProbe(Input=life, At="worst"), matrix)
look("matrix", matrix)
print(matrix.ChartTitle.splitlines()[1])
""", screen=True)  # fmt: skip
    camera, node_id, key = done.stdout.splitlines()
    assert camera == "[0.0, 1.0, 1.0] True" and int(node_id) == behind + 1

    def has_label(name):
        return (pixels(name).max(axis=2) < 15).sum() > 50

    assert has_label("laid out") and has_label("row chosen") and not has_label("from behind")
    assert has_label("large") and not has_label("large from behind")

    red, _, blue = pixels("path").transpose(2, 0, 1)
    rows, columns = np.nonzero(blue > red + 100)
    assert np.ptp(columns) == pytest.approx(2 * np.ptp(rows), rel=0.04) and np.ptp(rows) > 100

    red, green, blue = pixels("matrix").T
    assert (blue > red + 120).sum() > 20 and (green > blue + 120).sum() > 20
    assert key == "Cycles: 1 (blue) to 1,000 (yellow)"
