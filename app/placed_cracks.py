"""Turn cracks that are given by a point of an edge, or by the hot spot, into their points."""

from dataclasses import replace

import numpy as np

from ..model.bodies.plate import Plate
from ..model.crack import HOT_SPOT, Crack, PlacedPoints
from ..model.errors import InputError
from ..model.fields import under_key
from ..model.geometry.locations import inward_normal, point_of_edge
from ..model.mesh import Mesh
from ..model.part import Part, changed_part
from ..propagation.cycles.fatigue import Fatigue
from ..propagation.cycles.load_history import LoadHistory

SAME_POINTS = 1e-3
"""Typed points this near to the placed ones, over the crack's length, are those that a result's input shows."""


def with_placed_cracks(part: Part, fatigue: Fatigue | None) -> tuple[Crack, ...]:
    """The part's cracks, all with points. A hot spot is that of the plate with the cracks that are placed so far."""
    cracks = list(part.cracks)
    waiting = [index for index, crack in enumerate(cracks) if crack.at is not None]
    for index in sorted(waiting, key=lambda index: cracks[index].at == HOT_SPOT):
        placed = [crack for other, crack in enumerate(cracks) if other not in waiting]
        with under_key(f"crack[{index + 1}]"):
            _check_keys(cracks[index])
        # A wedge may be on a crack that is still to come. Only a hot spot depends on the loads.
        loads = [load for load in part.loads if load.wedge_force is None or cracks[index].at == HOT_SPOT]
        so_far = changed_part(part, cracks=placed, loads=loads)
        cracks[index] = _placed(cracks[index], f"crack[{index + 1}]", so_far, fatigue)
        waiting.remove(index)
    return tuple(cracks)


def _check_keys(crack: Crack) -> None:
    if crack.a is None:
        raise InputError("a", "is missing: give the length of the crack that starts there")
    if others := crack.given() - {"at", "a", "points"}:
        raise InputError(min(others), "can't be given with `at`")


def _placed(crack: Crack, key: str, part: Part, fatigue: Fatigue | None) -> Crack:
    plate = part.expanded.body
    assert isinstance(plate, Plate) and crack.at is not None and crack.a is not None
    warnings: tuple[str, ...] = ()
    if crack.at == HOT_SPOT:
        mouth, direction, warnings = _from_hot_spot(part, fatigue, key, crack.a)
    else:
        with under_key(f"{key}.at"):
            on_edge = point_of_edge(crack.at, plate.shape())
        mouth, direction = on_edge.z, inward_normal(on_edge, part.layout.boundary)
    boundary = part.layout.boundary
    tip = mouth + crack.a * direction
    crossings = crack.a * boundary.crossings(mouth, tip)
    beyond = crossings[crossings > 1e-6 * boundary.size]
    if len(beyond):
        raise InputError(f"{key}.a", f"{crack.a:g} mm doesn't fit: the next edge is {beyond.min():g} mm away")
    points = PlacedPoints([(mouth.real, mouth.imag), (tip.real, tip.imag)])
    points.warnings = warnings
    if crack.points and not isinstance(crack.points, PlacedPoints):
        is_same = len(crack.points) == 2 and np.allclose(crack.points, points, rtol=0, atol=SAME_POINTS * crack.a)
        if not is_same:
            raise InputError(f"{key}.points", "can't be given with `at`, which places the crack")
    return replace(crack, points=points)


def _from_hot_spot(part: Part, fatigue: Fatigue | None, key: str, a: float) -> tuple[complex, complex, tuple[str, ...]]:
    """The mouth, the direction into the plate, and what to doubt in them."""
    from ..fem.outputs.edge_refinement import REFINE, solve_for_edges
    from ..fem.outputs.hot_spot import find_hot_spot
    from ..fem.plane.solver import PlateSolver

    states = None
    if fatigue:
        fatigue.check_part(part)
        states = LoadHistory.on_mesh(fatigue, part).states
    solver = PlateSolver(part, REFINE, states, Mesh())  # so that a study of the mesh keeps the same crack
    solved = solve_for_edges(solver, part.layout)
    with under_key(f"{key}.at"):
        spot = find_hot_spot(solved, solver.states, part.layout.symmetry, a)
    on_edge = part.layout.boundary.nearest(spot.z)
    normal = inward_normal(on_edge, part.layout.boundary)
    direction = spot.across or normal
    return on_edge.z, direction if (direction / normal).real > 0 else -direction, spot.warnings
