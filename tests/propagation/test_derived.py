"""G, the strain energy, the mouth's opening and the critical factor, against closed forms and each other."""

import math
from dataclasses import replace

import pytest
from fatigue_cases import PARIS, griffith, run, wide_plate
from pytest import approx

import crackfront as cf

E, NU = 70e3, 0.3
FEM = {"source": "fem"}


def once(loads=({"tension": 100},), sif=None, **material):
    case = wide_plate(None, loads=loads, sif=sif, material=material, width=1e3)
    return run(replace(case, growth=None)).steps[0]


def block(a, loads=(), supports=(), plane="stress", **keys):
    return cf.Case(
        material={"E": E, "nu": NU, "expansion": 1e-5},
        body=cf.Plate(outline=[[0, -50], [50, -50], [50, 50], [0, 50]], thickness=3, plane=plane),
        cracks=[cf.Crack(points=[[0, 0], [0.8 * a, 0.6 * a]])] if a else [],
        loads=loads,
        supports=supports,
        **keys,
    )


TOP, BOTTOM = [[0, 50], [50, 50]], [[0, -50], [50, -50]]
PULLED = {"loads": [{"along": TOP, "traction": [0, 100]}, {"along": BOTTOM, "traction": [0, -100]}]}
LONG_STRIP = cf.Plate(outline=[[0, -200], [50, -200], [50, 200], [0, 200]], thickness=3)
HELD = {"along": BOTTOM, "fix": "xy"}
STRETCHED = {"supports": [HELD, {"along": TOP, "fix": "xy", "displacement": [0, 0.1]}]}
COOLED = {"loads": [{"temperature": -100}], "supports": [HELD, {"along": TOP, "fix": "xy"}]}


@pytest.mark.parametrize("plane", ["stress", "strain"])
@pytest.mark.parametrize(("loading", "sign"), [(PULLED, 1), (STRETCHED, -1), (COOLED, -1)])
def test_g_is_the_rate_of_the_energy(loading, sign, plane):
    """Under fixed loads the energy rises by G for each unit of area, and between fixed grips it falls by G."""
    short, middle, long = (run(block(a, plane=plane, **loading)).steps[0] for a in (19, 20, 21))
    assert sign * (long.energy - short.energy) / (2 * 3) == approx(middle.tips[0].G, rel=5e-3)


def test_an_uncracked_plate_stores_hookes_energy():
    assert run(block(0, **PULLED)).steps[0].energy == approx(100**2 / (2 * E) * 50 * 100 * 3)


def test_there_is_no_energy_under_a_point_force():
    loads = [{"at": [25, 50], "force": [0, 100]}]
    assert run(block(20, loads, [HELD])).steps[0].energy is None
    points = [{"at": [0, -50], "fix": "xy"}, {"at": [50, -50], "fix": "y"}]
    assert run(block(20, PULLED["loads"][:1], points)).steps[0].energy is None
    assert run(block(20, PULLED["loads"], points)).steps[0].energy == approx(
        run(block(20, **PULLED)).steps[0].energy, 1e-3
    )


def test_a_centre_crack_opens_as_griffiths():
    assert once(sif=FEM).mouth_opening == approx(4 * 100 * 5 / E, rel=2e-3)


@pytest.mark.parametrize("points", [[[0, 0], [2, 0]], [[2, 0], [0, 0]]])
def test_an_edge_crack_opens_as_in_a_half_plane(points):
    """Koiter's 1.4544 times Griffith's opening."""
    ends = [{"along": [[0, y], [2000, y]], "traction": [0, math.copysign(100, y)]} for y in (-4000, 4000)]
    body = cf.Plate(outline=[[0, -4000], [2000, -4000], [2000, 4000], [0, 4000]], thickness=1)
    case = cf.Case(material={"E": E, "nu": NU}, body=body, cracks=[{"points": points}], loads=ends)
    assert run(case).steps[0].mouth_opening == approx(1.4544 * 4 * 100 * 2 / E, rel=2e-3)


@pytest.mark.parametrize("sif", [None, FEM])
def test_the_critical_factor_scales_the_loads_that_are_not_steady(sif):
    assert once(sif=sif, toughness=30).critical_factor == approx(30 / griffith(5), rel=2e-3)
    loads = [{"tension": 100}, {"tension": 50, "steady": True}]
    assert once(loads, sif, toughness=30).critical_factor == approx(30 / griffith(5) - 0.5, rel=2e-3)
    assert once([{"tension": -100}], sif, toughness=30).critical_factor is None
    assert once(sif=sif).critical_factor is None


