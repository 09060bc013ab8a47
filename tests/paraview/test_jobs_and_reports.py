"""From a live pipeline to a job and a report, and back, in real pvpython."""

import json
from pathlib import Path

import models
import numpy as np
import pytest
import vtu
from numpy.testing import assert_allclose

from pvfatigue.cli import main

STRESS = 1.6 * models.history()
NASTY = 'a "b" \\ é\xa0<i> # c'
HEAD = """
from pathlib import Path
from pvfatigue.inputs import InputError
from pvfatigue.plugin import open_job, save_job, write_report
def refusal(action, *arguments):
    try:
        action(*arguments)
    except InputError as error:
        print(error)
    else:
        print("NOT REFUSED")
"""


@pytest.fixture(autouse=True)
def steps(in_a_folder_of_its_own):
    models.write_steps(STRESS)


def summary(folder):
    return json.loads(Path(folder, "summary.json").read_text("utf-8"))


def assert_same_results(folder, other):
    found, expected = (vtu.read(f"{name}/result.vtu").point_data for name in (folder, other))
    assert found.keys() == expected.keys()
    for name in (name for name in expected if name.endswith(("margin", "life", "hot_spot", "_id"))):
        assert_allclose(found[name], expected[name], rtol=1e-5, atol=1e-6, err_msg=name)
    for key in ("verdict", "doubts", "report", "steps", "materials"):
        assert summary(folder)[key] == summary(other)[key]


def test_a_saved_job_gives_the_same_numbers_and_opens_again(root, pvpython):
    Path("my loads").mkdir()
    Path("my loads/flight.csv").write_text("Time,Push [N]\n0,0\n1,1500\n2,-700\n")
    Path("mine.toml").write_text('extends = "6061-T6"\nname = "Ours"')
    pvpython(HEAD + f"""
model = OpenDataFile("steps.pvd")  # ParaView's own reader
loading = FatigueLoading(Input=model, Material="mine.toml", Table="my loads/flight.csv")
loading.Case = ["Push", "2", "1 kN", "Hold", "3", "2"]
loading.Sine = ["Hold", "1", "", "", ""]
life = FatigueStressLife(Input=loading, TargetLife=1e9, Reduction="auto")
life.Accept = ["yielding", {NASTY!r}]
spots = FatigueHotSpots(Input=life, Sphere=["0", "0", "0", "1.5"])
last = FatigueStrength(Input=spots, Criterion="matake", ReductionFactor=1 / 0.7, Prefix="m_")
last.ReportTitle, loading.ReportPreparedBy = {NASTY!r}, "Stress office"
save_job(FatigueProbe(Input=last), "jobs/chain.toml")
write_report(last, "chain")

one = FatigueAssessment(Input=model, Material="4340", Cycle="reversed", LoadScale=4)
one.InvokeCommand("SaveJob")
one.InvokeCommand("WriteReport")

write_report(open_job("jobs/chain.toml"), "opened")
bracket = open_job({str(root / "sample_models/bracket/harmonic.toml")!r})
save_job(bracket, "jobs/bracket.toml")
write_report(bracket, "bracket")
""")  # fmt: skip
    assert 'table = "../my loads/flight.csv"' in Path("jobs/chain.toml").read_text("utf-8")
    assert summary("chain")["report"]["title"] == NASTY
    names = {Path(file["path"]).name for file in summary("chain")["inputs"]}
    assert {"steps.pvd", "steps_4.vtu", "flight.csv", "mine.toml"} <= names
    assert any("No-growth is not checked" in note for note in summary("steps-report")["warnings"])
    for job, folders in {
        "jobs/chain.toml": ["chain", "opened"],
        "steps-job.toml": ["steps-report"],
        "jobs/bracket.toml": ["bracket"],
    }.items():
        assert main(["run", job, "--out", "run"]) == 0
        for folder in folders:
            assert_same_results(folder, "run")


