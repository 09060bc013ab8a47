"""Whole tasks in the real GUI."""

import json
import shutil
from pathlib import Path

import jobs
import numpy as np
import pytest
from gui import PANEL, WINDOW, Walk
from PIL import Image

from pvfatigue.cli import main

BOX = """
def box(name):
    text = FindSource(name).SMProxy.GetProperty("PanelResult").GetUncheckedElement(0)
    print("BOX", " ".join(text.split()))
"""
CASES = """
cells = GetActiveSource().SMProxy.GetProperty("PanelCase").GetUncheckedElements()
print("CASES", "|".join(cells[:9]))
"""


def printed(output, word):
    return [line.partition(" ")[2] for line in output.splitlines() if line.startswith(word)]


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


def test_the_tutorial_from_a_frd_to_a_report(root, program):
    shutil.copy(root / "sample_models/notch/notch.frd", ".")
    walk = Walk()
    walk.open("notch.frd")
    walk.apply()
    to_open = walk.clicks

    walk.add_filter("FatigueAssessment")
    walk.choose("Material", "6061-T6")
    walk.apply()
    assert (walk.clicks - to_open, walk.typed) == (5, 0)
    walk.expect(f"{WINDOW}/outputWidgetDock", "visible", False)  # though there is a note
    walk.press("WriteReport")
    assert (walk.clicks, walk.typed) == (11, 0)
    # No script has run so far, so the colours have come without paraview.simple.
    walk.run_python(BOX + """
box("FatigueAssessment1")
SaveScreenshot("first.png", GetActiveView())
""")  # fmt: skip
    walk.press("LayOut")
    walk.choose("Material", "2024-T4")
    walk.press("SaveJob")  # before Apply
    walk.run_python(BOX + 'box("FatigueAssessment1")')
    walk.apply()
    walk.run_python(BOX + 'box("FatigueAssessment1")')

    walk.add_filter("FatigueStressLife")
    walk.expect_visible(PanelStressRatio=False)
    walk.choose("Cycles", "One cycle")
    walk.expect_visible(PanelStressRatio=True)
    walk.choose("Cycles", "TWIST flights")
    walk.choose("LifeUnit", "Flights")
    walk.type("PanelTargetLife/DoubleLineEdit0", "60000")
    walk.choose("Reduction", "Auto (recommended)")
    walk.apply()
    walk.run_python(BOX + """
box("FatigueStressLife1")
displays = [each for each in GetActiveView().Representations if each.Visibility]
print("SHOWN", *sorted(each.GetXMLName() for each in displays))  # not the earlier verdict
Hide()
FindSource("FatigueAssessment1").LoadScale = 2
box("FatigueStressLife1")
FindSource("FatigueAssessment1").LoadScale = 1
Show()
""")  # fmt: skip
    walk.type("ReportTitle/ReportTitle", "Lower skin")
    walk.press("SaveJob")
    walk.press("WriteReport")
    output = walk.play(program)

    first, unapplied, no_threshold, life, hidden = printed(output, "BOX")
    assert first.startswith("Wrote ") and "Verdict: critical Cycle: rest, and the one step" in first
    for words in (
        "no_growth_margin: -0.146 at node 3763",
        "safety_margin: -0.094 at node 3506 material 6061-T6",
        "allowable stress 96.5 MPa",
        "Note: torsion_limit = 55.72 MPa",
    ):
        assert words in first
    assert "has changes that are not applied" in unapplied
    assert no_threshold.startswith("Verdict: safe") and "No-growth: not checked" in no_threshold
    assert "life: 19,393 flights at node 3763" in life and "Doubt yielding" in life
    assert hidden.startswith("Out of date")
    assert printed(output, "SHOWN") == [
        "ScalarBarWidgetRepresentation UnstructuredGridRepresentation"
    ]
    assert output.count("Error") == 1, output
    red, green, _ = np.asarray(Image.open("first.png").convert("RGB"), int)[:, :600].T
    assert (red > 1.5 * green + 30).sum() > 10

    assert summary("notch-report")["verdict"] == "critical"
    assert Path("notch-report/report.html").absolute().as_uri() in Path("opened.txt").read_text()
    assert main(["run", "notch-job.toml", "--out", "run"]) == 0
    tutorial = (root / "docs/tutorial.md").read_text("utf-8")
    saved = Path("notch-job.toml").read_text("utf-8")
    assert saved[saved.index("[loading]") :] in tutorial
    assert all(figure in tutorial for figure in ("is -0.146, at node 3763", "is -0.094"))
    in_gui, by_job = summary("notch-report-2"), summary("run")
    assert in_gui["report"] == by_job["report"] and by_job["report"]["title"] == "Lower skin"
    assert in_gui["analyses"][1]["min_life"] == pytest.approx(by_job["analyses"][1]["min_life"])


