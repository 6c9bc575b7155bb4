"""The forms of Hooke's law, against the definitions of E and ν and against each other."""

import numpy as np
import pytest
from pytest import approx

import crackfront as cf
from crackfront.fem.elasticity import PlaneElasticity, axial_surface_stress, out_of_plane_stress, stress_tensor

E, NU, EXPANSION = 70_000, 0.33, 2.3e-5
MATERIAL = cf.Material(E=E, nu=NU, expansion=EXPANSION)


def test_uniaxial_stress_has_youngs_modulus_and_poissons_ratio():
    assert stress_tensor(MATERIAL, np.diag([1, -NU, -NU])) == approx(np.diag([E, 0, 0]), abs=1e-9)
    assert axial_surface_stress(MATERIAL, 1, radial_displacement=-5 * NU, radius=5) == approx(E)


@pytest.mark.parametrize("plane", ["stress", "strain"])
def test_the_plane_laws_are_the_3d_law_with_no_stress_or_no_strain_through_the_thickness(plane):
    du_dx, du_dy, temperature = np.array(1e-3 + 4e-4j), np.array(-2e-4 + 3e-4j), 20
    elastic = np.array([[du_dx.real, du_dy.real, 0], [du_dx.imag, du_dy.imag, 0], [0, 0, 0]])
    elastic -= EXPANSION * temperature * np.eye(3)
    if plane == "stress":
        elastic[2, 2] = -NU / (1 - NU) * (elastic[0, 0] + elastic[1, 1])
    solid = stress_tensor(MATERIAL, elastic)

    elasticity = PlaneElasticity.of(MATERIAL, plane)
    xx, yy, xy = elasticity.stress(du_dx, du_dy, elasticity.expansion * temperature)
    zz = out_of_plane_stress(MATERIAL, xx, yy, temperature) if plane == "strain" else 0
    assert solid == approx(np.array([[xx, xy, 0], [xy, yy, 0], [0, 0, zz]]), abs=1e-9)


def test_kolosovs_constant():
    assert PlaneElasticity.of(MATERIAL, "strain").kappa == approx(3 - 4 * NU)
