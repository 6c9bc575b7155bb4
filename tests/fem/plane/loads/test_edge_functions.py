"""Tractions and displacements as functions. Williams' (1957) field on a disc must give back its K and T."""

import cmath

import numpy as np
import pytest
from plates import box, k, plate, run, tips
from pytest import approx

import crackfront as cf

RADIUS, K, T = 20, 10 + 4j, -30.0
MU, KAPPA = 200_000 / 2.6, 2.7 / 1.3


class Williams:
    """The field of a tip at `centre` that points along `direction`, with the cut that arctan2 gives it."""

    def __init__(self, centre, direction):
        self.centre, self.direction = centre, direction

    def polar(self, x, y):
        z = (x + 1j * y - self.centre) / self.direction
        return z, abs(z) / 1000, np.arctan2(z.imag, z.real)

    def displacement(self, x, y):
        z, r, theta = self.polar(x, y)
        c, s, cosine = np.cos(theta / 2), np.sin(theta / 2), np.cos(theta)
        opening = (KAPPA - cosine) * (c + 1j * s)
        sliding = s * (KAPPA + 2 + cosine) - 1j * c * (KAPPA - 2 + cosine)
        u = 1000 * np.sqrt(r / (2 * np.pi)) / (2 * MU) * (K.real * opening + K.imag * sliding)
        u = (u + T / 200_000 * (z.real - 0.3j * z.imag)) * self.direction
        return u.real, u.imag

    def traction(self, x, y):
        _, r, theta = self.polar(x, y)
        c, s, c3, s3 = np.cos(theta / 2), np.sin(theta / 2), np.cos(1.5 * theta), np.sin(1.5 * theta)
        KI, KII = K.real / np.sqrt(2 * np.pi * r), K.imag / np.sqrt(2 * np.pi * r)
        xx = KI * c * (1 - s * s3) - KII * s * (2 + c * c3) + T
        yy = KI * c * (1 + s * s3) + KII * s * c * c3
        xy = KI * c * s * c3 + KII * c * (1 - s * s3)
        t = ((xx + 1j * xy) * np.cos(theta) + (xy + 1j * yy) * np.sin(theta)) * self.direction
        return t.real, t.imag


def disc(by, centre=0j, degrees=0, decimals=14, **more):
    direction = cmath.rect(1, np.radians(degrees))
    field = Williams(centre, direction)
    outline = {"center": [centre.real, centre.imag], "radius": RADIUS}
    if by == "traction":
        more["loads"] = [cf.Load(along="outline", traction=field.traction)]
    else:
        more["supports"] = [cf.Support(along="outline", fix="xy", displacement=field.displacement)]
    crack = [np.round(centre - RADIUS * direction, decimals), centre]
    return plate(outline, [crack], **{"loads": []} | more)


@pytest.mark.parametrize("by", ["traction", "displacement"])
@pytest.mark.parametrize(
    ("place", "element"),
    [((0j, 0), "cubic"), ((0j, 180), "cubic"), ((310 - 70j, 37), "quadratic"), ((3 + 1j, 251, 4), "cubic")],
)
def test_a_k_field_on_a_disc(by, place, element):
    result = run(disc(by, *place, mesh={"element": element}))
    (tip,) = result.steps[0].tips
    assert k(tip) == approx(K, rel=1e-3)
    assert complex(tip.KI_extrapolation, tip.KII_extrapolation) == approx(K, rel=3e-3)
    assert approx(T, rel=3e-3) == tip.T
    assert not result.warnings


def test_both_ways_store_the_same_energy():
    by_traction, by_displacement = (run(disc(by)).steps[0].energy for by in ("traction", "displacement"))
    assert by_traction == approx(by_displacement, rel=1e-3)


def test_a_narrow_band_of_traction_is_felt_on_a_large_element():
    def band(sign):
        return lambda x, y: (0, sign * 1000.0 * (abs(x - 30) < 0.5))

    outline, crack = box(0, -200, 100, 200), [[0, 40]]
    by_function = [cf.Load(along=[[0, 200 * side], [100, 200 * side]], traction=band(side)) for side in (1, -1)]
    by_forces = [cf.Load(at=[30, 200 * side], force=[0, 1000 * side]) for side in (1, -1)]
    one, other = (k(tips(plate(outline, crack, loads))[0]) for loads in (by_function, by_forces))
    assert one == approx(other, rel=1e-3)


def pulled(displacement, **more):
    supports = [
        cf.Support(along=[[0, 50], [100, 50]], fix="y", displacement=displacement),
        cf.Support(along=[[0, -50], [100, -50]], fix="xy"),
    ]
    return plate(box(0, -50, 100, 50), [[0, 30]], [], supports=supports, **more)


def test_a_function_that_is_constant_gives_the_life_of_its_number():
    more = {
        "fatigue": {"law": "paris", "C": 1e-8, "m": 3, "R": 0, "rate_unit": "mm/cycle", "k_unit": "MPa*m^0.5"},
        "growth": {"final_a": 33},
    }
    by_number, by_function = (run(pulled(u, **more)) for u in ([0, 0.05], lambda x, y: (7, 0.05)))
    assert by_function.steps[-1].cycles == approx(by_number.steps[-1].cycles, rel=1e-9)


def test_a_displacement_that_the_nodes_cannot_follow_warns():
    assert "more sharply than the mesh" in str(run(pulled(lambda x, y: (0, 0.05 * (abs(x - 41) < 3)))).warnings)
    assert not run(pulled(lambda x, y: (0, 0.05 * np.cos(x / 100)))).warnings


def test_supports_that_agree_but_for_rounding_may_share_a_point():
    sides = [cf.Support(along=[[100, -50], [100, 50]], fix="xy")]
    top = cf.Support(along=[[0, 50], [100, 50]], fix="y", displacement=lambda x, y: (0, np.cos(np.pi * x / 200)))
    assert tips(plate(box(0, -50, 100, 50), [[0, 30]], [], supports=[*sides, top]))[0].KI > 0


@pytest.mark.parametrize(
    "function",
    [lambda x, y: 1.0, lambda x, y: x, lambda x, y: (x, y, x), lambda x, y: (0, np.sqrt(x - 50)), lambda x, y: None],
)
def test_a_function_that_gives_no_vector_is_refused(function):
    with pytest.raises(cf.InputError, match=r"support\.displacement.*x and y components"):
        cf.run(pulled(function))
    loads = [cf.Load(along=[[0, 200], [100, 200]], traction=function)]
    with pytest.raises(cf.InputError, match=r"load\.traction.*x and y components"):
        cf.run(plate(box(0, -200, 100, 200), [[0, 40]], loads))