def test_a_step_that_no_job_has_is_named_and_the_report_still_comes(pvpython):
    done = pvpython(HEAD + """
model = FatigueResultsReader(FileName="steps.pvd")
loading = FatigueLoading(Input=model, Material="6061-T6")
half = Clip(registrationName="Half", Input=loading, Crinkleclip=1)
half.ClipType.Origin = [0.5, 0, 0]
before = FatigueStrength(Input=half)
refusal(save_job, before, "job.toml")
write_report(before, "before")

whole = FatigueStrength(Input=loading)
write_report(whole, "whole")
safe = Threshold(registrationName="Safe", Input=whole, Scalars=["POINTS", "safety_margin"])
safe.LowerThreshold, safe.UpperThreshold = -0.25, 1000
write_report(FatigueHotSpots(Input=safe), "after")

blocks = GroupDatasets(Input=[model, Transform(Input=model)])
write_report(FatigueAssessment(Input=blocks, Material="6061-T6"), "blocks")
stored = FatigueResultsReader(registrationName="Stored", FileName="whole/result.vtu")
refusal(save_job, FatigueNoGrowth(registrationName="Flaws", Input=stored), "job.toml")
refusal(save_job, FatigueStrength(registrationName="Again", Input=whole), "job.toml")
refusal(save_job, whole, "steps.pvd")
refusal(write_report, loading, "nothing")
loading.Material = "nonesuch"
refusal(write_report, whole, "nothing")
""", code=1)  # fmt: skip
    clip, stored, again, over_input, no_result, failed = done.stdout.splitlines()
    assert "cannot express Half (Clip)" in clip
    assert "Flaws, which takes a loading that was stored" in stored and "Stored, which" in stored
    assert "Again, which replaces safety_margin" in again and "is an input" in over_input
    assert "has no fatigue result" in no_result and "FatigueLoading1 has no result" in failed
    assert not Path("job.toml").exists() and not Path("nothing").exists()

    assert summary("before")["nodes"] == 32 and summary("blocks")["nodes"] == 128
    report = Path("before/report.html").read_text("utf-8")
    assert "No job can repeat this result" in report and "Half (Clip)" in report

    # Cutting the worst nodes away must not make the result look better.
    [whole], [after] = summary("whole")["analyses"], summary("after")["analyses"]
    assert np.nanmin(vtu.read("after/result.vtu").point_data["safety_margin"]) > whole["min_margin"]
    assert after["cut_away"] and summary("after")["verdict"] == "critical"
    for key in ("min_margin", "worst_node", "critical_nodes", "evaluated_nodes"):
        assert after[key] == whole[key]


def test_a_report_is_of_the_files_as_they_are_now(pvpython):
    """It lists their checksums, so it must not hold what they were at the last Apply."""
    Path("loads.csv").write_text("Push\n0\n0.1\n")
    models.write_steps(0.1 * STRESS, "weak.pvd")
    done = pvpython(HEAD + """
import shutil
loading = FatigueLoading(Input=OpenDataFile("steps.pvd"), Material="6061-T6", Table="loads.csv")
loading.Case = ["Push", "1", "1"]
last = FatigueAssessment(Input=loading)
print(write_report(last, "out"))
Path("loads.csv").write_text("Push\\n0\\n3\\n")
print(write_report(last, "out"))
shutil.copyfile("weak_0.vtu", "steps_0.vtu")
print(write_report(last, "out"))
""")  # fmt: skip
    assert done.stdout.split() == ["safe", "critical", "safe"]


def test_a_button_leaves_out_no_later_analysis(pvpython):
    done = pvpython(HEAD + """
first = FatigueAssessment(Input=OpenDataFile("steps.pvd"), Material="6061-T6", LoadScale=0.1)
FatigueHotSpots(Input=first).UpdatePipeline()  # a branch, but with no analysis
harsh = FatigueStrength(registrationName="Harsh", Input=first, ReductionFactor=50, Prefix="h_")
def press(folder):
    first.ReportFolder = folder
    first.InvokeCommand("WriteReport")
press("both")
broken = FatigueStressLife(registrationName="Broken", Input=harsh, Cycles="spectrum")
press("failed")
broken.Input = first
press("branched")
""", code=1)  # fmt: skip
    assert summary("both")["verdict"] == "critical"
    assert "Write Report failed. Broken has no result" in done.stderr
    assert "branches into Broken, Harsh" in done.stderr
    assert not Path("failed").exists() and not Path("branched").exists()
