"""`install`, `uninstall` and the pvserver launcher, on the real ParaView, in a new home."""

import os
import re
import shutil
import socket
import subprocess
import sys
import sysconfig
from pathlib import Path

import homes
import models
import pytest
import reference
import vtu
from homes import HAS_FILTERS, contents, gui, run, said
from numpy.testing import assert_allclose

from pvfatigue.cli import main
from pvfatigue.plugin.setup import host, interpreter, libraries, places

STRESS = models.history()
ANALYSIS = """
model = FatigueResultsReader(FileName="steps.pvd")
SaveData("result.vtu", FatigueStrength(Input=FatigueLoading(Input=model, Material="6061-T6")))
"""
HAS_PSUTIL = "from importlib.util import find_spec; print(bool(find_spec('psutil')))"
MINE = """<ServerManagerConfiguration><ProxyGroup name="sources">
<SourceProxy name="Mine" class="vtkConeSource"/></ProxyGroup></ServerManagerConfiguration>"""


@pytest.fixture(autouse=True)
def home(in_a_folder_of_its_own, monkeypatch, program):
    program("pvpython")
    models.write_steps(STRESS)
    return homes.new_home(monkeypatch)


def check_result():
    expected = reference.each(reference.principal, STRESS, 276)[0]
    assert_allclose(vtu.read("result.vtu").point_data["equivalent_stress"], expected)


def users_settings(program):
    """With a plugin of the user's own."""
    Path("mine.xml").write_text(MINE)
    ini = places.settings(run("pvpython", "--version").split()[-1])
    ini.parent.mkdir(parents=True)
    key = os.path.realpath(program("paraview")).replace("/", "\\")
    row = rf"<Plugin name=\"mine\" filename=\"{Path('mine.xml').absolute()}\" auto_load=\"1\" />"
    ini.write_text(
        f'[PluginsList]\nLocal%3A{key}="<Plugins>\\n  {row}\\n</Plugins>\\n"\n\n[Z]\nkept=yes\n'
    )
    return ini


def test_an_ordinary_start_has_the_filters_until_it_is_undone(program):
    ini = users_settings(program)
    text = said("install", "--paraview", program("paraview"))
    assert all(f"{name} has the filters" in text for name in ("paraview", "pvpython", "pvbatch"))
    assert "pvfatigue pvserver" in text

    Path("script.py").write_text(f"from paraview.simple import *{ANALYSIS}")
    run("pvbatch", "script.py")
    check_result()

    assert "HAS ['FatigueLoading', 'Mine']" in gui(program)
    text = said("doctor")  # the GUI has written its list anew
    assert "installed for paraview, pvpython, pvbatch" in text and "No faults" in text

    assert "Removed" in said("install", "--undo")
    left = ini.read_text()
    assert "pvfatigue_installed" not in left and "kept=yes" in left
    assert r"mine.xml\" auto_load=\"1\"" in left


def test_a_deleted_pvfatigue_breaks_nothing(root, home):
    leave = shutil.ignore_patterns("*.nb?")
    shutil.copytree(root / "package", "site/pvfatigue", ignore=leave)
    for name in ("cli", "filters", "inputs", "job", "kernels", "plugin", "sample_models"):
        shutil.copytree(root / name, f"site/pvfatigue/{name}", ignore=leave)
    run(sys.executable, "-m", "pvfatigue", "install", cwd="site")

    # A plain Python that reads the same .pth file is left as it was.
    [pth] = home.rglob("*.pth")
    script = (
        "import os, site, sys; site.addsitedir(sys.argv[1]); print(os.getenv('PV_PLUGIN_PATH'))"
    )
    assert run(sys.executable, "-c", script, pth.parent) == "None\n"

    shutil.rmtree("site")
    assert run("pvpython", "--dr", "-c", HAS_FILTERS) == "HAS []\n"
    assert "has been moved or deleted" in said("doctor", code=1)
    said("uninstall")
    assert not [path for path in contents(home) if "pvfatigue" in path.name]


def libraries_without_psutil(folder):
    """Links to our libraries, without those that the first release did not need."""
    if not libraries.suit(interpreter.facts(host.require("pvpython"), libraries.ours())):
        pytest.skip("our libraries do not suit this ParaView")
    if run("pvpython", "-c", HAS_PSUTIL) != "False\n":
        pytest.skip("this ParaView has a psutil of its own")
    folder.mkdir(parents=True)
    for path in Path(sysconfig.get_path("purelib")).iterdir():
        if not path.name.lower().startswith(("psutil", "jinja2", "markupsafe", "__pycache__")):
            (folder / path.name).symlink_to(path)
    return folder


def test_a_users_own_libraries_need_no_psutil():
    folder = libraries_without_psutil(Path("mine").absolute())
    assert "pvpython has the filters" in said("install", PVFATIGUE_LIBRARIES=str(folder))
    run("pvpython", "-c", f"from paraview.simple import *{ANALYSIS}")
    check_result()
    text = said("doctor")
    assert "No module named 'psutil'" in text and "No faults" in text
    assert f"Install psutil for ParaView's Python in {folder}" in text
    assert not (folder / "psutil").exists()


def test_an_earlier_set_of_libraries_serves_until_it_can_be_completed(monkeypatch, capsys):
    facts = interpreter.facts(host.require("pvpython"))
    folder = libraries_without_psutil(libraries.set_for(facts, places.data()))
    monkeypatch.setattr(libraries, "suit", lambda _: False)  # as from another Python
    with monkeypatch.context() as offline:
        offline.setenv("PIP_NO_INDEX", "1")
        offline.setenv("PIP_CONFIG_FILE", os.devnull)
        offline.delenv("PIP_FIND_LINKS", raising=False)
        assert main(["install"]) == 0
    assert "psutil could not be added" in capsys.readouterr().err
    run("pvpython", "-c", f"from paraview.simple import *{ANALYSIS}")
    check_result()
    text = said("doctor")
    assert "Run pvfatigue install: it adds psutil" in text and "No faults" in text

    assert main(["install"]) == 0 and "Warning" not in capsys.readouterr().err
    assert (folder / "jinja2").is_dir() and "psutil" not in said("doctor")
    in_use = "import sys; print('psutil in use:', 'psutil' in sys.modules)\n"
    script = f"from paraview.simple import *\n{in_use}{ANALYSIS}{in_use}"
    assert re.findall(r"psutil in use: (\w+)", run("pvpython", "-c", script)) == ["False", "True"]


def test_a_failed_install_changes_nothing(home, program):
    ini = users_settings(program)
    ini.write_text(ini.read_text().replace("</Plugins>", ""))
    before = contents(home)
    assert f"{ini}: its list of plugins is damaged" in said("install", code=1)
    assert "not found in nowhere" in said("install", "--paraview", "nowhere", code=1)
    assert contents(home) == before


def test_the_filters_run_on_a_server_from_the_launcher(program):
    with socket.socket() as free:
        free.bind(("127.0.0.1", 0))
        port = free.getsockname()[1]
    program("pvserver")
    line = [sys.executable, "-m", "pvfatigue", "pvserver", f"--server-port={port}"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert any("Accepting connection" in row for row in server.stdout)
            script = f"from paraview.simple import *\nConnect('127.0.0.1', {port}){ANALYSIS}"
            said("pvpython", "-c", script)
            assert server.wait(60) == 0
        finally:
            server.terminate()
    check_result()
