"""`load_factor` on loads that are rows and functions. By Paris's law, a life goes as the load to the power -m."""

import numpy as np
import pytest
from plates import STEEL, box, plate, run, tips
from pytest import approx

import crackfront as cf
from crackfront.app.studies.execution.shared_paths import path_groups
from crackfront.app.studies.load_scaling import load_pattern, with_load_factor
from crackfront.app.user_code.freeze import current_fingerprint

PARIS = {"law": "paris", "C": 1e-8, "m": 3, "R": 0, "rate_unit": "mm/cycle", "k_unit": "MPa*m^0.5"}
TYPED = [cf.Load(at=[3, 0], wedge_force=300), cf.Load(crack_pressure=[[0, 90], [50, 0]])]


def functions(level):
    ends = [cf.Load(along=[[0, y], [50, y]], traction=lambda x, y: (0, level * np.sign(y))) for y in (100, -100)]
    return [*ends, cf.Load(crack_pressure=lambda x, y: level - x)]


def edge_crack(loads, **more):
    return plate(box(0, -100, 50, 100), [[0, 10]], loads, **more)


def scaled(case, factor):
    return with_load_factor(case, {"load_factor": factor})


def test_k_follows_the_factor():
    case = edge_crack(TYPED + functions(40))
    assert approx(2.5 * tips(case)[0].KI, rel=1e-9) == tips(scaled(case, 2.5))[0].KI


@pytest.mark.parametrize("loads", [TYPED, TYPED + functions(40)])
def test_a_study_of_the_factor(loads):
    case = edge_crack(loads, fatigue=PARIS, growth={"final_a": 11})
    lives = cf.Study(case, vary={"load_factor": [1, 2, 4]}).run().table()["life"]
    assert lives == approx(run(case).steps[-1].cycles / np.array([1, 8, 64]), rel=1e-6)


def test_only_loads_in_proportion_have_one_pattern():
    typed, mixed = edge_crack(TYPED), functions(40)
    assert load_pattern(scaled(typed, 3)).distribution == load_pattern(typed).distribution
    one, other = (load_pattern(edge_crack([*mixed, cf.Load(at=[3, 0], wedge_force=force)])) for force in (100, 200))
    assert one.distribution != other.distribution


def test_a_scaled_function_keeps_its_fingerprint_apart():
    keys = [(40, 2), (40, 3), (41, 2), (40, 2)]
    prints = [current_fingerprint(scaled(edge_crack(functions(level)), factor)) for level, factor in keys]
    assert len(set(prints)) == 3 and prints[0] == prints[-1]


def test_a_wedged_specimens_two_tips_share_no_path_between_exponents():
    keys = {"material": STEEL, "body": cf.CentreCrack(width=100, thickness=1), "cracks": [cf.Crack(a=10)]}
    assert not path_groups({m: cf.Case(**keys, loads=TYPED[:1], fatigue=PARIS | {"m": m}) for m in (2, 3, 4)})
