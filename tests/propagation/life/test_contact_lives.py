"""Lives with contact: each load state has its own K, and a shut crack's is zero."""

from contextlib import nullcontext
from dataclasses import replace

import numpy as np
import pytest
from plates import STEEL, box, root, run, stressed, wide

import crackfront as cf
from crackfront.model.contact.ramps import missed_turn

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


@pytest.mark.parametrize(
    ("loads", "keys"),
    [
        (tension(100) + tension(-50, steady=True), {"R": 0}),
        ([*tension(100), cf.Load(residual_stress=[[-50, -60], [50, -60]])], {"R": 0}),
        (tension(100, channel="a") + tension(-50, channel="b"), {"history": {"a": [1, 0], "b": [0, 1]}}),
    ],
)
def test_compression_with_no_negative_factor_warns(loads, keys):
    case = wide([[-10, 10]], loads=loads, contact={}, fatigue=PARIS | keys | {"compression": "counted"})
    with pytest.warns(UserWarning, match="misses the harm"):
        next(cf.steps(case))


def test_compression_warns_only_once_it_shuts_a_tip():
    """The residual stress starts beyond the first tips. At no load they have no K, but nothing presses them shut."""
    residual = cf.Load(residual_stress=[[-10.6, -60], [-10.5, 0], [10.5, 0], [10.6, -60]])
    fatigue = PARIS | {"R": 0, "compression": "counted"}
    case = wide([[-10, 10]], loads=[*tension(100), residual], contact={}, fatigue=fatigue)
    for final_a, warns in ((10.2, False), (11, True)):
        warnings = run(replace(case, growth={"final_a": final_a})).warnings
        assert any("misses the harm" in warning for warning in warnings) == warns


def pinned(*loads, **more):
    """A crack at a hole whose pin interferes. K falls as the force rises to about 15 kN, and then rises."""
    pins = [cf.Load(pin=[0, 0], force=[-force, 0], clearance=-0.02, channel=channel) for force, channel in loads]
    return cf.Case(
        material=cf.Material(E=200_000, nu=0.3),
        body=cf.Plate(outline=box(-50, -50, 50, 50), holes=[cf.Hole(center=[0, 0], radius=10)], thickness=2),
        cracks=[cf.Crack(points=[[0, 10], [0, 13]])],
        loads=pins,
        supports=[cf.Support(along=[[-50, -50], [-50, 50]], fix="xy")],
        **more,
    )


@pytest.fixture(scope="module")
def static_range():
    """From static runs, at no force and at that of the least K."""
    highest, least = (next(cf.steps(pinned((force, None)))).tips[0].KI for force in (0, 15_200))
    return highest - least


@pytest.mark.parametrize(
    ("loads", "keys"),
    [
        ([(20_000, None)], {"R": 0}),
        ([(20_000, None)], {"history": [0, 0.3, 1, 0.9]}),
        ([(12_000, "a"), (8_000, "b")], {"history": {"a": [0, 1], "b": [0, 1]}}),
    ],
)
def test_least_k_within_a_ramp_is_counted(static_range, loads, keys):
    assert next(cf.steps(pinned(*loads, fatigue=PARIS | keys))).delta_K == pytest.approx(static_range, rel=5e-3)


def test_every_cycle_of_a_block_has_the_turn_within_its_ramps():
    block = {"block": [{"peak": 1, "R": 0, "cycles": 1000}]}
    in_block, constant = (next(cf.steps(pinned((20_000, None), fatigue=PARIS | keys))) for keys in (block, {"R": 0}))
    assert in_block.rate == pytest.approx(constant.rate, rel=1e-3)


def test_too_many_ramps_of_several_channels_warn():
    history = dict(zip(("bending", "pull"), np.random.default_rng(0).uniform(0, 1, (2, 40))))
    with pytest.warns(UserWarning, match="too many ramps"):
        first_rate(bending(100, channel="bending") + tension(120, channel="pull"), history=history)


def test_missed_turn_is_the_depth_of_a_v_between_rows():
    factors = np.r_[0:9, 7:0:-1].astype(float)[:, None]
    assert missed_turn(factors, np.abs(factors[:, 0] - 3.3)) == pytest.approx(0.3)
    assert missed_turn(factors, np.abs(factors[:, 0] - 3)) == pytest.approx(0)
    assert missed_turn(factors, factors[:, 0] ** 2) == 0


def test_too_many_states_of_several_channels_are_refused():
    history = dict(zip(("bending", "pull"), np.random.default_rng(0).uniform(0, 1, (2, 500))))
    with pytest.raises(cf.InputError, match="different load states"):
        first_rate(bending(100, channel="bending") + tension(120, channel="pull"), history=history)


def test_strip_yield_is_refused():
    fatigue = PARIS | {"R": 0, "interaction": {"model": "strip-yield", "constants": "effective"}}
    with pytest.raises(cf.InputError, match="strip yield"):
        wide([[-10, 10]], yy=100, material=replace(STEEL, yield_stress=400), contact={}, fatigue=fatigue)
