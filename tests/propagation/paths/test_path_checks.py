"""A path's K is checked as it grows, and a path that rounding chooses says so."""

from dataclasses import replace

import pytest
from plates import STEEL, box, plate, run, stressed, strip, track
from pytest import approx

import crackfront as cf
from crackfront.fem.plane.solver import PlateSolver

PARIS = cf.Fatigue(law="paris", C=1e-10, m=3, rate_unit="m/cycle", k_unit="MPa*m^0.5", R=0)


def edge_life(**more):
    return strip([[0, 30]], **{"growth": cf.Growth(final_a=55), "fatigue": PARIS} | more)


def spoil(monkeypatch, is_faulty, interaction, extrapolation):
    """Multiply each method's K wherever `is_faulty(refine, a)`."""
    sound = PlateSolver.solve

    def solve(self, layout, stride=0.0):
        solution = sound(self, layout, stride)
        if not is_faulty(self.refine, layout.cracks[0].length):
            return solution
        tips = {
            end: replace(k, interaction=interaction * k.interaction, extrapolation=extrapolation * k.extrapolation)
            for end, k in solution.tips.items()
        }
        return replace(solution, case_tips=[tips])

    monkeypatch.setattr(PlateSolver, "solve", solve)


def says(result, words):
    return any(words in warning for warning in result.warnings)


@pytest.mark.parametrize("increment", [None, 12])
@pytest.mark.parametrize(("interaction", "extrapolation"), [(0.3, 0.3), (0.75, 0.75), (1.6, 1.6), (0.95, 1)])
def test_a_wrong_k_is_replaced_by_another_meshs(monkeypatch, interaction, extrapolation, increment):
    case = edge_life(growth=cf.Growth(final_a=55, increment=increment))
    sound = run(case).steps[-1].cycles
    spoil(monkeypatch, lambda refine, a: refine == 1 and 35 < a < 40, interaction, extrapolation)
    result = run(case)
    assert result.steps[-1].cycles == approx(sound, rel=2e-3) and not result.warnings


@pytest.mark.parametrize("increment", [None, 12])
def test_a_fault_that_no_mesh_settles_is_told(monkeypatch, increment):
    spoil(monkeypatch, lambda refine, a: 35 < a < 40, 0.9, 1)
    assert says(run(edge_life(growth=cf.Growth(final_a=55, increment=increment))), "not to be trusted")


def test_a_wrong_first_step_is_found_by_the_second(monkeypatch):
    spoil(monkeypatch, lambda refine, a: refine == 1 and a == 30, 0.5, 0.5)
    assert says(run(edge_life()), "not to be trusted from a = 30 mm")


def test_a_tolerance_passes_on_the_warnings_of_its_coarser_mesh(monkeypatch):
    spoil(monkeypatch, lambda refine, a: refine == 1, 1, 1.01)
    assert says(run(strip([[0, 30]], sif=cf.Sif(tolerance=1e-3))), "At refine = 1, on the way to sif.tolerance")


def test_a_real_jump_is_kept_quietly():
    """K falls steeply as the tip passes a pair of forces that pinch the crack."""
    outline = box(0, -200, 100, 200)
    pinch = [cf.Load(at=[33, side], force=[0, -400 * side]) for side in (1, -1)]
    growth = cf.Growth(increment=4, max_steps=2, criterion=lambda tip: 0)
    result = run(plate(outline, [[0, 30]], stressed(outline, yy=100) + pinch, growth=growth))
    assert result.steps[1].tips[0].KI < result.steps[0].tips[0].KI and not says(result, "trusted")


def test_the_knee_of_a_profile_is_no_fault():
    outline = box(-500, -500, 500, 500)
    weld = cf.Load(residual_stress=[[-500, -80], [-22, -80], [-20, 200], [20, 200], [22, -80], [500, -80]])
    growth = cf.Growth(increment=1, final_a=26)
    assert not says(run(plate(outline, [[-18, 18]], [*stressed(outline, yy=60), weld], growth=growth)), "trusted")


def test_loads_that_cancel_give_no_k_and_no_alarm():
    outline = box(0, -200, 100, 200)
    result = run(plate(outline, [[0, 30]], [*stressed(outline, yy=50), cf.Load(crack_pressure=-50)]))
    assert result.steps[0].tips[0].KI == 0 and not result.warnings


def cantilevers(height, tip=40, **growth):
    loads = [cf.Load(at=[0, side * height], force=[0, side * 50]) for side in (1, -1)]
    return plate(box(0, -height, 200, height), [[0, tip]], loads, growth=cf.Growth(**growth))


def biaxial(ratio, tip=5):
    outline = box(-100, -100, 100, 100)
    return plate(outline, [[-tip, tip]], stressed(outline, xx=100 * ratio, yy=100), growth=cf.Growth(final_a=60))


@pytest.mark.parametrize(
    ("make", "unstable"),
    [
        (lambda turn: cantilevers(10, 40 * turn, final_a=60), True),
        (lambda turn: cantilevers(120, 40 * turn, final_a=120), False),
        (lambda turn: biaxial(2, 5 * turn), True),
        (lambda turn: biaxial(2, (5 + 0.005j) * turn), True),
        (lambda turn: biaxial(1.7, 5 * turn), True),
        (lambda turn: biaxial(1, 5 * turn), False),
        (lambda turn: biaxial(-1, 5 * turn), False),
    ],
)
def test_a_path_warns_just_if_a_small_misalignment_changes_it(make, unstable):
    """The judge is the path of the same crack, turned by 0.001 rad."""
    result, turned = run(make(1)), run(make(1 + 1e-3j))
    moved = abs(track(turned)[-1] - track(result)[-1]) / result.steps[-1].tips[0].grown
    assert (moved > 0.01) == unstable == says(result, "directionally unstable")


def test_a_compact_specimen_is_stable_though_its_t_is_positive():
    body = cf.CompactTension(width=50, thickness=10)
    case = cf.Case(material=STEEL, body=body, cracks=[cf.Crack(a=12)], loads=[cf.Load(force=1000)], growth=cf.Growth())
    result = cf.run(case)
    assert result.steps[5].tips[0].T > 0 and not result.warnings


def test_a_crack_that_is_held_on_its_line_is_not_unstable():
    assert not run(cantilevers(10, criterion=lambda tip: 0, final_a=60)).warnings
