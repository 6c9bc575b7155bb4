"""Warnings on a solved plate: what makes its K unreliable, though the solve went well."""

from collections.abc import Iterator

import numpy as np

from ...meshing.plane.rosette import ROOM_SHARE
from ...model.geometry.segments import format_point
from ...model.piecewise import ROUNDING
from ...model.units import ROOT_MM
from .loads.edge_functions import traction_cuts
from .loads.profile_tables import ProfileTable
from .lookup import edges_on, nodes_at
from .projection import project
from .quadrature import TriangleQuadrature
from .solution import PlateSolution

MAX_OVERLAP = 0.01
"""How far the faces may overlap, as a share of their largest separation. Less would warn of the mesh's own error."""
OPEN = 1e-3
"""A tip is open if K_I is above this share of the K that its strains could give: five times the mesh's noise."""
SMOOTH = 3e-3
"""The share of its range within which a cubic follows a smooth profile. More would spoil the extrapolation by 0.5%."""
PROFILE_ROUNDING = 1e-6
"""How far a crack may reach past a profile, as a share of the profile's length: enough for rounding only."""
SAMPLING_ERROR = 0.02
"""K feels a stress at distance r as r^-1.5. What a cell's samples miss mostly cancels, and leaves about this share."""
MESH_ERROR = 2e-3
"""The same share for what the default mesh's elements can't follow. From thin skins and bands, against their tables."""
MISFIT_ERROR = 1.0
"""The same share for E times the displacement that an edge's nodes miss. It errs on the side of a warning."""
MAX_ERROR = 0.01
"""The share of K that any of them may cost."""
NOT_CONVERGED = (
    "The {} function changes too sharply for its samples to converge, so K may be off. Smooth it, or give it as rows."
)


def solution_warnings(solution: PlateSolution) -> Iterator[tuple[str, str]]:
    """Each warning's topic and message."""
    if solution.restraint.redundant:
        yield (
            "redundant",
            "The point supports hold more than rigid motion. A point has no stiffness of its own, so their "
            "reactions, and K with them, depend on the mesh: free one direction, or support a stretch of edge.",
        )
    overlap = None if solution.contact and solution.contact.has_faces else _deepest_overlap(solution)
    if overlap is not None:
        is_on_interface = any(solution.layout.interface_under(tip) is not None for tip in solution.layout.tips)
        advice = ". A tip on an interface can't have contact." if is_on_interface else ": add a [contact] table."
        yield (
            "overlap",
            f"The crack's faces pass through each other near {format_point(overlap)}. "
            f"Contact is not modelled, so K is that of a crack whose faces can't touch{advice}",
        )
    for point in solution.layout.load_and_support_points:
        if len(nodes_at(solution.mesh, point)) > (2 if point in solution.layout.wedge_points else 1):
            yield (
                "through",
                f"A crack has grown through the load or support at {format_point(point)}, so K is unreliable.",
            )
    for table in solution.loading.stress_tables:
        if any(_ends_passed(solution, table)):
            yield "profile", "The crack reaches past the residual stress profile, whose end value is used there."
    if solution.loading.has_temperature_function:
        yield from _temperature_warnings(solution)
    if _residual_stress_is_unresolved(solution):
        yield "residual stress", NOT_CONVERGED.format("residual stress")
    yield from _pressure_warnings(solution)
    yield from _edge_function_warnings(solution)


def has_sharp_profile(solution: PlateSolution) -> bool:
    """Whether a profile of stress, temperature or pressure bends so sharply near a tip that the opening is no cubic."""
    if not solution.loading.has_profile:
        return False
    for rosette in (rosette_mesh.rosette for rosette_mesh in solution.mesh.rosettes):
        room = (1 - PROFILE_ROUNDING) * min(rosette.radius / ROOM_SHARE, solution.layout.clearance[rosette.tip])
        for direction in (rosette.direction, 1j * rosette.direction):
            stress = solution.loading.stress_along(rosette.centre, direction, -room, room, solution.elasticity)
            x = np.union1d(stress.x, np.linspace(-room, room, 33))
            values = stress(x) - stress.values[0]
            misfit = values - np.polynomial.Polynomial.fit(x, values, 3)(x)
            if np.abs(misfit).max() > SMOOTH * np.ptp(values) + ROUNDING * np.abs(stress.values).max():
                return True
    return False


