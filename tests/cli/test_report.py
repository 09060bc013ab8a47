import csv
import hashlib
import html
import json
import os
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import models
import numpy as np
import pytest
from PIL import Image
from report_pictures import pictures

from pvfatigue.cli import main
from pvfatigue.job.report import page

NASTY = "=1+<script>alert('é')</script>&\"x\" $\\b$"
JOB = f"""
model.file = "steps.pvd"
loading.material = "mine.toml"
strength = {{ prefix = {json.dumps(NASTY)}, criterion = "matake" }}
"""


@pytest.fixture
def job():
    models.write_steps(1.5 * models.history())
    Path("mine.toml").write_text(f'extends = "6061-T6"\nname = {json.dumps(NASTY)}\n')
    Path("job.toml").write_text(JOB)
    return ["run", "job.toml", "--out", "out"]


def red_share(pixels):
    return (pixels[..., 0] > 2 * pixels[..., 1] + 30).mean()


def test_all_outputs_with_what_repeats_the_run_and_names_that_stay_text(job):
    assert main(job) == 0
    names = {"result.vtu", "summary.json", "hot_spots.csv", "report.html", "result.pvsm"}
    assert {path.name for path in Path("out").iterdir()} == names
    summary, text = (
        json.loads(Path("out/summary.json").read_text()),
        Path("out/report.html").read_text(),
    )
    files = ["job.toml", "mine.toml", "steps.pvd", *(f"steps_{k}.vtu" for k in range(5))]
    sums = {name: hashlib.sha256(Path(name).read_bytes()).hexdigest() for name in files}
    assert {Path(f["path"]).name: f["sha256"] for f in summary["inputs"]} == sums
    assert all(digest in text for digest in sums.values()) and summary["format_version"] == 1
    assert "<script" not in text and NASTY in html.unescape(text)
    assert not re.search(r'(src|href)="(?!data:)', text) and "<mark>Estimate</mark>" in text
    with Path("out/hot_spots.csv").open(newline="", encoding="utf-8") as file:
        first = next(csv.DictReader(file))
    assert first["array"] == f"'{NASTY}safety_margin"
    assert float(first["value"]) == summary["analyses"][0]["min_margin"]
    values = [
        element.get("value") for element in ElementTree.parse("out/result.pvsm").iter("Element")
    ]
    assert f"{NASTY}safety_margin_shown" in values


def test_a_failure_while_writing_leaves_the_earlier_outputs_whole(job, monkeypatch):
    assert main(job) == 0
    before = {path: path.read_bytes() for path in Path("out").iterdir()}
    Path("job.toml").write_text(JOB.replace("matake", "principal"))

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(page, "page", full_disk)
    assert main(job) == 1 and main([*job[:-1], "new/out"]) == 1
    assert {path: path.read_bytes() for path in Path("out").iterdir()} == before
    assert not Path("new").exists()


def test_a_piece_of_the_model_is_not_overwritten(capsys):
    models.cube({"stress": models.history()[:, 0]}).write("result.vtu")
    Path("m.pvtu").write_text('<VTKFile><Piece Source="result.vtu"/></VTKFile>')
    assert main(["init", "m.pvtu"]) == 0 and main(["run", "job.toml", "--out", "."]) == 1
    assert "result.vtu is an input" in capsys.readouterr().err


def test_a_spot_inside_is_shown_in_section_and_missing_stress_is_grey(job):
    stress = np.zeros((64, 2, 6))
    stress[:, 0, 0], stress[21, 0, 0], stress[51] = 50, 500, np.nan
    models.write_steps(stress)
    assert main(job) == 0
    text = Path("out/report.html").read_text()
    model, spot, *_ = pictures(text).values()
    assert red_share(model) == 0 < red_share(spot) and "in section" in text and "pin hidden" in text
    assert ((np.ptp(model, axis=2) < 2) & (model[..., 0] < 120)).mean() > 0.02


def test_init_writes_a_job_that_runs_and_overwrites_none(capsys):
    Path("a b").mkdir()
    models.cube({"S": 1e6 * models.history()[:, 0], "stress_2": models.history()[:, 1]}).write(
        'a b/"é".vtu'
    )
    assert main(["init", 'a b/"é".vtu', "--out", "jobs/j.toml", "--material", "4340"]) == 0
    text = Path("jobs/j.toml").read_text()
    assert 'stress_unit = "Pa"' in text and "\ninclude_unloaded = true" in text
    assert main(["run", "jobs/j.toml", "--out", "out", "--check"]) == 0
    Path("jobs/j.toml").write_text(
        re.sub(r"# (\[|\w+ = )", r"\1", text[text.index("\n[[strength") :])
        .join([text[: text.index("\n[[strength")], ""])
        .replace("4340", "6061-T6")
    )
    assert main(["run", "jobs/j.toml", "--out", "out"]) == 0  # with its analyses uncommented
    assert main(["init", 'a b/"é".vtu', "--out", "jobs/j.toml"]) == 1
    assert "exists already" in capsys.readouterr().err


def test_the_lever_in_a_browser(program):
    assert main(["demo", "--out", "out"]) == 0
    line = [program("chromium"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
    line += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    line += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    line += [
        "--user-data-dir=profile",
        "--window-size=1000,1000",
        "--screenshot=page.png",
        "--dump-dom",
    ]
    done = subprocess.run(
        [*line, Path("out/report.html").absolute().as_uri()],
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert re.search(r"of lever.xdmf</p>\s*<header[^>]*>\s*<h1>Verdict: critical", done.stdout), (
        done.stderr
    )
    shots = pictures(done.stdout)
    assert red_share(shots["Hot spot 1"]) > 0.01 and any(name.startswith("Haigh") for name in shots)
    assert any(name.startswith("No-growth") for name in shots)
    screen = np.asarray(Image.open("page.png").convert("RGB"), int)[400:]
    assert (screen[..., 2] > screen[..., 0] + 30).mean() > 0.05 and red_share(screen) > 1e-4
