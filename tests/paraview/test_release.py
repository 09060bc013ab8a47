"""A release's proxies, states, results and installed plugin, in real ParaView."""

import gzip
import shutil
from pathlib import Path

import homes
import pytest
from release import installed, outputs

pytestmark = pytest.mark.parametrize("release", outputs.RELEASES, ids=lambda path: path.name)


@pytest.fixture(autouse=True)
def inputs(in_a_folder_of_its_own, release, program):
    program("pvpython")
    program("xvfb-run")
    outputs.copy_inputs(release)


def test_no_proxy_port_or_property_is_lost(release):
    assert outputs.lost(release, "Proxies", outputs.in_paraview("proxies")) == []


def test_stored_results_are_laid_out_as_before(release):
    jobs = dict.fromkeys(line.split(":")[0] for line in outputs.pinned(release, "Layouts"))
    results = [release / "results" / job / "result.vtu" for job in jobs]
    today = outputs.in_paraview("laid_out", *results, screen=True)
    assert outputs.lost(release, "Layouts", today) == []


def test_the_script_that_the_demo_wrote(release):
    today = outputs.in_paraview("shown", "strength.toml", screen=True)
    assert outputs.lost(release, "Demo", today) == []


def test_the_state_that_run_wrote(release, pvpython):
    shutil.copytree(release / "results/strength", "results/strength")
    done = pvpython("""
LoadState("results/strength/result.pvsm")
model, [view] = FindSource("result.vtu"), GetRenderViews()
Render(view)
print(GetDisplayProperties(model, view).ColorArrayName[1])
spots = FatigueHotSpots(Input=model)
SaveData("reopened.vtu", spots)
""", screen=True)  # fmt: skip
    summary = outputs.read_json(release / "results/strength/summary.json")
    assert done.stdout.split() == [summary["hot_spots"]["array"]]
    outputs.assert_same_arrays("reopened.vtu", "results/strength/result.vtu")


def test_a_state_with_live_pipelines_gives_the_same_arrays(release, pvpython):
    Path("live.pvsm").write_bytes(gzip.decompress((release / "live.pvsm.gz").read_bytes()))
    done = pvpython("""
LoadState("live.pvsm")
for source in GetSources().values():
    if source.GetXMLName() == "FatigueNoGrowth":
        source.Directions = "amplitude"  # the one default that has changed since 0.1.0
for (name, _), source in GetSources().items():
    if source.GetXMLName() == "FatigueHotSpots":
        SaveData(f"{name}_again.vtu", source)
        table = servermanager.Fetch(FindSource(f"{name} probe"))
        print(name, *map(table.GetColumnName, range(table.GetNumberOfColumns())), sep="|")
""")
    jobs = [line.split("|") for line in done.stdout.splitlines()]
    assert len(jobs) >= 6  # one for each analysis
    for job, *columns in jobs:
        old = release / "results" / job
        outputs.assert_same_arrays(f"{job}_again.vtu", old / "result.vtu")
        assert set(outputs.read_json(old / "tables.json")["probe"]["auto"]) <= set(columns)


def test_a_plugin_that_the_release_installed_loads_and_can_be_removed(
    release, program, monkeypatch
):
    paraview = installed.ask_paraview()
    home = homes.new_home(monkeypatch, "home")
    written = installed.restore(outputs.read_json(release / "installed.json"), paraview, home)

    assert homes.run("pvpython", "-c", homes.HAS_FILTERS) == "HAS ['FatigueLoading']\n"
    assert "HAS ['FatigueLoading']" in homes.gui(program)

    assert "Removed" in homes.said("uninstall")
    left = [path for path in written if path.exists()]
    assert all(path.suffix == ".ini" and "pvfatigue_" not in path.read_text() for path in left)


def test_the_menu_offers_an_analysis_only_after_a_loading(root, release, pvpython):
    done = pvpython(f"""
def offered(source):
    source.UpdatePipeline()
    analysis = servermanager.ProxyManager().GetPrototypeProxy("filters", "FatigueStrength")
    port = analysis.GetProperty("Input")
    port.RemoveAllUncheckedProxies()
    port.AddUncheckedInputConnection(source.SMProxy, 0)
    print(port.IsInDomains())
model = OpenDataFile(r"{root}/sample_models/notch/notch.vtu")
offered(model)
offered(FatigueLoading(Input=model, Material="6061-T6", IncludeUnloaded=1))
results = r"{release}/results"
offered(OpenDataFile(results + "/strength/result.vtu"))
offered(FatigueHotSpots(Input=OpenDataFile(results + "/strain_life/result.vtu")))  # of one case
""")
    assert done.stdout.split() == ["0", "1", "1", "1"]
