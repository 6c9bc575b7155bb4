"""Strip yield where the points have cycles of their own: channels, opposite cracks and reversed pins.

The right lives come from invariances: each point must grow as it would alone, under one history of its own K.
"""

import numpy as np
import pytest

import crackfront as cf
from crackfront.app.running import quiet_run

STEEL = cf.Material(E=206000, nu=0.3, yield_stress=400)
PARIS = {"law": "paris", "C": 1e-10, "m": 3, "rate_unit": "m/cycle", "k_unit": "MPa*m^0.5"}
EFFECTIVE = {"model": "strip-yield", "constants": "effective"}
NOMINAL = {"model": "strip-yield", "constants": "nominal", "test_R": 0}


def case_of(body, cracks, loads, final_a, source="handbook", supports=(), **fatigue):
    fatigue = PARIS | {"interaction": EFFECTIVE} | fatigue
    parts = {"body": body, "cracks": cracks, "loads": loads, "supports": supports}
    return cf.Case(material=STEEL, **parts, sif={"source": source}, growth={"final_a": final_a}, fatigue=fatigue)


def edge(loads, final_a=11, **fatigue):
    return case_of(cf.EdgeCrack(width=50, thickness=5), [{"a": 10}], loads, final_a, **fatigue)


def last(case):
    result = quiet_run(case)
    assert result.stop == "final-size", result.reason
    return result.steps[-1]


def random_history(seed, cycles=8):
    random = np.random.default_rng(seed)
    return np.column_stack([random.uniform(-0.3, 0.3, cycles), random.uniform(0.6, 1, cycles)]).ravel()


@pytest.mark.parametrize(("seed", "interaction"), [(0, EFFECTIVE), (1, NOMINAL), (2, EFFECTIVE)])
def test_signs_and_equal_channels_change_nothing(seed, interaction):
    history = random_history(seed)
    keys = {"interaction": interaction, "overload": [{"at_a": 10.3, "ratio": 1.2}]}
    expected = last(edge([{"tension": 70}], history=history, **keys)).cycles
    assert last(edge([{"tension": -70}], history=-history, **keys)).cycles == pytest.approx(expected, rel=1e-4)
    halves = [{"tension": 35, "channel": "one"}, {"tension": -35, "channel": "two"}]
    split = edge(halves, history={"one": history, "two": -history}, **keys)
    assert last(split).cycles == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("interaction", [EFFECTIVE, NOMINAL])
@pytest.mark.parametrize("R", [-1, 0.1, 0.7])
def test_an_overload_that_equals_the_other_cycles_changes_nothing(interaction, R):
    keys = {"R": R, "interaction": interaction}
    equal = edge([{"tension": 70}], overload=[{"at_a": 10.4, "ratio": 1}], **keys)
    assert last(equal).cycles == pytest.approx(last(edge([{"tension": 70}], **keys)).cycles, rel=2e-3)


def test_two_channels_of_one_kind_are_their_sum():
    one, two = random_history(3), np.roll(random_history(4), 3)
    loads = [{"tension": 60, "channel": "one"}, {"tension": 25, "channel": "two"}]
    summed = edge([{"tension": 1}], history=60 * one + 25 * two)
    assert last(edge(loads, history={"one": one, "two": two})).cycles == pytest.approx(last(summed).cycles, rel=1e-4)


def test_changing_shares_keep_the_place_in_a_long_history():
    """Tension cycles alone, and then bending alone: up to the change, the life is that of tension."""
    rest, cycles = [0] * 60_000, [0, 1] * 30_000
    loads = [{"tension": 60, "channel": "one"}, {"bending": 120, "channel": "two"}]
    result = quiet_run(edge(loads, 18, history={"one": cycles + rest, "two": rest + cycles}))
    a, count, rate = (np.array([getattr(step, name) for step in result.steps]) for name in ("a", "cycles", "rate"))
    change = rate[1:] / rate[:-1] > 2
    assert count[1:][change][0] == pytest.approx(30_000, abs=20)
    alone = last(edge([{"tension": 60}], float(np.interp(30_000, count, a)), R=0))
    assert alone.cycles == pytest.approx(30_000, rel=0.01)


