"""The rules that nominal constants keep, over seeded materials, sizes and stresses."""

from dataclasses import replace

import numpy as np
import pytest
from fatigue_cases import run, warned, wide_plate

import crackfront as cf
from crackfront.app.running import quiet_run

PARIS = {"law": "paris", "C": 1e-11, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
BODIES = ("narrow", "edge", "hole", "compact", "surface")


def drawn(seed, body="wide", R=0.1, level=None, growth=1.5, **closure):
    """A case, and a peak stress of `level` times the yield stress."""
    random = np.random.default_rng(seed)
    E, yield_stress = [(206e3, 300), (114e3, 900), (72e3, 450), (200e3, 1400)][seed % 4]
    a = float(np.exp(random.uniform(np.log(0.5), np.log(30))))
    stress = yield_stress * (level or random.uniform(0.03, 0.18))
    part = {
        "wide": (cf.CentreCrack(width=200 * a, thickness=2), {"tension": stress}),
        "narrow": (cf.CentreCrack(width=5 * a, thickness=2), {"tension": stress}),
        "edge": (cf.EdgeCrack(width=4 * a, thickness=2), {"bending": stress}),
        "hole": ({"kind": "cracked-hole", "width": 60 * a, "thickness": 2, "radius": 3 * a}, {"tension": stress}),
        "compact": ({"kind": "compact-tension", "width": 3 * a, "thickness": 2}, {"force": 0.6 * stress * a}),
        "surface": (
            {"kind": "surface-crack-plate", "width": 100 * a, "length": 200 * a, "thickness": 5 * a},
            {"tension": stress},
        ),
    }[body]
    interaction = {"model": "strip-yield", "constants": "nominal", "test_R": 0.1, "constraint": 1 + seed % 3} | closure
    return cf.Case(
        material=cf.Material(E=E, nu=0.3, yield_stress=yield_stress),
        body=part[0],
        cracks=[cf.Crack(a=a, c=2 * a) if body == "surface" else cf.Crack(a=a)],
        loads=[part[1]],
        sif=cf.Sif(source="handbook"),
        growth=cf.Growth(final_a=growth * a),
        fatigue=cf.Fatigue(**PARIS, R=R, interaction=interaction),
    )


def with_fatigue(case, **changes):
    return replace(case, fatigue=replace(case.fatigue, **changes))


def life(case):
    result = quiet_run(case)
    assert result.stop == "final-size", result.reason
    return result.steps[-1].cycles


@pytest.mark.parametrize("seed", range(10))
def test_the_tests_own_ratio_gives_the_laws_own_life_on_any_body(seed):
    """The right life is the law's integral, with no interaction."""
    R = (0.1, -1, 0.5, 0.8)[seed % 4]
    case = drawn(seed, BODIES[seed % 5], R, test_R=R, range_from="opening" if seed == 7 else "consuming")
    assert life(case) == pytest.approx(life(with_fatigue(case, interaction=None)), rel=0.01)


@pytest.mark.parametrize("seed", range(2))
def test_so_does_the_tests_own_stress_in_a_narrow_sheet(seed):
    case = drawn(seed, "narrow")
    stated = with_fatigue(case, interaction=replace(case.fatigue.interaction, test_stress=case.loads[0].tension))
    assert life(stated) == pytest.approx(life(with_fatigue(case, interaction=None)), rel=0.02)


def test_a_hole_is_not_the_sheet_of_a_stated_test_and_the_run_says_so():
    result = quiet_run(drawn(0, "hole", level=0.25, growth=1.05, test_stress=0.25 * 300))
    assert any("times the law's own rate" in warning and "test_stress" in warning for warning in result.warnings)


@pytest.mark.parametrize("seed", range(6))
def test_the_rate_at_one_range_does_not_fall_as_the_ratio_rises(seed):
    """With a constraint of 3 the crack is open throughout from about R = 0.6, and the rate levels off."""
    stress_range = np.random.default_rng(seed).uniform(0.01, 0.05)
    body = ("wide", "edge", "hole")[seed // 2]
    closure = {"test_stress": 100} if seed == 1 else {}
    stress_range /= 3 if body == "hole" else 1
    ratios = (-1, 0.1, 0.5, 0.7, 0.8, 0.9)
    lives = np.array([life(drawn(seed, body, R, stress_range / (1 - R), 1.05, **closure)) for R in ratios])
    assert (lives[1:] < 1.01 * lives[:-1]).all() and lives[-1] < 0.8 * lives[1]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("late", [[0.1, 1.8], [-2, 1, -2]], ids=str)
def test_a_load_that_has_not_come_changes_nothing(seed, late):
    """In a mixed history it changes how the cycles are grouped, which the run warns of."""
    case = with_fatigue(drawn(seed, ("wide", "hole")[seed % 2], growth=1.05), R=None, history=[0.1, 1])
    case = with_fatigue(case, C=PARIS["C"] * life(case) / 3000)
    cycles = [0.1, 1] if seed < 2 else [0.1, 1, 0.3, 0.8, 0.1, 0.9]
    history = cycles * (20_000 // len(cycles))
    plain, with_late = (quiet_run(with_fatigue(case, history=rows)) for rows in (history, history + late))
    assert plain.steps[-1].cycles < len(history) / 2
    assert with_late.steps[-1].cycles == pytest.approx(plain.steps[-1].cycles, rel=2e-3 if seed < 2 else 0.02)


def test_a_small_first_cycle_does_not_set_the_life_under_a_spectrum():
    """From a cut, a spectrum that repeats hundreds of times gives one life wherever it starts."""
    amplitudes = np.random.default_rng(0).rayleigh(0.12, 500)
    spectrum = np.column_stack([0.4 - amplitudes, 0.4 + amplitudes]).ravel().tolist()
    case = drawn(0, level=0.2, growth=1.2, precracked=False)
    small, large = (life(with_fatigue(case, R=None, history=[low, 0.41, low, *spectrum])) for low in (0.4, 0))
    assert small == pytest.approx(large, rel=0.06)


def test_a_declared_overload_changes_nothing_before_it():
    case = drawn(1, "edge")
    at_a = 1.3 * case.cracks[0].a
    plain, spiked = quiet_run(case), quiet_run(with_fatigue(case, overloads=[{"at_a": at_a, "ratio": 1.3}]))
    before = [step.cycles for step in spiked.steps if step.a < 0.999 * at_a]
    assert len(before) > 3 and before == pytest.approx([step.cycles for step in plain.steps[: len(before)]], rel=1e-6)
    assert spiked.steps[-1].cycles > plain.steps[-1].cycles


def test_cycles_too_small_for_the_tip_element_are_warned_of():
    case = drawn(0, level=0.1, growth=1.02)
    result = quiet_run(with_fatigue(case, R=None, C=1e-8, history=[0.1, 1] * 10 + [0.95, 1] * 5000))
    assert any("cyclic plastic zone" in warning for warning in result.warnings)


@pytest.mark.parametrize(("history", "is_rare"), [([0, 1.6] + [0, 1] * 500, True), ([0, 1] * 500 + [0, 1.6], False)])
def test_a_precrack_under_a_rare_high_peak_is_warned_of(history, is_rare):
    interaction = {"model": "strip-yield", "constants": "nominal", "test_R": 0}
    fatigue = PARIS | {"history": history, "interaction": interaction}
    result = run(wide_plate(fatigue, final_a=5.01, material={"yield_stress": 400}))
    assert warned(result, "rare high one") == is_rare
