"""Whole jobs on tables, and job files as people save them."""

import re
import shutil
from pathlib import Path

import jobs
import pytest

from pvfatigue.cli import main
from pvfatigue.inputs import InputError
from pvfatigue.job.file import read_job

BASQUIN = "[stress_life]\nfatigue_strength_coefficient = 900\nfatigue_strength_exponent = -0.1\n"


def reversed_life(amplitude):
    return (amplitude / 900) ** -10 / 2


def case(load, reference):
    return f'[[loading.case]]\nload = "{load}"\nsource = 1\nreference = "{reference}"\n'


def judged(table, cases):
    Path("t.csv").write_text(table, "utf-8")
    loading = f'table = "t.csv"\n{cases}'
    return jobs.judge(jobs.uniform(xx=300), BASQUIN + "target_life = 1e6", loading, material="4340")


@pytest.fixture
def cases(shared):
    return shared.parent / "cases/inputs"


@pytest.mark.parametrize(
    ("header", "peak"),
    [("F [KN]", 0.9), ("F [x1000 N]", 0.9), ("F (kilonewtons)", 0.9), ("F [10^3 lbf]", 0.20232805)],
)
def test_a_load_in_any_unit_with_a_summary_under_it(header, peak):
    found = judged(f"Time,{header}\n0,{peak}\n1,{-peak}\n\nMean,0\n", case("F", "1000 N"))
    assert jobs.least(found) == pytest.approx(reversed_life(270), rel=1e-4)
    assert "load_unit" not in jobs.outcome(found)


def test_loads_that_differ_only_in_their_brackets():
    table = "Time,F (left),F (right)\n0,500,400\n1,-500,-400\n"
    found = judged(table, case("F (left)", 1000) + case("F (right)", 1000))
    assert jobs.least(found) == pytest.approx(reversed_life(270), rel=1e-4)


@pytest.mark.parametrize("header", ["Loads in kN\nTime,F", "Time,F [k]", "Time,F [10 kN]"])
def test_a_unit_that_is_not_applied_to_a_load_is_a_doubt(header):
    found = judged(f"{header}\n0,0.9\n1,-0.9\n", case("F", 1000))
    assert "load_unit" in jobs.outcome(found)


@pytest.mark.parametrize(
    ("job", "life"),
    [
        ("count_unit_ignored/sp1", 5.88),
        ("ordinary_tables_refused/sn2", 167_560),
        ("summary_rows_as_loads/foot2", 1.78e13),
    ],
)
def test_lives_of_reported_jobs(cases, job, life):
    assert jobs.least(jobs.judge_file(cases / f"{job}.toml")) == pytest.approx(life, rel=3e-3)


@pytest.mark.parametrize(
    ("job", "loads"),
    [
        ("load_names_in_brackets/sides", [0, 0.6, -0.45]),
        ("load_table_footers/ruled", [0, 0.9, -0.9]),
        ("load_table_footers/closed", [0, 0.9, -0.9]),
    ],
)
def test_reported_jobs_give_the_margin_of_their_loads_as_steps(cases, job, loads):
    steps = jobs.judge(jobs.uniform(xx=[300 * load for load in loads]), material="4340")
    assert jobs.least(jobs.judge_file(cases / f"{job}.toml")) == pytest.approx(jobs.least(steps))


def test_reported_tables_of_a_curve_and_a_psd(cases, capsys):
    with pytest.raises(InputError, match=r'sn3\.csv, row 2, column "R": R is not -1'):
        jobs.judge_file(cases / "sn_ratio_ignored/sn3.toml")
    assert main(["psd", "grms", str(cases / "ordinary_tables_refused/slope.csv")]) == 0
    level = re.search(r"PSD: (\S+) gRMS", capsys.readouterr().out)[1]
    assert float(level) == pytest.approx(6.06, abs=0.005)


def test_a_tilde_starts_a_name_or_stands_for_the_home_folder(monkeypatch):
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(Path("home").absolute()))
    for text, path in [("~/a.vtu", "home/a.vtu"), ("~old/a.vtu", "~old/a.vtu")]:
        assert read_job(jobs.write(text))[0].files == [Path(path).absolute()]
    jobs.uniform(xx=300)
    shutil.copy("steps_0.vtu", "~old.vtu")
    assert main(["init", "~old.vtu", "--out", "old.toml"]) == 0
    assert jobs.least(jobs.judge_file(Path("old.toml"))) < 0


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_job_copied_from_a_page_into_any_editor(encoding):
    path = jobs.write("Prüfung.vtu")
    plain = read_job(path)
    text = f"```toml\n{path.read_text().replace(' = ', chr(0xA0) + '= ')}```\n"
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    assert read_job(path) == plain
