"""The supports and loads of a 3D quarter model."""

import numpy as np

from ...meshing.solid.mesher import SolidMesh
from .elements import cell_sides, gauss_rule


def symmetry_supports(mesh: SolidMesh) -> np.ndarray:
    """A mask [node, axis] of the displacements that are zero."""
    fixed = np.zeros_like(mesh.nodes, dtype=bool)
    fixed[:, 0] = mesh.on_mirror_plane
    fixed[:, 2] = mesh.on_ligament
    fixed[0, 1] = True  # the one rigid motion that the two planes of symmetry leave
    return fixed


def end_forces(mesh: SolidMesh) -> np.ndarray:
    """Nodal forces [load, node, axis] of unit tension and unit bending on the end."""
    on_end = mesh.grid[:, 2] == mesh.grid[:, 2].max()
    faces = cell_sides(mesh.cells)
    faces = faces[on_end[faces].all(axis=1)]
    rule = gauss_rule(2)
    face_nodes = mesh.nodes[faces, :2]
    jacobian = face_nodes.mT[:, None] @ rule.gradients
    area = abs(np.linalg.det(jacobian)) * rule.weights
    y = face_nodes[..., 1] @ rule.values.T

    forces = np.zeros((2, *mesh.nodes.shape))
    tension, bending = forces[..., 2]
    np.add.at(tension, faces, area @ rule.values)
    np.add.at(bending, faces, (mesh.bending_stress(y) * area) @ rule.values)
    return forces
