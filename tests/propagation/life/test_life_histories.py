"""Lives under repeating histories, beside a plain loop over every cycle."""

import itertools
import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from fatigue_cases import PARIS, UNITS, griffith, life, paris_life, run, size_at, warned, wide_plate

import crackfront as cf
from crackfront.propagation.interaction import cycle_stepper

CASES = Path(__file__).parents[2] / "cases"
ALLOY = {"yield_stress": 400}
MODELS = [None, {"model": "wheeler", "p": 1.3}, {"model": "willenborg", "shutoff": 2.3}]
PEAKS = [1.0] * 30 + [0.6] * 10 + [1.6] + [0.9] * 9


def block(peaks, valley=0.1):
    return [level for peak in peaks for level in (valley, peak)]


def plain_loop(model, C, threshold=0.0, toughness=math.inf):
    a, boundary = 5.0, 0.0
    for cycles, peak in enumerate(itertools.cycle(PEAKS)):
        unit = 100 * math.sqrt(math.pi * a / 1e3)
        k_max, k_min, factor = peak * unit, 0.1 * unit, 1.0
        if a >= 20 or k_max >= toughness:
            return cycles, a
        zone = 1e3 * (k_max / 400) ** 2 / math.pi
        if a + zone >= boundary:
            boundary, k_overload, overload_zone = a + zone, k_max, zone
        elif model and model["model"] == "wheeler":
            factor = (zone / (boundary - a)) ** model["p"]
        elif model:
            share = (1 - threshold / k_max) / (model["shutoff"] - 1)
            drop = share * (k_overload * math.sqrt((boundary - a) / overload_zone) - k_max)
            k_max, k_min = max(k_max - drop, 0), max(k_min - drop, 0)
        a += factor * 1e3 * C * (k_max - k_min) ** 3 if k_max - k_min > threshold else 0


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(("C", "threshold"), [(1e-10, 0), (1e-10, 7), (1e-7, 0)])
def test_beside_a_plain_loop(model, C, threshold):
    fatigue = PARIS | {"C": C, "threshold": threshold, "history": block(PEAKS), "interaction": model}
    result = run(wide_plate(fatigue, material=ALLOY))
    assert (result.stop, result.steps[-1].a) == ("final-size", 20)
    assert result.steps[-1].cycles == pytest.approx(plain_loop(model, C, threshold)[0], rel=2e-5, abs=1)
    assert pytest.approx(griffith(5, 160)) == result.steps[0].tips[0].KI


@pytest.mark.parametrize("model", [*MODELS, {"model": "strip-yield", "constants": "effective"}])
def test_blocks_are_the_history_that_they_stand_for(model):
    blocks = [{"cycles": 500, "R": 0.7}, {"cycles": 2, "peak": 1.5, "R": 0}, {"cycles": 900, "peak": 0.6, "R": -1}]
    history = [0.7, 1] * 500 + [0, 1.5] * 2 + [-0.6, 0.6] * 900
    shared = PARIS | {"interaction": model, "C": 1e-9}
    cases = [wide_plate(shared | keys, final_a=6, material=ALLOY) for keys in ({"block": blocks}, {"history": history})]
    assert life(cases[0]) == pytest.approx(life(cases[1]), rel=1e-4)


def test_a_long_block_after_a_short_one():
    blocks = [{"cycles": 10**9, "R": 0}, {"cycles": 10**12, "peak": 0.5, "R": 0}]
    whole = paris_life(5, 20, C=1e-16)
    assert life(wide_plate(PARIS | {"C": 1e-16, "block": blocks})) == pytest.approx(1e9 + 8 * (whole - 1e9), rel=1e-5)


def test_a_block_below_the_threshold_only_adds_its_cycles():
    blocks = [{"cycles": 10**6, "peak": 0.1, "R": 0}, {"cycles": 10**12, "R": 0}]
    assert life(wide_plate(PARIS | {"threshold": 5, "block": blocks})) == pytest.approx(1e6 + paris_life(5, 20), abs=2)


def test_fracture_comes_on_the_very_cycle():
    result = run(wide_plate(PARIS | {"history": block(PEAKS)}, material={"toughness": 33}))
    cycles, a = plain_loop(None, 1e-10, toughness=33)
    assert (result.stop, result.steps[-1].cycles) == ("fracture", cycles)
    assert result.steps[-1].a == pytest.approx(a, rel=1e-4) and a > size_at(33, 160)


def test_a_peak_past_formans_Kc_is_fracture_and_not_a_leap_of_the_crack():
    for Kc in np.linspace(25, 26, 6):
        result = run(wide_plate({"law": "forman", "C": 1e-11, "m": 3, "Kc": Kc, "history": block(PEAKS)} | UNITS))
        assert result.stop == "fracture"
        assert result.steps[-1].a == pytest.approx(size_at(Kc, 160), rel=0.02)


