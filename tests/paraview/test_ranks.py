"""Two and three MPI ranks against one process."""

import csv
import json
import os
import socket
import subprocess
import sys
from pathlib import Path

import jobs
import meshio
import models
import numpy as np
import pytest
from numpy.testing import assert_allclose

from pvfatigue.cli import main
from pvfatigue.filters import (
    FatigueAssessment,
    FatigueHotSpots,
    FatigueProbe,
    FatigueResultsReader,
    FatigueStrength,
)

# Stress on cells, so that every node on a border needs the other rank's cells.
STRESS = 3.2 * models.history(4, len(models.CELLS))
LEFT = models.POINTS[models.CELLS[:, 0], 0] == 0
JOB = """
model.file = "{}"
[loading]
material = "6061-T6"
region = [{{ array = "steel", value = "1", material = "mine.toml" }}]
[strength]
nodes = "skin"
[no_growth]
nodes = "mask"
mask = "steel"
[stress_life]
target_life = 1e6
[strain_life]
prefix = "local_"
reduction = "auto"
cyclic_strength_coefficient = 400
cyclic_hardening_exponent = 0.06
fatigue_strength_coefficient = 530
fatigue_strength_exponent = -0.1
fatigue_ductility_coefficient = 0.2
fatigue_ductility_exponent = -0.6
[crack_growth]
nodes = "skin"
[hot_spots]
sphere = [{{ x = 1, y = 0, z = 0, radius = 1.1 }}]
"""


@pytest.fixture(autouse=True)
def mpi(in_a_folder_of_its_own, program, monkeypatch):
    program("pvbatch"), program("mpiexec")
    for name, value in {"ALLOW_RUN_AS_ROOT": 1, "ALLOW_RUN_AS_ROOT_CONFIRM": 1}.items():
        monkeypatch.setenv(f"OMPI_{name}", str(value))
    monkeypatch.setenv("OMPI_MCA_rmaps_base_oversubscribe", "1")
    monkeypatch.setenv("OMPI_MCA_btl", "self,vader")
    Path("mine.toml").write_text('extends = "6061-T6"\nbending_limit = {value = 80, source = "x"}')


def write_partitioned():
    entries = ""
    for step in range(STRESS.shape[1]):
        for side, cells in enumerate((LEFT, ~LEFT)):
            nodes, local = np.unique(models.CELLS[cells], return_inverse=True)
            arrays = {"stress": [STRESS[cells, step]], "steel": [1.0 * LEFT[cells]]}
            piece = meshio.Mesh(
                models.POINTS[nodes], [("hexahedron", local.reshape(-1, 8))], cell_data=arrays
            )
            piece.write(f"{step}_{side}.vtu")
        Path(f"{step}.pvtu").write_text(f"""<VTKFile type="PUnstructuredGrid">
            <PUnstructuredGrid GhostLevel="0"><PCellData>
            <PDataArray type="Float64" Name="stress" NumberOfComponents="6"/>
            <PDataArray type="Float64" Name="steel"/></PCellData>
            <PPoints><PDataArray type="Float64" NumberOfComponents="3"/></PPoints>
            <Piece Source="{step}_0.vtu"/><Piece Source="{step}_1.vtu"/>
            </PUnstructuredGrid></VTKFile>""")
        entries += f'<DataSet timestep="{step}" file="{step}.pvtu"/>'
    Path("parts.pvd").write_text(
        f'<VTKFile type="Collection"><Collection>{entries}</Collection></VTKFile>'
    )
    return "parts.pvd"


def write_whole():
    steps = np.ascontiguousarray(STRESS.swapaxes(0, 1))
    return models.write_series(
        [models.cube(None, {"stress": s, "steel": 1.0 * LEFT}) for s in steps]
    )


