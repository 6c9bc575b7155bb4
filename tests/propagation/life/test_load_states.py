"""Lives under reversed pins, several channels and mixed modes, against plain cycle loops and symmetry."""

from dataclasses import replace

import numpy as np
import pytest
from fatigue_cases import PARIS, griffith, life, paris_life, run, warned, wide_plate
from pytest import approx

import crackfront as cf
from crackfront.fem.linalg import cholesky
from crackfront.fem.plane.supports import constraints

STEEL = {"E": 200e3, "nu": 0.3}
ALLOY = {"yield_stress": 400}
HISTORY = {"membrane": [0, 1, 1, 1, 0.3, 0.3, 0.9, 0.2], "bending": [0, 0.2, -0.8, 1, -0.6, 0.9, 0.22, 1.1]}


def counted(levels):
    """Peaks and valleys by the four-point rule, which isn't the one that crackfront uses."""
    start = int(np.argmax(levels))
    stack, cycles = [], []
    for level in [*levels[start:], *levels[: start + 1]]:
        if len(stack) > 1 and (level - stack[-1]) * (stack[-1] - stack[-2]) >= 0:
            stack.pop()
        stack.append(level)
        while len(stack) > 3 and abs(stack[-2] - stack[-3]) <= np.abs(np.diff(stack[-4:])).min():
            cycles.append(sorted(stack[-3:-1], reverse=True))
            del stack[-3:-1]
    return np.array([*cycles, [max(stack), min(stack)]]).T


def brown_srawley(a):
    """K of 60 MPa of tension and of 80 MPa of bending in a strip 100 mm wide (Brown and Srawley 1966)."""
    tension = np.polyval([30.39, -21.72, 10.55, -0.231, 1.12], a / 100)
    bending = np.polyval([14.0, -13.08, 7.33, -1.40, 1.122], a / 100)
    return griffith(a, 60) * tension, griffith(a, 80) * bending


def strip(history=HISTORY, sif=None, **keys):
    return cf.Case(
        material=STEEL | ALLOY,
        body=cf.EdgeCrack(width=100, thickness=5),
        cracks=[cf.Crack(a=10)],
        loads=[cf.Load(tension=60, channel="membrane"), cf.Load(bending=80, channel="bending")],
        sif=sif or {"source": "handbook", "formula": "polynomial"},
        growth=cf.Growth(final_a=40),
        fatigue=PARIS | {"C": 1e-11, "history": history} | keys,
    )


def passes_and_cycles(history):
    edges = np.linspace(10, 40, 1501)
    passes = cycles = 0.0
    for a in (edges[1:] + edges[:-1]) / 2:
        peaks, valleys = counted(np.array(brown_srawley(a)) @ [history["membrane"], history["bending"]])
        here = (edges[1] - edges[0]) / (1e-8 * (np.maximum(peaks, 0) - np.maximum(valleys, 0)) ** 3).sum()
        passes += here
        cycles += here * len(peaks)
    return passes, cycles


@pytest.mark.parametrize("seed", [None, 1])
def test_two_channels_are_counted_on_their_summed_k(seed):
    history = HISTORY if seed is None else dict(zip(HISTORY, np.random.default_rng(seed).uniform(-0.5, 1, (2, 40))))
    last = run(strip(history)).steps[-1]
    passes, cycles = passes_and_cycles(history)
    assert last.passes == approx(passes, rel=2e-3)
    assert last.cycles == approx(cycles, rel=5e-3)


def test_the_mesh_follows_channels_with_one_factorisation_a_step(monkeypatch):
    calls = []
    monkeypatch.setattr(constraints, "factorise", lambda matrix: calls.append(1) or cholesky.factorise(matrix))
    result = run(strip(sif={"source": "fem"}))
    assert result.steps[-1].passes == approx(passes_and_cycles(HISTORY)[0], rel=0.02)  # the polynomials' own error
    assert len(calls) <= len(result.steps) + 1


def test_a_cycle_that_only_a_channel_adds_breaks_the_part():
    case = replace(strip(), material=STEEL | {"toughness": 40})
    result = run(case)
    assert result.stop == "fracture"
    assert sum(brown_srawley(result.steps[-1].a)) == approx(40, rel=2e-3)


