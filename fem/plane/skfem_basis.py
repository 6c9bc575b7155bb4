"""Hand a displacement over to scikit-fem, in its own numbering."""

import numpy as np
from skfem import Basis, ElementVector, MappingIsoparametric, MeshTri2

from ...meshing.plane.coordinates import xy
from .quadrature import TRIANGLE_ORDER
from .space import DisplacementSpace

_MID_SIDE = np.array([[0, 3, 5], [3, 0, 4], [5, 4, 0]])
"""An element's node between each two of its corners."""
INVERSE_ROUNDING = 100 * np.finfo(float).eps
"""What rounding leaves of Newton's step at a point, where coordinates are as large as the edge."""


class _Mapping(MappingIsoparametric):
    """scikit-fem's inverse asks for more digits than a small element far from the origin has, and so fails on it."""

    def invF(self, x: np.ndarray, tind: np.ndarray | None = None, **options: float) -> np.ndarray:
        corners = self.mesh.p[:, self.mesh.t[:, slice(None) if tind is None else tind]]
        shortest_side = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=0).min()
        rounding = INVERSE_ROUNDING * x.shape[-1] * np.abs(corners).max() / shortest_side
        return super().invF(x, tind, **{"newton_tol": rounding} | options)


def to_skfem(space: DisplacementSpace, u: np.ndarray) -> tuple[Basis, np.ndarray]:
    """A vector basis on the same elements, and the complex nodal displacements `u` as a vector on it."""
    elements = _with_rising_corners(space.mesh.elements)
    mesh = MeshTri2(np.ascontiguousarray(xy(space.mesh.z).T), np.ascontiguousarray(elements.T))
    mapping = _Mapping(mesh, mesh.elem(), mesh.bndelem)
    basis = Basis(mesh, ElementVector(space.element.reference), mapping, intorder=TRIANGLE_ORDER)
    vector = basis.zeros()
    vector[basis.element_dofs.T] = np.ascontiguousarray(u[space.nodes_of(elements)]).view(float)
    return basis, vector


def _with_rising_corners(elements: np.ndarray) -> np.ndarray:
    """scikit-fem's cubic elements agree on the order of an edge's two nodes only if their corners are sorted."""
    corners = np.argsort(elements[:, :3], axis=1)
    mid_sides = _MID_SIDE[corners, np.roll(corners, -1, axis=1)]
    return np.take_along_axis(elements, np.c_[corners, mid_sides], axis=1)