def assert_same_outputs(job, ranks):
    assert main(["run", str(job), "--out", "one"]) == 0
    done = models.command("run", job, "--out", "many", "--ranks", ranks)
    assert done.returncode == 0, done.stderr
    assert {p.name for p in Path("many").iterdir()} == {p.name for p in Path("one").iterdir()}
    one, many = (meshio.read(f"{name}/result.vtu") for name in ("one", "many"))
    assert (one.points == many.points).all() and (one.cells[0].data == many.cells[0].data).all()
    assert one.point_data.keys() == many.point_data.keys()
    for name, expected in one.point_data.items():
        if not name.endswith("direction"):
            assert_allclose(many.point_data[name], expected, 1e-5, 1e-12, err_msg=name)
    one, many = (json.loads(Path(name, "summary.json").read_text()) for name in ("one", "many"))
    for key in ("evaluated_nodes", "missing_nodes", "critical_nodes", "worst_node", "constants"):
        assert [a[key] for a in many["analyses"]] == [a[key] for a in one["analyses"]]
    assert many["verdict"] == one["verdict"] and many["doubts"] == one["doubts"]
    assert many["hot_spots"]["critical_left_out"] == one["hot_spots"]["critical_left_out"]
    assert many["hot_spots"]["spots"] == [pytest.approx(row) for row in one["hot_spots"]["spots"]]
    return one


@pytest.mark.parametrize("write, ranks", [(write_whole, 2), (write_partitioned, 3)])
def test_every_analysis_of_a_history(write, ranks):
    """With three ranks on two partitions, the first is empty."""
    Path("job.toml").write_text(JOB.format(write()))
    summary = assert_same_outputs("job.toml", ranks)
    assert (
        summary["analyses"][0]["evaluated_nodes"] == 56
        and summary["hot_spots"]["critical_left_out"]
    )
    ranked = meshio.read("many/result.vtu")
    assert {0, 1, 2} <= set(ranked.points[ranked.point_data["hot_spot"] == 1, 0])  # over the border


def test_a_solvers_strain_on_the_critical_plane():
    stress, flow = 2 * STRESS.swapaxes(0, 1), STRESS.swapaxes(0, 1) / 1e5
    steps = zip(stress, flow, strict=True)
    cells = [{"stress": s, "strain": 1.3 * s / 2e5 + plastic} for s, plastic in steps]
    file = models.write_series([models.cube(None, arrays) for arrays in cells])
    life = '[strain_life]\nreduction = "fatemi_socie"\ntarget_life = 100'
    summary = assert_same_outputs(jobs.write(file, life, 'strain_array = "strain"', "4340"), 2)
    assert 0 < summary["analyses"][0]["min_life"] < 1e6


def test_two_materials_and_a_set_across_the_ranks():
    materials = {"material_id": 1 + (models.POINTS[models.CELLS[:, 0], 1] == 0)}
    entries = ""
    for step in range(2):
        models.cube(None, {"stress": STRESS[:, step].copy(), **materials}).write(f"{step}.vtu")
        entries += f'<DataSet timestep="{step}" name="Arm" file="{step}.vtu"/>'
    Path("a.pvd").write_text(f"<VTKFile><Collection>{entries}</Collection></VTKFile>")
    assert_same_outputs(jobs.write("a.pvd", '[strength]\nnodes = "mask"\nmask = "Arm"'), 2)
    assert set(meshio.read("many/result.vtu").point_data["safety_margin_side"]) == {1, 2}


def test_partitions_with_ghost_cells():
    for side, own in enumerate((LEFT, ~LEFT)):
        ghosts = {"vtkGhostType": (~own).astype(np.uint8)}
        models.cube({"stress": np.tile(STRESS[0, 0], (models.NODES, 1))}, ghosts).write(
            f"{side}.vtu"
        )
    Path("all.pvtu").write_text('<VTKFile><Piece Source="0.vtu"/><Piece Source="1.vtu"/></VTKFile>')
    job = jobs.write("all.pvtu", loading="include_unloaded = true")
    done = models.command("run", job, "--out", "out", "--ranks", 2)
    assert done.returncode == 0 and f"{models.NODES} nodes" in done.stdout, done.stderr


def test_vibration(root):
    assert_same_outputs(root / "sample_models/bracket/job.toml", 2)


