"""Lives with contact: each load state has its own K, and a shut crack's is zero."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from plates import STEEL, box, root, stressed, wide

import crackfront as cf

PARIS = {"law": "paris", "C": 1e-11, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
OUTLINE = box(-2000, -2000, 2000, 2000)
OPEN_K = (2 / 3) ** 1.5 * root(10)
"""For each MPa of bending stress at the open tip, when the other is shut (Bowie and Freese 1976)."""


def bending(stress, **keys):
    """With this stress at x = 10 mm."""
    return [
        cf.Load(
            along=[[-2000, y], [2000, y]], traction=[0, -stress * y / 10], traction_end=[0, stress * y / 10], **keys
        )
        for y in (2000, -2000)
    ]


def tension(stress, **keys):
    return [replace(load, **keys) for load in stressed(OUTLINE, yy=stress)]


def first_rate(loads, **fatigue):
    """Of the faster tip, in mm a cycle."""
    return next(cf.steps(wide([[-10, 10]], loads=loads, contact={}, fatigue=PARIS | fatigue))).rate


def paris(k_range):
    return 1e-8 * k_range**3


def test_reversed_bending_opens_each_tip_in_turn():
    assert first_rate(bending(100), R=-1) == pytest.approx(paris(100 * OPEN_K), rel=5e-3)


def test_steady_load_is_solved_with_the_cycling_one():
    """At the valley the crack is partly shut. At the peak it is open, and K = (σ + σ_bending / 2) √(π a)."""
    rate = first_rate(bending(100, steady=True) + tension(120), R=0)
    assert rate == pytest.approx(paris(170 * root(10) - 100 * OPEN_K), rel=5e-3)


def test_each_state_of_several_channels_is_solved():
    loads = bending(100, channel="bending") + tension(120, channel="pull")
    rate = first_rate(loads, history={"bending": [1, 1], "pull": [0, 1]})
    assert rate == pytest.approx(paris(170 * root(10) - 100 * OPEN_K), rel=5e-3)


def test_long_history_on_a_steady_compression():
    """A uniform stress shuts the whole crack at once, so Paris's law sees the same ranges as without contact."""
    history = np.random.default_rng(0).uniform(-0.5, 1, 200)
    loads = tension(-30, steady=True) + tension(100)
    reference = wide([[-10, 10]], loads=loads, fatigue=PARIS | {"history": history}, growth={"final_a": 11})
    case = replace(reference, contact={})
    assert cf.run(case).steps[-1].cycles == pytest.approx(cf.run(reference).steps[-1].cycles, rel=0.01)


@pytest.mark.parametrize(("R", "warns"), [(0, False), (0.5, True)])
def test_friction_warns_unless_the_loads_return_to_zero(R, warns):
    run = cf.steps(wide([[-8 - 6j, 8 + 6j]], yy=-100, contact={"friction": 0.3}, fatigue=PARIS | {"R": R}))
    with pytest.warns() if warns else nullcontext():
        next(run)
    assert any("friction remembers" in warning for warning in run.warnings) == warns


def test_overload_that_breaks_the_part_has_the_k_of_contact():
    """K is 9.65 MPa√m, and would be 8.86 without contact: twice that straddles the toughness."""
    fatigue = PARIS | {"R": 0, "overload": [{"at_a": 10.01, "ratio": 2}]}
    material = replace(STEEL, toughness=18.5)
    case = wide([[-10, 10]], loads=bending(100), material=material, fatigue=fatigue, growth={"final_a": 10.05})
    assert "overload" in cf.run(replace(case, contact={})).reason


def test_law_that_counts_compression_warns():
    keys = {"R": -1, "interaction": {"model": "wheeler", "p": 1.5}}
    case = wide([[-10, 10]], yy=50, material=replace(STEEL, yield_stress=400), contact={}, fatigue=PARIS | keys)
    with pytest.warns(UserWarning, match="misses the harm"):
        next(cf.steps(case))


def test_too_many_states_of_several_channels_are_refused():
    history = dict(zip(("bending", "pull"), np.random.default_rng(0).uniform(0, 1, (2, 500))))
    with pytest.raises(cf.InputError, match="different load states"):
        first_rate(bending(100, channel="bending") + tension(120, channel="pull"), history=history)


def test_strip_yield_is_refused():
    fatigue = PARIS | {"R": 0, "interaction": {"model": "strip-yield", "constants": "effective"}}
    with pytest.raises(cf.InputError, match="strip yield"):
        wide([[-10, 10]], yy=100, material=replace(STEEL, yield_stress=400), contact={}, fatigue=fatigue)
