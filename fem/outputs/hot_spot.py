"""The hot spot of a solved plate: where the principal stress on its edges is highest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.geometry.segments import format_point
from ...model.geometry.symmetry import Symmetry
from ...model.load_cases import LoadStates
from ..plane.lookup import edges_on
from ..plane.solution import PlateSolution

REFINE = 2.0
"""The default mesh is sized for K. This much finer, it gives the stress at a hole or a fillet to about 0.2%."""
PEAK = 0.01
"""The hot spot is the middle of the edge's stretch that is within this share of the highest stress."""
ALIKE = 0.004
"""Peaks within this share, twice the mesh's error, are alike. The rightmost is taken, and then the top one."""
ABREAST = 0.02
"""Peaks are equally far right within this share of their spread, which is more than the error in their places."""
NEAR_POINT_FORCE = 0.03
"""The stress within this share of the plate's size of a point force or support is unreal, and is left out."""
NO_TENSION = 1e-3
"""A principal stress below this share of the largest stress is the mesh's error."""


class HotSpot(NamedTuple):
    z: complex
    stress: float
    """The principal stress, in MPa."""
    across: complex
    """A unit vector normal to that stress, in either sense."""
    warnings: tuple[str, ...]


def find_hot_spot(solution: PlateSolution, states: LoadStates, symmetry: Symmetry | None = None) -> HotSpot:
    """Over all these load states. Held edges are left out. An `InputError` says that no edge is in tension."""
    loops = list(_nodes_round_loops(solution))
    nodes = np.concatenate(loops)
    z = solution.mesh.z
    principal, across = np.zeros(len(z)), np.zeros(len(z), complex)
    principal[nodes], across[nodes], largest = _principal_stresses(solution, states, nodes)
    is_left_out = _left_out(solution)
    principal[is_left_out] = 0
    highest = principal.max()
    if highest <= NO_TENSION * largest:
        raise InputError("", "there is no hot spot, since no free edge is in tension")
    floor = (1 - PEAK) * highest
    stretches = [stretch for loop in loops for stretch in _stretches_above(loop, principal > floor)]
    alike = [stretch for stretch in stretches if principal[stretch].max() >= (1 - ALIKE) * highest]
    middles = np.array([_middle(z[stretch], principal[stretch] - floor) for stretch in alike])
    boundary = solution.layout.boundary
    is_rightmost = middles.real >= middles.real.max() - ABREAST * np.abs(middles - middles[0]).max()
    chosen = int(np.where(is_rightmost, middles.imag, -np.inf).argmax())
    stretch = alike[chosen]
    peak = stretch[principal[stretch].argmax()]
    at = boundary.nearest(complex(middles[chosen])).z
    warnings = _singularity_warnings(solution, peak, is_left_out)
    spot = HotSpot(at, float(principal[peak]), complex(across[peak]), tuple(warnings))
    return _in_modelled_part(spot, z[stretch], symmetry, boundary.touching) if symmetry else spot


def _in_modelled_part(spot: HotSpot, stretch: np.ndarray, symmetry: Symmetry, touching: float) -> HotSpot:
    """A peak that spans a mirror plane is on it, and any other has an image on the modelled side."""
    folded = symmetry.folded(stretch)
    nearest = complex(folded[symmetry.depth(folded).argmin()])
    if planes := symmetry.planes_near(nearest, touching):
        return spot._replace(z=nearest, across=planes[0].direction)
    image = next(image for image, is_there in symmetry.sector_maps(np.array(spot.z)) if is_there)
    z = image.source(spot.z)
    return spot._replace(z=z, across=image.source(spot.z + spot.across) - z)


def _nodes_round_loops(solution: PlateSolution) -> Iterator[np.ndarray]:
    """The nodes of the outline and of each hole, in order."""
    intervals = solution.mesh.boundary_intervals
    order = np.lexsort((intervals.first, intervals.curve))
    loop_of_edge = solution.layout.boundary.loop_of[intervals.curve[order]]
    for loop in np.unique(loop_of_edge):
        yield solution.mesh.boundary_edges[order[loop_of_edge == loop], :2].ravel()


def _principal_stresses(
    solution: PlateSolution, states: LoadStates, nodes: np.ndarray
) -> tuple[np.ndarray, np.ndarray, float]:
    """At each node, the highest in any state and the direction across it; and the largest stress of either sign."""
    z = solution.mesh.z[nodes]
    by_case = []
    for weights, loading in zip(np.eye(len(solution.case_loadings)), solution.case_loadings):
        # Residual stress acts on the cracks' faces alone, so the solution doesn't hold it.
        on_x, on_y = loading.residual_traction(z, 1 + 0j), loading.residual_traction(z, 1j)
        by_case.append(solution.stress_under(weights)[nodes].T + np.array([on_x.real, on_y.imag, on_x.imag]))
    xx, yy, xy = np.einsum("sc,ckn->ksn", states.weights, by_case)
    mean, deviator = (xx + yy) / 2, (xx - yy) / 2 + 1j * xy
    principal = mean + np.abs(deviator)
    worst = principal.argmax(axis=0), np.arange(len(nodes))
    across = 1j * np.exp(0.5j * np.angle(deviator[worst]))
    return principal[worst], across, float((np.abs(mean) + np.abs(deviator)).max())


def _left_out(solution: PlateSolution) -> np.ndarray:
    layout, mesh = solution.layout, solution.mesh
    is_left_out = np.zeros(len(mesh.z), bool)
    for point in layout.load_and_support_points:
        is_left_out |= np.abs(mesh.z - point) < NEAR_POINT_FORCE * layout.boundary.size
    for where in layout.held_places:
        if where.spans:
            is_left_out[edges_on(mesh, where)] = True
    return is_left_out


def _stretches_above(loop: np.ndarray, is_above: np.ndarray) -> list[np.ndarray]:
    """The runs of a loop's nodes that are above the floor. A loop that is so all round gives its first node."""
    above = is_above[loop]
    if above.all():
        return [loop[:1]]
    loop, above = np.roll(loop, -above.argmin()), np.roll(above, -above.argmin())
    return [run for run in np.split(loop, 1 + np.flatnonzero(np.diff(above))) if is_above[run[0]]]


def _middle(z: np.ndarray, excess: np.ndarray) -> complex:
    """The centroid, along the edge, of the stress above the floor."""
    if len(z) == 1:
        return complex(z[0])
    along = np.r_[0, np.cumsum(np.abs(np.diff(z)))]
    return complex(np.interp(np.average(along, weights=excess * np.gradient(along)), along, z))


def _singularity_warnings(solution: PlateSolution, peak: int, is_left_out: np.ndarray) -> Iterator[str]:
    mesh = solution.mesh
    edges = mesh.boundary_edges
    near = edges[np.isin(edges, edges[(edges == peak).any(axis=1)]).any(axis=1)]
    where = f"The hot spot, at {format_point(mesh.z[peak])},"
    corners = solution.layout.boundary.reentrant_corners.z
    if (np.abs(mesh.z[near].reshape(-1, 1) - corners) <= solution.layout.boundary.touching).any():
        yield f"{where} is a sharp inner corner. The stress is infinite there, and its value depends on the mesh."
    elif len(set(mesh.node_regions[near].ravel())) > 1:
        yield f"{where} is where a border meets the edge. The stress may be infinite there, and depend on the mesh."
    elif is_left_out[near].any():
        yield (
            f"{where} is beside a point force or a held edge, where the stress depends on how they are idealised. "
            "The real hot spot may be elsewhere."
        )
