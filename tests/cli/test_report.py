import csv
import hashlib
import html
import json
import os
import re
import subprocess
import unicodedata
from pathlib import Path
from xml.etree import ElementTree

import models
import numpy as np
import pytest
from PIL import Image
from pypdf import PdfReader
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


def browse(program, *options):
    line = [program("chromium"), "--headless", "--disable-gpu", "--disable-quic", "--no-first-run"]
    line += ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
    line += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
    line += ["--user-data-dir=profile", *options, Path("out/report.html").absolute().as_uri()]
    return subprocess.run(line, capture_output=True, text=True, timeout=120)


def rows_of(text):
    rows = re.findall(r"<tr>(.*?)</tr>", text, re.S)
    return [
        [re.sub(r"<.*?>|\s", "", cell) for cell in re.findall(r"<td>(.*?)</td>", row, re.S)]
        for row in rows
    ]


def test_the_title_block_and_the_loads(job):
    Path("loads.csv").write_text("Pull [N],$a_$ [N m]\n-3000,1\n500,4\n")
    Path("job.toml").write_text(f"""
        model.file = "steps.pvd"
        report = {{ title = {json.dumps(NASTY)}, checked_by = "Stress office" }}
        [loading]
        material = "6061-T6"
        table = "loads.csv"
        load_scale = 2
        case = [
            {{ load = "Pull", source = 1, reference = "1 kN" }},
            {{ load = "Pull", source = 2, reference = "-2000 N" }},
            {{ load = "$a_$", source = 3, reference = "10 N m" }},
        ]
        [strength]
    """)
    assert main(job) == 0
    text = Path("out/report.html").read_text()
    assert "<script" not in text and f'class="title">{NASTY}' in html.unescape(text)
    rows, [analysis] = rows_of(text), json.loads(Path("out/summary.json").read_text())["analyses"]
    assert ["Checkedby", "Stressoffice", "", ""] in rows and ["Approvedby", "", "", ""] in rows
    assert ["Pull", "1kNand-2,000N", "-6", "1"] in rows and ["$a_$", "10Nm", "2", "8"] in rows
    assert rows[1][5:7] == [f"{analysis['min_load_factor']:.3f}", "Pull"]
    assert "Chart: Loads over 2 steps" in pictures(text)


@pytest.mark.parametrize("node", [0, 3, 23, 29, 53, 60])
def test_the_overview_shows_the_first_hot_spot(job, node):
    stress = np.zeros((64, 2, 6))
    stress[:, 0, 0], stress[node, 0, 0] = 50, 500
    models.write_steps(stress)
    assert main(job) == 0
    text = Path("out/report.html").read_text()
    assert red_share(next(iter(pictures(text).values()))) > 0 and 'class="pin hidden"' not in text


def test_on_paper_the_report_loses_nothing(job, program):
    assert main(job) == 0
    browse(program, "--print-to-pdf=page.pdf", "--no-pdf-header-footer")
    pages, text = PdfReader("page.pdf").pages, Path("out/report.html").read_text()
    on_paper = re.sub(
        r"Page\d+of\d+", "", "".join("".join(p.extract_text() for p in pages).split())
    )
    on_paper = unicodedata.normalize("NFKC", on_paper)  # which parts ligatures
    body = html.unescape(re.sub(r"<[^<>]*>", " ", text.partition("<body>")[2]))
    words = unicodedata.normalize("NFKC", body).split()
    assert len(words) > 500 and [word for word in words if word not in on_paper] == []
    assert sum(len(page.images) for page in pages) >= text.count("<img")


def test_the_lever_in_a_browser(program):
    assert main(["demo", "--out", "out"]) == 0
    done = browse(program, "--window-size=1000,1400", "--screenshot=page.png", "--dump-dom")
    assert re.search(r"of lever.xdmf</p>\s*<header[^>]*>\s*<h1>Verdict: critical", done.stdout), (
        done.stderr
    )
    shots = pictures(done.stdout)
    assert red_share(shots["Hot spot 1"]) > 0.01 and any(name.startswith("Haigh") for name in shots)
    assert any(name.startswith("No-growth") for name in shots)
    screen = np.asarray(Image.open("page.png").convert("RGB"), int)[400:]
    assert (screen[..., 2] > screen[..., 0] + 30).mean() > 0.05 and red_share(screen) > 1e-4
