"""Growth in a plate: criteria, step control, and tips that meet things."""

import cmath
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from plates import box, k, plate, run, stressed, strip, tips, track, wide
from pytest import approx

import crackfront as cf
from crackfront.fem.plane.solver import PlateSolver
from crackfront.propagation import criteria

CASES = Path(__file__).parents[2] / "cases"


@pytest.mark.parametrize(("criterion", "degrees"), [("mts", 70.53), ("merr", 75.7), ("sed", 79.66)])
def test_first_kink_in_pure_shear(criterion, degrees):
    """Erdogan and Sih's acos(1/3); Wu's 75.6 to 75.8; Sih's acos((κ - 1) / 6)."""
    result = run(wide([[-5, 5]], xy=100, growth=cf.Growth(criterion=criterion, increment=0.5, max_steps=1)))
    assert math.degrees(cmath.phase(np.diff(track(result, 1))[0])) == approx(-degrees, abs=0.15)


def test_kink_series_agrees_with_a_meshed_kink():
    before = k(tips(wide([[-50, 50]], yy=100, xx=100, xy=60))[1])
    after = k(tips(wide([[-50, 50, 50 + cmath.rect(0.005, -1)]], yy=100, xx=100, xy=60))[1])
    assert after == approx(complex(*criteria.after_kink(before.real, before.imag, -1)), rel=1.5e-3)


def test_the_users_criterion_is_followed_to_the_letter():
    result = run(strip([[0, 20]], growth=cf.Growth(criterion=lambda tip: 10, increment=2, max_steps=3)))
    assert np.degrees(np.angle(np.diff(track(result)))) == approx([10, 20, 30])
    with pytest.raises(cf.InputError, match=r"growth\.criterion"):
        run(strip([[0, 20]], growth=cf.Growth(criterion=lambda tip: None)))


def end_of_path(**growth):
    hole = cf.Hole(center=[45, 22], radius=12)
    return track(run(strip([[0, 20]], holes=[hole], growth=cf.Growth(final_a=44, **growth))))


def test_path_is_of_second_order_in_the_increment():
    coarse, fine, finest = (end_of_path(increment=step)[-1] for step in (6, 3, 1))
    assert abs(coarse - finest) > 3.5 * abs(fine - finest)


def test_adaptive_path_converges_without_zigzag():
    path, finer = end_of_path(), end_of_path(refine=3)
    assert abs(path[-1] - finer[-1]) < 0.05
    turns = np.angle(np.diff(path)[1:] / np.diff(path)[:-1])
    assert (np.diff(np.sign(turns[np.abs(turns) > 1e-4])) != 0).sum() <= 1  # it bends to the hole, and back past it


def test_slanted_crack_turns_square_to_the_load_and_stays_symmetric():
    result = run(wide([[-5 - 5j, 5 + 5j]], yy=100, growth=cf.Growth(final_a=40)))
    assert result.stop == "final-size" and result.steps[-1].a == approx(40)
    assert abs(result.steps[-1].tips[1].direction) < 2
    assert track(result, 0) == approx(-track(result, 1), abs=0.02)


def test_tips_move_in_proportion_to_their_driving_force():
    first, second = run(strip([[2, 30]], growth=cf.Growth(increment=0.02, max_steps=1))).steps
    assert second.tips[0].grown == approx(0.02)
    assert second.tips[1].grown == approx(0.02 * first.tips[1].KI / first.tips[0].KI, rel=3e-3)


@pytest.mark.parametrize("increment", [None, 7])
def test_a_tip_reaches_an_edge_and_the_other_goes_on_until_the_body_is_severed(increment):
    result = run(strip([[10, 30]], growth=cf.Growth(increment=increment)))
    alone = [step for step in result.steps if step.tips[0].KI is None and step.tips[1].KI is not None]
    assert len(alone) > 3 and all(step.tips[0].x == approx(0, abs=1e-9) for step in alone)
    assert (result.stop, "severed" in result.reason, result.steps[-1].tips[1].x) == ("boundary", True, approx(100))


def test_tips_that_meet_head_on_join():
    result = run(wide([[-12, -2], [2, 12]], yy=100, growth=cf.Growth(increment=1.5, max_steps=4)))
    outer, one, other, _ = result.steps[-1].tips
    assert (one.KI, other.KI, one.x, other.x) == (None, None, approx(0, abs=0.01), approx(0, abs=0.01))
    assert approx(100 * math.sqrt(math.pi * -outer.x / 1000), rel=1e-3) == outer.KI


def test_a_tip_ends_on_another_crack():
    result = run(strip([[0, 20], [40 - 15j, 40 + 15j]], growth=cf.Growth(increment=4, max_steps=8)))
    tip = result.steps[-1].tips[0]
    assert tip.KI is None and abs(complex(tip.x, tip.y) - 40) < 0.5


def test_a_closed_tip_stays_and_is_reported():
    outline = box(0, -200, 100, 200)
    loads = [cf.Load(along=[[0, y], [100, y]], traction=[0, y / 2], traction_end=[0, -y / 2]) for y in (200, -200)]
    result = run(plate(outline, [[0, 10], [100, 90]], loads, growth=cf.Growth(increment=2, max_steps=3)))
    opened, closed = result.steps[-1].tips
    assert (opened.grown, closed.grown, closed.closed) == (approx(6), 0, True)
    assert any("tip 2" in warning and "closed" in warning for warning in result.warnings)
    assert run(plate(outline, [[0, 10]], stressed(outline, yy=-100), growth=cf.Growth())).stop == "arrest"


def test_a_coarse_increment_and_an_unstable_crack_are_reported():
    case = cf.read_case(CASES / "six-hole-bypass.toml")
    case = replace(case, growth=cf.Growth(increment=8, max_steps=7), material=replace(case.material, toughness=1.2))
    found = " ".join(run(case).warnings)
    assert "smaller increment" in found and "toughness" in found


HELD = [cf.Support(along=name, fix="xy", displacement=[0, y]) for name, y in (("upper", 0.05), ("lower", 0))]


@pytest.mark.parametrize("supports", [(), HELD])
def test_a_kept_far_field_gives_the_k_of_a_fresh_mesh(supports):
    case = cf.read_case(CASES / "compact-three-holes.toml")
    loads = (*case.loads, cf.Load(temperature=lambda x, y: x * x / 50), cf.Load(crack_pressure=5, steady=True))
    holes = (*case.body.holes, *(cf.Hole(center=[35, y], radius=1) for y in (-20, -15, 15, 20)))
    case = replace(
        case,
        material=replace(case.material, expansion=1e-5),
        body=replace(case.body, holes=holes),
        loads=loads,
        supports=supports,
        growth=cf.Growth(increment=0.2, max_steps=12),
    )
    fields = [step.field for step in cf.steps(case)]
    assert fields[-1].mesh.far_field is fields[-5].mesh.far_field is not None
    fresh = PlateSolver(case, 2).solve(fields[-1].layout)
    assert fields[-1].tips[0, -1].interaction == approx(fresh.tips[0, -1].interaction, rel=1e-3)
    kept_steady, fresh_steady = (field.at(0 * field.factors).tips[0, -1] for field in (fields[-1], fresh))
    assert kept_steady.interaction == approx(fresh_steady.interaction, rel=1e-3)


def test_the_coarsest_mesh_gets_past_holes_too():
    case = replace(cf.read_case(CASES / "six-hole-capture.toml"), sif=cf.Sif(refine=0.5))
    assert abs(track(run(case))[-1] - (-101.6 + 120.65j)) == approx(6.35)
