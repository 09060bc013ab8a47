import subprocess
from pathlib import Path

import meshio
import models
import numpy as np
import pytest
from vtkmodules.util.numpy_support import vtk_to_numpy

from pvfatigue import kernels
from pvfatigue.filters import (
    FatigueHotSpots,
    FatigueProbe,
    FatigueResultsReader,
    FatigueStrength,
    FatigueStressLife,
)
from pvfatigue.inputs.errors import InputError
from pvfatigue.job.file import read_job
from pvfatigue.job.pipeline import connect

X, Y, Z = models.POINTS.T
# One zone is the whole face x = 0, and one the far corner.
PEAKS = np.where(X == 0, 100 + Y + Z, np.where(X + Y + Z == 9, 150.0, 50))


def strength(peaks=PEAKS, **options):
    stress = peaks[:, None, None] * np.outer([1, -1], np.eye(6)[0])
    return FatigueStrength(
        models.loading(models.write_steps(stress, support=1.0 * (X == 0))), **options
    )


def columns(table):
    rows = table.GetRowData()
    arrays = [rows.GetAbstractArray(k) for k in range(rows.GetNumberOfArrays())]
    return {
        a.GetName(): vtk_to_numpy(a).copy()
        if a.IsNumeric()
        else [*map(a.GetValue, range(a.GetNumberOfValues()))]
        for a in arrays
    }


def spots(source, **options):
    found = FatigueHotSpots(source, **options)
    ranks = models.arrays(found.run())["hot_spot"]
    return ranks, columns(found.GetOutputDataObject(1)), found.warnings


def probe(source, **options):
    return columns(FatigueProbe(source, **options).run())


def test_zones_are_ranked_with_their_node_area_and_count():
    ranks, table, _ = spots(strength())
    assert (ranks == np.where(X == 0, 2, PEAKS == 150)).all()
    assert list(table["node_id"]) == [64, 16] and list(table["nodes"]) == [1, 16]
    assert table["value"] == pytest.approx([96.5 / 150 - 1, 96.5 / 106 - 1])
    assert [table[axis][1] for axis in "xyz"] == [0, 3, 3]
    assert table["area"] == pytest.approx([3 / 4, 9 + 12 / 2])  # each node has a quarter of a face
    assert table["note"][0] == "a spike within one element" and list(table["critical"]) == [1, 1]


@pytest.mark.parametrize("options", [
    {"leave_out": "support"}, {"box": [(0.5, -1, -9, 9, -9, 9)]}, {"sphere": [(0, 1.5, 1.5, 2.2)]},
])  # fmt: skip
def test_supports_can_be_left_out_and_that_is_said(options):
    ranks, table, warnings = spots(strength(), **options)
    assert list(table["node_id"]) == [64] and ranks.sum() == 1
    assert warnings == ["16 critical nodes are left out of the hot spots."]


def test_a_safe_model_other_fields_and_a_threshold():
    _, table, _ = spots(strength(bending_limit=200))
    assert list(table["node_id"]) == [64] and not table["critical"].any()
    _, table, warnings = spots(
        strength(), array="equivalent_stress", zones="threshold", threshold=104.5, count=1
    )
    assert list(table["value"]) == [150] and "1 of 2 zones" in warnings[0]
    both = FatigueStressLife(strength(bending_limit=200), target_life=1e9)
    assert spots(both)[1]["value"][0] == models.arrays(both.run())["life"].min()  # life governs
    assert list(spots(strength(np.where(X == 0, np.nan, PEAKS)))[1]["node_id"]) == [64]
    with pytest.raises(InputError, match='no scalar point array "lfe"'):
        spots(both, array="lfe")
    with pytest.raises(InputError, match="Apply an analysis first"):
        spots(FatigueResultsReader(file="steps.pvd"))


