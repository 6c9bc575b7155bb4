"""K along a crack front from the displacements of a swept mesh. All K here is in MPa√mm."""

import numpy as np

from ...meshing.solid.mesher import SolidMesh
from ...model.material import Material
from ..solid.elements import hooke, map_cells, reference

PLACES = np.linspace(0, 1, 37)
"""Where K is reported, from the surface to the deepest point."""
SURFACE_LAYER = 1 / 18


def domain_integral(material: Material, mesh: SolidMesh, fields: np.ndarray, estimate: np.ndarray) -> np.ndarray:
    """K [load, place] by the domain form of J (Shih, Moran and Nakamura 1986), from displacements [load, node, axis].

    J alone loses K's sign, and its accuracy where K is small. So this takes the mutual J of each field and the mix
    of the two that, by the `estimate` of K, best opens the whole front, and divides by that mix's own K.
    """
    angles = np.linspace(-np.pi, np.pi, 3601)
    mixes = np.c_[np.cos(angles), np.sin(angles)]
    mix = mixes[np.argmax((mixes @ estimate).min(axis=1))]
    cells = mesh.web.reshape(-1, 27)
    gradients, volume = map_cells(mesh.nodes, cells)
    du = fields[:, cells[:, None]].swapaxes(-1, -2) @ gradients
    stress = hooke(material, du)
    mixed_du, mixed_stress = np.tensordot(mix, du, 1), np.tensordot(mix, stress, 1)
    energy = (stress * mixed_du).sum(axis=(-1, -2))[..., None, None]
    eshelby = (stress @ mixed_du + mixed_stress @ du - energy * np.eye(3)) / 2
    advance = mesh.advance.reshape(-1, 3)[cells]
    release = ((gradients @ (eshelby * volume[..., None, None])).sum(axis=2) * advance).sum(axis=-1)
    copy = cells.ravel() // len(mesh.section.u)
    by_copy = np.array([np.bincount(copy, load.ravel()) for load in release]).T
    both_halves = 2 * material.E / (1 - material.nu**2)
    products = _at_places(mesh.s, _smooth(mesh, both_halves * by_copy))
    return products / np.sqrt(mix @ products)


def extrapolation(material: Material, mesh: SolidMesh, fields: np.ndarray) -> np.ndarray:
    """K [load, place] from the opening of the web's crack face, in plane strain."""
    face, points = mesh.section.face, mesh.by_section(mesh.nodes)
    distances = ((points[:, :1] - points[:, face]) * mesh.normals[:, None]).sum(axis=-1)
    openings = mesh.by_section(fields[..., 2].T)[:, face]
    at_front = np.array([extrapolate_opening(material, *copy) for copy in zip(distances, openings)])
    return _at_places(mesh.s, _smooth(mesh, _swept_area(mesh) @ at_front))


def extrapolate_opening(material: Material, r: np.ndarray, opening: np.ndarray) -> np.ndarray:
    """K from one face's displacements at distances r behind the front: a parabola through their apparent K."""
    apparent = material.E / (1 - material.nu**2) * np.sqrt(np.pi / (8 * r)) * opening.T
    return np.polyfit(r / r.max(), apparent.T, 2)[-1]


def _swept_area(mesh: SolidMesh) -> np.ndarray:
    """The new crack area as each front node advances (rows), weighted by each node's shape function (columns)."""
    values, slopes, weights = reference(1)
    ends = np.arange(0, len(mesh.s) - 1, 2)[:, None] + np.arange(3)
    tangent = slopes[..., 0] @ mesh.by_section(mesh.nodes)[ends, 0]
    across = np.cross(mesh.advance[ends, 0][:, None], tangent[:, :, None])[..., 2]
    area = np.zeros((len(mesh.s), len(mesh.s)))
    np.add.at(area, (ends[:, :, None], ends[:, None]), np.einsum("q,qi,eqi,qj->eij", weights, values, across, values))
    return area


def _smooth(mesh: SolidMesh, integrals: np.ndarray) -> np.ndarray:
    """Nodal values of the quadratic spline with these integrals over the swept areas, level at the deepest point.

    A spline can't follow the zigzag between corner and mid-side nodes that quadratic elements give.
    """
    lengths = np.diff(mesh.s[::2])
    n = len(lengths)
    control = np.eye(n + 1)
    share = (lengths[:-1] / (lengths[:-1] + lengths[1:]))[:, None]
    spline = np.empty((2 * n + 1, n + 1))
    spline[::2] = np.vstack([control[0], (1 - share) * control[1:-1] + share * control[2:], control[-1]])
    spline[1::2] = (spline[:-1:2] + 2 * control[1:] + spline[2::2]) / 4
    return spline @ np.linalg.solve(spline.T @ _swept_area(mesh) @ spline, spline.T @ integrals)


def _at_places(s: np.ndarray, nodal: np.ndarray) -> np.ndarray:
    """Values [column, place]. The surface point takes a mean, with a weight that falls to zero across its layer."""
    depth = (np.arange(50) + 0.5) / 50
    places = np.r_[SURFACE_LAYER * depth, PLACES[1:]]
    first = 2 * (np.searchsorted(s[2:-1:2], places))
    t = ((places - s[first]) / (s[first + 2] - s[first]))[:, None]
    values = (
        (1 - t) * (1 - 2 * t) * nodal[first] + 4 * t * (1 - t) * nodal[first + 1] + t * (2 * t - 1) * nodal[first + 2]
    )
    return np.vstack([np.average(values[: len(depth)], axis=0, weights=1 - depth), values[len(depth) :]]).T
