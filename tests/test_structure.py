"""The rules of docs/architecture.md."""

import ast
import subprocess
import sys

import pytest

from pvfatigue import filters
from pvfatigue.cli.manual import reference
from pvfatigue.filters.registry import ANALYSES

MAY_IMPORT = {
    "kernels": set(),
    "inputs": set(),
    "filters": {"inputs", "kernels", "vtkmodules"},
    "job": {"filters", "inputs", "kernels", "vtkmodules"},
    "plugin": {"job", "filters", "inputs", "kernels", "vtkmodules", "paraview"},
    "cli": {"plugin", "job", "filters", "inputs", "kernels", "vtkmodules", "paraview"},
}
IN_A_CHILD = "via_vtk"  # these readers import VTK, and only a child process imports them
# Inside a folder, from the bottom up. Each file or folder imports only those of earlier rows.
# Those that are not named, such as the folders of the analyses, make the row "*".
LEVELS = {
    "kernels": [
        "runtime",
        "stress mean_stress raster",
        "search",
        "strength flaws life proportionality",
        "*",
    ],
    "inputs": [
        "content",
        "errors doubts signals units",
        "text components scratch",
        "tables materials component_names",
        "results",
        "*",
    ],
    "filters": [
        "mesh",
        "base",
        "reader",
        "loading",
        "assessment",
        "*",
        "analyses",
        "registry",
        "inspection",
        "all_in_one",
    ],
    "job": [
        "title_block failures",
        "file",
        "pipeline summary writer",
        "summary_text",
        "report",
        "*",
    ],
    "plugin": [
        "bootstrap labels",
        "setup panel",
        "client",
        "watcher chain display",
        "proxies saving opening bytecode",
        "*",
    ],
    "cli": ["info materials", "jobs", "*", "commands"],
}
# These are about one analysis by their nature: the list, FatigueAssessment, the job that
# `init` writes, and the tools for spectra, for known cracks and for the validation of criteria.
KNOW_ANALYSES = (
    "filters/analyses.py", "cli/jobs/init.py", "cli/jobs/known_crack.py", "cli/psd/", "cli/manual/",
    "filters/all_in_one/",
)  # fmt: skip


def imports(path, root):
    """The parts of each full name that the file imports."""
    package = ["pvfatigue", *path.relative_to(root).parts[:-1]]
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import | ast.ImportFrom):
            level, module = getattr(node, "level", 0), getattr(node, "module", None)
            start = package[: len(package) - level + 1] if level else []
            for alias in node.names:
                parts = [*start, *(module.split(".") if module else []), *alias.name.split(".")]
                yield parts[1:] if parts[0] == "pvfatigue" else parts


@pytest.mark.parametrize("folder", MAY_IMPORT)
def test_imports_run_one_way(root, folder):
    watched = {*MAY_IMPORT, "vtkmodules", "vtk", "paraview"} - {folder}
    paths = [path for path in (root / folder).rglob("*.py") if path.parent.name != IN_A_CHILD]
    used = {name[0] for path in paths for name in imports(path, root)}
    assert used and used & watched <= MAY_IMPORT[folder]


@pytest.mark.parametrize("folder", LEVELS)
def test_imports_run_one_way_inside_a_folder(root, folder):
    level = {name: row for row, names in enumerate(LEVELS[folder]) for name in names.split()}
    members = {path.stem for path in (root / folder).iterdir()} - {"__init__"}
    assert level.keys() - {"*"} <= members
    wrong = []
    for path in (root / folder).rglob("*.py"):
        own = path.relative_to(root / folder).parts[0].removesuffix(".py")
        for home, other, *_ in (name for name in imports(path, root) if len(name) > 1):
            if own == other or home != folder or not {own, other} <= members:
                continue
            if level.get(other, level["*"]) >= level.get(own, level["*"]):
                wrong.append(f"{path.relative_to(root)} imports {other}")
    assert not wrong


def words_of_the_code(path):
    """Its names and its texts. A docstring is one text, so what it mentions does not count."""
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        for field in ("id", "attr", "name", "value"):
            if isinstance(getattr(node, field, None), str):
                yield getattr(node, field)


@pytest.mark.parametrize("kind", ANALYSES)
def test_nothing_outside_its_folder_knows_an_analysis(root, kind):
    home = f"filters/{kind.__module__.split('.')[2]}/"
    names = {kind.__name__, kind.RATED_ARRAY, kind.DIRECTION_ARRAY, kind.FLAG_ARRAY, *kind.CHARTS}
    names -= {"", "life"}  # any analysis may give a life
    others = {f"filters/{other.__module__.split('.')[2]}/" for other in ANALYSES}
    for folder in ("filters", "job", "plugin", "cli"):
        for path in (root / folder).rglob("*.py"):
            place = path.relative_to(root).as_posix()
            if place.startswith((home, *KNOW_ANALYSES)):
                continue
            assert not any("/".join(name).startswith(home) for name in imports(path, root)), place
            if not place.startswith(tuple(others)):  # two analyses may use one name for an array
                assert not names & set(words_of_the_code(path)), place


def test_what_the_analyses_declare_fits_together():
    tables = [kind.JOB_TABLE for kind in filters.FILTERS if kind.JOB_TABLE]
    assert len(set(tables)) == len(tables)
    charts = {}
    for kind in ANALYSES:
        options = {option.name for option in kind.OPTIONS}
        assert kind.JOB_TABLE and kind.RATED_ARRAY and kind.MATERIAL_NEEDS
        assert {kind.METHOD_OPTION, *kind.TAKES_FROM_LOADING} - {""} <= options
        assert not kind.CLOUD or kind.CLOUD.table in kind.CHARTS
        assert all(charts.setdefault(name, chart) == chart for name, chart in kind.CHARTS.items())


@pytest.mark.parametrize("kind", filters.FILTERS)
def test_a_condition_names_an_option_and_its_choices(kind):
    by_name = {option.name: option for option in kind.OPTIONS}
    assert by_name and kind.OPTIONS_CLASS.SHOWN_WHEN.keys() <= by_name.keys()
    for name, *values in (option.when for option in kind.OPTIONS if option.when):
        assert set(values) <= {"", *by_name[name].choices}


def test_the_filters_import_no_heavy_library_until_they_run():
    heavy = {"numba", "scipy", "meshio", "psutil", "jinja2"}
    script = f"import sys, pvfatigue.filters; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"


def test_the_option_reference_is_current(root):
    assert (root / "docs/options.md").read_text() == reference.page(), "run make docs"
