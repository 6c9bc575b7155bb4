"""What every plate's mesh must satisfy before it is solved. Each check looks at the finished elements alone."""

import numpy as np

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, format_point
from .triangulation import MeshFailure

LEAST_JACOBIAN = 0.02  # over that of the straight triangle; a flatter element is as good as folded
SHORTFALL = 0.02  # of a crack's length: curved edges cut the corners of a path by under 1%
BULGE_ERROR = 0.05  # of the area between an edge and its chord: a parabola misses an arc's by under 1%


def check_unfolded(z: np.ndarray) -> None:
    """The Jacobian is a quadratic, which is positive everywhere if its Bézier coefficients are."""
    corners, controls = z[:, :3], 2 * z[:, 3:] - (z[:, :3] + z[:, [1, 2, 0]]) / 2
    origins = [corners[:, 0], controls[:, 0], controls[:, 2]]
    du = np.array([controls[:, 0], corners[:, 1], controls[:, 1]]) - origins
    dv = np.array([controls[:, 2], controls[:, 1], corners[:, 2]]) - origins
    products = cross(du[:, None], dv[None, :])
    coefficients = products + products.swapaxes(0, 1)
    straight = cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    folded = ~(coefficients.min(axis=(0, 1)) > LEAST_JACOBIAN * np.abs(straight))
    if folded.any():
        sides = np.abs(corners - corners[:, [1, 2, 0]])[folded]
        raise MeshFailure("an element is folded", corners[folded].mean(axis=1), sides.max(axis=1) / 4)


def check_free_edges(z: np.ndarray, elements: np.ndarray, rim: np.ndarray, faces: np.ndarray) -> None:
    """The edges that belong to one element only are those of the boundary and the cracks, all of them."""
    free = np.bincount(elements[:, 3:].ravel(), minlength=len(z)) == 1
    expected = np.zeros(len(z), bool)
    expected[rim[:, 1]] = expected[faces[..., 1]] = True
    for where in z[free & ~expected]:
        raise MeshFailure(f"the mesh is torn near {format_point(where)}")
    for where in z[expected & ~free]:
        raise MeshFailure(f"an edge or a crack's face is not free near {format_point(where)}")


def check_cracks_open(z: np.ndarray, faces: np.ndarray, owners: np.ndarray, layout: PlateLayout) -> None:
    """The faces share a node at each tip and nowhere else, and are as long as their cracks, the `owners`."""
    left, right = faces[0], faces[1, :, ::-1]
    shared = z[np.unique(left[left == right])].tolist()
    tips = [layout.position(tip) for tip in layout.tips]
    for where in set(shared) - set(tips):
        raise MeshFailure(f"a crack's faces are joined at {format_point(where)}")
    for where in set(tips) - set(shared):
        raise MeshFailure(f"a crack doesn't reach its tip at {format_point(where)}")
    meshed = np.bincount(owners, np.abs(np.diff(z[left])).sum(axis=1), len(layout.cracks))
    for number, (crack, length) in enumerate(zip(layout.cracks, meshed), 1):
        if abs(length - crack.length) > SHORTFALL * crack.length:
            raise MeshFailure(f"crack {number} is open over {length:.4g} of its {crack.length:.4g} mm")


def check_area(z: np.ndarray, elements: np.ndarray, rim: np.ndarray, layout: PlateLayout) -> None:
    """The elements cover the body once. The curved faces of a crack give to one side what they take from the other."""
    a, b, c = z[elements[:, :3].T]
    start, middle, end = z[rim.T]
    bulges = 2 / 3 * cross(middle - start, end - start)
    meshed = cross(b - a, c - a).sum() / 2 + bulges.sum()
    boundary = layout.boundary
    rounding = boundary.touching * boundary.lengths.sum()
    if abs(meshed - boundary.area) > BULGE_ERROR * np.abs(bulges).sum() + rounding:
        raise MeshFailure(f"the mesh covers {meshed:.7g} of the body's {boundary.area:.7g} mm²")