def test_the_limit_load_is_that_of_the_weakest_state_and_not_of_the_highest_k():
    """A ligament b under tension S collapses when S W = σ_ys b, and pressure on the faces adds only their length."""
    loads = [{"tension": 100, "channel": "ends"}, {"crack_pressure": 120, "channel": "faces"}]
    fatigue = PARIS | {"history": {"ends": [0, 1, 0, 0], "faces": [0, 0, 0, 1]}}
    result = run(wide_plate(fatigue, loads=loads, width=100, final_a=45, material={"yield_stress": 200}))
    assert (result.stop, result.steps[-1].a) == ("fracture", approx(25, rel=1e-3))


def test_a_supports_displacement_has_its_own_channel():
    def gripped(top, bottom, history):
        supports = [
            cf.Support(along=[[0, 50], [50, 50]], fix="xy", displacement=[0, top], channel="top"),
            cf.Support(along=[[0, -50], [50, -50]], fix="xy", displacement=[0, bottom], channel="bottom"),
        ]
        return cf.Case(
            material=STEEL,
            body=cf.Plate(outline=[[0, -50], [50, -50], [50, 50], [0, 50]], thickness=1),
            cracks=[cf.Crack(points=[[0, 0], [5, 0]])],
            supports=supports,
            growth=cf.Growth(final_a=6),
            fatigue=PARIS | {"history": history},
        )

    # Only the grips' relative motion strains the plate.
    apart = life(gripped(0.02, -0.02, {"top": [0, 1], "bottom": [0, 1]}))
    assert life(gripped(0.04, 0.01, {"top": [1, 3], "bottom": [4, 8]})) == approx(apart, rel=1e-3)


def lug(loads, both_ends=False, **fatigue):
    supports = [cf.Support(along=[[x, -25], [x, 25]], fix="xy") for x in ((-80, 80) if both_ends else (-80,))]
    right = 80 if both_ends else 25
    holes = [cf.Hole(center=[0, 0], radius=10, name="eye")]
    return cf.Case(
        material=STEEL,
        body=cf.Plate(outline=[[-80, -25], [right, -25], [right, 25], [-80, 25]], holes=holes, thickness=5),
        cracks=[cf.Crack(points=[[0, 10], [0, 12]])],
        loads=[{"pin": "eye"} | load for load in loads],
        supports=supports,
        growth=cf.Growth(final_a=2.5) if fatigue else None,
        fatigue=PARIS | fatigue if fatigue else None,
    )


PULL, PUSH = {"force": [12000, 0]}, {"force": [-12000, 0]}


def first_k(case):
    tip = run(case).steps[0].tips[0]
    return complex(tip.KI, tip.KII)


def test_a_pin_bears_on_the_side_that_it_pushes():
    pulled = life(lug([PULL], R=0))
    assert life(lug([PUSH], history=[0, -1])) == approx(pulled, abs=2)
    assert life(lug([PUSH], R=-1)) == approx(life(lug([PULL], R=-1)), rel=1e-6)


@pytest.mark.parametrize("cycles", [{"R": -1}, {"history": [-1, 1]}, {"block": [{"cycles": 10**9, "R": -1}]}])
def test_a_pin_between_two_supports_opens_the_crack_twice_a_cycle(cycles):
    assert life(lug([PULL], True, **cycles)) == approx(life(lug([PULL], True, R=0)) / 2, rel=0.01)


def test_the_loads_on_one_pin_add_before_they_bear():
    assert first_k(lug([PULL, {"force": [-4000, 3000]}])) == approx(first_k(lug([{"force": [8000, 3000]}])), rel=1e-3)
    against_steady = lug([PULL | {"steady": True}, {"force": [-6000, 0]}], R=0)
    assert life(against_steady) == approx(life(lug([PULL], R=0.5)), rel=1e-3)


def test_a_pin_force_that_turns_gives_the_k_of_its_direction():
    loads = [PULL | {"channel": "x"}, {"force": [0, -5000], "channel": "y"}]
    turning = lug(loads, history={"x": [0, 1, 0.2], "y": [0, 0.37, -0.1]})
    assert first_k(turning) == approx(first_k(lug([{"force": [12000, -0.37 * 5000]}])), rel=5e-3)


def test_a_pin_force_that_turns_between_two_rows_is_followed_on_the_way():
    loads = [PULL, {"force": [0, -3000], "steady": True}]
    stroke = np.linspace(1, -1, 17)
    assert life(lug(loads, R=-1)) == approx(life(lug(loads, history=[*stroke, *stroke[-2:0:-1]])), rel=2e-3)


