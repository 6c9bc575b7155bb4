"""The hot spot of a solved plate: where the principal stress on its edges is highest."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...model.errors import InputError
from ...model.geometry.segments import format_point
from ...model.geometry.symmetry import Symmetry
from ...model.load_cases import LoadStates
from ..plane.loads.face_quadrature import edge_positions
from ..plane.solution import PlateSolution
from .edge_refinement import EdgeSolution
from .edge_stress import EdgeNodes, edge_stress, has_notch, is_held, round_point_forces

PEAK = 0.01
"""The hot spot is the middle of the edge's stretch that is within this share of the highest stress."""
ALIKE = 0.004
"""Peaks within this share, twice the mesh's error, are alike. The rightmost is taken, and then the top one."""
ABREAST = 0.02
"""Peaks are equally far right within this share of their spread, which is more than the error in their places."""
NO_TENSION = 1e-3
"""A principal stress below this share of the largest stress is the mesh's error."""
CLEAR_OF_CORNER = 2.0
"""In lengths of the crack. Nearer to an outer corner, it would only cut a chip off."""
UNRESOLVED = 0.02
"""The share of the hot spot's stress that the mesh may miss of a load, with no warning."""
OVERSHOOT = 1.3
"""At a jump in the load, the mesh's stress may be so many times the true one."""


class HotSpot(NamedTuple):
    z: complex
    stress: float
    """The principal stress, in MPa."""
    across: complex | None
    """A unit vector along the crack that would start there, in either sense. None if that is square to the edge."""
    warnings: tuple[str, ...]


def find_hot_spot(
    solved: EdgeSolution, states: LoadStates, symmetry: Symmetry | None = None, crack_length: float = 0.0
) -> HotSpot:
    """Over all these load states. Held edges are left out. An `InputError` says that no edge is in tension.

    For a crack, an edge's own pull doesn't count: the crack normal to it would lie along the edge.
    """
    solution = solved.solution
    boundary = solution.layout.boundary
    edges = EdgeNodes.of(solution)
    stresses = edge_stress(solution, states, edges)
    is_left_out = is_held(solution, edges)
    is_idealised = is_left_out.copy()
    for _, is_near, is_unreal in round_point_forces(solution, edges):
        is_idealised |= is_near
        is_left_out |= is_unreal
    at_jump = np.zeros(len(edges.z), bool)
    for point, radius in zip(*solved.jumps):
        at_jump |= np.abs(edges.z - point) < radius

    principal, stress = np.where(is_left_out | at_jump, 0, [stresses.principal, stresses.opening])
    if not crack_length and stress.max() < (1 - ALIKE) * principal.max():
        stress = principal
    if stress.max() <= NO_TENSION * stresses.largest:
        raise InputError("", "there is no hot spot, since no free edge is in tension")
    stretch, middle = _highest_stretch(edges, stress)
    peak = stretch[stress[stretch].argmax()]

    warnings = list(_singularity_warnings(solution, edges, peak, is_idealised))
    warnings = warnings or list(_jump_warnings(solved, edges.z[stretch], edges.z[peak]))
    is_singular = bool(warnings)
    unreported = np.where(at_jump & ~is_left_out & (not is_singular), stresses.opening, 0)
    warnings += _omission_warnings(solved, edges, unreported, stress[peak])
    if solution.layout.borders:
        warnings.append(
            "The hot spot is sought on the plate's edges alone. The stress at a region's border may be higher: "
            "look at the field."
        )

    if crack_length:
        is_high = at_jump & ~is_left_out
        is_high[stretch] = True
        middle = _clear_of_corners(edges, is_high, peak, middle, CLEAR_OF_CORNER * crack_length)
    on_loop = np.flatnonzero((edges.loop == edges.loop[peak]) & (stress != 0))
    nearest = on_loop[np.abs(edges.z[on_loop] - middle).argmin()]
    slant = 0 if is_singular else stresses.slant[nearest]
    across = complex(1j * edges.tangent[nearest] * np.exp(1j * slant)) if slant else None
    spot = HotSpot(boundary.nearest(middle).z, _highest_between_nodes(principal, stretch), across, tuple(warnings))
    return _in_modelled_part(spot, edges.z[stretch], symmetry, boundary.touching) if symmetry else spot


def _in_modelled_part(spot: HotSpot, stretch: np.ndarray, symmetry: Symmetry, touching: float) -> HotSpot:
    """A peak that spans a mirror plane is on it, and any other has an image on the modelled side."""
    folded = symmetry.folded(stretch)
    nearest = complex(folded[symmetry.depth(folded).argmin()])
    if planes := symmetry.planes_near(nearest, touching):
        return spot._replace(z=nearest, across=planes[0].direction)
    image = next(image for image, is_there in symmetry.sector_maps(np.array(spot.z)) if is_there)
    z = image.source(spot.z)
    return spot._replace(z=z, across=spot.across and image.source(spot.z + spot.across) - z)


