"""Lay a mesh flat: find its plane, the rounding of its coordinates, and the face of a plate that has a thickness."""

import re
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.geometry.curves import cross
from ..formats.record import SOLID_CORNERS, CellBlock, MeshRecord
from .curve_fitting import extent
from .drawing import seen_along, thickness_axis

# The tolerance for a file's rounding, chosen by trial: too small a one breaks arcs up, too large a one hides corners.
MIN_TOLERANCE = 1e-8  # over the part's size
MAX_TOLERANCE = 2e-5  # where short numbers may as well be exact
MAX_ROUNDING = 2e-3  # where they were plainly rounded
SINGLE_PRECISION_TOLERANCE = 4e-7  # over the largest coordinate: a few steps of a 32-bit float
LAST_DIGIT_TOLERANCE = 1.5  # in units of the last digit that was written
FLATNESS = 10  # how far a node may leave its plane, in tolerances
SLOPED_AREA = 1e-3  # of a plate's plan that may lie in neither face; it allows for rounding in upright sides
UNEQUAL_FACES = 0.05  # relative, in area; it allows for two faces that are meshed differently, but not for a flange

# Numbers were plainly rounded if they are longer than people type, and their last digits are scattered.
ROUNDED_FIGURES = 5
ROUNDED_DECIMALS = 2
SCATTERED_DIGITS = 6  # of the ten; exact steps of 0.2 or 0.25 give fewer

_NINE_DIGITS = 5e-9  # the relative rounding with which Abaqus/CAE writes its 32-bit floats
_ROUNDING_SAMPLE = 2000  # nodes whose digits are counted; more only take longer
_MAX_DECIMALS = 12  # beyond which the rounding is below MIN_TOLERANCE

_NOT_FLAT = (
    "is neither flat nor a plate of one thickness that lies parallel to a coordinate plane; "
    "export one flat face's elements, or name their set in `layer`"
)
# The triangles, and then the quadrilaterals.
_SOLID_FACES: dict[str, list[list[tuple[int, ...]]]] = {
    "tetra": [[(0, 1, 2), (0, 1, 3), (1, 2, 3), (0, 2, 3)], []],
    "pyramid": [[(0, 1, 4), (1, 2, 4), (2, 3, 4), (3, 0, 4)], [(0, 1, 2, 3)]],
    "wedge": [[(0, 1, 2), (3, 4, 5)], [(0, 1, 4, 3), (1, 2, 5, 4), (2, 0, 3, 5)]],
    "hexahedron": [[], [(0, 1, 2, 3), (4, 5, 6, 7), (0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7)]],
}
_QUADRATIC_NODES = {"tetra": (10,), "pyramid": (13, 14), "wedge": (15, 18), "hexahedron": (20, 27)}


class FlatMesh(NamedTuple):
    z: np.ndarray
    blocks: list[CellBlock]
    tolerance: float
    """Nodes this close are at one place. It is at most `rounding`, so that a thin slit stays open."""
    rounding: float
    """How far the file's rounding can have moved a node from its curve."""
    warnings: list[str]


def lay_flat(record: MeshRecord, blocks: list[CellBlock]) -> FlatMesh:
    """`blocks` are 2D cells, or else solids."""
    used = used_nodes(blocks)
    axis = thickness_axis(record.points[used])
    points = np.nan_to_num(record.points, posinf=0, neginf=0)  # of nodes that no cell has
    z, height = seen_along(points, axis), points[:, axis]
    if not extent(z[used]):
        raise InputError("", "has all its nodes at one place")
    written = (points if record.written is None else record.written)[used]
    tolerance, rounding = _tolerances(seen_along(written, thickness_axis(written)), extent(z[used]), record.max_digits)
    flatness = FLATNESS * tolerance
    if blocks[0].kind in SOLID_CORNERS:
        face = _bottom_face(_skin(blocks, points), z, height, flatness)
        warning = (
            f"it is a solid, {np.ptp(height[used]):.4g} thick, and only its face at the lowest {'xyz'[axis]} is read."
        )
        return FlatMesh(z, face, tolerance, rounding, [warning])
    if np.ptp(height[used]) <= flatness:
        return FlatMesh(z, blocks, tolerance, rounding, [])
    x, y, normal = _best_plane(points[used])
    if np.ptp(points[used] @ normal) <= max(flatness, 2 * rounding):
        x_text, y_text = (", ".join(f"{value:.4g}" for value in direction.round(6) + 0) for direction in (x, y))
        warning = f"its plane is tilted, so x is taken along ({x_text}) and y along ({y_text}), from the file's origin."
        return FlatMesh(points @ (x + 1j * y), blocks, tolerance, rounding, [warning])
    return FlatMesh(z, _bottom_face(blocks, z, height, flatness), tolerance, rounding, [])


def used_nodes(blocks: list[CellBlock]) -> np.ndarray:
    return np.flatnonzero(np.bincount(np.concatenate([cells.ravel() for _, cells in blocks]).astype(int)))


