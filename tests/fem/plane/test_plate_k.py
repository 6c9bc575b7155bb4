"""K and T from the mesh, against closed forms and published values."""

import cmath
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from plates import box, k, pairs, plate, root, run, stressed, strip, tips, wide
from pytest import approx
from scipy.special import ellipe, ellipk
from skfem import Basis, ElementTriP3, ElementVector, MeshTri2
from skfem.models.elasticity import linear_elasticity

import crackfront as cf
from crackfront.fem.elasticity import PlaneElasticity
from crackfront.fem.plane.element import CUBIC
from crackfront.fem.plane.stiffness import element_stiffness


def assert_k(tip, exact):
    assert k(tip) == approx(exact, rel=1e-3)
    assert complex(tip.KI_extrapolation, tip.KII_extrapolation) == approx(exact, rel=5e-3)


@pytest.mark.parametrize("plane", ["stress", "strain"])
@pytest.mark.parametrize("degrees", [0, 30, 75])
def test_slanted_crack_in_an_infinite_plate(degrees, plane):
    angle = math.radians(degrees)
    for tip in tips(wide([[-cmath.rect(5, angle), cmath.rect(5, angle)]], yy=100, plane=plane)):
        assert_k(tip, 100 * root(5) * math.cos(angle) * cmath.rect(1, angle))
        assert approx(-100 * math.cos(2 * angle), abs=0.5) == tip.T


@pytest.mark.parametrize(("a", "factor"), [(1e-4, 1.1215), (0.01, 1.1215), (10, 1.1892), (40, 2.1114), (80, 11.955)])
def test_edge_crack(a, factor):
    """Koiter's half plane, and Kaya and Erdogan's strip."""
    assert_k(*tips(strip([[0, a]])), factor * 100 * root(a))


def test_thin_ligament_is_a_half_plane_in_bending():
    """K = 3.975 M / b^1.5 + 1.297 * 2 P / √(πb), with M about the ligament's 0.632 point (Benthem and Koiter 1973)."""
    b, force = 0.01, 100 * 100
    assert_k(*tips(strip([[0, 100 - b]])), 3.975 * force * (50 - 0.368 * b) / b**1.5 / math.sqrt(1000))


@pytest.mark.parametrize("gap", [2, 0.02])
def test_two_collinear_cracks(gap):
    """Willmore's elliptic integrals."""
    inner, outer = gap / 2, gap / 2 + 10
    m = 1 - (inner / outer) ** 2
    ratio = ellipe(m) / ellipk(m)
    far, near, _, _ = tips(wide([[-outer, -inner], [inner, outer]], yy=100))
    assert_k(far, 100 * root(outer) * (1 - ratio) / math.sqrt(m))
    assert_k(near, 100 * root(inner) * (outer**2 * ratio - inner**2) / (inner * outer * math.sqrt(m)))


def test_circular_arc_crack():
    """Muskhelishvili's arc under equal tension, drawn with 2000 chords; the last is 0.02 degrees off the tangent."""
    half = math.radians(45)
    tip = tips(wide([10 * np.exp(1j * np.linspace(-half, half, 2001))], xx=100, yy=100))[1]
    assert_k(tip, 100 * root(10 * math.sin(half)) / (1 + math.sin(half / 2) ** 2) * cmath.rect(1, half / 2))


def test_crossing_cracks():
    """A cross of equal arms under equal tension: 0.8636 (Stallybrass 1970)."""
    for tip in tips(wide([[-5, 5], [-5j, 5j]], xx=100, yy=100)):
        assert_k(tip, 0.8636 * 100 * root(5))


@pytest.mark.parametrize(("hole", "concentration"), [({"radius": 10}, 3), ({"radii": [10, 5]}, 5)])
def test_tiny_crack_at_a_hole_feels_its_stress_concentration(hole, concentration):
    case = wide([[10, 10.0006]], yy=100, holes=[cf.Hole(center=[0, 0], **hole)])
    assert_k(*tips(case), 1.1215 * concentration * 100 * root(0.0006))


def test_cracks_from_the_corners_of_a_slim_hole_are_one_long_crack():
    hole = cf.Hole(outline=[[-4, 0], [0, -0.05], [4, 0], [0, 0.05]])
    for tip in tips(wide([[4, 8], [-4, -8]], yy=100, holes=[hole])):
        assert_k(tip, 100 * root(8))


@pytest.mark.parametrize("nu", [0.44, 0.49, 0.499])
def test_nearly_incompressible_plane_strain(nu):
    case = strip([[0, 40]], plane="strain", material=cf.Material(E=10, nu=nu))
    assert_k(*tips(case), 2.1114 * 100 * root(40))


def test_a_case_gives_the_same_numbers_every_time():
    assert len({k(*tips(bracket())) for _ in range(3)}) == 1


def test_a_crack_along_the_stress_has_no_k():
    assert [k(tip) for tip in tips(wide([[-5j, 5j]], yy=100))] == [0, 0]


