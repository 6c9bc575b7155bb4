"""K along a 3D crack front, by the domain form of J (Shih, Moran and Nakamura 1986).

J alone loses K's sign, and its accuracy where K is small. So each load is paired in an interaction integral with a
reference load, the combination of both that best opens the whole front, and the result is divided by the reference's K.
"""

import numpy as np

from ...meshing.solid.mesher import SolidMesh
from ...model.material import Material
from ..elasticity import plane_strain_modulus, stress_tensor
from ..solid.elements import BRICK_NODES, map_cells
from .front import fit_along_front

TRIAL_COMBINATIONS = 3601
"""How many combinations of the two loads are tried as the reference: one for each 0.1° round the unit circle."""


def front_domain_integral(
    material: Material, mesh: SolidMesh, displacements: np.ndarray, estimated_k: np.ndarray
) -> np.ndarray:
    """K [load, position] in MPa√mm, from displacements [load, node, axis]. `estimated_k` only picks the reference."""
    reference = _most_opening_combination(estimated_k)
    energy_released = _mutual_energy_release(material, mesh, displacements, reference)
    # K K_reference = E' J, and the mesh holds the material on only one side of the crack.
    k_times_reference = fit_along_front(mesh, 2 * plane_strain_modulus(material) * energy_released)
    reference_k = np.sqrt(reference @ k_times_reference)
    return k_times_reference / reference_k


def _most_opening_combination(K: np.ndarray) -> np.ndarray:
    """The factors on the two loads that make the least K along the front greatest."""
    angles = np.linspace(-np.pi, np.pi, TRIAL_COMBINATIONS)
    combinations = np.c_[np.cos(angles), np.sin(angles)]
    least_k = (combinations @ K).min(axis=1)
    return combinations[np.argmax(least_k)]


def _mutual_energy_release(
    material: Material, mesh: SolidMesh, displacements: np.ndarray, reference: np.ndarray
) -> np.ndarray:
    """The mutual energy [front node, load] of each load and the reference that a node's virtual advance releases."""
    cells = mesh.rosette_cells.reshape(-1, BRICK_NODES)
    gradients, volume = map_cells(mesh.nodes, cells)
    grad_u = displacements[:, cells[:, None]].mT @ gradients
    stress = stress_tensor(material, grad_u)
    reference_grad_u = np.tensordot(reference, grad_u, 1)
    reference_stress = np.tensordot(reference, stress, 1)
    mutual_energy = (stress * reference_grad_u).sum(axis=(-1, -2))[..., None, None]
    eshelby = (stress @ reference_grad_u + reference_stress @ grad_u - mutual_energy * np.eye(3)) / 2

    configurational_forces = (gradients @ (eshelby * volume[..., None, None])).sum(axis=2)
    advance = mesh.advance.reshape(-1, 3)[cells]
    released = (configurational_forces * advance).sum(axis=-1)
    # Nodes are numbered section by section, and each section moves with its own node on the front.
    front_node = cells.ravel() // len(mesh.section.u)
    return np.array([np.bincount(front_node, of_load.ravel()) for of_load in released]).T