def _highest_stretch(edges: EdgeNodes, stress: np.ndarray) -> tuple[np.ndarray, complex]:
    """The nodes round the highest peak, and their middle."""
    floor = (1 - PEAK) * stress.max()
    stretches = _stretches(edges, stress > floor)
    alike = [stretch for stretch in stretches if stress[stretch].max() >= (1 - ALIKE) * stress.max()]
    middles = np.array([_middle(edges.z[stretch], stress[stretch] - floor) for stretch in alike])
    is_rightmost = middles.real >= middles.real.max() - ABREAST * np.abs(middles - middles[0]).max()
    chosen = int(np.where(is_rightmost, middles.imag, -np.inf).argmax())
    return alike[chosen], complex(middles[chosen])


def _stretches(edges: EdgeNodes, is_in: np.ndarray) -> Iterator[np.ndarray]:
    """The runs of these nodes, which end at outer corners. A run with no end gives its rightmost node."""
    for number in np.unique(edges.loop[is_in]):
        loop = np.flatnonzero(edges.loop == number)
        is_last = edges.ends_at_corner[loop] | (is_in[loop] != np.roll(is_in[loop], -1))
        if not is_last.any():
            yield loop[[edges.z[loop].real.argmax()]]
            continue
        loop, is_last = np.roll(loop, -1 - is_last.argmax()), np.roll(is_last, -1 - is_last.argmax())
        yield from (run for run in np.split(loop, 1 + np.flatnonzero(is_last)[:-1]) if is_in[run[0]])


def _highest_between_nodes(stress: np.ndarray, stretch: np.ndarray) -> float:
    """By a parabola along each of the stretch's edges that has no node left out."""
    by_edge = stress.reshape(-1, 3)[stretch // 3]
    between = edge_positions(by_edge[(by_edge > 0).all(axis=1)], np.linspace(0, 1, 21))
    return float(between.max(initial=stress[stretch].max()))


def _way_along(z: np.ndarray) -> np.ndarray:
    return np.r_[0, np.cumsum(np.abs(np.diff(z)))]


def _middle(z: np.ndarray, excess: np.ndarray) -> complex:
    """The centroid, along the edge, of the stress above the floor."""
    along = _way_along(z)
    if not along[-1]:
        return complex(z[0])
    return complex(np.interp(np.average(along, weights=excess * np.gradient(along)), along, z))


def _clear_of_corners(edges: EdgeNodes, is_high: np.ndarray, peak: int, middle: complex, clearance: float) -> complex:
    """If the high stress reaches an outer corner, move its middle away along that side, but not past half way."""
    side, high = (
        next((run for run in _stretches(edges, is_in) if peak in run), [peak])
        for is_in in (edges.loop == edges.loop[peak], is_high)
    )
    if len(side) == 1:
        return middle
    z = edges.z[side]
    along = _way_along(z)
    clearance = min(clearance, along[-1] / 2)
    for end, way in ((0, clearance), (-1, along[-1] - clearance)):
        if side[end] == high[end] and abs(z[end] - middle) < clearance:
            return complex(np.interp(way, along, z))
    return middle


def _singularity_warnings(
    solution: PlateSolution, edges: EdgeNodes, peak: int, is_idealised: np.ndarray
) -> Iterator[str]:
    sides = solution.mesh.boundary_edges
    near = sides[np.isin(sides, sides[(sides == edges.node[peak]).any(axis=1)]).any(axis=1)]
    where = f"The hot spot, at {format_point(edges.z[peak])},"
    corners = solution.layout.boundary.reentrant_corners.z
    if (np.abs(solution.mesh.z[near].reshape(-1, 1) - corners) <= solution.layout.boundary.touching).any():
        yield f"{where} is a sharp inner corner. The stress is infinite there, and its value depends on the mesh."
    elif len(set(solution.mesh.node_regions[near].ravel())) > 1:
        yield f"{where} is where a border meets the edge. The stress may be infinite there, and depend on the mesh."
    elif is_idealised[np.isin(edges.node, near)].any():
        yield (
            f"{where} is beside a point force or a held edge, where the stress depends on how they are idealised. "
            "The real hot spot may be elsewhere."
        )


def _jump_warnings(solved: EdgeSolution, stretch: np.ndarray, peak: complex) -> Iterator[str]:
    """Of a stress that is still rising steeply where it is cut off, as it does without bound if a shear jumps."""
    if any(np.abs(stretch - point).max() < 2 * radius for point, radius in zip(*solved.jumps)):
        yield (
            f"The hot spot, at {format_point(peak)}, is at a jump in the load, where the stress may be infinite. "
            "Its value depends on the mesh: let the load fall off gradually."
        )


def _omission_warnings(solved: EdgeSolution, edges: EdgeNodes, at_jumps: np.ndarray, highest: float) -> Iterator[str]:
    """Of places where a higher stress may have been missed."""
    for point, _, is_unreal in round_point_forces(solved.solution, edges):
        if has_notch(edges, is_unreal):
            yield (
                f"A hole or a notch lies so near to the point force or support at {format_point(point)} that it was "
                "left out, and the real hot spot may be there. Spread the force over a stretch of edge, or use a pin."
            )
    missed = solved.unresolved
    if missed.stress.max(initial=0) > UNRESOLVED * highest:
        where = missed.z[missed.stress.argmax()]
    elif at_jumps.max() > OVERSHOOT * highest:
        where = edges.z[at_jumps.argmax()]
    else:
        return
    yield (
        f"A load changes more sharply near {format_point(where)} than the mesh can follow, so the hot spot is not "
        "to be trusted. Smooth the load, or give a temperature as rows."
    )
