"""K, G and T in orthotropic plates, against closed forms, an independent solver and invariances."""

import cmath
import math

import numpy as np
import pytest
from pytest import approx

import crackfront as cf

PLY = {"E1": 140000, "E2": 10000, "G12": 5000, "nu12": 0.3}
ROOT_M = math.sqrt(1000)


def compliance(degrees):
    """From the tensor's own rule of rotation."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    to_axes = np.array([[c * c, s * s, 2 * c * s], [s * s, c * c, -2 * c * s], [-c * s, c * s, c * c - s * s]])
    return to_axes.T @ np.array([[1 / 14, -0.3 / 14, 0], [-0.3 / 14, 1, 0], [0, 0, 2]]) / 1e4 @ to_axes


def roots(S):
    mu = np.roots([S[0, 0], -2 * S[0, 2], 2 * S[0, 1] + S[2, 2], -2 * S[1, 2], S[1, 1]])
    return mu[mu.imag > 0]


def edge_crack(material, turn=0.0, loads=None, **keys):
    def at(*points):
        turned = [complex(*point) * cmath.rect(1, math.radians(turn)) for point in points]
        return [[z.real, z.imag] for z in turned]

    tension = [{"along": at((0, y), (100, y)), "pressure": -100} for y in (150, -150)]
    return cf.Case(
        material=material,
        body=cf.Plate(outline=at((0, -150), (100, -150), (100, 150), (0, 150)), thickness=1),
        cracks=[{"points": at((0, 0), (40, 0))}],
        loads=loads or tension,
        **keys,
    )


def first_tip(case):
    return cf.run(case).steps[0].tips[-1]


def both_k(tip):
    return [complex(tip.KI, tip.KII), complex(tip.KI_extrapolation, tip.KII_extrapolation)]


@pytest.mark.parametrize("angle", [0, 30, 90, 125])
def test_the_field_of_sih_paris_and_irwin_on_a_disc(angle):
    KI, KII, T = 30, -12, 40
    S = compliance(angle)
    m1, m2 = mu = roots(S)
    p1, p2 = S[0, 0] * mu**2 + S[0, 1] - S[0, 2] * mu
    q1, q2 = S[0, 1] * mu + S[1, 1] / mu - S[1, 2]

    def displacement(x, y):
        r1, r2 = (ROOT_M * np.sqrt(2 * (x + m * y) / np.pi) / (m1 - m2) for m in mu)
        u = KI * (m1 * p2 * r2 - m2 * p1 * r1) + KII * (p2 * r2 - p1 * r1)
        v = KI * (m1 * q2 * r2 - m2 * q1 * r1) + KII * (q2 * r2 - q1 * r1)
        return u.real + T * (S[0, 0] * x + S[0, 2] * y), v.real + T * S[0, 1] * y

    case = cf.Case(
        material=PLY | {"angle": angle},
        body=cf.Plate(outline={"center": [0, 0], "radius": 10}, thickness=1),
        cracks=[{"points": [[-10, 0], [0, 0]]}],
        supports=[cf.Support(along="outline", fix="xy", displacement=displacement)],
    )
    tip = first_tip(case)
    assert both_k(tip)[0] == approx(complex(KI, KII), rel=1e-3)
    assert both_k(tip)[1] == approx(complex(KI, KII), rel=5e-3)
    assert approx(T, abs=0.5) == tip.T
    GI = -KI / 2 * S[1, 1] * ((KI * (m1 + m2) + KII) / (m1 * m2)).imag
    GII = KII / 2 * S[0, 0] * (KII * (m1 + m2) + KI * m1 * m2).imag
    assert approx(1000 * (GI + GII), rel=2e-3) == tip.G


@pytest.mark.parametrize("turn", [0, 71])
def test_an_edge_crack_as_an_independent_hp_solver_has_it_however_it_is_turned(turn):
    tip = first_tip(edge_crack(PLY | {"angle": 30 + turn}, turn))
    assert both_k(tip) == approx([83.269 + 26.324j] * 2, rel=3e-3)
    assert approx(361.85, rel=2e-3) == tip.G


@pytest.mark.parametrize("E1", [70000, 70001])
def test_the_isotropic_limit(E1):
    plain = first_tip(edge_crack({"E": 70000, "nu": 0.25}))
    tip = first_tip(edge_crack({"E1": E1, "E2": 70000, "G12": 28000, "nu12": 0.25, "angle": 20}))
    assert [*both_k(tip), tip.T, tip.G] == approx([*both_k(plain), plain.T, plain.G], rel=3e-5)


def test_a_stress_released_on_the_faces_equals_that_stress_applied_to_the_edges():
    material = PLY | {"angle": 30}
    sides = {"top": [[0, 150], [100, 150]], "bottom": [[0, -150], [100, -150]]}
    sides |= {"left": [[0, -150], [0, 150]], "right": [[100, -150], [100, 150]]}
    tractions = [30, 100], [-30, -100], [0, -30], [0, 30]
    loads = [{"along": side, "traction": traction} for side, traction in zip(sides.values(), tractions)]
    applied = first_tip(edge_crack(material, loads=loads))
    released = first_tip(
        edge_crack(material, loads=[{"residual_stress": lambda x, y: (0 * x, 100 + 0 * x, 30 + 0 * x)}])
    )
    assert both_k(released) == approx(both_k(applied), rel=2e-3)
    assert approx(applied.T, abs=0.5) == released.T


HEATED = PLY | {"angle": 30, "expansion1": -1e-6, "expansion2": 3e-5}


def test_a_linear_temperature_gives_no_stress():
    """A constant 100 degrees would give a K of about 10 if the plate were held."""
    for temperature in (100, [[0, 0], [100, 200]], lambda x, y: 2 * x + y):
        tip = first_tip(edge_crack(HEATED, loads=[{"temperature": temperature}]))
        assert [*both_k(tip), tip.T / 10] == approx([0, 0, 0], abs=0.01)


def test_a_table_of_temperature_gives_what_the_same_function_does():
    x = np.linspace(-200, 200, 801)
    table = {"temperature": np.c_[x, 100 * np.cos(x / 25)].tolist(), "along": [[0, 0], [4, 3]]}
    by_table = first_tip(edge_crack(HEATED, loads=[table]))
    by_function = first_tip(
        edge_crack(HEATED, loads=[{"temperature": lambda x, y: 100 * np.cos((4 * x + 3 * y) / 125)}])
    )
    assert abs(by_table.KII) > 1
    assert both_k(by_table) + both_k(by_function) == approx([both_k(by_table)[0]] * 4, rel=5e-3)
    assert approx(by_function.T, abs=0.2) == by_table.T


def test_g_is_the_rate_of_the_strain_energy_with_a_turned_tip():
    def step(a):
        case = edge_crack(PLY | {"angle": 30})
        crack = {"points": [[0, 0], [0.8 * a, -0.6 * a]]}
        return cf.run(cf.Case(material=case.material, body=case.body, cracks=[crack], loads=case.loads)).steps[0]

    assert approx(step(40.5).energy - step(39.5).energy, rel=3e-3) == step(40).tips[0].G


def test_a_region_that_covers_the_plate_gives_its_own_k():
    region = {"outline": [[-5, -160], [110, -160], [110, 160], [-5, 160]], "material": PLY | {"angle": 30}}
    tip = first_tip(edge_crack({"E": 70000, "nu": 0.3}, regions=[region]))
    assert [both_k(tip)[0], tip.G] == approx([83.269 + 26.324j, 361.85], rel=2e-3)


def test_a_tip_on_an_orthotropic_interface_is_refused():
    region = {"outline": [[0, 0], [100, 0], [100, 150], [0, 150]], "material": PLY}
    with pytest.raises(cf.InputError, match="orthotropic side"):
        cf.run(edge_crack({"E": 70000, "nu": 0.3}, regions=[region]))


def half_model(angle):
    return cf.Case(
        material=PLY | {"angle": angle},
        body=cf.Plate(outline=[[0, 0], [100, 0], [100, 150], [0, 150]], thickness=1),
        cracks=[{"points": [[0, 0], [40, 0]]}],
        loads=[{"along": [[0, 150], [100, 150]], "pressure": -100}],
        supports=[{"along": [[40, 0], [100, 0]], "fix": "symmetry"}],
    )


def test_a_half_model_needs_its_axes_along_the_mirror():
    assert approx(first_tip(edge_crack(PLY | {"angle": 90})).KI, rel=1e-3) == first_tip(half_model(90)).KI
    with pytest.raises(cf.InputError, match=r"material\.angle.*30 degrees off a mirror"):
        half_model(30)


def test_faces_in_contact_carry_a_compression_as_if_there_were_no_crack():
    loads = [{"along": [[0, y], [100, y]], "pressure": 100} for y in (150, -150)]
    tip = first_tip(edge_crack(PLY | {"angle": 30}, loads=loads, contact={"friction": 0.3}))
    assert approx([0, 0, 0], abs=0.1) == [tip.KI, tip.KII, tip.T]


def test_faces_that_slide_shut_have_a_k_i_and_still_grow():
    """K_II is the isotropic one, and K_I is that at which Sih, Paris and Irwin's faces neither part nor overlap."""
    case = cf.Case(
        material=PLY | {"angle": 35},
        body=cf.Plate(outline=[[-2000, -2000], [2000, -2000], [2000, 2000], [-2000, 2000]], thickness=1),
        cracks=[{"points": [[-10, 0], [10, 0]]}],
        loads=[{"residual_stress": lambda x, y: (0 * x, -100 + 0 * x, -50 + 0 * x)}],
        contact={},
    )
    m1, m2 = roots(compliance(35))
    KII = -50 * math.sqrt(math.pi * 10) / ROOT_M
    KI = -KII * (1 / (m1 * m2)).imag / ((m1 + m2) / (m1 * m2)).imag
    tip = first_tip(case)
    assert both_k(tip) == approx([complex(KI, KII)] * 2, rel=2e-3)
    assert tip.KI < -1 and not tip.closed
