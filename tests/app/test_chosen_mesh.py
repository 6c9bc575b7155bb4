"""A case's [mesh] reaches every analysis that has a 2D mesh, and a poor one is kept and warned of."""

import re
from dataclasses import replace

import pytest
from plates import STEEL, k, root, run, wide

import crackfront as cf

COARSE = cf.Mesh(element="quadratic", quarter_point=False, spokes=6, tip_size=1)
GRIFFITH = wide([[-5, 5]], yy=100, mesh=COARSE)
EXACT = 100 * root(5)
PARIS = cf.Fatigue(law="paris", C=1e-11, m=3, R=0, rate_unit="m/cycle", k_unit="MPa*m^0.5")
STRIP = cf.Case(
    material=STEEL, body=cf.EdgeCrack(width=50, thickness=2), cracks=[{"a": 10}], loads=[{"tension": 50}], mesh=COARSE
)


def first_k(result):
    return result.steps[0].tips[0].KI


def test_a_poor_mesh_is_kept_and_its_warning_gives_the_error():
    steps = cf.steps(GRIFFITH)
    with pytest.warns(UserWarning):
        (step,) = steps
    assert [part.rosette.sectors for part in step.field.mesh.rosettes] == [6, 6]
    error = max(abs(k(tip) / EXACT - 1) for tip in step.tips)
    assert error > 0.01
    stated = re.search(r"is (\S+)% from that on the default mesh", " ".join(steps.warnings))
    assert float(stated[1]) / 100 == pytest.approx(error, abs=0.002)


def test_a_tip_size_that_does_not_fit_is_warned_of():
    assert any("not mesh.tip_size = 20 mm" in text for text in run(replace(STRIP, mesh={"tip_size": 20})).warnings)


def test_a_tolerance_refines_the_sizes_that_were_given():
    result = run(replace(GRIFFITH, sif=cf.Sif(tolerance=0.002)))
    assert first_k(result) == pytest.approx(EXACT, rel=0.002)


@pytest.mark.filterwarnings("ignore")
def test_converge_starts_from_the_chosen_mesh_and_its_bar_holds_the_truth():
    estimate, _ = cf.converge(GRIFFITH, jobs=1).estimates.values()
    assert estimate.as_given[0] == pytest.approx(first_k(run(GRIFFITH)))
    assert abs(estimate.value[0] - EXACT) < estimate.error < 0.02 * EXACT


@pytest.mark.filterwarnings("ignore")
def test_lives_and_verify_use_it():
    once = first_k(run(STRIP))
    assert once != pytest.approx(first_k(run(replace(STRIP, mesh=cf.Mesh()))), rel=0.001)
    assert first_k(run(replace(STRIP, fatigue=PARIS, growth={"final_a": 12}))) == pytest.approx(once)
    assert cf.verify(STRIP, sizes=[10]).rows[0].K_fem == pytest.approx(once)


@pytest.mark.filterwarnings("ignore")
def test_runs_of_a_study_share_a_path_only_on_one_mesh():
    case = replace(STRIP, growth={"final_a": 12})
    study = cf.Study(case, vary={"mesh.spokes": [6, 9], "load.tension": [50, 60, 70, 80]}).run(jobs=1)
    alone = [first_k(run(replace(case, mesh=replace(COARSE, spokes=spokes)))) for spokes in (6, 9)]
    assert [first_k(one.result) for one in study.runs[::4]] == pytest.approx(alone)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"sif": {"source": "handbook"}}, "no other source of K has a mesh"),
        ({"body": cf.RoundBar(diameter=40, length=200), "cracks": [{"a": 2, "c": 3}]}, "only to 2D"),
        ({"mesh": {"tip_size": 3, "size": 2}}, "above the largest element"),
    ],
)
def test_it_is_refused_where_it_cannot_apply(changes, cause):
    with pytest.raises(cf.InputError, match=cause):
        replace(STRIP, **changes)
