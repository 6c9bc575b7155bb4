"""Solve a quarter of a body with a surface crack: mesh, displacements, and K along the front."""

import numpy as np

from ...meshing.solid.mesher import SolidMesh, mesh_solid
from ...model.bodies.solids import SurfaceCrackBody
from ...model.errors import InputError
from ...model.material import Material
from ...model.units import ROOT_MM
from ..linalg.dissection import solve_by_dissection
from ..sif.front import FRONT_POSITIONS
from ..sif.front_domain_integral import front_domain_integral
from ..sif.front_extrapolation import front_extrapolation
from .accuracy import disagreement_warnings, range_warnings, relative_k_difference
from .elements import BRICK_NODES, map_cells
from .loading import end_forces, symmetry_supports
from .solution import SolidSolution
from .stiffness import brick_stiffness

REFINE_STEP = 0.5
"""What each finer mesh adds to `refine`. The unknowns grow with its cube, so larger steps soon reach their limit."""


def solve_solid(
    material: Material, body: SurfaceCrackBody, a: float, c: float, refine: float = 1.0, tolerance: float | None = None
) -> SolidSolution:
    """Solve for a crack of semi-axes a and c. With a `tolerance`, refine until K away from the surface moves less."""
    if tolerance is None:
        return _solve_once(material, body, a, c, refine)
    return _solve_to_tolerance(material, body, a, c, refine, tolerance)


def _solve_once(material: Material, body: SurfaceCrackBody, a: float, c: float, refine: float) -> SolidSolution:
    mesh = mesh_solid(body, a, c, refine)
    displacements = _displacements(material, mesh)
    K_extrapolation = ROOT_MM * front_extrapolation(material, mesh, displacements)
    K = ROOT_MM * front_domain_integral(material, mesh, displacements, K_extrapolation)
    K_extrapolation[:, 0] = K[:, 0]  # The surface has no plane strain to extrapolate, and its K is defined by energy.
    warnings = range_warnings(material, body, a, c) | disagreement_warnings(K, K_extrapolation, a, c)
    phi = body.front_angles(a, c, FRONT_POSITIONS)
    x, y = body.front_points(a, c, FRONT_POSITIONS)
    return SolidSolution(FRONT_POSITIONS, phi, x, y, K, K_extrapolation, warnings, material, mesh, displacements)


def _displacements(material: Material, mesh: SolidMesh) -> np.ndarray:
    """The displacements [load, node, axis] of unit tension and unit bending, from one factorisation."""
    cells = mesh.cells.reshape(-1, BRICK_NODES)
    gradients, volume = map_cells(mesh.nodes, cells)

    def stiffness(chosen: np.ndarray) -> np.ndarray:
        return brick_stiffness(material, gradients[chosen], volume[chosen])

    centres = mesh.grid[mesh.cells[:, 1, 1, 1]]
    return solve_by_dissection(cells, centres, stiffness, symmetry_supports(mesh), end_forces(mesh))


def _solve_to_tolerance(
    material: Material, body: SurfaceCrackBody, a: float, c: float, refine: float, tolerance: float
) -> SolidSolution:
    """The finest solution, with the warnings of the coarser ones that it doesn't have itself."""
    solution = _solve_once(material, body, a, c, refine)
    last_change = "none"
    coarse_warnings = {}
    while True:
        try:
            finer = _solve_once(material, body, a, c, refine + REFINE_STEP)
        except InputError:  # too many elements
            solution.warnings["tolerance"] = (
                f"the finest 3D mesh can't confirm sif.tolerance = {tolerance:g}; "
                f"the last change of K was {last_change}"
            )
            break
        for topic, message in solution.warnings.items():
            coarse_warnings[topic] = f"at refine = {refine:g}, on the way to sif.tolerance: {message}"
        change = relative_k_difference(solution.K, finer.K)
        last_change = f"{change:.2%}"
        solution = finer
        refine += REFINE_STEP
        if change <= tolerance:
            break
    for topic, message in coarse_warnings.items():
        if topic not in solution.warnings:
            solution.warnings[f"coarse {topic}"] = message
    return solution
