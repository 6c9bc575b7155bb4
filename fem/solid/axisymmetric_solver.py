"""Axisymmetric elasticity of half a round bar under unit tension, on nine-node quadrilaterals.

Nodes and displacements are rows of r and z. Tensors are in r, z and θ, and volumes and forces are per radian.
"""

import numpy as np
from scipy import sparse

from ...meshing.solid.axisymmetric import RingMesh
from ...model.material import Material
from ..elasticity import axial_surface_stress, stress_tensor
from ..linalg.cholesky import factorise
from .elements import QUADRILATERAL_NODES, cell_sides, gauss_rule, map_cells

CELL_UNKNOWNS = 2 * QUADRILATERAL_NODES
ZERO_COORDINATE = 1e-12
"""A coordinate below this share of the bar's size is zero but for rounding."""
END_TOLERANCE = 1e-9
"""A node within this share of the model's length from its end is on it."""


def solve_unit_tension(material: Material, nodes: np.ndarray, cells: np.ndarray, ligament: np.ndarray) -> np.ndarray:
    """The displacements. `ligament` marks the nodes that symmetry holds in the plane z = 0."""
    stiffness = _stiffness(material, nodes, cells)
    forces = _end_forces(nodes, cells)
    r = nodes[:, 0]
    off_axis = r > ZERO_COORDINATE * r.max()
    free = np.c_[off_axis, ~ligament]
    solve = factorise(stiffness[free.ravel()][:, free.ravel()])
    u = np.zeros(nodes.shape)
    u[free] = solve(forces[free])
    return u


def energy_release_rate(material: Material, mesh: RingMesh, u: np.ndarray) -> float:
    """G in N/mm, by the domain form of J with the mesh's virtual crack advance q."""
    unit_gradients, volume = _unit_gradients(mesh.nodes, mesh.cells)

    def gradient(field: np.ndarray) -> np.ndarray:
        return np.einsum("eqnij,en->eqij", unit_gradients, field.ravel()[_cell_unknowns(mesh.cells)])

    grad_u, grad_q = gradient(u), gradient(mesh.advance)
    div_q = np.einsum("eqii->eq", grad_q)[..., None, None]
    stress = stress_tensor(material, grad_u)
    integrand = (stress * (grad_u @ grad_q - grad_u * div_q / 2)).sum(axis=(2, 3))
    both_halves = 2 * (integrand * volume).sum()
    front_radius = mesh.nodes[0, 0]
    return both_halves / front_radius


def notch_root_stress(material: Material, nodes: np.ndarray, cells: np.ndarray, u: np.ndarray) -> float:
    """The axial stress at the notch's root, from the strains in the free surface."""
    r, z = nodes.T
    on_ligament = z < ZERO_COORDINATE * z.max()
    root = np.argmax(np.where(on_ligament, r, 0))
    edges = cell_sides(cells)
    edges_at_root = edges[(edges == root).any(axis=1)]
    surface_edge = max(edges_at_root, key=lambda edge: r[edge].sum())
    beside = surface_edge[surface_edge != root]
    # The axial displacement is odd in z, so its ratio to z is a parabola without a linear term.
    axial_strain = np.polyfit((z[beside] / z[beside].max()) ** 2, u[beside, 1] / z[beside], 1)[-1]
    return float(axial_surface_stress(material, axial_strain, u[root, 0], r[root]))


def _stiffness(material: Material, nodes: np.ndarray, cells: np.ndarray) -> sparse.csr_array:
    """∫ σ(u) : grad v, assembled."""

    def by_unknown(tensors: np.ndarray) -> np.ndarray:
        return tensors.swapaxes(1, 2).reshape(len(cells), CELL_UNKNOWNS, -1)

    unit_gradients, volume = _unit_gradients(nodes, cells)
    weighted_stress = stress_tensor(material, unit_gradients) * volume[..., None, None, None]
    matrices = by_unknown(weighted_stress) @ by_unknown(unit_gradients).mT
    unknowns = _cell_unknowns(cells)
    rows, columns = np.broadcast_arrays(unknowns[:, :, None], unknowns[:, None])
    return sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())))


def _end_forces(nodes: np.ndarray, cells: np.ndarray) -> np.ndarray:
    """The nodal forces of a unit tension on the end."""
    r, z = nodes.T
    on_end = z > z.max() * (1 - END_TOLERANCE)
    edges = cell_sides(cells)
    edges = edges[on_end[edges].all(axis=1)]
    rule = gauss_rule(1)
    radius = r[edges] @ rule.values.T
    jacobian = abs(r[edges] @ rule.gradients[..., 0].T)
    forces = np.zeros(nodes.shape)
    np.add.at(forces[:, 1], edges, (radius * jacobian * rule.weights) @ rule.values)
    return forces


def _cell_unknowns(cells: np.ndarray) -> np.ndarray:
    """A row for each cell. Node n has the radial unknown 2 n, and the axial one 2 n + 1."""
    return (2 * cells[..., None] + np.arange(2)).reshape(len(cells), -1)


def _unit_gradients(nodes: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """grad u [cell, point, unknown, i, j] for a unit value of each unknown, and the points' volumes."""
    values = gauss_rule(2).values
    gradients, area = map_cells(nodes, cells)
    r = nodes[cells.reshape(-1, QUADRILATERAL_NODES), 0] @ values.T
    radial, axial, hoop = range(3)
    tensors = np.zeros((*r.shape, QUADRILATERAL_NODES, 2, 3, 3))
    tensors[..., radial, radial, :2] = gradients
    tensors[..., axial, axial, :2] = gradients
    tensors[..., radial, hoop, hoop] = values / r[..., None]
    return tensors.reshape(*r.shape, CELL_UNKNOWNS, 3, 3), area * r