def plan_area(blocks: list[CellBlock], z: np.ndarray) -> float:
    """The sum of the cells' areas, with straight sides."""
    return sum(polygon_areas(z[block.cells[:, : block.corner_count]]).sum() for block in blocks if len(block.cells))


def polygon_areas(corners: np.ndarray) -> np.ndarray:
    rays = corners - corners[..., :1]
    return np.abs(cross(rays, np.roll(rays, -1, axis=-1)).sum(axis=-1)) / 2


def _best_plane(points: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Its x, y and normal. They are as near as can be to those of the nearest coordinate plane."""
    centred = points - points.mean(axis=0)
    normal = np.linalg.eigh(centred.T @ centred)[1][:, 0]
    nearest = 2 - int(np.argmax(abs(normal[::-1]).round(6)))  # rounded, so that a tie goes to z
    first, second = np.delete(np.eye(3), nearest, axis=0)
    x = first - (first @ normal) * normal
    x /= np.linalg.norm(x)
    y = np.cross(normal, x)
    return x, y * np.sign(y @ second), normal


def _tolerances(written: np.ndarray, size: float, max_digits: int) -> tuple[float, float]:
    """A `FlatMesh`'s tolerance and rounding, from the digits that the file kept."""
    stride = len(written) // _ROUNDING_SAMPLE + 1
    values = np.abs(written[::stride].copy().view(float))
    largest = values.max()
    if (abs(values - values.astype(np.float32)) <= _NINE_DIGITS * values).all():
        tolerance = max(SINGLE_PRECISION_TOLERANCE * largest, MIN_TOLERANCE * size)
        return tolerance, tolerance

    # The file may have a fixed number of decimals, or of significant digits.
    for decimals in range(_MAX_DECIMALS + 1):
        if np.abs(np.round(values, decimals) - values).max() < 1e-15 * largest:  # equal, as doubles go
            break
    digits = max(len(re.sub(r"\.|0*e.*", "", f"{value:.{_MAX_DECIMALS}e}")) for value in values.tolist())
    digits_before_point = np.floor(np.log10(largest)) + 1
    last_digit = max(10.0**-decimals, 10.0 ** (digits_before_point - min(digits, max_digits)))
    rounding = float(np.clip(LAST_DIGIT_TOLERANCE * last_digit, MIN_TOLERANCE * size, MAX_ROUNDING * size))
    tolerance = min(rounding, MAX_TOLERANCE * size)
    is_long = digits >= ROUNDED_FIGURES or decimals >= ROUNDED_DECIMALS
    is_scattered = len(np.unique(np.round(values / last_digit) % 10)) >= SCATTERED_DIGITS
    return tolerance, rounding if is_long and is_scattered else tolerance


def _bottom_face(blocks: list[CellBlock], z: np.ndarray, height: np.ndarray, tolerance: float) -> list[CellBlock]:
    """Of a plate's skin, such as an STL file holds."""
    used_heights = height[used_nodes(blocks)]

    def face_at(level: float) -> list[CellBlock]:
        is_level = np.abs(height - level) <= tolerance
        return [CellBlock(kind, cells[is_level[cells].all(axis=1)]) for kind, cells in blocks]

    bottom, top = face_at(used_heights.min()), face_at(used_heights.max())
    bottom_area, top_area = plan_area(bottom, z), plan_area(top, z)
    sloped_area = abs(plan_area(blocks, z) - bottom_area - top_area)
    if not bottom_area or sloped_area > SLOPED_AREA * bottom_area or abs(top_area / bottom_area - 1) > UNEQUAL_FACES:
        raise InputError("", _NOT_FLAT)
    return [block for block in bottom if len(block.cells)]


def _skin(solids: list[CellBlock], points: np.ndarray) -> list[CellBlock]:
    """The faces that only one solid has."""
    skin = []
    for index, kind in enumerate(("triangle", "quad")):
        owners = [(block, face) for block in solids for face in _SOLID_FACES[block.kind][index]]
        if not owners:
            continue
        corners = np.sort(np.concatenate([block.cells[:, face] for block, face in owners]), axis=1)
        _, same_face, uses = np.unique(corners, axis=0, return_inverse=True, return_counts=True)
        ends = np.cumsum([len(block.cells) for block, _ in owners])
        for (block, face), is_outer in zip(owners, np.split(uses[same_face.ravel()] == 1, ends)):
            cells = block.cells[is_outer]
            skin.append(CellBlock(kind, _with_mid_side_nodes(cells[:, face], cells, block.kind, points)))
    return skin


def _with_mid_side_nodes(faces: np.ndarray, solids: np.ndarray, kind: str, points: np.ndarray) -> np.ndarray:
    """Formats differ in a quadratic solid's order, so a side takes the node by which it is least lengthened."""
    if solids.shape[1] not in _QUADRATIC_NODES[kind]:
        return faces
    others = solids[:, SOLID_CORNERS[kind] :]
    to_corners = np.linalg.norm(points[faces][:, :, None] - points[others][:, None], axis=-1)
    detours = to_corners + np.roll(to_corners, -1, axis=1)
    return np.c_[faces, np.take_along_axis(others, detours.argmin(axis=-1), axis=1)]
