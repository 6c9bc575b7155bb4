"""What a test machine and a clip gauge measure on a solved plate: its strain energy, and its crack's opening."""

import numpy as np
from numpy.polynomial import Polynomial

from ...model.geometry.layout import PlateLayout
from ...model.geometry.segments import cross, project_to_segments
from ...model.part import Part
from ..elasticity import energy_density
from ..plane.loads.face_quadrature import FaceQuadrature
from ..plane.quadrature import TriangleQuadrature
from ..plane.restraint import MAX_IMBALANCE
from ..plane.solution import PlateSolution

INSIDE_MOUTH = 1e-7
"""The opening is taken this share of the crack's length inside its mouth, which other cracks may share."""
CLEAR_OF_WEDGE = 1.0
"""In lengths of an edge. Beyond the edge that ends at a wedge force, the opening is within 1% of the exact one."""
MOST_UNRESOLVED = 0.05
"""Of the opening. The estimate that is held to this is several times the true error under a band of pressure."""


def strain_energy(solution: PlateSolution, part: Part, thickness: float) -> float | None:
    """In N mm. It is None under a point force, which makes it infinite.

    It is None under a profile too: a residual stress's own share is unknown, and the mesh needn't follow a temperature.
    """
    temperatures = [load.temperature for load in solution.loading.loads if load.temperature is not None]
    has_profile = solution.loading.has("residual_stress") or not all(isinstance(one, float) for one in temperatures)
    forces = (solution.weights @ solution.case_forces).view(complex)
    if has_profile or _has_point_force(solution, forces):
        return None
    if not solution.loading.has("temperature") and not any(support.moves for support in part.supports):
        return thickness * float(np.vdot(forces, solution.u).real) / 2  # Clapeyron's theorem, which is much quicker
    mesh, sections = solution.mesh, solution.sections
    points = TriangleQuadrature(mesh.z[mesh.elements], element=solution.space.element)
    du_dx, du_dy = points.derivatives(solution.u[solution.space.element_nodes])
    temperature = solution.temperature(points.z)
    xx, yy, xy = sections.stress(mesh.regions, du_dx, du_dy, temperature)
    zz = solution.out_of_plane_stress(mesh.regions, xx, yy, temperature)
    energy = 0.0
    for section, own in sections.groups(mesh.regions):
        density = energy_density(section.material, xx[own], yy[own], zz[own], xy[own])
        energy += section.thickness_ratio * float((density * points.dx[own]).sum())
    return thickness * energy


def _has_point_force(solution: PlateSolution, forces: np.ndarray) -> bool:
    """A load at a point, or a point support that may carry one."""
    layout = solution.layout
    is_point = [where.point is not None and not where.spans for where in layout.loads + layout.supports]
    if any(is_point[: len(layout.loads)]):
        return True
    if not any(is_point):
        return False
    arms = (solution.space.z - solution.space.z.mean()) / layout.boundary.size
    imbalance = abs(forces.sum()) + abs(cross(arms, forces).sum())
    return bool(solution.restraint.redundant or imbalance > MAX_IMBALANCE * np.abs(forces).sum())


def mouth_opening(solution: PlateSolution, first: PlateLayout) -> float | None:
    """How far the first crack's faces part, in mm: at its mouth, or else at its middle in the `first` layout.

    None at a wedge force, which makes it infinite, and so near to one, or to a narrow band of traction, that it would
    depend on the mesh.
    """
    tips = [end for index, end in first.tips if index == 0]
    inside_mouth = 1 - INSIDE_MOUTH if tips == [0] else INSIDE_MOUTH
    z = complex(first.cracks[0].at(0.5 if len(tips) == 2 else inside_mouth))
    left, right = solution.mesh.faces
    start, end = solution.mesh.z[left[:, [0, 2]].T]
    edge = int(project_to_segments(z, start, end)[1].argmin())
    chord = end[edge] - start[edge]
    if any(abs(wedge - z) < CLEAR_OF_WEDGE * abs(chord) for wedge in first.wedge_points):
        return None
    jump = _along_edge(solution, left[edge], z, chord) - _along_edge(solution, right[edge], z, chord)
    opening = float((jump / np.sign(chord)).imag)
    if solution.loading.has_profile:
        unresolved = _unresolved_force(solution, left[edge], z) / solution.elasticity.E
        if unresolved > MOST_UNRESOLVED * abs(opening):
            return None
    return opening


def _unresolved_force(solution: PlateSolution, edge: np.ndarray, z: complex) -> float:
    """The traction that a cubic can't follow, summed over the face's edges within half of this one's length of z."""
    left = solution.mesh.faces[0]
    reach = abs(solution.mesh.z[edge[2]] - solution.mesh.z[edge[0]]) / 2
    distances = project_to_segments(z, *solution.mesh.z[left[:, [0, 2]].T])[1]
    total = 0.0
    for weight, loading in zip(solution.weights, solution.case_loadings):
        rest, _ = loading.without_layers(solution.space, solution.elasticity)
        for nodes in solution.mesh.z[left[distances <= reach]][:, None]:
            points = FaceQuadrature(nodes, rest.face_cuts(nodes))
            lengths = np.abs(points.normal).ravel()
            traction = rest.face_traction(points.z, np.sign(points.normal)).ravel()
            cubic = Polynomial.fit(points.t.ravel(), traction, 3, w=np.sqrt(lengths))
            total += abs(weight) * float(np.abs(traction - cubic(points.t.ravel())) @ lengths)
    return total


def _along_edge(solution: PlateSolution, edge: np.ndarray, z: complex, chord: complex) -> complex:
    """The displacement at a point of an edge, by the polynomial through its nodes."""
    nodes = solution.space.edge_nodes(edge)
    offsets = ((solution.space.z[nodes] - z) / chord).real
    return complex(np.linalg.solve(np.vander(offsets, increasing=True), solution.u[nodes])[0])