def test_channels_may_be_in_units_of_any_size():
    loads = [cf.Load(tension=60e-8, channel="membrane"), cf.Load(bending=80e3, channel="bending")]
    history = {"membrane": 1e8 * np.array(HISTORY["membrane"]), "bending": 1e-3 * np.array(HISTORY["bending"])}
    assert life(replace(strip(history), loads=loads)) == approx(life(strip()), rel=1e-4)


def test_a_run_of_a_study_is_closed_only_if_its_own_loads_leave_it_so():
    case = wide_plate(PARIS | {"R": 0}, loads=[{"tension": -100}], final_a=6, sif={"source": "fem"}, width=1e3)
    runs = cf.Study(case, vary={"fatigue.R": [0, -0.5, 0.5]}).run(jobs=1).runs
    assert [warned(one.result, "closed") for one in runs] == [True, False, True]


def test_an_arrest_in_mode_one_is_proportional():
    band = [[0, 0], [11, 0], [11.001, -1500], [11.05, -1500], [11.051, 0], [100, 0]]
    loads = [{"tension": 50}, {"residual_stress": band}]
    result = run(replace(strip(), loads=loads, sif={"source": "fem"}, fatigue=PARIS | {"R": 0}))
    assert result.stop == "arrest" and not warned(result, "proportional")


def bent(first, second, sign=1, **fatigue):
    ends = [(100, 80 * sign), (-100, -80 * sign)]
    return cf.Case(
        material=STEEL,
        body=cf.Plate(outline=[[0, -100], [100, -100], [100, 100], [0, 100]], thickness=2),
        cracks=[cf.Crack(points=[[0, 0], [first, 0]]), cf.Crack(points=[[100, 0], [100 - second, 0]])],
        loads=[cf.Load(along=[[0, y], [100, y]], traction=[0, s], traction_end=[0, -s]) for y, s in ends],
        growth=cf.Growth(final_a=1.5 * first),
        fatigue=PARIS | fatigue,
    )


@pytest.mark.parametrize("cycles", [{"R": -1}, {"history": [1, -1]}, {"block": [{"cycles": 10**9, "R": -1}]}])
def test_two_cracks_each_grow_in_their_own_half_of_the_cycle(cycles):
    """They are too short to feel each other, so each follows Brown and Srawley's K in bending."""
    last = run(bent(1, 0.7, **cycles)).steps[-1]
    for first, tip in zip((1, 0.7), last.tips):
        a = np.linspace(first, first + tip.grown, 200)
        assert np.trapezoid(1 / (1e-7 * brown_srawley(a)[1] ** 3), a) == approx(last.cycles, rel=0.015)
        assert tip.KI > 0


def sheared(history, tension=100.0, shear=40.0):
    """A centre crack with a channel for each mode."""
    corners = [[-200, -200], [200, -200], [200, 200], [-200, 200]]
    edges = [[corners[i], corners[(i + 1) % 4]] for i in range(4)]
    tractions = [[-shear, 0], [0, shear], [shear, 0], [0, -shear]]
    loads = [cf.Load(along=edge, traction=traction, channel="shear") for edge, traction in zip(edges, tractions)]
    loads += [cf.Load(along=edges[i], traction=[0, s * tension], channel="tension") for i, s in ((0, -1), (2, 1))]
    return cf.Case(
        material=STEEL,
        body=cf.Plate(outline=corners, thickness=1),
        cracks=[cf.Crack(points=[[-5, 0], [5, 0]])],
        loads=loads,
        growth=cf.Growth(max_steps=1),
        fatigue=PARIS | {"history": history},
    )


@pytest.mark.parametrize("sign", [1, -1])
def test_a_crack_turns_by_the_state_that_opens_it(sign):
    result = run(sheared({"tension": [0, 1, -0.5], "shear": [0, sign, -0.5 * sign]}))
    ratio = 0.4 * sign  # K_II over K_I, for Erdogan and Sih's angle
    kink = 2 * np.degrees(np.arctan((1 - np.sqrt(1 + 8 * ratio**2)) / (4 * ratio)))
    assert result.steps[1].tips[1].direction == approx(kink, abs=0.2)
    assert not warned(result, "proportional")


@pytest.mark.parametrize(
    "history",
    [
        {"tension": [1, 1], "shear": [0, 1]},
        {"tension": [0, 1, 1, 0], "shear": [0, 0, 2, 2]},
        {"tension": [0] + [1] * 4000, "shear": [0] + [0.1, -0.1] * 2000},
    ],
)
def test_loading_that_is_far_from_proportional_is_warned_of(history):
    assert warned(run(sheared(history)), "far from proportional")


