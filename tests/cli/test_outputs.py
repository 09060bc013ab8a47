"""Outputs appear together or not at all, whatever goes wrong; and our faults show as such."""

import errno
import itertools
import json
import os
import shutil
import signal
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import meshio
import models
import numpy as np
import pytest
from numpy.testing import assert_array_equal
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkBitArray, vtkIdList
from vtkmodules.vtkCommonDataModel import VTK_POLYHEDRON, VTK_TETRA, vtkUnstructuredGrid

from pvfatigue import kernels
from pvfatigue.cli import demo, main
from pvfatigue.filters import FatigueResultsReader, FatigueStrength
from pvfatigue.filters.base.outputs import writing
from pvfatigue.filters.mesh.datasets import add_array, array_names
from pvfatigue.filters.mesh.vtu_writer import write_grid
from pvfatigue.filters.reader import vtk_files
from pvfatigue.inputs import InputError, errors
from pvfatigue.job import outputs

resource = pytest.importorskip("resource")

JOB = '[model]\nfile = "steps.pvd"\n[loading]\nmaterial = "6061-T6"\n[[strength]]\n'
RUN = ["run", "job.toml", "--out", "out"]
NASTY = "R&D <\"é'> 応力 &amp;"
NAMES = ["a", "b", "c"]
OLD, NEW = {"a": b"old", "c": b"old"}, dict.fromkeys(NAMES, b"new")


@pytest.fixture(autouse=True)
def inputs(monkeypatch):
    models.write_steps(models.history(3))
    Path("job.toml").write_text(JOB)
    Path("psd.csv").write_text("frequency,a\n10,1\n100,1\n")
    Path("temporary").mkdir()
    monkeypatch.setenv("TMPDIR", str(Path("temporary").absolute()))


@pytest.fixture
def old():
    Path("out").mkdir()
    for name, content in OLD.items():
        Path("out", name).write_bytes(content)


def contents(folder="out"):
    return {path.name: path.is_file() and path.read_bytes() for path in Path(folder).iterdir()}


def write_new():
    with writing(Path("out"), NAMES, []) as scratch:
        for name, content in NEW.items():
            (scratch / name).write_bytes(content)


def before_renames(monkeypatch, numbers, action):
    count, replace = itertools.count(), Path.replace

    def replacing(source, target):
        if next(count) in numbers:
            action()
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", replacing)


def refuse(*_):
    raise PermissionError(errno.EACCES, "The file is in use")


def main_with_files_up_to(size, words):
    """Python would keep a .pyc that the limit cuts short, and fail on it in later tests."""
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(sys, "dont_write_bytecode", True)
            patch.setenv("PYTHONDONTWRITEBYTECODE", "1")
            return main(words)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


@pytest.mark.parametrize(
    ("size", "name"), [(0, "result.vtu"), (9000, "result.vtu"), (100_000, "report.html")]
)
def test_no_room_for_a_run(capsys, size, name):
    assert main(RUN) == 0
    before = contents()
    assert main_with_files_up_to(size, RUN) == 1 and contents() == before
    assert f"out/{name} cannot be written (File too large). Raise" in capsys.readouterr().err


@pytest.mark.parametrize("line", ["init steps.pvd", "psd envelope psd.csv"])
def test_no_room_for_one_file(capsys, line):
    assert main([*line.split(), "--out", "first"]) == 0
    assert main_with_files_up_to(10, [*line.split(), "--out", "new/folder/file"]) == 1
    assert "new/folder/file cannot be written" in capsys.readouterr().err
    assert not Path("new").exists()


def test_no_room_for_a_known_crack(root, capsys):
    shutil.copy(root / "sample_models/tube/intensities.csv", ".")
    shutil.copy(root / "sample_models/tube/known_crack.toml", "job.toml")
    assert main(RUN) == 0
    before = contents()
    assert main_with_files_up_to(1000, RUN) == 1
    assert "out/crack_growth.csv cannot" in capsys.readouterr().err and contents() == before


