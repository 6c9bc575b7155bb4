"""K along a crack front in a solid, by displacement extrapolation. It assumes plane strain."""

import numpy as np

from ...meshing.solid.mesher import SolidMesh
from ...model.material import Material
from ..elasticity import plane_strain_modulus
from .front import fit_along_front, swept_area_matrix


def front_extrapolation(material: Material, mesh: SolidMesh, displacements: np.ndarray) -> np.ndarray:
    """K [load, position] in MPa√mm, from displacements [load, node, axis]."""
    face = mesh.section.face_corners
    sections = mesh.by_section(mesh.nodes)
    to_front = sections[:, :1] - sections[:, face]
    distances = (to_front * mesh.normals[:, None]).sum(axis=-1)
    openings = mesh.by_section(displacements[..., 2].T)[:, face]
    nodal_k = np.array([extrapolate_opening(material, r, opening) for r, opening in zip(distances, openings)])
    return fit_along_front(mesh, swept_area_matrix(mesh) @ nodal_k)


def extrapolate_opening(material: Material, r: np.ndarray, opening: np.ndarray) -> np.ndarray:
    """K in MPa√mm from one face's displacements at distances r behind the front, by a parabola through apparent K."""
    apparent_k = plane_strain_modulus(material) * np.sqrt(np.pi / (8 * r)) * opening.T
    return np.polyfit(r / r.max(), apparent_k.T, 2)[-1]
