"""Warnings on a solved plate: what makes its K unreliable, though the solve went well."""

from collections.abc import Iterator

import numpy as np

from ...model.geometry.segments import format_point
from ...model.loads import Load
from ...model.units import ROOT_MM
from .loading import profile_axis
from .lookup import nodes_at
from .projection import project
from .quadrature import TriangleQuadrature
from .solution import PlateSolution

MAX_OVERLAP = 0.01
"""How far the faces may overlap, as a share of their largest separation. Less would warn of the mesh's own error."""
PROFILE_ROUNDING = 1e-6
"""How far a crack may reach past a profile, as a share of the profile's length: enough for rounding only."""
WEIGHT_FUNCTION_ERROR = 0.01
"""K feels a stress at distance r as r^-1.5, and the default mesh gets that weight right to about this share."""
MAX_THERMAL_ERROR = 1e-3
"""The share of K that an unresolved temperature may cost: about the default mesh's own error."""


def solution_warnings(solution: PlateSolution) -> Iterator[tuple[str, str]]:
    """Each warning's topic and message."""
    if solution.restraint.redundant:
        yield (
            "redundant",
            "The point supports hold more than rigid motion. A point has no stiffness of its own, so their "
            "reactions, and K with them, depend on the mesh: free one direction, or support a stretch of edge.",
        )
    overlap = _deepest_overlap(solution)
    if overlap is not None:
        yield (
            "overlap",
            f"The crack's faces pass through each other near {format_point(overlap)}. "
            "Contact is not modelled, so K is that of a crack whose faces can't touch.",
        )
    for point in solution.layout.load_and_support_points:
        if len(nodes_at(solution.mesh, point)) > 1:
            yield (
                "through",
                f"A crack has grown through the load or support at {format_point(point)}, so K is unreliable.",
            )
    for load in solution.loading.loads:
        if _crack_leaves_profile(solution, load):
            yield "profile", "The crack reaches past the residual stress profile, whose end value is used there."
    if solution.loading.has("temperature") and _temperature_is_unresolved(solution):
        yield "temperature", "The temperature changes more sharply than the mesh can follow. Check K with sif.refine."


def _deepest_overlap(solution: PlateSolution) -> complex | None:
    """Where the faces overlap most, if they do so while some tip is open."""
    if not any(tip.interaction.real > solution.rounding_k for tip in solution.tips.values()):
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


def _crack_leaves_profile(solution: PlateSolution, load: Load) -> bool:
    """Whether the load is a table of residual stress that doesn't cover the cracks."""
    if not isinstance(load.residual_stress, tuple):
        return False
    first, last = load.residual_stress[0][0], load.residual_stress[-1][0]
    on_cracks = profile_axis(load).coordinate(solution.mesh.z[solution.mesh.faces[0]])
    overshoot = max(first - on_cracks.min(), on_cracks.max() - last)
    return overshoot > PROFILE_ROUNDING * (last - first)


def _temperature_is_unresolved(solution: PlateSolution) -> bool:
    """Whether the part of the temperature that the elements can't follow could matter to K at some tip."""
    nodes = solution.mesh.z[solution.mesh.elements]
    elasticity = solution.elasticity
    missed_stress = elasticity.E * abs(elasticity.expansion) * project(solution.loading.temperature, nodes).residual
    missed_force = missed_stress * TriangleQuadrature(nodes).dx.sum(axis=1)
    for rosette_mesh in solution.mesh.rosettes:
        rosette = rosette_mesh.rosette
        distance = np.abs(nodes.mean(axis=1) - rosette.centre)
        weight_error = WEIGHT_FUNCTION_ERROR / rosette.refine**3 * distance**-1.5
        k_error = ROOT_MM * missed_force @ weight_error
        if k_error > MAX_THERMAL_ERROR * abs(solution.tips[rosette.tip].interaction) + solution.rounding_k:
            return True
    return False
