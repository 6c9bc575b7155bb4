import math

import numpy as np
import pytest
from scipy.integrate import quad

from crackfront.handbook.surface_factors import newman_raju
from crackfront.handbook.surface_weights import equivalent_tension
from crackfront.model.piecewise import PiecewiseLinear

THICKNESS, WIDTH = 10.0, 200.0
PROFILES = {
    "skin": [[0, -250], [0.05, 0], [10, 0]],
    "band at the tip": [[0, 0], [1.99, 0], [1.995, 300], [2.02, 0], [10, 0]],
    "jump": [[0, 80], [1, 80], [1 + 1e-12, -40], [10, 10]],
}


def table(rows):
    return PiecewiseLinear(*np.array(rows, float).T)


def shen_and_glinka(profile, a, c, phi):
    """The weight's terms are solved for, and it is integrated, by scipy."""

    def term(stress, power):
        x, factor = (lambda s: a * (1 - s * s), math.sqrt(8)) if phi else (lambda s: a * s * s, 4)
        shares = profile.x[profile.x < a] / a
        points = np.sqrt(1 - shares if phi else shares)
        return factor / math.pi * quad(lambda s: stress(x(s)) * s**power, 0, 1, points=points)[0]

    tension, bending = newman_raju(a, c, THICKNESS, WIDTH, phi)
    references = [[term(stress, k) for k in range(4)] for stress in (lambda x: 1, lambda x: 1 - 2 * x / THICKNESS)]
    condition, value = ([0, 0, 1, 0], 3) if phi else ([1, 1, 1, 1], 0)
    M = np.linalg.solve([*references, condition, [1, 0, 0, 0]], [tension, bending, value, 1])
    return M @ [term(profile, k) for k in range(4)] / tension


@pytest.mark.parametrize("name", PROFILES)
@pytest.mark.parametrize("c", [1.5, 2, 8])
def test_the_weight_functions_are_integrated_exactly(name, c):
    profile = table(PROFILES[name])
    expected = [shen_and_glinka(profile, 2.0, c, phi) for phi in (0, 90)]
    ends = equivalent_tension(profile, 2.0, c, THICKNESS, WIDTH, np.array([0, 90]))
    front = equivalent_tension(profile, 2.0, c, THICKNESS, WIDTH, np.array([0, 45, 90]))
    assert ends == pytest.approx(expected, rel=1e-7)
    assert front[[0, 2]] == pytest.approx(expected, rel=1e-7)


def test_a_linear_profile_is_bending_all_along_the_front():
    phi = np.linspace(0, 90, 7)
    tension, bending = newman_raju(6.0, 9.0, THICKNESS, WIDTH, phi)
    stress = equivalent_tension(table([[0, 1], [10, -1]]), 6.0, 9.0, THICKNESS, WIDTH, phi)
    assert stress == pytest.approx(bending / tension)


def test_a_band_is_felt_most_where_it_crosses_the_front():
    band = table([[0, 0], [0.95, 0], [1, 100], [1.05, 0], [10, 0]])
    phi = np.arange(0, 91, 5.0)
    assert phi[equivalent_tension(band, 2.0, 2.0, THICKNESS, WIDTH, phi).argmax()] == 30


def test_a_function_is_sampled_until_it_converges_or_says_that_it_did_not():
    first = np.linspace(0, 10, 101)
    skin = PiecewiseLinear.sampled(lambda x: np.exp(-x / 1e-4), first)
    assert skin.is_converged
    assert skin.root_moments(0.0, 1.0, 1)[0] == pytest.approx(math.sqrt(math.pi * 1e-4) / 2, rel=2e-3)
    assert not PiecewiseLinear.sampled(lambda x: np.sin(1e7 * x), first).is_converged
