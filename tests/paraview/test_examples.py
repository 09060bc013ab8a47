"""The manual's example scripts, and what a script or a state replays."""

import csv
from pathlib import Path

import numpy as np
import pytest
import vtu

from pvfatigue.cli import main

ANALYSES = {
    "strength": "safety_margin", "no_growth": "no_growth_margin", "stress_life": "life",
    "strain_life": "life", "vibration": "life", "crack_growth": "growth_life",
}  # fmt: skip


def test_an_example_for_each_analysis(root, pvpython):
    scripts = [root / "docs/examples" / f"{name}.py" for name in ANALYSES]
    pvpython("\n".join(script.read_text() for script in scripts))
    for name, array in ANALYSES.items():
        least = np.nanmin(vtu.read(f"{name}.vtu").point_data[array])
        first = next(csv.DictReader(Path(f"{name}_hot_spots.csv").read_text().splitlines()))
        assert float(first["value"]) == pytest.approx(least, rel=1e-4) and least != 0
        assert first["singular"] == "0", name
        [table] = {*Path().glob(f"{name}_*.csv")} - {Path(f"{name}_hot_spots.csv")}
        assert np.loadtxt(table, delimiter=",", skiprows=1).any()


def test_colours_follow_the_limit_and_a_trace_and_states_replay(root, pvpython, program):
    assert main(["demo", "notch", "--out", "out"]) == 0
    check = """
def check(source, limit, name):
    table = GetColorTransferFunction("life_shown")  # the notch roots yield, which is a doubt
    assert table.UseAboveRangeColor
    assert table.UseLogScale and abs(table.RGBPoints[8] / limit - 1) < 1e-9, table.RGBPoints
    assert list(table.NanColor) == [0.45] * 3
    assert GetDisplayProperties(source).ColorArrayName[1] == "life_shown"
    SaveData(name, source)
"""
    pvpython(check + f"""
from paraview import smtrace
from pvfatigue.plugin import lay_out
smtrace.start_trace()
model = OpenDataFile({str(root / "sample_models/notch/notch.vtu")!r})
loading = FatigueLoading(Input=model, Material="2024-T4", IncludeUnloaded=1)
life = FatigueStressLife(Input=loading, Cycles="twist", Curve="handbook", Survival=0.99,
    Reduction="auto", LifeUnit="flights", TargetLife=9e4)
spots = FatigueHotSpots(registrationName="Spots", Input=life, Sphere=["0", "25", "0", "5"])
Show(spots)
check(spots, 9e4, "live.vtu")
lay_out(spots, directions=True)
open("trace.py", "w").write(smtrace.stop_trace())
life.TargetLife = 6e4
Render()
check(spots, 6e4, "live.vtu")
SaveState("all.pvsm")
open("all.py", "w").write(__import__("paraview.smstate").smstate.get_state())

limits = {{"trace.py": 9e4, "all.py": 6e4, "all.pvsm": 6e4, "out/result.pvsm": 6e4}}
for name, limit in limits.items():
    ResetSession()
    load(globals())
    LoadState(name) if name.endswith("pvsm") else exec(open(name).read())
    SetActiveView(GetRenderViews()[0])
    Render()
    check(FindSource("Spots") or FindSource("result.vtu"), limit, name + ".vtu")
    assert len(GetViews()) == (1 if "result" in name else 4), GetViews()
""", screen=True)  # fmt: skip
    expected = vtu.read("out/result.vtu").point_data["life"]
    for name in ("live", "trace.py", "all.py", "all.pvsm", "out/result.pvsm"):
        np.testing.assert_allclose(vtu.read(f"{name}.vtu").point_data["life"], expected, 1e-6)