def test_the_ligament_collapses_under_the_highest_peak():
    result = run(wide_plate(PARIS | {"history": block(PEAKS)}, width=60, final_a=None, material=ALLOY))
    assert result.stop == "fracture" and "limit load" in result.reason
    assert 18 <= result.steps[-1].a < 18.3


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("keys", [{}, {"threshold": 8}, {"overload": {"at_a": 7, "ratio": 1.3}}])
def test_leaping_over_blocks_keeps_the_life(model, keys, monkeypatch):
    fatigue = PARIS | {"C": 1e-11, "history": block(PEAKS), "interaction": model} | keys
    case = wide_plate(fatigue, final_a=10, material=ALLOY)
    monkeypatch.setattr(cycle_stepper, "MIN_JUMP_TURNS", 0)
    leaping = life(case)
    monkeypatch.setattr(cycle_stepper, "MIN_JUMP_TURNS", 10**15)
    assert leaping == pytest.approx(life(case), rel=5e-5)


@pytest.mark.parametrize("model", [None, MODELS[2]])
def test_the_longer_leaps_of_a_long_history_keep_the_life(model, monkeypatch):
    fatigue = PARIS | {"C": 1e-12, "history": block(PEAKS), "interaction": model}
    case = wide_plate(fatigue, width=60, material={"yield_stress": 900})
    short = life(case)
    monkeypatch.setattr(cycle_stepper, "LONG_PASS", 0)
    assert life(case) == pytest.approx(short, rel=1e-4)


@pytest.mark.parametrize("loading", [{"R": 0.1}, {"history": block(PEAKS)}])
def test_an_overload_of_the_shut_off_ratio_arrests(loading):
    fatigue = PARIS | {"overload": {"at_a": 8, "ratio": 2.3}, "interaction": MODELS[2]} | loading
    result = run(wide_plate(fatigue, material=ALLOY))
    assert (result.stop, result.steps[-1].a) == ("arrest", pytest.approx(8, abs=0.05))


def test_a_long_life():
    case = cf.read_case(CASES / "willenborg.toml")
    assert life(replace(case, fatigue=replace(case.fatigue, C=2.5e-13))) == pytest.approx(79_458_011, rel=2e-5)


def test_a_crack_that_barely_grows_ends_too():
    ranges = 100 * (np.array(PEAKS) - 0.1)
    expected = paris_life(5, 20, np.mean(ranges**3) ** (1 / 3), C=1e-28)
    assert life(wide_plate(PARIS | {"C": 1e-28, "history": block(PEAKS)})) == pytest.approx(expected, rel=2e-5)


def test_a_law_of_ones_own_runs_in_the_loop():
    shared = {"history": block(PEAKS, -0.3), "interaction": MODELS[2]} | UNITS
    own = run(wide_plate(shared | {"law": lambda dK, R: 1e-10 * (dK / (1 - min(R, 0))) ** 3}, material=ALLOY))
    assert own.steps[-1].cycles == pytest.approx(life(wide_plate(shared | PARIS, material=ALLOY)), rel=1e-4)
    assert not own.warnings


def test_a_jump_in_ones_own_law_that_the_loop_blurs_is_reported():
    step = float(griffith(5)) * 0.9995
    fatigue = {"law": lambda dK, R: np.where(dK > step, 1e-7, 1e-12), "history": [0, 1]} | UNITS
    assert warned(run(wide_plate(fatigue)), "changes too sharply")


def test_a_history_of_one_cycle_is_constant_amplitude_under_willenborg():
    shared = PARIS | {"overload": {"at_a": 8, "ratio": 2}, "interaction": MODELS[2]}
    lives = [life(wide_plate(shared | keys, material=ALLOY)) for keys in ({"R": 0.1}, {"history": [0.1, 1]})]
    assert lives[1] == pytest.approx(lives[0], rel=1e-4)


@pytest.mark.parametrize("keys", [{}, {"threshold": 5}, {"overload": {"at_a": 2, "ratio": 1.8}, "C_B": 7e-11}])
def test_a_surface_crack_grows_alike_by_both_methods(keys):
    case = cf.read_case(CASES / "surface-life.toml")
    shared = PARIS | {"interaction": MODELS[2]} | keys
    smooth, counted = (
        run(replace(case, material=replace(case.material, yield_stress=500), fatigue=shared | loading)).steps[-1]
        for loading in ({"R": 0.2}, {"history": [0.2, 1]})
    )
    assert (counted.cycles, counted.a, counted.c) == pytest.approx((smooth.cycles, 8, smooth.c), rel=5e-4)
