"""FatigueAssessment against the filters that it is made of, and against hand values."""

from pathlib import Path

import jobs
import models
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

from pvfatigue.filters import (
    FatigueAssessment,
    FatigueHotSpots,
    FatigueNoGrowth,
    FatigueResultsReader,
    FatigueStrength,
)
from pvfatigue.inputs import InputError
from pvfatigue.inputs.materials import built_in, built_in_path


def assessment(file, **options):
    reader = FatigueResultsReader(file=str(file))
    return FatigueAssessment(reader, **{"material": "6061-T6"} | options)


def margin(step):
    return models.arrays(step.run())["safety_margin"].min()


def test_it_gives_the_arrays_and_the_table_of_its_parts():
    file = models.write_steps(models.history())
    whole = assessment(
        file, load_scale=1.4, reduction_factor=1.2, surface="machined", flaw="corner", depth=0.5
    )
    loading = models.loading(file, load_scale=1.4, include_unloaded=True)
    strength = FatigueStrength(loading, criterion="auto", reduction_factor=1.2, surface="machined")
    parts = FatigueHotSpots(FatigueNoGrowth(strength, flaw="corner", depth=0.5))
    found, expected = models.arrays(whole.run()), models.arrays(parts.run())
    assert {"equivalent_stress", "safety_margin", "no_growth_critical", "hot_spot"} <= found.keys()
    assert found.keys() == expected.keys()
    for name in expected:
        assert_array_equal(found[name], expected[name], name)
    rows = [step.GetOutputDataObject(1).GetNumberOfRows() for step in (whole, parts)]
    assert rows[0] == rows[1] > 0

    after_a_loading = FatigueAssessment(loading, reduction_factor=1.2, surface="machined")
    assert margin(after_a_loading) == found["safety_margin"].min()


def test_the_cycles():
    """With no mean stress, the equivalent of a uniaxial cycle is its amplitude."""
    file = jobs.uniform(xx=[70, 80])
    assert_allclose(margin(assessment(file, cycle="reversed")), 96.5 / 80 - 1, rtol=1e-6)
    assert margin(assessment(file, cycle="steps")) > 3 > 1 > margin(assessment(file))


def test_a_change_reads_no_step_again_and_an_error_leaves_the_bare_mesh():
    reader, reads = FatigueResultsReader(file=models.write_steps(models.history())), []
    reader.AddObserver("EndEvent", lambda *_: reads.append(1))
    step = FatigueAssessment(reader, material="6061-T6")
    before = margin(step)
    step.set(reduction_factor=2)
    assert_allclose(margin(step) + 1, (before + 1) / 2)
    step.set(material="")
    with pytest.raises(InputError, match="Choose a material"):
        step.run()
    left = step.GetOutputDataObject(0)
    assert left.GetNumberOfCells() == len(models.CELLS) and not models.arrays(left)
    assert not step.GetOutputDataObject(1).GetNumberOfRows()
    step.set(material="6061-T6", reduction_factor=1)
    assert margin(step) == before and len(reads) == 5


@pytest.mark.parametrize("material", built_in())
def test_every_built_in_material_gives_what_it_can_and_says_so(material):
    step = assessment(jobs.uniform(xx=[60]), material=material)
    arrays = models.arrays(step.run())
    is_told = any("No-growth is not checked" in note for note in step.warnings)
    assert "safety_margin" in arrays and is_told != ("no_growth_margin" in arrays)
    assert is_told == ("No-growth: not checked" in step.shown["result"])


def test_no_name_is_no_material():
    assert built_in_path("") is None


@pytest.mark.parametrize("option", [{"load_scale": 2}, {"material": "4340"}, {"cycle": "reversed"}])
def test_an_option_that_the_inputs_loading_overrules_is_refused(option):
    loading = models.loading(jobs.uniform(xx=[0, 60]))
    assert margin(FatigueAssessment(loading, material="6061-t6")) > 0
    with pytest.raises(InputError, match=f"{next(iter(option))} would have no effect"):
        FatigueAssessment(loading, **option).run()


def test_a_doubt_holds_until_it_is_accepted():
    step = assessment(jobs.uniform({"material_id": np.arange(len(models.CELLS)) % 2}, xx=[60]))
    step.run()
    assert step.shown["result"].startswith("Verdict: incomplete\nDoubts: several_materials")
    step.set(accept=[{"code": "several_materials", "reason": "Both are 6061-T6."}])
    step.run()
    assert step.shown["result"].startswith("Verdict: safe\nAccepted: several_materials")


def test_nodes_have_the_same_numbers_after_any_reader():
    stress = np.zeros((models.NODES, 6))
    stress[:, 0], stress[0, 0] = 20, 200
    models.cube({"stress": stress}).write("m.vtu")
    plain = vtkXMLUnstructuredGridReader()
    plain.SetFileName("m.vtu")
    for reader in (plain, FatigueResultsReader(file=str(Path("m.vtu")))):
        step = FatigueAssessment(reader, material="6061-T6")
        assert_array_equal(models.arrays(step.run())["node_id"], np.arange(models.NODES) + 1)
        assert step.GetOutputDataObject(1).GetColumnByName("node_id").GetValue(0) == 1
        assert "at node 1\n" in step.shown["result"]
