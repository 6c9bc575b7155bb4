"""A weld's toe by 2D finite elements, and the models built on it."""

import math
from dataclasses import replace

import numpy as np
import pytest

import crackfront as cf
from crackfront.handbook.weld_factors import toe_magnification
from crackfront.propagation.sources.weld_toe import fem_magnification, toe_stresses

SHARP = cf.WeldJoint(joint="cruciform", width=100, thickness=10, attachment_thickness=8, leg=6)
TEE = replace(SHARP, joint="T", toe_radius=1)


def ends(body, formula, loads, a=1):
    sif = cf.Sif(source="handbook", formula=formula)
    case = cf.Case(material={"E": 2e5, "nu": 0.3}, body=body, cracks=[{"a": a, "c": 2 * a}], loads=loads, sif=sif)
    front = cf.run(case).steps[0].front
    return np.array([front[-1].KI, front[0].KI])


@pytest.mark.parametrize("joint", [TEE, replace(TEE, weld_angle=70, toe_radius=0.3, thickness=25)])
def test_the_toes_stresses_carry_the_loads(joint):
    depths, stresses = toe_stresses(joint)
    y = depths / joint.thickness
    resultants = [np.trapezoid(stresses, y), 6 * np.trapezoid(stresses * (0.5 - y), y)]
    assert np.array(resultants) == pytest.approx(np.eye(2), abs=0.01)


def test_a_sharp_toe_has_williamss_singularity():
    # A 225° corner's stresses go as r^-0.326 (Williams 1952), and so do a short crack's M_k and a small radius's peak.
    short, longer = (fem_magnification(SHARP, "tension", a) for a in (0.005, 0.02))
    assert math.log(short / longer, 4) == pytest.approx(0.326, abs=0.01)
    small, larger = (toe_stresses(replace(SHARP, toe_radius=radius))[1][0, 0] for radius in (0.02, 0.08))
    assert math.log(small / larger, 4) == pytest.approx(0.326, abs=0.01)


@pytest.mark.parametrize("a", [0.15, 1])
def test_the_fits_are_a_little_above_a_cruciform_joints_finite_elements(a):
    for key, fit in zip(("tension", "bending"), toe_magnification(a / 10, 2)):
        assert 1 < fit / fem_magnification(SHARP, key, a) < 1.15


def test_a_tee_in_bending_is_above_the_fit_and_says_so():
    tee = replace(SHARP, joint="T")
    assert fem_magnification(tee, "bending", 0.5) / toe_magnification(0.05, 2)[1] == pytest.approx(1.1, abs=0.03)
    with pytest.warns(UserWarning, match="T-joint in bending"):
        ends(tee, None, [{"bending": 100}])


def test_a_joint_is_its_plate_under_the_toes_stresses():
    loads = [{"tension": 100}, {"residual_stress": [[0, 50], [10, 50]]}]
    welded, plain = (ends(body, "newman-raju", loads[:1]) for body in (TEE, TEE.plate))
    # F_G and M_k are two routes to the same ratio: by the uncracked joint's stresses, and by a cracked joint.
    assert welded[0] / plain[0] == pytest.approx(fem_magnification(TEE, "tension", 1.0), rel=0.05)
    # The surface point feels the falling stress over the whole depth, and most of all at the toe.
    assert welded[0] / plain[0] < welded[1] / plain[1] < toe_stresses(TEE)[1][0, 0]
    assert ends(TEE, "newman-raju", loads) == pytest.approx(welded + plain / 2)


def test_a_toe_radius_that_doesnt_fit():
    with pytest.raises(cf.InputError, match="toe_radius"):
        replace(SHARP, toe_radius=30)