def test_the_lever_a_job_and_a_trace(root, program, pvpython):
    shutil.copytree(root / "sample_models/lever", ".", dirs_exist_ok=True)
    Path("mine.toml").write_text('extends = "6061-T6"\nname = "Ours"')
    Path("eleven.csv").write_text(f"Time,{','.join('ABCDEFGHIJK')}\n0{',0' * 11}\n1{',1' * 11}\n")
    walk = Walk()
    walk.run_python("""
from paraview import smtrace
smtrace.start_trace()
Show(FatigueResultsReader(FileName="lever.xdmf"))
""")
    walk.add_filter("FatigueLoading")
    walk.run_python(CASES)
    walk.expect_visible(Material=False)
    walk.choose("Material", "From file")
    walk.expect_visible(Material=True)
    walk.type("Material/FileChooser/FileLineEdit", "mine.toml")
    walk.type("CaseTable/FileChooser/FileLineEdit", "cases.csv")
    walk.apply()
    walk.add_filter("FatigueAssessment")
    walk.expect_visible(PanelCycle=False, PanelReductionFactor=True)
    walk.apply()
    assert walk.typed <= 5
    walk.run_python(BOX + 'box("FatigueAssessment1")')

    slider = "PanelReductionFactor/DoubleRangeWidget"
    walk.type(f"{slider}/DoubleLineEdit", "2")
    walk.apply()
    walk.undo()
    walk.expect(f"{PANEL}/{slider}", "value", "1")
    walk.run_python("GetActiveSource().ReductionFactor = 3")
    walk.expect(f"{PANEL}/{slider}", "value", "3")
    walk.type(f"{slider}/DoubleLineEdit", "10")  # beyond the slider
    walk.choose("Flaw", "On a corner")
    walk.apply()
    walk.press("LayOut")
    walk.run_python(BOX + 'box("FatigueAssessment1")\nprint("VIEWS", len(GetViews()))')
    walk.run_python("""
from paraview import smtrace
open("trace.py", "w").write(smtrace.stop_trace())
SaveState("state.pvsm")
SetActiveSource(FindSource("FatigueResultsReader1"))
""")  # fmt: skip
    walk.add_filter("FatigueLoading")
    walk.type("Table/FileChooser/FileLineEdit", "eleven.csv")
    walk.run_python(CASES + "Delete(GetActiveSource())")

    walk.open(jobs.write(jobs.uniform(xx=[-193, 193])))
    walk.wait(500)
    walk.run_python(BOX + 'box("Hot spots")\nprint("JOB", FindSource("job.toml"))')
    output = walk.play(program)

    assert "Error" not in output, output
    offered, by_header = printed(output, "CASES")
    assert offered == "[load]|[source]|[reference]||1|||2|"
    assert by_header == "[load]|[source]|[reference]|A|1||B|2|"
    first, changed, job = printed(output, "BOX")
    assert "material Ours" in first and "governed by PitchLink" in first
    assert "allowable stress 9.65 MPa" in changed
    assert "safety_margin: -0.500" in job and printed(output, "JOB") == ["None"]

    replayed = pvpython("""
from pvfatigue.plugin.client.result_box import text_of
def report():
    source = FindSource("FatigueAssessment1")
    source.UpdatePipeline()
    print("BOX", " ".join(text_of(source.SMProxy).split()))
    print("VIEWS", len(GetViews()))
exec(open("trace.py").read())
report()
ResetSession()
LoadState("state.pvsm")
report()
""", screen=True).stdout  # fmt: skip
    assert printed(replayed, "BOX") == [changed] * 2
    assert printed(replayed, "VIEWS") == printed(output, "VIEWS") * 2
