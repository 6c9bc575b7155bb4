"""Lives along finite-element paths."""

from dataclasses import replace

import numpy as np
import pytest
from fatigue_cases import PARIS, life, paris_life, run, size_at, warned, wide_plate
from scipy.integrate import solve_ivp

import crackfront as cf
from crackfront.app.analysis import analyse
from crackfront.propagation.life.plane import predict_life
from crackfront.propagation.record import Log

ZERO = PARIS | {"R": 0}
FEM = {"sif": {"source": "fem"}, "width": 1000}
BLOCK = [0, 2] * 200 + [0, 3]


def plate(cracks, fatigue, width=100, material=(), **growth):
    def pull(side):
        return cf.Load(along=[(0, side * width), (width, side * width)], traction=(0, side * 100))

    return cf.Case(
        material={"E": 70e3, "nu": 0.3, **dict(material)},
        body=cf.Plate(outline=[(0, -width), (width, -width), (width, width), (0, width)], thickness=1),
        cracks=[cf.Crack(points=points) for points in cracks],
        loads=[pull(1), pull(-1)],
        growth=cf.Growth(**growth),
        fatigue=fatigue,
    )


@pytest.mark.parametrize(
    ("fatigue", "loads"),
    [
        (ZERO | {"overload": {"at_a": 7, "ratio": 1.8}, "interaction": {"model": "wheeler", "p": 1}}, [100]),
        (PARIS | {"history": BLOCK, "interaction": {"model": "willenborg", "shutoff": 2}}, [40]),
        (PARIS | {"law": "walker", "gamma": 0.4, "history": BLOCK}, [40, 30]),
    ],
)
def test_the_mesh_gives_the_formulas_life(fatigue, loads):
    loads = [{"tension": stress, "steady": bool(index)} for index, stress in enumerate(loads)]
    keys = {"final_a": 10, "material": {"yield_stress": 400}, "loads": loads}
    mesh, formula = (run(wide_plate(fatigue, **keys, **source)) for source in (FEM, {"width": 1000}))
    assert (mesh.stop, mesh.warnings) == ("final-size", [])
    assert mesh.steps[-1].cycles == pytest.approx(formula.steps[-1].cycles, rel=2e-3)
    assert pytest.approx(formula.steps[-1].tips[0].KI, rel=1e-3) == mesh.steps[-1].tips[0].KI


def test_cycles_that_outrun_a_step_are_not_lost():
    fatigue = PARIS | {"C": 3e-7, "history": [0, 1]}
    mesh = run(wide_plate(fatigue, growth={"increment": 1}, **FEM))
    assert mesh.steps[-1].cycles == pytest.approx(life(wide_plate(fatigue)), abs=1) and not mesh.warnings
    assert mesh.steps[-1].a == pytest.approx(20)


def test_fracture_is_located_between_two_meshes():
    result = run(wide_plate(ZERO, material={"toughness": 16}, **FEM))
    last = result.steps[-1]
    assert result.stop == "fracture" and pytest.approx(16, rel=1e-3) == last.tips[1].KI
    assert (last.a, last.tips[1].x, last.cycles) == pytest.approx(
        (*[size_at(16)] * 2, paris_life(5, size_at(16))), 3e-3
    )


def test_a_specimens_ligament_collapses_on_the_mesh_too():
    result = run(wide_plate(ZERO, a=30, final_a=None, width=100, material={"yield_stress": 400}, sif=FEM["sif"]))
    assert result.stop == "fracture" and result.steps[-1].a == pytest.approx(37.5, rel=1e-4)


def test_two_distant_cracks_each_follow_their_own_closed_form():
    result = run(plate([[(295, 0), (305, 0)], [(698, 0), (702, 0)]], ZERO, width=1000, final_a=12))
    for step in result.steps:
        assert step.cycles == pytest.approx(paris_life(5, step.a), abs=3e-3 * paris_life(5, 12))
    short = solve_ivp(lambda _, a: 1e-7 * (100 * np.sqrt(np.pi * a / 1e3)) ** 3, (0, step.cycles), [2], rtol=1e-9)
    assert (step.tips[3].x - step.tips[2].x) / 2 == pytest.approx(short.y[0, -1], rel=2e-3)