def test_error_falls_with_the_fourth_power_of_refine_or_faster():
    coarse, fine, finest = (k(*tips(strip([[0, 30, 35 + 5j]], sif=cf.Sif(refine=r)))) for r in (1, 2, 4))
    assert abs(coarse - finest) > 14 * abs(fine - finest)


@pytest.mark.parametrize("method", ["interaction", "extrapolation"])
def test_tolerance_refines_until_k_is_that_accurate(method):
    tip = tips(wide([[-1, 1]], yy=100, sif=cf.Sif(tolerance=1e-4, method=method)))[0]
    assert abs(tip.KI / (100 * root(1)) - 1) < tip.error < 1e-4


def test_methods_that_disagree_are_reported():
    disagreement, coarse = run(strip([[0, 50]], sif=cf.Sif(refine=0.5))).warnings
    assert "extrapolation" in disagreement and "coarser than the default" in coarse
    assert not run(strip([[0, 50]])).warnings


def test_element_stiffness_matches_scikit_fem():
    z = np.array([0, 2, 1 + 2j, 1 - 0.1j, 1.6 + 1j, 0.5 + 1j])
    elasticity = PlaneElasticity(1.0, 0.3, 0.0)
    basis = Basis(
        MeshTri2(np.array([z.real, z.imag]), np.arange(6)[:, None]), ElementVector(ElementTriP3()), intorder=6
    )
    stock = linear_elasticity(elasticity.lam, elasticity.mu).assemble(basis).toarray()
    ours = element_stiffness(z[None], CUBIC, elasticity)[0]
    assert np.linalg.eigvalsh(ours) == approx(np.linalg.eigvalsh(stock), abs=1e-10)


def test_field_has_the_exact_opening_and_the_applied_stress():
    field = next(iter(cf.steps(wide([[-5, 5]], yy=100)))).field
    x, y = field.nodes.T
    on_crack = (np.abs(y) < 1e-9) & (np.abs(x) < 4.9)
    lift = field.displacements[on_crack, 1] - field.displacements[on_crack, 1].mean()
    assert np.abs(lift) == approx(2 * 100 / 200_000 * np.sqrt(25 - x[on_crack] ** 2), rel=2e-3)
    assert field.von_mises[np.hypot(x, y) > 500] == approx(100, rel=1e-3)


def bracket(move=lambda z: z, load=1.0):
    """A filleted, holed plate with a kinked crack, under the map `move` of its points."""
    corners = move(np.array([0, 60, 60 + 30j, 25 + 30j, 25 + 70j, 70j]))
    scale = abs(corners[1] - corners[0]) / 60
    force = load * (move(40 + 100j) - move(0j)) / scale
    outline = [cf.Corner(at=p, fillet=5 * scale * (i == 3)) for i, p in enumerate(pairs(corners))]
    return plate(
        outline,
        [move(np.array([40j, 8 + 41j, 12 + 44j]))],
        [cf.Load(along=pairs(corners[4:]), traction=pairs([force])[0])],
        holes=[cf.Hole(center=pairs([move(15 + 20j)])[0], radius=6 * scale)],
        supports=[cf.Support(along=pairs(corners[:2]), fix="xy")],
    )


@settings(max_examples=15, derandomize=True, deadline=None, database=None)
@given(st.floats(-4, 4), st.floats(-2, 4), st.floats(0, 6), st.floats(1e-3, 1e3), st.booleans())
def test_k_is_unmoved_by_placing_and_scales_with_load_and_size(turn, log_size, log_distance, load, mirrored):
    size = 10**log_size

    def move(z):
        return size * (cmath.rect(1, turn) * (np.conj(z) if mirrored else z) + 10**log_distance * (3 - 1j))

    expected = k(*tips(bracket())) * load * math.sqrt(size)
    assert k(*tips(bracket(move, load))) == approx(expected.conjugate() if mirrored else expected, rel=5e-4)


def test_an_arc_in_the_outline_is_the_same_as_a_fillet():
    side = 20 * (1 - math.sqrt(0.5))
    filleted = [[0, -50], [60, -50], cf.Corner(at=[60, 50], fillet=20), [0, 50]]
    arced = [[0, -50], [60, -50], [60, 30], cf.Corner(at=[40, 50], through=[60 - side, 50 - side]), [0, 50], [0, -50]]
    one, other = (
        tips(plate(outline, [[30j, 35 + 30j]], [cf.Load(crack_pressure=10)])) for outline in (filleted, arced)
    )
    square = tips(plate(box(0, -50, 60, 50), [[30j, 35 + 30j]], [cf.Load(crack_pressure=10)]))
    assert k(*one) == approx(k(*other), rel=3e-4)
    assert k(*one) != approx(k(*square), rel=1e-3)


def test_a_clockwise_outline_is_the_same_plate():
    outline = box(0, -200, 100, 200)
    assert_k(*tips(plate(outline[::-1], [[0, 40]], stressed(outline, yy=100))), 2.1114 * 100 * root(40))
