"""mypy must catch the slips that would otherwise fail, or pass, only when a user meets them."""

import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

FOLDERS = ("cli", "filters", "inputs", "job", "kernels", "plugin", "sample_models")
START = """
from typing import Any
from pvfatigue import kernels
from pvfatigue.job.summary import Summary
from pvfatigue.filters import FatigueStrength, FatigueVibration
from pvfatigue.filters.assessment.material_values import MaterialLookup
from pvfatigue.filters.base.options import option
from pvfatigue.filters.base.records import analyses_in
from pvfatigue.filters.cracks.model import GrowthModel

def use(
    strength: FatigueStrength, vibration: FatigueVibration, material: MaterialLookup,
    growth: GrowthModel, summary: Summary, data: Any,
) -> None:
"""
# Each line as it should be, and with a slip.
LINES = [
    ("strength.options().reduction_factor", "strength.options().reducton_factor"),
    ("strength.options().reduction_factor + 1", "strength.options().criterion + 1"),
    ("vibration.options().mode[0].damping", "vibration.options().mode[0].dampng"),
    ("strength.warn('text')", "strength.wran('text')"),
    ("kernels.dang_van", "kernels.dang_vann"),
    ("kernels.matake(data, 125, 75).equivalent", "kernels.matake(data, 125, 75).equivalnt"),
    ("kernels.cova(data, 0.3, weights=data)", "kernels.cova(data, 0.3, weight=data)"),
    ("growth.growth(data, None).critical_size", "growth.growth(data, None).critical_sise"),
    ("material('yield_strength', 'strength')", "material('yield_strength', 276)"),
    ("analyses_in(data)[0].limit", "analyses_in(data)[0].limt"),
    ("summary['hot_spots']['spots'][0]['value']", "summary['hot_spots']['spots'][0]['valeu']"),
    ("option(1.0, 'Help.', minimum=1)", "option(1.0, 'Help.', minimun=1)"),
]


@pytest.mark.slow
def test_planted_mistakes_are_found(root):
    shutil.copytree(root / "package", "pvfatigue")
    for folder in FOLDERS:
        Path("pvfatigue", folder).symlink_to(root / folder)
    body = [f"    {line}" for pair in LINES for line in pair]
    Path("slips.py").write_text(START + "\n".join(body))
    line = [sys.executable, "-m", "mypy", "--config-file", root / "pyproject.toml", "slips.py"]
    done = subprocess.run(line, capture_output=True, text=True)
    source = Path("slips.py").read_text().splitlines()
    numbers = re.findall(r"^slips.py:(\d+): error", done.stdout, re.M)
    found = {source[int(number) - 1].strip() for number in numbers}
    assert found == {slip for _, slip in LINES}, done.stdout + done.stderr
