"""Tips on an interface, against Rice and Sih (1965), as Rice (1988) gives their solution."""

import cmath
import math

import pytest
from pytest import approx

import crackfront as cf

A, HALF = 10.0, 2000.0
STIFF, SOFT = {"E": 200000, "nu": 0.3}, {"E": 20000, "nu": 0.2}


def rice_and_sih(traction, upper, lower, length=1.0):
    """K L^(iε) at the right tip in MPa√m, and G, in plane stress. Each side is its E and ν."""
    (E1, nu1), (E2, nu2) = upper, lower
    beta = ((1 - nu2) / E2 - (1 - nu1) / E1) / (2 / E1 + 2 / E2)
    epsilon = math.log((1 - beta) / (1 + beta)) / math.tau
    K = traction * (1 + 2j * epsilon) * math.sqrt(math.pi * A) * (length / (2 * A)) ** (1j * epsilon)
    return K / math.sqrt(1000), abs(K) ** 2 * (1 / E1 + 1 / E2) / 2 / math.cosh(math.pi * epsilon) ** 2


def bonded_halves(loads, lower, upper=STIFF, turn=0.0, shift=0j, figures=12, **more):
    def placed(*points):
        moved = (z * cmath.rect(1, turn) + shift for z in points)
        return [[round(z.real, figures), round(z.imag, figures)] for z in moved]

    return cf.Case(
        material=upper,
        body=cf.Plate(outline=placed(*(HALF * z for z in (-1 - 1j, 1 - 1j, 1 + 1j, -1 + 1j))), thickness=1),
        regions=[cf.Region(outline=placed(*(HALF * z for z in (-1 - 1j, 1 - 1j, 1, -1))), **lower)],
        cracks=[cf.Crack(points=placed(-A, A))],
        loads=loads,
        **more,
    )


@pytest.mark.parametrize(
    ("turn", "shift", "figures", "length"), [(0, 0j, 12, 1), (2.2, 5e4 - 3e4j, 12, 20), (0.7, 11 + 7j, 3, 1)]
)
def test_pressure_on_a_crack_turned_shifted_and_rounded(turn, shift, figures, length):
    place = {"turn": turn, "shift": shift, "figures": figures}
    case = bonded_halves([{"crack_pressure": 100}], {"material": SOFT}, sif={"length": length}, **place)
    K, G = rice_and_sih(100, (200000, 0.3), (20000, 0.2), length)
    for tip, expected in zip(cf.run(case).steps[0].tips, (K.conjugate(), K)):
        assert complex(tip.KI, tip.KII) == approx(expected, rel=5e-4)
        assert complex(tip.KI_extrapolation, tip.KII_extrapolation) == approx(expected, rel=5e-3)
        assert approx(G, rel=1e-3) == tip.G
        assert approx(-100, rel=5e-3) == tip.T  # the stress on the faces is -p in every direction


def test_shear_and_tension_on_the_faces():
    case = bonded_halves([{"residual_stress": lambda x, y: (0 * x, 100 + 0 * x, 40 + 0 * x)}], {"material": SOFT})
    tip = cf.run(case).steps[0].tips[1]
    assert complex(tip.KI, tip.KII) == approx(rice_and_sih(100 + 40j, (200000, 0.3), (20000, 0.2))[0], rel=5e-4)


def test_a_step_in_thickness_is_an_interface_of_stiffnesses():
    tip = cf.run(bonded_halves([{"crack_pressure": 100}], {"thickness": 3})).steps[0].tips[1]
    K, G = rice_and_sih(100, (200000, 0.3), (600000, 0.3))
    assert (complex(tip.KI, tip.KII), tip.G) == approx((K, G), rel=1e-3)


def test_expansion_that_fits_adds_nothing():
    """With one α, a linear temperature gives no stress."""
    loads = [{"crack_pressure": 100}, {"temperature": lambda x, y: 300 + 5 * x - 3 * y}]
    case = bonded_halves(loads, {"material": SOFT | {"expansion": 1e-5}}, STIFF | {"expansion": 1e-5})
    tip = cf.run(case).steps[0].tips[1]
    assert complex(tip.KI, tip.KII) == approx(rice_and_sih(100, (200000, 0.3), (20000, 0.2))[0], rel=2e-3)
    assert approx(-100, rel=0.01) == tip.T


def test_a_cooled_bimetal_releases_its_stored_energy():
    """Far behind the tip the layers are free, and far ahead they bend as Timoshenko's (1925) strip."""
    h, E1, E2, mismatch = 5, 70000, 210000, 1e-5 * 100
    case = cf.Case(
        material={"E": E1, "nu": 0.3, "expansion": 2e-5},
        body=cf.Plate(outline=[[0, -h], [120, -h], [120, h], [0, h]], thickness=2),
        regions=[
            {"outline": [[-9, -9], [130, -9], [130, 0], [-9, 0]], "material": {"E": E2, "nu": 0.2, "expansion": 1e-5}}
        ],
        cracks=[{"points": [[0, 0], [40, 0]]}],
        loads=[{"temperature": -100}],
    )
    compliance = 1 / (E1 * h) + 1 / (E2 * h) + h**2 / ((E1 + E2) * h**3 / 12)
    tip = cf.run(case).steps[0].tips[0]
    assert approx(mismatch**2 / compliance / 2, rel=2e-3) == tip.G


def test_the_tip_stays_on_its_interface():
    case = bonded_halves(
        [{"crack_pressure": 100}], {"material": SOFT}, turn=0.5, growth={"increment": 5, "max_steps": 2}
    )
    with pytest.warns(UserWarning, match="is kept on it"):
        tip = cf.run(case).steps[-1].tips[1]
    assert complex(tip.x, tip.y) == approx(cmath.rect(2 * A, 0.5), rel=1e-3)
    assert approx(2 * rice_and_sih(100, (200000, 0.3), (20000, 0.2))[1], rel=2e-3) == tip.G