def test_a_crack_below_the_threshold_stays_while_another_grows():
    result = run(plate([[(295, 0), (305, 0)], [(698, 0), (702, 0)]], ZERO | {"threshold": 10}, 1000, final_a=8))
    assert [tip.x for tip in result.steps[-1].tips[2:]] == [698, 702]
    assert result.steps[-1].cycles == pytest.approx(paris_life(5, 8), rel=2e-3)
    assert run(plate([[(295, 0), (305, 0)]], ZERO | {"threshold": 13}, 1000)).stop == "arrest"


def test_one_tip_goes_on_after_the_other_reaches_the_edge():
    result = run(plate([[(2, 0), (12, 0)]], ZERO, final_a=9, material={"yield_stress": 2000}))
    left, right = result.steps[-1].tips
    assert (result.stop, left.KI, left.x, right.x) == (
        "final-size",
        None,
        pytest.approx(0),
        pytest.approx(18, abs=0.01),
    )
    assert np.all(np.diff([step.cycles for step in result.steps]) > 0)


def test_a_closed_tip_that_slides_takes_no_part_in_the_life():
    squeezed = plate([[(45, -2), (55, 2)]], ZERO)
    squeezed = replace(squeezed, loads=[replace(load, traction=(0, -load.traction[1])) for load in squeezed.loads])
    steep = replace(squeezed, cracks=[cf.Crack(points=[(48, -5), (52, 5)])])
    assert [run(case).stop for case in (squeezed, steep)] == ["arrest", "arrest"]


def test_the_life_on_a_kinking_path_converges_by_itself():
    lives = [life(plate([[(0, 0), (10, 10)]], ZERO, final_a=24, refine=refine)) for refine in (1, 2)]
    assert lives[0] == pytest.approx(lives[1], rel=4e-3)


@pytest.mark.parametrize(("increment", "sizes"), [(15, [0.5, 15.5, 20]), (100, [0.5, 20])])
def test_a_coarse_increment_spaces_the_steps_but_keeps_the_life(increment, sizes):
    result = run(wide_plate(ZERO, a=0.5, growth={"increment": increment}, **FEM))
    assert [step.a for step in result.steps] == pytest.approx(sizes, rel=1e-3) and not result.warnings
    assert result.steps[-1].cycles == pytest.approx(paris_life(0.5, 20), rel=2e-3)


def test_a_step_that_cuts_the_plate_in_one_keeps_the_life():
    keys = {"width": 40, "final_a": None}
    mesh = run(wide_plate(ZERO, growth={"increment": 100}, sif=FEM["sif"], **keys))
    assert (mesh.stop, len(mesh.steps)) == ("boundary", 2)
    assert mesh.steps[-1].cycles == pytest.approx(life(wide_plate(ZERO, sif={"source": "handbook"}, **keys)), rel=3e-3)


def test_a_long_step_from_a_kink_is_reported():
    assert warned(run(plate([[(0, 0), (10, 10)]], ZERO, increment=8, max_steps=1)), "too long to follow")


def test_a_resumed_run_with_an_overload_at_a_step_takes_the_same_steps():
    fatigue = ZERO | {"overload": {"at_a": 6, "ratio": 1.5}}
    case = wide_plate(fatigue, growth={"increment": 1, "max_steps": 3}, **FEM)
    whole = list(analyse(case, Log()))
    again = list(predict_life(case, case.sif, case.growth, case.fatigue, Log(), whole[:-1]))
    assert [step.a for step in again] == pytest.approx([step.a for step in whole])


def test_solved_steps_serve_another_law(monkeypatch):
    case = wide_plate(PARIS | {"history": BLOCK}, final_a=10, loads=[{"tension": 40}], **FEM)
    done, other = list(analyse(case, Log())), replace(case.fatigue, m=4)
    expected = life(replace(case, fatigue=other))
    monkeypatch.setattr("crackfront.propagation.sources.plate_fem.KEvaluator.step", None)
    steps = list(predict_life(case, case.sif, case.growth, other, Log(), done))
    assert steps[-1].cycles == pytest.approx(expected, rel=1e-3)