@pytest.mark.parametrize("plane", [False, True])
def test_the_inside_corner_of_a_solved_angle_is_flagged(program, plane):
    side = np.arange(17)
    grid = np.stack(np.meshgrid(side, side, [0] if plane else [0, 1, 2], indexing="ij"), -1)
    number = np.arange(grid.size // 3).reshape(grid.shape[:3]) + 1
    squares = [(i, j) for i in range(16) for j in range(16) if min(i, j) < 8]
    faces = [number[[i, i + 1, i + 1, i], [j, j, j + 1, j + 1]].T for i, j in squares]
    cells = (
        [f[0] for f in faces] if plane else [f[k : k + 2].ravel() for f in faces for k in (0, 1)]
    )
    lines = [
        "*NODE",
        *(f"{n}, " + ", ".join(map(str, grid.reshape(-1, 3)[n - 1])) for n in np.unique(cells)),
    ]
    lines += [f"*ELEMENT, TYPE={'CPS4' if plane else 'C3D8'}, ELSET=ALL"]
    lines += [", ".join(map(str, [k, *cell])) for k, cell in enumerate(cells, 1)]
    lines += [
        "*MATERIAL, NAME=A",
        "*ELASTIC",
        "70000, 0.3",
        "*SOLID SECTION, ELSET=ALL, MATERIAL=A",
    ]
    lines += [
        "*BOUNDARY",
        *(f"{n}, 1, {3 - plane}" for n in number[:9, 16].ravel()),
        "*STEP",
        "*STATIC",
        "*CLOAD",
    ]
    lines += [f"{n}, 2, -20" for n in number[16, :9].ravel()] + [
        "*EL FILE, OUTPUT=2D" if plane else "*EL FILE",
        "S",
        "*END STEP",
    ]
    Path("angle.inp").write_text("\n".join(lines) + "\n")
    subprocess.run([program("ccx"), "angle"], check=True, capture_output=True)
    source = FatigueStrength(models.loading("angle.frd", include_unloaded=True), explain=False)
    _, table, _ = spots(source, box=[(-1, 20, 10, 20, -9, 9)])
    assert (table["x"][0], table["y"][0], table["note"][0]) == (8, 8, "on a sharp inside corner")


@pytest.mark.parametrize("sample", ["lever", "notch"])
def test_resolved_fillets_are_not_flagged(root, sample):
    found = connect(read_job(root / "sample_models" / sample / "job.toml"))[-1]
    found.run()
    table = columns(found.GetOutputDataObject(1))
    assert len(table["rank"]) >= 2 and not table["singular"].any()


def test_the_probe_finds_its_node_by_rank_id_or_place():
    source = FatigueHotSpots(strength())
    for options, node in [
        ({}, 63), ({"hot_spot": 2}, 15), ({"at": "node_id", "node_id": 2}, 1),
        ({"at": "position", "position": (-0.3, 1.2, 1.9)}, 6), ({"at": "worst"}, 63),
    ]:  # fmt: skip
        assert list(probe(source, table="stress_history", **options)["xx (MPa)"]) == [
            PEAKS[node],
            -PEAKS[node],
        ]
    for options, message in [
        ({"hot_spot": 3}, "lists 2"), ({"at": "node_id", "node_id": 99}, "the node_id 99"),
        ({"table": "stress_psd"}, "Apply its analysis first"),
        ({"table": "rosette", "at": "node_id", "node_id": 22}, "inside the part"),
    ]:  # fmt: skip
        with pytest.raises(InputError, match=message):
            probe(source, **options)


@pytest.mark.parametrize(
    "criterion", ["principal", "matake", "papadopoulos", "cova", "dang_van", "von_mises"]
)
def test_the_limit_line_parts_critical_nodes_from_safe_ones(criterion):
    source = models.loading(models.write_steps(1.6 * models.history()), material="6061-T6")
    analysis = FatigueStrength(
        source, criterion=criterion, torsion_limit=65, reduction_factor=1.1, explain=False
    )
    found, line = models.arrays(analysis.run()), probe(analysis, table="limit_line")
    above = found["dynamic_stress"] > np.interp(found["static_stress"], *line.values())
    assert above.any() and (above == (found["safety_margin"] < 0)).all()


def test_the_shear_path_and_the_rainflow_matrix_agree_with_the_fields():
    stress = models.history(40)
    analysis = FatigueStressLife(
        FatigueStrength(models.loading(models.write_steps(stress)), criterion="matake")
    )
    found, where = models.arrays(analysis.run()), {"at": "node_id", "node_id": 8}
    path = np.column_stack([*probe(analysis, table="shear_path", **where).values()])
    chord = np.linalg.norm(path[:, None] - path, axis=2).max()
    assert chord / 2 == pytest.approx(found["dynamic_stress"][7], rel=1e-5)
    matrix = probe(analysis, table="rainflow_matrix", **where)
    cycles = kernels.rainflow(
        probe(analysis, table="counted_signal", **where)["Counted stress (MPa)"], "repeat"
    )
    assert matrix["Cycles"].sum() == found["counted_cycles"][7] == cycles.count.sum()
    assert matrix["Range (MPa)"].max() == pytest.approx(cycles.range.max(), rel=1 / 32)


def test_a_rosette_reads_hookes_law_and_not_the_residual_stress():
    load, peening = (
        np.tile([100.0, 0, 0, 40, 0, 0], (64, 1)),
        np.tile([-90.0, -90, 0, 0, 0, 0], (64, 1)),
    )
    meshio.write("one.vtu", models.cube({"stress": load, "peening": peening}))
    source = models.loading("one.vtu", residual="peening", include_unloaded=True)
    found = probe(
        source, table="rosette", at="position", position=(1, 1, 3), gauge_direction=(1, 0, 5)
    )
    gauges = np.array([found[f"Gauge {angle} (microstrain)"] for angle in (0, 45, 90)])
    assert gauges[:, 0] * 68900e-6 == pytest.approx([100, 50 * 0.67 + 40 * 1.33, -33])
    assert not gauges[:, 1].any()
    assert found["Greatest principal (MPa)"][0] == pytest.approx(50 + np.hypot(50, 40))