def test_no_room_for_the_script_of_the_demo(old, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setenv("DISPLAY", ":unused")
    monkeypatch.setattr(demo.host, "find", lambda _: "paraview")
    monkeypatch.setattr(demo.host, "command", lambda _: ("false", {}))
    monkeypatch.setattr(os, "fsync", full)
    said = demo.open_in_paraview(Path("job.toml"), Path("out"))
    assert "open_in_paraview.py cannot be written" in said and contents() == OLD


def test_no_room_for_what_a_reader_or_numba_keeps(capsys, monkeypatch):
    models.cube({"stress": models.history()[:, 0]}).write("a.vtk")
    assert main_with_files_up_to(1000, ["info", "a.vtk"]) == 1
    assert "set TMPDIR" in capsys.readouterr().err

    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(FatigueStrength, "execute", full)
    assert main(RUN) == 1 and "NUMBA_CACHE_DIR" in capsys.readouterr().err


def test_a_reader_that_dies_on_a_full_disk(capsys, monkeypatch):
    Path("h5py.py").write_text("import os\ndef File(*_):\n    os._exit(1)\n")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    monkeypatch.setattr(shutil, "disk_usage", lambda _: SimpleNamespace(free=0))
    Path("a.med").write_text("anything")
    assert main(["info", "a.med"]) == 1 and "is full. Free" in capsys.readouterr().err


@pytest.mark.parametrize("rename", range(5))
def test_any_rename_may_fail(old, monkeypatch, rename):
    before_renames(monkeypatch, [rename], refuse)
    with pytest.raises(InputError, match=f"out/{'acabc'[rename]} cannot be replaced.*Close the"):
        write_new()
    assert contents() == OLD


def test_old_files_that_cannot_come_back_at_once_are_kept(old, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(InputError, match="are kept in out/"):
        before_renames(patch, range(3, 99), refuse)
        write_new()
    with pytest.raises(ZeroDivisionError), writing(Path("out"), NAMES, []):
        raise ZeroDivisionError
    assert contents() == OLD


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_a_signal_during_the_swap_undoes_it(monkeypatch, request, number):
    handler = signal.signal(number, signal.default_int_handler)  # the test run may ignore it
    request.addfinalizer(lambda: signal.signal(number, handler))
    assert main(RUN) == 0
    before = contents()
    Path("job.toml").write_text(JOB + 'prefix = "other"')
    for first in (0, 6, 9):
        with monkeypatch.context() as patch:
            before_renames(patch, range(first, 99), lambda: signal.raise_signal(number))
            assert main(RUN) == 128 + number
        assert contents() == before


def test_a_signal_while_the_model_is_opened_is_not_lost(monkeypatch, capfd):
    monkeypatch.setattr(
        FatigueResultsReader, "_open", lambda _: signal.raise_signal(signal.SIGTERM)
    )
    assert main(RUN) == 143 and not Path("out").exists()
    assert "Traceback" not in capfd.readouterr().err


def killed_at_rename(monkeypatch, rename):
    if not (child := os.fork()):
        try:
            before_renames(monkeypatch, [rename], lambda: signal.raise_signal(signal.SIGKILL))
            write_new()
        finally:
            os._exit(0)
    assert os.waitpid(child, 0)[1] == signal.SIGKILL


@pytest.mark.parametrize("rename", range(5))
def test_the_next_run_undoes_a_swap_that_was_killed(old, monkeypatch, rename):
    killed_at_rename(monkeypatch, rename)
    assert not {b"old", b"new"} <= {*contents().values()}
    Path("job.toml").write_text(JOB + "bending_limit = 1\ntorsion_limit = 9\ncriterion = 'matake'")
    assert main(RUN) == 1 and contents() == OLD


def test_a_file_changed_since_the_kill_stays(old, monkeypatch):
    killed_at_rename(monkeypatch, 4)
    Path("out/a").write_bytes(b"my own")
    with writing(Path("out"), [], []):
        assert Path("out/a").read_bytes() == b"my own"


def test_remains_are_cleared_and_a_living_run_is_left_alone(old):
    Path("out/.writing-k3_x9abc").mkdir()
    Path("out/.writing-k3_x9abc/result.vtu").touch()
    with writing(Path("out"), ["d"], []) as scratch:
        (scratch / "d").write_bytes(b"slow")
        write_new()
    assert contents() == NEW | {"d": b"slow"}


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_that_is_ended_in_its_computation(number):
    models.cube({"stress": models.history()[:, 0]}).write("a.vtk")  # read by a child process
    Path("job.toml").write_text(
        JOB.replace("steps.pvd", "a.vtk").replace("[[", "include_unloaded = true\n[[")
    )
    script = """if True:
        import sys, time
        from pvfatigue import cli, filters
        filters.FatigueStrength.execute = lambda *_: (print(flush=True), time.sleep(60))
        sys.exit(cli.main())"""
    with subprocess.Popen([sys.executable, "-c", script, *RUN], stdout=subprocess.PIPE) as process:
        assert process.stdout.readline() and contents("temporary")
        process.send_signal(number)
        assert process.wait(30) == (143 if number == signal.SIGTERM else -9)
    assert not Path("out").exists()
    if number == signal.SIGKILL:
        assert models.command("materials").returncode == 0
    assert not contents("temporary")


@pytest.mark.parametrize("mask", [0o002, 0o077])
def test_permissions_follow_the_umask(mask):
    before = os.umask(mask)
    try:
        assert main([*RUN[:-1], "new/out"]) == 0
    finally:
        os.umask(before)
    for path in [Path("new"), *Path("new").rglob("*")]:
        assert path.stat().st_mode & 0o777 == (0o777 if path.is_dir() else 0o666) & ~mask


def test_any_kind_of_array_and_name_comes_back():
    grid = FatigueResultsReader(file="steps_0.vtu").run()
    rng, name = np.random.default_rng(0), NASTY + "\t\n"
    add_array(grid.GetPointData(), name, rng.normal(size=(64, 2)), (NASTY, "<"))
    grid.GetPointData().SetActiveScalars(name)
    add_array(grid.GetCellData(), "bell\a", np.arange(27, dtype=np.int8))
    fields = {f"{NASTY}{size}": rng.normal(size=size) for size in (1, 2**13, 2**14, 30_001)}
    for key, values in fields.items():
        add_array(grid.GetFieldData(), key, values)
    write_grid(grid, Path("a.vtu"))
    mesh = meshio.read("a.vtu")
    assert name in mesh.point_data and "bell\\x07" in mesh.cell_data

    add_array(grid.GetFieldData(), "text", np.array([NASTY, "", "b"]))
    bits = vtkBitArray()
    for bit in (1, 0, 1):
        bits.InsertNextValue(bit)
    bits.SetName("bits")
    grid.GetFieldData().AddArray(bits)
    write_grid(grid, Path("a.vtu"))
    back = vtk_files.read_piece(Path("a.vtu"))
    scalars, data = back.GetPointData().GetScalars(), back.GetFieldData()
    assert (scalars.GetName(), scalars.GetComponentName(0)) == (name, NASTY)
    assert [data.GetAbstractArray("text").GetValue(k) for k in range(3)] == [NASTY, "", "b"]
    assert_array_equal(vtk_to_numpy(data.GetArray("bits")), [1, 0, 1])
    for key, values in fields.items():
        assert_array_equal(vtk_to_numpy(data.GetArray(key)), values)
        assert_array_equal(mesh.field_data[key], values)


def test_polyhedra_and_a_mesh_without_cells_come_back():
    grid = vtkUnstructuredGrid()
    grid.SetPoints(vtk_files.read_piece(Path("steps_0.vtu")).GetPoints())
    write_grid(grid, Path("a.vtu"))
    assert vtk_files.read_piece(Path("a.vtu")).GetNumberOfPoints() == 64
    faces = [4, 3, 0, 1, 4, 3, 0, 4, 16, 3, 0, 16, 1, 3, 1, 16, 4]
    ids = vtkIdList()
    for number in faces:
        ids.InsertNextId(number)
    grid.InsertNextCell(VTK_POLYHEDRON, ids)
    grid.InsertNextCell(VTK_TETRA, 4, [0, 1, 4, 16])
    grid.InsertNextCell(VTK_POLYHEDRON, ids)
    write_grid(grid, Path("a.vtu"))
    ids.Reset()
    vtk_files.read_piece(Path("a.vtu")).GetFaceStream(2, ids)
    assert [ids.GetId(k) for k in range(ids.GetNumberOfIds())] == faces


@pytest.mark.parametrize("ranks", [1, 2])
def test_names_from_the_input_and_prefixes_open_everywhere(program, ranks):
    pvpython, _ = program("pvpython"), program("mpiexec")
    for step in range(3):
        grid = vtk_files.read_piece(Path(f"steps_{step}.vtu"))
        add_array(grid.GetPointData(), NASTY, models.POINTS[:, :2], (NASTY, "b"))
        write_grid(grid, Path(f"steps_{step}.vtu"))
    Path("job.toml").write_text(JOB + f"prefix = {json.dumps(NASTY)}")
    assert main([*RUN, "--ranks", str(ranks)]) == 0 and {*contents()} == {*outputs.OUTPUTS}
    data = vtk_files.read_piece(Path("out/result.vtu")).GetPointData()
    names = array_names(data)
    assert {NASTY, f"{NASTY}safety_margin"} <= {*names}
    assert data.GetArray(NASTY).GetComponentName(0) == NASTY
    assert [*meshio.read("out/result.vtu").point_data] == names
    Path("names.py").write_text(
        "import json\nfrom paraview.simple import OpenDataFile\n"
        "print(json.dumps(OpenDataFile('out/result.vtu').PointData.keys()))"
    )
    printed = subprocess.check_output([pvpython, "names.py"], text=True)
    assert sorted(json.loads(printed.splitlines()[-1])) == sorted(names)


def in_every_rank(code):
    """A launcher whose ranks run this code before their work."""
    Path("launch.py").write_text(
        "import os, pathlib, sys\n"
        "script = pathlib.Path(sys.argv[-1])\n"
        f"script.write_text({code!r} + '\\n' + script.read_text())\n"
        "os.execvp('mpiexec', ['mpiexec', '--oversubscribe', *sys.argv[1:]])"
    )
    return f"{sys.executable} launch.py"


@pytest.mark.parametrize(
    ("action", "code", "phrase"),
    [
        ("int('x')", 4, "in <lambda>"),
        ("resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)), execute(*a)", 1, ".vtu cannot"),
        ("os.kill(int(os.environ['COMMAND']), 15), time.sleep(60)", 143, ""),
    ],
)
def test_what_goes_wrong_in_the_ranks(program, old, monkeypatch, capsys, action, code, phrase):
    program("pvbatch"), program("mpiexec")
    launcher = in_every_rank(
        "import os, resource, time\nfrom pvfatigue.filters import FatigueStrength as F\n"
        "execute = F.execute\n"
        f"F.execute = lambda *a: ({action}) if os.environ['OMPI_COMM_WORLD_RANK'] == '1'"
        " else execute(*a)"
    )
    monkeypatch.setenv("PVFATIGUE_MPIEXEC", launcher)
    monkeypatch.setenv("COMMAND", str(os.getpid()))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")  # as in main_with_files_up_to
    assert main([*RUN, "--ranks", "2"]) == code and contents() == OLD
    assert phrase in capsys.readouterr().err


@pytest.mark.parametrize("error", [ValueError("oops"), FileNotFoundError(errno.ENOENT, "oops")])
@pytest.mark.parametrize(
    ("owner", "name", "line"),
    [
        (FatigueStrength, "execute", "run job.toml"),
        (outputs, "summarise", "run job.toml"),
        (outputs, "_write_table", "run job.toml"),
        (kernels, "envelope_psd", "psd envelope psd.csv"),
    ],
)
def test_a_fault_keeps_its_traceback(monkeypatch, capsys, owner, name, line, error):
    def faulty(*_):
        raise error

    monkeypatch.setattr(owner, name, faulty)
    assert main([*line.split(), "--out", "out"]) == 4 and not Path("out").exists()
    printed = capsys.readouterr().err
    assert printed.count(errors.FAULT) == 1 and "in faulty" in printed and "oops" in printed


@pytest.mark.parametrize(
    ("module", "code", "expected"),
    [
        ("pvfatigue.inputs.x", "misspelt", errors.Fault),
        ("pvfatigue.inputs.x", "import os; os.misspelt", errors.Fault),
        ("pvfatigue.inputs.x", "(lambda: 0)(1)", errors.Fault),
        ("pvfatigue.inputs.x", "None.group(1)", InputError),
        ("pvfatigue.inputs.x", "len(None)", InputError),
        ("a_library", "misspelt", InputError),
    ],
)
def test_only_plain_faults_of_ours_pass_through_reading(module, code, expected):
    with pytest.raises(expected) as caught, errors.reading(Path("psd.csv")):
        exec(code, {"__name__": module})
    assert ("Traceback" in str(caught.value)) == (expected is errors.Fault)


def test_a_fault_in_a_child_reader_keeps_its_traceback(monkeypatch, capsys):
    Path("h5py.py").write_text("__name__ = 'pvfatigue_inputs.x'\ndef File(*_):\n    misspelt\n")
    monkeypatch.setenv("PYTHONPATH", str(Path.cwd()))
    Path("a.med").write_text("anything")
    assert main(["info", "a.med"]) == 4 and "NameError" in capsys.readouterr().err