def test_in_pure_shear_the_crack_runs_at_erdogan_and_sihs_ratio():
    corners = [[-500, -500], [500, -500], [500, 500], [-500, 500]]
    tractions = [[-100, 0], [0, 100], [100, 0], [0, -100]]
    loads = [{"along": [corners[i], corners[(i + 1) % 4]], "traction": tractions[i]} for i in range(4)]
    body = cf.Plate(outline=corners, thickness=1)
    case = cf.Case(
        material={"E": E, "nu": NU, "toughness": 30}, body=body, cracks=[{"points": [[-5, 0], [5, 0]]}], loads=loads
    )
    assert run(case).steps[0].critical_factor == approx(math.sqrt(3) / 2 * 30 / griffith(5), rel=2e-3)


def test_a_life_ends_where_the_critical_factor_is_one():
    result = run(wide_plate(PARIS | {"R": 0}, final_a=100, material={"toughness": 30}))
    assert (result.stop, result.steps[-1].critical_factor) == ("fracture", approx(1))


def test_a_shared_path_gives_each_run_its_own_outputs():
    case = block(20, **PULLED, growth={"max_steps": 2}, fatigue=PARIS | {"history": [0, 0.5]})
    alone = run(case).steps[-1]
    shared = cf.Study(case, vary={"load_factor": [1, 2, 3]}).run(jobs=1).runs[1].result.steps[-1]
    assert (shared.energy, shared.mouth_opening) == approx((4 * alone.energy, 2 * alone.mouth_opening), rel=1e-3)
    assert alone.energy == approx(run(replace(case, fatigue=None, growth=None)).steps[0].energy / 4, rel=0.05)


@pytest.mark.parametrize("b", [0.01, 0.1, 0.5, 9.0])
def test_the_opening_under_a_band_of_pressure_is_right_or_left_out(b):
    """Tada, Paris and Irwin (2000), for a band in the middle of a crack in an infinite plate."""
    body = cf.Plate(outline=[[-1e3, -1e3], [1e3, -1e3], [1e3, 1e3], [-1e3, 1e3]], thickness=1)
    band = {"crack_pressure": [[-b - 1e-6, 0], [-b, 100], [b, 100], [b + 1e-6, 0]]}
    case = cf.Case(material={"E": E, "nu": NU}, body=body, cracks=[{"points": [[-10, 0], [10, 0]]}], loads=[band])
    exact = 800 / (math.pi * E) * (b * math.acosh(10 / b) + 10 * math.asin(b / 10))
    assert run(case).steps[0].mouth_opening == (approx(exact, rel=2e-3) if b > 1 else None)


def test_there_is_no_critical_factor_where_a_steady_force_shifts_a_pin():
    body = cf.Plate(
        outline=[[-50, -50], [50, -50], [50, 50], [-50, 50]], thickness=2, holes=[cf.Hole(center=[0, 0], radius=10)]
    )
    case = cf.Case(
        material={"E": E, "nu": NU, "toughness": 30},
        body=body,
        cracks=[{"at": [10, 0], "a": 3}],
        loads=[{"pin": [0, 0], "force": [0, 1e4]}],
        supports=[{"along": [[-50, -50], [50, -50]], "fix": "xy"}],
    )
    assert run(case).steps[0].critical_factor > 1
    held_back = replace(case, loads=[*case.loads, {"pin": [0, 0], "force": [0, -5e3], "steady": True}])
    assert run(held_back).steps[0].critical_factor is None


def test_the_field_follows_a_cooled_skin():
    """Beam theory: the stress along a long strip is -E α times the temperature, less its straight line."""
    (step,) = cf.steps(replace(block(0, [{"temperature": [[0, -100], [1, 0]]}]), body=LONG_STRIP))
    on_skin = (step.field.nodes[:, 0] == 0) & (abs(step.field.nodes[:, 1]) < 100)
    mean, bending = 50 / 50, 50 * (25 - 1 / 3) * 6 / 50**2
    assert step.field.stress[on_skin, 1] == approx(E * 1e-5 * (100 - mean - bending), rel=5e-3)
    assert on_skin.any() and step.field.stress[on_skin, 0] == approx(0, abs=0.3)


def test_an_uncracked_plate_takes_a_function_of_residual_stress():
    loads = [*PULLED["loads"], {"residual_stress": lambda x, y: (0 * x, 40 * (x / 25 - 1) ** 2, 0 * x)}]
    assert run(block(0, loads)).steps[0].hot_spot_stress == approx(140, rel=2e-3)
