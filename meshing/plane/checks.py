"""What every plate's mesh must satisfy before it is solved. Each check looks at the finished elements alone."""

import numpy as np

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, format_point
from .errors import MeshFailure

MIN_JACOBIAN = 0.02  # over that of the straight triangle; a flatter element is as good as folded
CRACK_LENGTH_TOLERANCE = 0.02  # of a crack's length: curved edges cut the corners of a path by under 1%
BULGE_TOLERANCE = 0.05  # of the area between an edge and its chord: a parabola misses an arc's by under 1%
FOLD_REFINEMENT = 4  # the next attempt is this much finer at a fold; by trial, more only adds elements


def check_unfolded(element_nodes: np.ndarray) -> None:
    """The Jacobian is a quadratic, which is positive everywhere if its Bézier coefficients are."""
    corners, middles = element_nodes[:, :3], element_nodes[:, 3:]
    next_corners = corners[:, [1, 2, 0]]
    controls = 2 * middles - (corners + next_corners) / 2
    origins = [corners[:, 0], controls[:, 0], controls[:, 2]]
    du = np.array([controls[:, 0], corners[:, 1], controls[:, 1]]) - origins
    dv = np.array([controls[:, 2], controls[:, 1], corners[:, 2]]) - origins
    products = cross(du[:, None], dv[None, :])
    coefficients = products + products.swapaxes(0, 1)
    straight_jacobian = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    folded = ~(coefficients.min(axis=(0, 1)) > MIN_JACOBIAN * np.abs(straight_jacobian))
    if folded.any():
        longest_side = np.abs(corners - next_corners)[folded].max(axis=1)
        raise MeshFailure("an element is folded", corners[folded].mean(axis=1), longest_side / FOLD_REFINEMENT)


def check_free_edges(z: np.ndarray, elements: np.ndarray, boundary_edges: np.ndarray, faces: np.ndarray) -> None:
    """The edges that belong to one element only are those of the boundary and the cracks, all of them."""
    is_free = np.bincount(elements[:, 3:].ravel(), minlength=len(z)) == 1  # an edge is known by its mid-side node
    should_be_free = np.zeros(len(z), bool)
    should_be_free[boundary_edges[:, 1]] = True
    should_be_free[faces[..., 1]] = True
    torn = z[is_free & ~should_be_free]
    if len(torn):
        raise MeshFailure(f"the mesh is torn near {format_point(torn[0])}")
    joined = z[should_be_free & ~is_free]
    if len(joined):
        raise MeshFailure(f"an edge or a crack's face is not free near {format_point(joined[0])}")


def check_cracks_open(z: np.ndarray, faces: np.ndarray, crack_of_edge: np.ndarray, layout: PlateLayout) -> None:
    """The faces share a node at each tip and nowhere else, and are as long as their cracks."""
    left, right = faces[0], faces[1, :, ::-1]
    shared = set(z[np.unique(left[left == right])].tolist())
    tips = {layout.position(tip) for tip in layout.tips}
    if joined := shared - tips:
        raise MeshFailure(f"a crack's faces are joined at {format_point(next(iter(joined)))}")
    if missed := tips - shared:
        raise MeshFailure(f"a crack doesn't reach its tip at {format_point(next(iter(missed)))}")
    edge_lengths = np.abs(np.diff(z[left])).sum(axis=1)
    meshed_lengths = np.bincount(crack_of_edge, edge_lengths, len(layout.cracks))
    for number, (crack, length) in enumerate(zip(layout.cracks, meshed_lengths), 1):
        if abs(length - crack.length) > CRACK_LENGTH_TOLERANCE * crack.length:
            raise MeshFailure(f"crack {number} is open over {length:.4g} of its {crack.length:.4g} mm")


def check_area(z: np.ndarray, elements: np.ndarray, boundary_edges: np.ndarray, layout: PlateLayout) -> None:
    """The elements cover the body once. The curved faces of a crack give to one side what they take from the other."""
    a, b, c = z[elements[:, :3].T]
    start, middle, end = z[boundary_edges.T]
    bulges = 2 / 3 * cross(middle - start, end - start)
    meshed_area = cross(b - a, c - a).sum() / 2 + bulges.sum()
    boundary = layout.boundary
    rounding = boundary.touching * boundary.lengths.sum()
    if abs(meshed_area - boundary.area) > BULGE_TOLERANCE * np.abs(bulges).sum() + rounding:
        raise MeshFailure(f"the mesh covers {meshed_area:.7g} of the body's {boundary.area:.7g} mm²")
