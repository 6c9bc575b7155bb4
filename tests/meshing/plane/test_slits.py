"""A slit of almost no width is a crack: K beside it is that of the same plate with a crack in its place."""

import cmath
import math

import numpy as np
import pytest
from plates import box, plate, run, stressed, tips

import crackfront as cf
from crackfront.meshing.plane.mesher import PlateMesher

STRIP = box(0, -100, 50, 100)
OTHER_CRACK = [50 + 8j, 40 + 8j]


def strip(cracks, notch=(), holes=()):
    return plate([*STRIP, *notch], cracks, stressed(STRIP, yy=100), holes=holes)


def assert_same_k(slit, cracked):
    (tip,) = tips(slit)
    twin = min(tips(cracked), key=lambda other: math.hypot(other.x - tip.x, other.y - tip.y))
    assert abs(complex(tip.KI - twin.KI, tip.KII - twin.KII)) < 1e-3 * twin.KI
    assert len(PlateMesher().mesh(slit.layout).elements) < 1500


def edge_slit(end, width):
    half = width / 2
    ends = {
        "pointed": [[15, 0]],
        "square": [[15, half], [15, -half]],
        "round": [[15 - half, half], {"at": [15 - half, -half], "through": [15, 0]}],
    }
    return [[0, half], *ends[end], [0, -half]]


@pytest.mark.parametrize("width", [1e-2, 1e-4])
@pytest.mark.parametrize("end", ["pointed", "square", "round"])
def test_a_slit_in_the_outline(end, width):
    assert_same_k(strip([[15, 16]], edge_slit(end, width)), strip([[0, 16]]))
    assert_same_k(strip([OTHER_CRACK], edge_slit(end, width)), strip([OTHER_CRACK, [0, 15]]))


@pytest.mark.parametrize("width", [1e-1, 1e-4])
def test_a_slender_ellipse(width):
    holes = [{"center": [25, 0], "radii": [8, width / 2]}]
    assert_same_k(strip([[33, 34]], holes=holes), strip([[17, 34]]))
    assert_same_k(strip([OTHER_CRACK], holes=holes), strip([OTHER_CRACK, [17, 33]]))


def test_a_curved_slit_whose_faces_are_divided_differently():
    def at(radius, angle):
        z = 25 + cmath.rect(radius, angle)
        return [z.real, z.imag]

    outer, inner = 10 + 5e-6, 10 - 5e-6
    arcs = [{"at": at(outer, 0.93), "through": at(outer, 0.5)}, {"at": at(outer, 2.5), "through": at(outer, 2)}]
    outline = [at(outer, 0.3), *arcs, at(inner, 2.5), {"at": at(inner, 0.3), "through": at(inner, 1)}]
    crack = list(25 + 10 * np.exp(1j * np.linspace(0.3, 2.5, 60)))
    assert_same_k(strip([OTHER_CRACK], holes=[{"outline": outline}]), strip([OTHER_CRACK, crack]))


@pytest.mark.parametrize("tip", [17 + 3j, 17 - 3j])
def test_a_crack_from_the_middle_of_a_slit_starts_on_its_own_side(tip):
    assert_same_k(strip([[12, tip]], edge_slit("square", 1e-5)), strip([[0, 15], [12, tip]]))


def test_a_slit_of_no_width_is_refused():
    with pytest.raises(cf.InputError, match="touches itself"):
        run(strip([[15, 16]], edge_slit("square", 1e-9)))
