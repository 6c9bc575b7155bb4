"""What makes a solved plate's K doubtful, though the solve went well."""

from collections.abc import Iterator

import numpy as np

from ...model.geometry.segments import place
from ...model.units import ROOT_MM
from .loading import distance_along, nodes_at
from .solution import PlateSolution
from .triangles import Points, fitted


def doubts(solution: PlateSolution) -> Iterator[tuple[str, str]]:
    """Warnings, each with its topic."""
    z, u, (left, right) = solution.mesh.z, solution.u, solution.mesh.faces
    if solution.restraint.redundant:
        yield (
            "redundant",
            "The point supports hold more than rigid motion. A point has no stiffness of its own, so their "
            "reactions, and K with them, depend on the mesh: free one direction, or support a stretch of edge.",
        )
    parting = (u[left[:, 0]] - u[right[:, 2]]) / np.sign(z[left[:, 2]] - z[left[:, 0]])
    if any(tip.interaction.real > solution.noise for tip in solution.tips.values()) and (
        parting.imag.min() < -0.01 * np.abs(parting).max()
    ):
        yield (
            "overlap",
            f"The crack's faces pass through each other near {place(z[left[np.argmin(parting.imag), 0]])}. "
            "Contact is not modelled, so K is that of a crack whose faces can't touch.",
        )
    for point in solution.layout.point_places:
        if len(nodes_at(solution.mesh, point)) > 1:
            yield "through", f"A crack has grown through the load or support at {place(point)}, so K is unreliable."
    for load, _ in solution.loading.loads:
        if isinstance(load.residual_stress, tuple):
            distance, first, last = distance_along(load, z[left])[0], load.residual_stress[0], load.residual_stress[-1]
            if max(first[0] - distance.min(), distance.max() - last[0]) > 1e-6 * (last[0] - first[0]):
                yield "profile", "The crack reaches past the residual stress profile, whose end value is used there."
    if solution.loading.has("temperature") and _misses_temperature(solution):
        yield "temperature", "The temperature changes more sharply than the mesh can follow. Check K with sif.refine."


def _misses_temperature(solution: PlateSolution) -> bool:
    """K feels a stress at distance r as r^-1.5, and the mesh gets that weight right to about 1 %."""
    z = solution.mesh.z[solution.mesh.elements]
    stress = solution.law.E * abs(solution.law.expansion) * fitted(solution.loading.temperature, z)[1]
    force = stress * Points(z).dx.sum(axis=1)
    for web in solution.mesh.webs:
        weight = 0.01 / web.rosette.refine**3 * np.abs(z.mean(axis=1) - web.rosette.centre) ** -1.5
        if ROOT_MM * force @ weight > 1e-3 * abs(solution.tips[web.rosette.tip].interaction) + solution.noise:
            return True
    return False
