"""The analysis of CONTRIBUTING.md, added to a copy of the package just as that page says."""

import json
import os
import re
import shutil
from pathlib import Path

import jobs
import models
import pytest

FOLDERS = ("cli", "filters", "inputs", "job", "kernels", "plugin", "sample_models")
RESERVE = 2 * 276 / 1.5 / 400 - 1  # 6061-T6, from -150 to 250 MPa
SCRIPT = """
from pathlib import Path
from paraview import servermanager, simple
from pvfatigue.cli.show import build
from pvfatigue.plugin import lay_out

*_, shakedown, spots = build(Path("job.toml"))
hints = shakedown.SMProxy.GetHints()
print("MENU", hints.FindNestedElementByName("ShowInMenu").GetAttribute("category"))
print("FACTOR", shakedown.SafetyFactor)
lay_out(spots)
print("CHARTS", {getattr(view, "ChartTitle", "") for view in simple.GetViews()})
"""


@pytest.fixture
def with_the_example(root, monkeypatch):
    package = Path("site/pvfatigue").absolute()
    shutil.copytree(root / "package", package)
    for folder in FOLDERS:  # with their compiled kernels
        shutil.copytree(root / folder, package / folder, ignore=shutil.ignore_patterns("*.tmp*"))
    page = (root / "CONTRIBUTING.md").read_text("utf-8")
    files = re.findall(r"^`(\S+\.py)`\n\n```python\n(.*?)```", page, re.S | re.M)
    assert [name for name, _ in files if (package / name).exists()] == ["filters/analyses.py"]
    for name, code in files:
        (package / name).parent.mkdir(exist_ok=True)
        with (package / name).open("a", encoding="utf-8") as file:
            file.write(code)
    Path("job.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    jobs.uniform(xx=[-150, 250])
    monkeypatch.setenv("PYTHONPATH", str(package.parent), prepend=os.pathsep)


def test_a_new_analysis_appears_everywhere(with_the_example, program):
    done = models.command("run", "job.toml", "--out", "out", "--check")
    assert done.returncode == 3 and "shakedown_reserve  least -0.080" in done.stdout, done.stderr
    summary = json.loads(Path("out/summary.json").read_text())
    assert summary["analyses"][0]["table"] == "shakedown"
    assert summary["hot_spots"]["array"] == "shakedown_reserve"
    (spot,) = summary["hot_spots"]["spots"]
    assert spot["critical"] and spot["value"] == pytest.approx(RESERVE)
    report = Path("out/report.html").read_text("utf-8")
    assert "<td>shakedown<br>" in report and "Shakedown diagram of shakedown_reserve" in report
    assert "shakedown" in models.command("materials", "6061-T6").stdout

    Path("script.py").write_text(SCRIPT)
    program("pvpython")
    done = models.command(
        "pvpython", "script.py", before=[program("xvfb-run"), "-a", "-s", "-noreset"]
    )
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    assert "MENU Fatigue" in done.stdout and "FACTOR 1.5" in done.stdout
    assert "Shakedown diagram" in done.stdout