def test_the_limit_load_is_checked_where_only_negative_factors_open_the_crack():
    case = wide_plate(PARIS | {"history": [0, -1]}, loads=[{"tension": -100}], width=100, final_a=45, material=ALLOY)
    result = run(case)
    assert (result.stop, result.steps[-1].a) == ("fracture", approx(37.5, rel=1e-3))


@pytest.mark.parametrize(
    ("loads", "history", "message"),
    [
        ([{"channel": "a"}, {}], {"a": [0, 1]}, r"load\[2\].channel: is missing"),
        ([{"channel": "bendng"}], {"bending": [0, 1]}, "did you mean 'bending'"),
        ([{"channel": "a"}, {"channel": "b"}], [0, 1], "each of the channels a, b"),
        ([{"channel": "a"}, {"channel": "b"}], {"a": [0, 1], "b": [0, 1, 0]}, "a has 2, b has 3"),
        ([{"channel": "a", "steady": True}], {"a": [0, 1]}, "steady load"),
    ],
)
def test_it_must_be_clear_which_history_scales_each_load(loads, history, message):
    with pytest.raises(cf.InputError, match=message):
        wide_plate(PARIS | {"history": history}, loads=[{"tension": 50} | load for load in loads])


def test_your_own_k_is_not_split_among_channels():
    with pytest.raises(cf.InputError, match="can't be split among the channels"):
        run(strip(sif={"source": griffith}))


def test_a_history_that_no_load_uses_is_named():
    assert warned(run(strip(HISTORY | {"torsion": HISTORY["bending"]})), "torsion")


def test_a_study_scales_every_channel():
    table = cf.Study(strip(), vary={"load_factor": [0.5, 1]}).run(jobs=1).table()
    assert table["life"][0] == approx(8 * table["life"][1], rel=1e-3)


WHEELER = {"model": "wheeler", "p": 1.5}


def retarded(R, ratio, interaction, loads=({"tension": 100},), **overload):
    fatigue = PARIS | {"R": R, "interaction": interaction, "overload": {"at_a": 8, "ratio": ratio} | overload}
    return run(wide_plate(fatigue, material=ALLOY, loads=loads))


def test_an_underload_with_no_higher_peak_does_not_retard():
    result = retarded(0.7, 1, WHEELER, valley=0)
    assert result.steps[-1].cycles == approx(paris_life(5, 20, 30), rel=1e-4)
    assert not result.warnings


def test_wheelers_own_form_matches_a_plain_loop_and_fades_with_the_overload():
    def zone(k):
        return 1e3 * (k / 400) ** 2 / np.pi

    a = np.linspace(8, 20, 200_001)
    factors = np.minimum(zone(griffith(a)) / np.maximum(8 + zone(griffith(8, 150)) - a, 1e-9), 1) ** 1.5
    expected = paris_life(5, 8, 30) + np.trapezoid(1 / (1e-7 * factors * griffith(a, 30) ** 3), a)
    own = WHEELER | {"zone": "peak"}
    assert retarded(0.7, 1.5, own).steps[-1].cycles == approx(expected, rel=2e-3)
    assert retarded(0.7, 1.001, own).steps[-1].cycles == approx(paris_life(5, 20, 30), rel=1e-4)


def test_a_delay_that_the_cyclic_zone_makes_by_itself_is_warned_of():
    assert all(warned(retarded(0.7, ratio, WHEELER), "fatigue.interaction.zone") for ratio in (1.1, 2))
    assert not warned(retarded(0, 2, WHEELER), "Wheeler")


@pytest.mark.parametrize("cycles", [{"R": 0}, {"history": [0, 1]}])
def test_willenborgs_model_says_when_the_law_cannot_feel_it(cycles):
    loads = [{"tension": 30}, {"tension": 70, "steady": True}]
    fatigue = cycles | {"interaction": {"model": "willenborg", "shutoff": 2}, "overload": {"at_a": 8, "ratio": 2.5}}
    unfelt = run(wide_plate(PARIS | fatigue, material=ALLOY, loads=loads))
    assert unfelt.steps[-1].cycles == approx(paris_life(5, 20, 30), rel=1e-4)
    assert warned(unfelt, "Willenborg")
    felt = run(wide_plate(PARIS | fatigue | {"law": "walker", "gamma": 0.5}, material=ALLOY, loads=loads))
    assert not felt.warnings