def test_shares_that_change_over_a_life_are_followed():
    """Both loads peak in the same row and vanish in another, so a third row on the way makes no cycle.

    The steps are shorter with changing shares, hence the tolerance.
    """
    loads = [{"tension": 30, "channel": "one"}, {"bending": 40, "channel": "two"}]
    channels = edge(loads, 20, history={"one": [0, 0.9, 1], "two": [0, 0.1, 1]})
    together = edge([{"tension": 30, "bending": 40}], 20, R=0)
    assert last(channels).cycles == pytest.approx(last(together).cycles, rel=0.01)


def surface(loads, **fatigue):
    body = {"kind": "surface-crack-plate", "width": 200, "length": 400, "thickness": 10}
    return case_of(body, [{"a": 4, "c": 8}], loads, 4.3, **fatigue)


def test_a_surface_cracks_points_see_their_own_sums():
    """Each row is a load at which its tests' ratio is 0 at both points, so the law alone gives the life."""
    loads = [{"tension": 60, "channel": "one"}, {"bending": 60, "channel": "two"}]
    history = {"one": [0, 1, 1], "two": [0, 1, -0.5]}
    closure, plain = (last(surface(loads, history=history, interaction=model)) for model in (NOMINAL, None))
    assert (closure.cycles, closure.c) == pytest.approx((plain.cycles, plain.c), rel=0.01)


def two_edges(loads, **fatigue):
    body = {"kind": "plate", "thickness": 2, "outline": [[0, -100], [100, -100], [100, 100], [0, 100]]}
    cracks = [{"points": [[0, 0], [3, 0]]}, {"points": [[100, 0], [97, 0]]}]
    return case_of(body, cracks, loads, 3.4, "fem", **fatigue)


def end_loads(left, right, **keys):
    return [
        {"along": [[0, 100 * sign], [100, 100 * sign]], "traction": [0, sign * left], "traction_end": [0, sign * right]}
        | keys
        for sign in (1, -1)
    ]


def test_two_cracks_that_open_in_opposite_halves_each_grow_by_the_law():
    models = (NOMINAL | {"test_R": -1}, None)
    closure, plain = (last(two_edges(end_loads(80, -80), R=-1, interaction=model)) for model in models)
    assert closure.cycles == pytest.approx(plain.cycles, rel=0.01)
    assert [tip.x for tip in closure.tips] == pytest.approx([3.4, 96.6], abs=0.005)


def test_they_grow_alike_under_a_history_that_is_its_own_mirror_image():
    step = last(two_edges(end_loads(80, -80), history=[-1, 1] * 3 + [-0.8, 0.8]))
    assert [tip.x for tip in step.tips] == pytest.approx([3.4, 96.6], abs=0.01)


def test_an_overload_is_an_underload_to_the_opposite_crack():
    spiked = two_edges(end_loads(80, -80), R=-1, overload=[{"at_a": 3.05, "ratio": 1.5}])
    shorter, longer = sorted(min(tip.x, 100 - tip.x) - 3 for tip in last(spiked).tips)
    assert longer > 1.5 * shorter


def test_cracks_whose_channels_take_turns_wait_for_them():
    """The second crack's channel comes after the life, and the first channel presses it shut."""
    rest, cycles = [0] * 20_000, [0, 1] * 10_000
    loads = end_loads(80, -80, channel="one") + end_loads(-90, 90, channel="two")
    step = last(two_edges(loads, C=1e-9, history={"one": cycles + rest, "two": rest + cycles}))
    assert step.tips[1].x == pytest.approx(97) and step.tips[0].x == pytest.approx(3.4, abs=0.005)


def test_a_pin_that_pulls_both_ways_opens_the_crack_twice_in_a_load_cycle():
    body = {
        "kind": "plate",
        "thickness": 5,
        "outline": [[-80, -25], [80, -25], [80, 25], [-80, 25]],
        "holes": [{"center": [0, 0], "radius": 10, "name": "eye"}],
    }
    supports = [{"along": [[x, -25], [x, 25]], "fix": "xy"} for x in (-80, 80)]
    pin = body, [{"points": [[0, 10], [0, 12]]}], [{"pin": "eye", "force": [12000, 0]}], 2.2, "fem", supports
    one_way, both_ways = (last(case_of(*pin, R=R)).cycles for R in (0, -1))
    assert both_ways == pytest.approx(one_way / 2, rel=0.03)