def _deepest_overlap(solution: PlateSolution) -> complex | None:
    """Where the faces overlap most, if they do so while some tip is open."""
    if not any(tip.interaction.real > OPEN * tip.scale + solution.rounding_k for tip in solution.tips.values()):
        return None
    z, u = solution.mesh.z, solution.u
    left, right = solution.mesh.faces
    start, end = left[:, 0], left[:, 2]
    opposite_start = right[:, 2]
    tangent = np.sign(z[end] - z[start])
    jump = (u[start] - u[opposite_start]) / tangent
    opening = jump.imag
    if opening.min() < -MAX_OVERLAP * np.abs(jump).max():
        return z[start[np.argmin(opening)]]
    return None


def _ends_passed(solution: PlateSolution, table: ProfileTable) -> np.ndarray:
    """Whether the cracks reach past the table's first row, and past its last."""
    first, last = table.profile.x[[0, -1]]
    on_cracks = table.coordinate(solution.mesh.z[solution.mesh.faces[0]])
    overshoots = np.array([first - on_cracks.min(initial=first), on_cracks.max(initial=last) - last])
    return overshoots > PROFILE_ROUNDING * (last - first)


def _pressure_warnings(solution: PlateSolution) -> Iterator[tuple[str, str]]:
    pressure = solution.loading.pressure
    if any(table.profile.values[[0, -1]][_ends_passed(solution, table)].any() for table in pressure.tables):
        yield (
            "pressure profile",
            "The crack reaches past the pressure profile, whose end value is used there. "
            "To load only a part of the crack, end the profile with a row of zero.",
        )
    faces = solution.mesh.z[solution.mesh.faces[0]]
    if pressure.functions and len(faces) and not all(cut.is_converged for cut in pressure.cuts(faces)):
        yield "crack pressure", NOT_CONVERGED.format("crack pressure")


def _edge_function_warnings(solution: PlateSolution) -> Iterator[tuple[str, str]]:
    mesh, loading = solution.mesh, solution.loading
    for load, where in zip(loading.loads, loading.places):
        if callable(load.traction) and not traction_cuts(load.traction, mesh.z[edges_on(mesh, where)]).is_converged:
            yield "traction", "The traction function changes too sharply for its samples to converge, so K may be off."
    for z, area in (hold.misfit for hold in solution.restraint.holds if hold.misfit):
        if _spoils_k(solution, z, MISFIT_ERROR * solution.elasticity.E * np.abs(area)):
            yield (
                "displacement",
                "A support's displacement changes more sharply than the mesh can follow, so K may be off. "
                "Raise sif.refine, or set mesh.size.",
            )


def _residual_stress_is_unresolved(solution: PlateSolution) -> bool:
    if not (solution.mesh.faces.size and any(callable(load.residual_stress) for load in solution.loading.loads)):
        return False
    cuts = solution.loading.face_cuts(solution.mesh.z[solution.mesh.faces[0]])
    return not all(cut.is_converged for cut in cuts)


def _temperature_warnings(solution: PlateSolution) -> Iterator[tuple[str, str]]:
    """Of the parts of a function that its samples, or the elements, can't follow."""
    rest, _ = solution.loading.without_layers(solution.space, solution.elasticity)
    projection = project(rest.temperature, solution.mesh.z[solution.mesh.elements])
    refine = min((rosette_mesh.rosette.refine for rosette_mesh in solution.mesh.rosettes), default=1.0)
    if _matters_to_k(solution, SAMPLING_ERROR * projection.unresolved):
        yield "temperature", NOT_CONVERGED.format("temperature")
    elif _matters_to_k(solution, MESH_ERROR / refine**2 * projection.detail):
        yield (
            "temperature",
            "The temperature changes more sharply than the mesh can follow, so K may be a few percent off. "
            + ("Raise sif.refine." if len(solution.sections) > 1 else "Give it as rows, or raise sif.refine."),
        )


def _matters_to_k(solution: PlateSolution, temperature_errors: np.ndarray) -> bool:
    """Whether these errors, one for each element, could matter at some tip."""
    nodes = solution.mesh.z[solution.mesh.elements]
    per_degree = np.array([abs(one.elasticity.E * one.elasticity.expansion) for one in solution.sections])
    areas = TriangleQuadrature(nodes).dx.sum(axis=1)
    forces = per_degree[solution.regions] * temperature_errors * areas
    return _spoils_k(solution, nodes.mean(axis=1), forces)


def _spoils_k(solution: PlateSolution, z: np.ndarray, forces: np.ndarray) -> bool:
    """Whether errors of these stresses times areas, at the points `z`, could matter at some tip."""
    for rosette in (rosette_mesh.rosette for rosette_mesh in solution.mesh.rosettes):
        tip = solution.tips[rosette.tip]
        k_error = ROOT_MM * forces @ np.abs(z - rosette.centre) ** -1.5
        if k_error > MAX_ERROR * max(abs(tip.interaction), OPEN * tip.scale) + solution.rounding_k:
            return True
    return False
