"""K along the front of a surface crack, by 3D finite elements."""

import dataclasses
from dataclasses import dataclass

import numpy as np

from ...meshing.solid.mesher import SolidMesh, mesh_solid
from ...model.bodies.solids import RoundBar, Solid, SurfaceCrackPlate
from ...model.errors import InputError
from ...model.material import Material
from ...model.units import ROOT_MM
from ..linalg.dissection import solve_dissected
from ..sif.front import PLACES, domain_integral, extrapolation
from .elements import map_cells, reference, stiffness
from .field import SolidField

RANGES = {
    "surface-crack-plate": {
        "a/c": (0.1, 2.0),
        "a/t": (0.05, 0.9),
        "2c/W": (0.0, 0.9),
        "length/max(a, 2c)": (0.5, np.inf),
        "nu": (0.0, 0.4),
    },
    "round-bar": {
        "a/c": (0.0, 1.2),
        "a/D": (0.1, 0.8),
        "notch_radius/diameter": (0.1, np.inf),
        "notch_depth/diameter": (0.0, 0.1),
        "length/diameter": (1.0, np.inf),
        "nu": (0.0, 0.4),
    },
}
"""Where K has been checked to be within ACCURACY; D is the cracked section's diameter."""
ACCURACY = 0.006
AWAY = PLACES > 0.16
"""The places that count as away from the surface: from 15 degrees on, in a plate."""


@dataclass(frozen=True)
class SolidSolution:
    """K in MPa√m at the places `s`, per MPa of gross tension (row 0) and of gross bending (row 1)."""

    s: np.ndarray
    phi: np.ndarray | None
    x: np.ndarray
    y: np.ndarray
    K: np.ndarray
    """By the domain integral."""
    K_extrapolation: np.ndarray
    """But for the surface point, which is the domain integral's."""
    warnings: dict[str, str]
    """Messages by their topic."""
    material: Material
    mesh: SolidMesh = dataclasses.field(repr=False)
    displacements: np.ndarray = dataclasses.field(repr=False)

    @property
    def unknowns(self) -> int:
        return self.mesh.nodes.size

    def field(self, tension: float, bending: float) -> SolidField:
        displacements = np.tensordot([tension, bending], self.displacements, 1)
        return SolidField(self.material, self.mesh.nodes, self.mesh.cells, displacements)


def solve_solid(
    material: Material, body: Solid, a: float, c: float, refine: float = 1.0, tolerance: float | None = None
) -> SolidSolution:
    """Solve a quarter of the body. With a `tolerance`, refine until K away from the surface changes by less."""
    solution = _solve(material, body, a, c, refine)
    known, on_the_way = "none", dict[str, str]()
    while tolerance is not None:
        refine += 0.5
        try:
            coarse, solution = solution, _solve(material, body, a, c, refine)
        except InputError:
            solution.warnings["tolerance"] = (
                f"the finest 3D mesh can't confirm sif.tolerance = {tolerance:g}; the last change of K was {known}"
            )
            break
        for topic, message in coarse.warnings.items():
            on_the_way[topic] = f"at refine = {refine - 0.5:g}, on the way to sif.tolerance: {message}"
        change = difference(coarse.K, solution.K)
        known = f"{change:.2%}"
        if change <= tolerance:
            break
    solution.warnings.update(
        {f"coarse {topic}": on_the_way[topic] for topic in on_the_way if topic not in solution.warnings}
    )
    return solution


def difference(K: np.ndarray, right: np.ndarray) -> float:
    """The largest difference away from the surface, over the largest K there of the same load."""
    return float((abs(K - right)[:, AWAY].max(axis=1) / abs(right[:, AWAY]).max(axis=1)).max())


def _solve(material: Material, body: Solid, a: float, c: float, refine: float) -> SolidSolution:
    mesh = mesh_solid(body, a, c, refine)
    displacements = _displacements(material, mesh)
    extrapolated = ROOT_MM * extrapolation(material, mesh, displacements)
    K = ROOT_MM * domain_integral(material, mesh, displacements, extrapolated)
    extrapolated[:, 0] = K[:, 0]  # The surface has no plane strain to extrapolate, and its K is defined by energy.
    warnings = _range_warnings(material, body, a, c)
    if not (gap := difference(extrapolated, K)) <= ACCURACY:
        warnings["3D methods"] = (
            f"at a = {a:.4g} mm, c = {c:.4g} mm, K by the domain integral and by extrapolation differ by {gap:.1%}: "
            "raise sif.refine"
        )
    phi, (x, y) = body.front_angles(a, c, PLACES), body.front_points(a, c, PLACES)
    return SolidSolution(PLACES, phi, x, y, K, extrapolated, warnings, material, mesh, displacements)


def _range_warnings(material: Material, body: Solid, a: float, c: float) -> dict[str, str]:
    ratios = {"a/c": a / c, "a/t": a / body.depth, "a/D": a / body.depth, "nu": material.nu}
    if isinstance(body, SurfaceCrackPlate):
        ratios |= {"2c/W": 2 * c / body.width, "length/max(a, 2c)": body.length / max(a, 2 * c)}
    if isinstance(body, RoundBar):
        sizes = {key: getattr(body, key) for key in ("notch_radius", "notch_depth", "length")}
        ratios |= {f"{key}/diameter": size / body.diameter for key, size in sizes.items() if size}
    return {
        f"3D {name}": f"{name} = {ratios[name]:.3g} is outside {low:g} to {high:g}, where K by 3D finite elements is "
        f"verified to {ACCURACY:.1%}: check it with a larger sif.refine"
        for name, (low, high) in RANGES[RoundBar.kind if isinstance(body, RoundBar) else SurfaceCrackPlate.kind].items()
        if not low * (1 - 1e-6) <= ratios.get(name, low) <= high * (1 + 1e-6)
    }


def _displacements(material: Material, mesh: SolidMesh) -> np.ndarray:
    """The fields [load, node, axis] of unit tension and unit bending, from one factorisation."""
    fixed = np.zeros_like(mesh.nodes, dtype=bool)
    fixed[:, 0] = mesh.mirror
    fixed[0, 1] = True
    fixed[:, 2] = mesh.ligament
    cells = mesh.cells.reshape(-1, 27)
    gradients, volume = map_cells(mesh.nodes, cells)

    def matrices(part: np.ndarray) -> np.ndarray:
        return stiffness(material, gradients[part], volume[part])

    return solve_dissected(cells, mesh.grid[mesh.cells[:, 1, 1, 1]], matrices, fixed, _end_loads(mesh))


def _end_loads(mesh: SolidMesh) -> np.ndarray:
    """Nodal forces [load, node, axis] of unit tension and unit bending on the end."""
    on_end = mesh.grid[:, 2] == mesh.grid[:, 2].max()
    faces = np.vstack([mesh.cells.take(side, axis).reshape(-1, 9) for axis in (1, 2, 3) for side in (0, 2)])
    faces = faces[on_end[faces].all(axis=1)]
    values, slopes, weights = reference(2)
    points = mesh.nodes[faces, :2]
    area = abs(np.linalg.det(points.mT[:, None] @ slopes)) * weights
    loads = np.zeros((2, *mesh.nodes.shape))
    for load, stress in zip(loads, (1, mesh.bending_stress(points[..., 1] @ values.T))):
        np.add.at(load[:, 2], faces, (stress * area) @ values)
    return loads
