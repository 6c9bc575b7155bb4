"""Both elements against scikit-fem's own assembly, and against closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from plates import STEEL, box, k, plate, root, stressed, strip, tips, wide
from skfem import BilinearForm, Functional, LinearForm, condense, solve
from skfem.helpers import ddot, div, dot, sym_grad

import crackfront as cf
from crackfront.fem.plane.skfem_basis import to_skfem
from crackfront.fem.plane.space import unknowns_of
from crackfront.fem.plane.stiffness import element_stiffness

BOTH_ELEMENTS = pytest.mark.parametrize("element", ["quadratic", "cubic"])
MU = STEEL.E / (2 * (1 + STEEL.nu))
LAMBDA = STEEL.E * STEEL.nu / (1 - STEEL.nu**2)  # in plane stress


@BilinearForm
def elasticity(u, v, _):
    return LAMBDA * div(u) * div(v) + 2 * MU * ddot(sym_grad(u), sym_grad(v))


def sheared_field(element):
    case = plate(
        box(0, 0, 70, 160),
        [[80j, 35 + 85j]],
        [cf.Load(along=[[0, 160], [70, 160]], traction=[10, 3])],
        holes=[cf.Hole(center=[40, 40], radius=8)],
        supports=[cf.Support(along=[[0, 0], [70, 0]], fix="xy")],
        mesh=cf.Mesh(element=element),
    )
    return next(iter(cf.steps(case))).field


@BOTH_ELEMENTS
def test_scikit_fem_assembles_our_stiffness_and_solves_for_our_displacements(element):
    field = sheared_field(element)
    basis, ours = field.to_skfem()
    assert len(ours) == field.unknowns
    assert basis.Nbfun == {"quadratic": 12, "cubic": 20}[element]
    stiffness = elasticity.assemble(basis)

    # Two matrices are equal if they do the same work on random displacements.
    space = field.space
    matrices = element_stiffness(field.mesh.z[field.elements], space.element, field.elasticity)
    random = np.random.default_rng(1).normal(size=field.unknowns)
    by_element = random[unknowns_of(space.element_nodes)].reshape(len(matrices), -1)
    _, vector = to_skfem(space, random.view(complex))
    our_work = np.einsum("ei,eij,ej", by_element, matrices, by_element)
    assert vector @ stiffness @ vector == pytest.approx(our_work, rel=1e-10)

    top = basis.boundary(lambda x: np.isclose(x[1], 160))
    forces = LinearForm(lambda v, _: 10 * v[0] + 3 * v[1]).assemble(top)
    theirs = solve(*condense(stiffness, forces, D=basis.get_dofs(lambda x: np.isclose(x[1], 0))))
    assert np.abs(theirs - ours).max() < 1e-8 * np.abs(ours).max()


@BOTH_ELEMENTS
def test_a_functional_on_the_boundary_obeys_gauss_even_far_from_the_origin(element):
    outline = box(5000, 4800, 5100, 5200)
    case = plate(outline, [[5000 + 5000j, 5020 + 5005j]], stressed(outline, yy=100), mesh={"element": element})
    basis, u = next(iter(cf.steps(case))).field.to_skfem()
    dilation = Functional(lambda w: div(w.u)).assemble(basis, u=u)
    flux = Functional(lambda w: dot(w.u, w.n)).assemble(basis.boundary(), u=u)
    assert flux == pytest.approx(dilation, rel=1e-6)


@pytest.mark.parametrize("mesher", ["graded", "gmsh"])
@pytest.mark.parametrize("method", ["interaction", "extrapolation"])
def test_six_node_elements_give_a_slanted_crack_its_exact_k(mesher, method):
    along = np.exp(0.6j)
    case = wide([[-5 * along, 5 * along]], yy=100, mesh={"element": "quadratic", "mesher": mesher})
    exact = 100 * root(5) * along.real * along  # Sih, Paris and Erdogan (1962)
    for tip in cf.run(replace(case, sif=cf.Sif(method=method))).steps[0].tips:
        assert k(tip) == pytest.approx(exact, rel=0.003)


@pytest.mark.parametrize(
    "load",
    [
        cf.Load(crack_pressure=50),
        cf.Load(residual_stress=[[0, 100], [100, -100]]),
        cf.Load(temperature=lambda x, y: -((x - 50) ** 2) / 25),
        cf.Load(rotation=10_000, at=[50, 0]),
    ],
    ids=["pressure", "residual", "temperature", "rotation"],
)
def test_k_under_each_kind_of_load_does_not_depend_on_the_element(load):
    cubic = plate(box(0, -200, 100, 200), [[0, 20 + 4j]], [load])
    (expected,), (found,) = tips(cubic), tips(replace(cubic, mesh=cf.Mesh(element="quadratic")))
    assert k(found) == pytest.approx(k(expected), rel=0.003)


@BOTH_ELEMENTS
def test_without_quarter_points_the_error_is_proportional_to_the_tip_size(element):
    """The error in energy is that of the singular field in the tip's elements, and so goes as their length."""
    case = strip([[0, 50]], mesh={"element": element, "quarter_point": False, "spokes": 24})
    K = [tips(replace(case, mesh=replace(case.mesh, tip_size=size)))[0].KI for size in (4, 2, 1, 0.5)]
    changes = np.diff(K)
    assert changes[:-1] / changes[1:] == pytest.approx(2, rel=0.1)
