"""Round bars in tension by axisymmetric elasticity: a notch's K_t, and K of cracks with a circular front."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ...meshing.solid.axisymmetric import mesh_notch, mesh_ring_crack
from ...model import fields
from ...model.bodies.solids import RoundBar
from ...model.errors import InputError
from ...model.material import Material
from ...model.units import ROOT_MM
from ..linalg.cholesky import factorise
from ..sif.front import extrapolate_opening
from .elements import hooke, map_cells, reference


@dataclass(frozen=True)
class NotchConcentration:
    """The axial stress at the root over the mean stress on the net section, and on the gross one."""

    Kt: float
    Kt_gross: float
    convergence: tuple[tuple[int, float], ...]
    """The unknowns and the net K_t of each mesh, with the elements' size halved each time."""


@dataclass(frozen=True)
class RingCrack:
    """K in MPa√m, by the domain integral and by extrapolation."""

    KI: float
    KI_extrapolation: float
    unknowns: int


def notch_concentration(material: Material, bar: RoundBar) -> NotchConcentration:
    """K_t of the bar's notch in tension, with no crack."""
    material, bar = _parse(material, bar)
    if not bar.notch_depth:
        return NotchConcentration(1.0, 1.0, ())
    net_area = (bar.depth / bar.diameter) ** 2
    convergence = []
    for refine in (0.5, 1, 2, 4):
        nodes, cells = mesh_notch(bar, refine)
        u = _displacements(material, nodes, cells, nodes[:, 1] < 1e-12 * bar.depth)
        convergence.append((nodes.size, net_area * _root_stress(material, nodes, cells, u)))
    net = convergence[-1][1]
    return NotchConcentration(net, net / net_area, tuple(convergence))


def penny_crack(material: Material, bar: RoundBar, a: float, tension: float, refine: float = 1.0) -> RingCrack:
    """K of a circular crack of radius `a` on the bar's axis, under a gross stress `tension`."""
    return _ring_crack(material, bar, a, tension, refine, outwards=True)


def circumferential_crack(
    material: Material, bar: RoundBar, a: float, tension: float, refine: float = 1.0
) -> RingCrack:
    """K of a crack all round the bar, `a` deep from the surface or the notch's root, under a gross stress `tension`."""
    return _ring_crack(material, bar, a, tension, refine, outwards=False)


def _parse(material: Material, bar: RoundBar) -> tuple[Material, RoundBar]:
    with fields.under("material"):
        material = Material.parse(material)
    with fields.under("bar"):
        return material, RoundBar.parse(bar)


def _ring_crack(
    material: Material, bar: RoundBar, a: float, tension: float, refine: float, outwards: bool
) -> RingCrack:
    material, bar = _parse(material, bar)
    radius = bar.depth / 2
    with fields.under("a"):
        a = fields.length(a)
        if a >= radius:
            raise InputError("", f"{a:g} mm must be less than the radius of the cracked section, {radius:g} mm")
    with fields.under("tension"):
        tension = fields.number("stress")(tension)
    with fields.under("refine"):
        refine = fields.number(at_least=0.5, at_most=4)(refine)
    mesh = mesh_ring_crack(bar, a if outwards else radius - a, outwards, 3 * refine)
    nodes, section = mesh.nodes, mesh.section
    u = _displacements(material, nodes, mesh.cells, (section.u >= 0) & (section.v < 1e-9))

    unit_gradients, volume = _gradients(nodes, mesh.cells)
    du, dq = (np.einsum("eqnij,en->eqij", unit_gradients, f.ravel()[_unknowns(mesh.cells)]) for f in (u, mesh.advance))
    stress = hooke(material, du)
    density = (stress * (du @ dq - du * np.einsum("eqii->eq", dq)[..., None, None] / 2)).sum(axis=(2, 3))
    G = 2 * (density * volume).sum() / nodes[0, 0]
    K = np.sqrt(G * material.E / (1 - material.nu**2))
    extrapolated = extrapolate_opening(material, abs(nodes[section.face, 0] - nodes[0, 0]), u[section.face, 1])
    return RingCrack(float(tension * ROOT_MM * K), float(tension * ROOT_MM * extrapolated), nodes.size)


def _unknowns(cells: np.ndarray) -> np.ndarray:
    return (2 * cells[..., None] + np.arange(2)).reshape(len(cells), -1)


def _gradients(nodes: np.ndarray, cells: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each unknown's displacement gradient [cell, point, unknown] in r, z and θ, and the volumes per radian."""
    values = reference(2)[0]
    gradients, area = map_cells(nodes, cells)
    r = nodes[cells.reshape(-1, 9), 0] @ values.T
    tensors = np.zeros((*gradients.shape[:3], 2, 3, 3))
    tensors[..., 0, 0, :2] = tensors[..., 1, 1, :2] = gradients
    tensors[..., 0, 2, 2] = values / r[..., None]
    return tensors.reshape(*r.shape, 18, 3, 3), area * r


def _edges(cells: np.ndarray) -> np.ndarray:
    return np.vstack([cells.take(side, axis) for axis in (1, 2) for side in (0, 2)])


def _displacements(material: Material, nodes: np.ndarray, cells: np.ndarray, held: np.ndarray) -> np.ndarray:
    """The field of a unit tension on the end, with the `held` nodes on the plane of symmetry."""
    du, volume = _gradients(nodes, cells)
    forces = hooke(material, du) * volume[..., None, None, None]
    matrices = forces.swapaxes(1, 2).reshape(len(du), 18, -1) @ du.swapaxes(1, 2).reshape(len(du), 18, -1).mT
    rows, columns = np.broadcast_arrays(_unknowns(cells)[:, :, None], _unknowns(cells)[:, None])
    stiffness = sparse.csr_array((matrices.ravel(), (rows.ravel(), columns.ravel())))

    r, z = nodes.T
    edges = _edges(cells)
    end = edges[(z[edges] > z.max() * (1 - 1e-9)).all(axis=1)]
    values, slopes, weights = reference(1)
    loads, u = np.zeros((2, *nodes.shape))
    np.add.at(loads[:, 1], end, (r[end] @ values.T * abs(r[end] @ slopes[..., 0].T) * weights) @ values)
    free = np.c_[r > 1e-12 * r.max(), ~held]
    u[free] = factorise(stiffness[free.ravel()][:, free.ravel()])(loads[free])
    return u


def _root_stress(material: Material, nodes: np.ndarray, cells: np.ndarray, u: np.ndarray) -> float:
    """The axial stress at the notch's root, from the strains in the free surface."""
    r, z = nodes.T
    root = np.argmax(np.where(z < 1e-12 * z.max(), r, 0))
    edges = _edges(cells)
    edge = max(edges[(edges == root).any(axis=1)], key=lambda edge: r[edge].sum())
    # The axial displacement is odd in z, so its ratio to z is a parabola without a linear term.
    beside = edge[edge != root]
    axial = np.polyfit((z[beside] / z[beside].max()) ** 2, u[beside, 1] / z[beside], 1)[-1]
    return float(material.E / (1 - material.nu**2) * (axial + material.nu * u[root, 0] / r[root]))
