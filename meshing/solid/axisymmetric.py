"""Meshes of half a round bar's meridian plane, in r and z, with nine-node quadrilaterals as 3 by 3 grids."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...model.bodies.solids import RoundBar
from ..session import gmsh_model
from .bar import BarProfile
from .section import QUADRATIC, TALL, Section, grid_lines, mesh_section, read_quadrilaterals


@dataclass(frozen=True)
class RingMesh:
    """A section round a circular crack front in z = 0."""

    nodes: np.ndarray
    cells: np.ndarray
    section: Section
    advance: np.ndarray
    """A virtual crack advance for each node, which is one at the tip."""


def mesh_ring_crack(bar: RoundBar, front_radius: float, outwards: bool, refine: float) -> RingMesh:
    """A crack that grows `outwards` from the axis, or inwards from the surface."""
    profile, radius = BarProfile(bar), bar.depth / 2
    reaches = (front_radius, radius - front_radius)[:: 1 if outwards else -1]
    h = min(0.5 * min(reaches), profile.web_limit)
    behind, ahead = (grid_lines(h, reach, refine, min(radius, profile.rho) / 2 + radius / 20) for reach in reaches)
    above = profile.layers(TALL * h, refine)
    section = mesh_section(len(behind) - 1, len(ahead) - 1, len(above) - 1, refine)
    u, v = section.stretch(behind, ahead, above)

    def place(shift: float) -> np.ndarray:
        share = (front_radius + (1 if outwards else -1) * (u + shift * section.weight)) / radius
        surface, z = profile.bend(share, v)
        return section.with_quarter_points(np.c_[share * surface, z])

    advance = (place(1e-4 * h) - place(-1e-4 * h)) / (2e-4 * h)
    return RingMesh(place(0), section.cells if outwards else section.cells[:, ::-1], section, advance)


def mesh_notch(bar: RoundBar, refine: float) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and cells of a notched bar with no crack, graded towards the notch's root."""
    profile, root = BarProfile(bar), bar.depth / 2
    stops = sorted(
        {0, profile.arc, profile.edge if profile.edge > 1.0001 * profile.arc else 0, profile.edge + profile.shank}
    )
    surface = np.transpose(profile.bend(np.ones(1), np.array(stops)))
    smallest, largest = min(profile.rho, profile.arc, root) / 4, root / 2
    options = {"Mesh.SubdivisionAlgorithm": 1, "Mesh.MeshSizeFromPoints": 0, "Mesh.MeshSizeExtendFromBoundary": 0}
    with gmsh_model({**QUADRATIC, **options, "Mesh.SecondOrderLinear": 0}) as gmsh:
        geo = gmsh.model.geo
        points = [geo.addPoint(r / root, z / root, 0) for r, z in [*surface, (0, surface[-1, 1]), (0, 0)]]
        curves = [geo.addCircleArc(points[0], geo.addPoint(1 + profile.rho / root, 0, 0), points[1])]
        curves += [geo.addLine(*ends) for ends in pairwise([*points[1:], points[0]])]
        geo.addPlaneSurface([geo.addCurveLoop(curves)])
        geo.synchronize()
        size = gmsh.model.mesh.field.add("MathEval")
        formula = f"Min({smallest / root:.12f} + 0.5 * Sqrt((x - 1)^2 + y^2), {largest / root:.12f}) / {refine:.6f}"
        gmsh.model.mesh.field.setString(size, "F", formula)
        gmsh.model.mesh.field.setAsBackgroundMesh(size)
        gmsh.model.mesh.generate(2)
        nodes, cells, _ = read_quadrilaterals(gmsh)
    return root * nodes, cells
