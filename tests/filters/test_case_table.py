"""Load cases and their sines from one table."""

from pathlib import Path

import models
import openpyxl
import pytest
from numpy.testing import assert_allclose

from pvfatigue.filters import FatigueLoading, FatigueResultsReader
from pvfatigue.inputs import InputError
from pvfatigue.job.file import read_job
from pvfatigue.job.pipeline import connect

TYPED = {
    "baseline": "Bolt",
    "case": [["Bolt", "1", "2"], ["Max gust", "2", "1.5"], ["Max gust", "3", "-1.5"]],
    "sine": [["Bolt", "3"], ["Max gust", "0.5", "2", "1", "30"]],
}
HEADER = "load,source,reference,baseline,mean,amplitude,frequency,phase\n"
CLEAN = f"{HEADER}Bolt,1,2,yes,3,0,,\nMax gust,2,1.5,,0.5,2,1,30\n,3,-1.5,,,,,\n"
SAME = {
    "clean": CLEAN,
    "continental": "\ufeff" + CLEAN.replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
    "whole numbers with a point": CLEAN.replace(",1,2,yes", ",1.0,2.0,1.0").replace(
        ",2,1.5", ",2.00,1.5"
    ),
    "sine on both rows": CLEAN.replace(",3,-1.5,,,,,", "Max gust,3,-1.5,,0.5,2,1,30"),
    "sine on the second row": f"{HEADER}Bolt,1,2,x,3,0,,\nMax gust,2,1.5\n,3,-1.5,,0.5,2,1,30\n",
    "units in the header": (
        "Rotor loads\n\nLoad,Step,Reference [kN],Baseline,Max [N],Min [N],Phase [deg],Note\n"
        "Bolt,1,2,yes,3000,3000,,drawing 12\nMax gust,2,1.5,no,2500,-1500,30,\n,3,-1.5,,,,,\n"
    ),
    "a column of units": (
        "load,source,reference,unit,baseline,mean,amplitude,phase\n"
        "Bolt,1,2,kN,yes,3,0,\nMax gust,2,1.5,kN m,,0.5,2,30\n,3,-1500,N m,,,,\n"
    ),
}


@pytest.fixture(autouse=True)
def steps(in_a_folder_of_its_own):
    models.write_steps(models.history(3))


def history(**options):
    return models.expanded(models.loading("steps.pvd", **options).run())


@pytest.mark.parametrize("text", SAME.values(), ids=SAME)
def test_a_table_gives_what_the_typed_rows_give(text):
    Path("cases.csv").write_text(text, "utf-8", newline="")
    assert_allclose(history(case_table="cases.csv"), history(**TYPED), atol=1e-9)


def test_a_workbook_and_rows_beside_the_table():
    book = openpyxl.Workbook()
    for row in (["Load", "Step", "Reference"], ["Bolt", 1, 2], ["Max gust", 2, 1.5]):
        book.active.append(row)
    book.save("cases.xlsx")
    found = history(**TYPED | {"case_table": "cases.xlsx", "case": TYPED["case"][2:]})
    assert_allclose(found, history(**TYPED))


def test_the_levers_table_is_its_job(root):
    folder = root / "sample_models/lever"
    typed = connect(read_job(folder / "job.toml")[:2])[-1]
    reader = FatigueResultsReader(file=str(folder / "lever.xdmf"))
    tabled = FatigueLoading(reader, case_table=str(folder / "cases.csv"))
    assert_allclose(models.expanded(tabled.run()), models.expanded(typed.run()), atol=1e-9)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("load,source\nBolt,1\n", "needs load, source and reference"),
        ("Time,Bolt\n0,1\n", "no header of a table of cases"),
        (CLEAN.replace("Bolt,1,2", "Bolt,1,"), 'row 2, column "reference": expected a number'),
        (CLEAN.replace("Bolt", ""), 'row 2, column "load": the cell is empty'),
        (CLEAN.replace("1.5,,0.5", "1.5,yes,0.5"), '"Bolt" is the baseline already'),
        (CLEAN.replace("yes", "Bolt"), "Write yes, or leave it empty"),
        (CLEAN.replace("-1.5,,,,,", "-1.5,,0.5,4,1,30"), 'row 4, column "amplitude": row 3 gives'),
        (CLEAN.replace("phase", "factor"), 'unknown column "factor"'),
        ("load,source,reference,scale\nBolt,1,2,1.5\n", 'unknown column "scale"'),
        (CLEAN.replace("yes,3,0", "yes,,"), '"Bolt" has a case and no history'),
        (CLEAN.replace(",3,-1.5,,,,,", "Total,3,3.5,,3.5,2,1,30"), "may be a row of totals"),
        (CLEAN.replace(",3,-1.5", ",4,-1.5"), "is step 4, and the input has 3"),
    ],
)
def test_a_bad_table_is_refused(text, message):
    Path("cases.csv").write_text(text)
    with pytest.raises(InputError, match=message):
        history(case_table="cases.csv")


def test_a_second_baseline_and_a_unit_that_may_differ():
    Path("cases.csv").write_text(CLEAN)
    with pytest.raises(InputError, match="Clear one of them"):
        history(case_table="cases.csv", baseline="Max gust")
    Path("cases.csv").write_text(CLEAN.replace("mean,amplitude", "mean [kN],amplitude [kN]"))
    loading = models.loading("steps.pvd", case_table="cases.csv")
    loading.run()
    assert "load_unit" in {doubt.code for doubt in loading.doubts}