def test_vibration_with_regions():
    """The border between the materials is that between the ranks."""
    modes = [[k + 1, 0.03, 50 * (k + 1), 1e-3] for k in range(STRESS.shape[1])]
    Path("job.toml").write_text(f"""
        [model]
        file = "{write_partitioned()}"
        [vibration]
        material = "6061-T6"
        region = [["steel", "1", "4340"]]
        breakpoint = [[20, 0.1], [80, 0.1]]
        mode = {modes}
    """)
    assert assert_same_outputs("job.toml", 3)["materials"] == ["6061-T6", "4340"]


def test_an_error_on_one_rank_ends_all_and_writes_nothing():
    Path("job.toml").write_text(JOB.format(write_partitioned()))
    Path("2_1.vtu").write_text("<VTKFile")
    done = models.command("run", "job.toml", "--out", "out", "--ranks", 2)
    assert done.returncode == 1 and done.stderr.count("2_1.vtu is cut short") == 1, done.stderr
    assert not Path("out").exists()


def test_a_client_of_two_server_ranks_with_paraviews_own_reader(program):
    file = write_partitioned()
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    Path("client.py").write_text(f"""
from paraview.simple import *
from pvfatigue.plugin import load, write_report
Connect("127.0.0.1", {port})
load(globals())
model = GhostCellsGenerator(Input=OpenDataFile({os.fspath(Path(file).absolute())!r}))
model.BuildIfRequired = 0
loading = FatigueLoading(Input=model, Material="nonesuch")
spots = FatigueHotSpots(Input=FatigueStrength(Input=loading, Nodes="skin"))
spots.UpdatePipeline()
assert spots.PointData.keys() in ([], ["vtkGhostType"])
loading.Material = "6061-T6"  # the ranks are still in step after an error
SaveData("spots.csv", OutputPort(spots, 1), Precision=12)
assert write_report(spots.Input, "out") == "critical"
all_in_one = FatigueAssessment(Input=model, Material="6061-T6")
SaveData("all_in_one.csv", OutputPort(all_in_one, 1), Precision=12)
probe = FatigueProbe(Input=spots, At="position", Position=[1, 1, 3], Table="rosette")
SaveData("rosette.csv", probe, Precision=12)
""")
    line = [program("mpiexec"), "-n", "2", sys.executable, "-m", "pvfatigue", "pvserver"]
    with subprocess.Popen(
        [*line, f"--server-port={port}"], stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            assert any("Accepting connection" in row for row in server.stdout)
            done = models.command("pvpython", "client.py")
            assert done.returncode == 0 and server.wait(60) == 0, done.stderr
        finally:
            server.terminate()

    alone = FatigueHotSpots(FatigueStrength(models.loading(file), nodes="skin"))
    alone.run()
    table = alone.GetOutputDataObject(1)
    rows = list(csv.DictReader(Path("spots.csv").read_text().splitlines()))
    assert len(rows) == table.GetNumberOfRows()
    for name in ("value", "area", "nodes"):
        assert float(rows[0][name]) == pytest.approx(table.GetColumnByName(name).GetValue(0))
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["analyses"][0]["min_margin"] == pytest.approx(float(rows[0]["value"]))
    assert summary["hot_spots"]["zones"] == len(rows) and summary["outside_steps"]

    all_in_one = FatigueAssessment(FatigueResultsReader(file=file), material="6061-T6")
    all_in_one.run()
    first = next(csv.DictReader(Path("all_in_one.csv").read_text().splitlines()))
    for name in ("value", "area", "nodes"):
        expected = all_in_one.GetOutputDataObject(1).GetColumnByName(name).GetValue(0)
        assert float(first[name]) == pytest.approx(expected)

    gauges = FatigueProbe(alone, at="position", position=(1, 1, 3), table="rosette").run()
    rows = csv.DictReader(Path("rosette.csv").read_text().splitlines())
    found = [float(row["Gauge 45 (microstrain)"]) for row in rows]
    assert_allclose(found, [gauges.GetColumn(2).GetValue(k) for k in range(4)])
