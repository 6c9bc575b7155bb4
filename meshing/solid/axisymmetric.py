"""Meshes of half a round bar's meridian plane, in r and z, with nine-node quadrilaterals as 3 by 3 grids."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...model.bodies.solids import RoundBar
from ..session import gmsh_model
from .bar import BarContour
from .grading import grid_lines
from .quadrilaterals import NINE_NODE_OPTIONS, QuadrilateralMesh, read_quadrilaterals
from .section import BOX_HEIGHT, FrontSection, mesh_section

# Chosen by trial: they trade the error in K or in the notch's stress against the number of elements.
ROSETTE_SHARE = 0.5  # its half width, over the distance from the front to the axis or the surface
COLUMNS_PER_NOTCH_RADIUS = 2  # or per bar radius, if that is smaller
MAX_COLUMNS_PER_RADIUS = 20  # however sharp the notch
ROOT_SIZE = 1 / 4  # at the root of a notch with no crack, over the smallest of its radius, its arc and the bar's radius
MAX_SIZE = 1 / 2  # far from it, over the bar's radius
GRADING = 0.5  # the rise of the size with the distance from the root
MIN_FLANK = 1.0001  # arc and flank over the arc alone; a shorter flank is left out, as it would be a sliver

_NOTCH_OPTIONS = NINE_NODE_OPTIONS | {
    "Mesh.SubdivisionAlgorithm": 1,  # split each triangle into quadrilaterals
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.SecondOrderLinear": 0,  # mid-side nodes lie on the arc
}


@dataclass(frozen=True)
class RingMesh:
    """A section round a circular crack front in z = 0."""

    nodes: np.ndarray
    cells: np.ndarray
    section: FrontSection
    advance: np.ndarray
    """A virtual crack advance for each node, which is one at the tip."""


def mesh_ring_crack(bar: RoundBar, front_radius: float, outwards: bool, refine: float) -> RingMesh:
    """A crack that grows `outwards` from the axis, or inwards from the surface."""
    profile = BarContour(bar)
    radius = bar.depth / 2
    to_axis, to_surface = front_radius, radius - front_radius
    half_width = min(ROSETTE_SHARE * min(to_axis, to_surface), profile.max_rosette_half_width)
    max_spacing = min(radius, profile.notch_radius) / COLUMNS_PER_NOTCH_RADIUS + radius / MAX_COLUMNS_PER_RADIUS
    inner = grid_lines(half_width, to_axis, refine, max_spacing)
    outer = grid_lines(half_width, to_surface, refine, max_spacing)
    behind, ahead = (inner, outer) if outwards else (outer, inner)
    above = profile.layers(BOX_HEIGHT * half_width, refine)
    section = mesh_section(len(behind) - 1, len(ahead) - 1, len(above) - 1, refine)
    u, v = section.stretch(behind, ahead, above)
    direction = 1 if outwards else -1

    def position(u: np.ndarray) -> np.ndarray:
        share = (front_radius + direction * u) / radius
        surface_radius, z = profile.bend(share, v)
        return np.c_[share * surface_radius, z]

    nodes, advance = section.map_to_body(position, u, half_width)
    cells = section.cells if outwards else section.cells[:, ::-1]  # mirrored cells would be inside out
    return RingMesh(nodes, cells, section, advance)


def mesh_notch(bar: RoundBar, refine: float) -> QuadrilateralMesh:
    """A notched bar with no crack, graded towards the notch's root."""
    profile = BarContour(bar)
    radius = bar.depth / 2  # at the root; gmsh works in units of it
    root_size = ROOT_SIZE * min(profile.notch_radius, profile.arc_end, radius) / radius
    size_formula = f"Min({root_size:.12f} + {GRADING} * Sqrt((x - 1)^2 + y^2), {MAX_SIZE:.12f}) / {refine:.6f}"
    with gmsh_model(_NOTCH_OPTIONS) as gmsh:
        geo = gmsh.model.geo
        points = [geo.addPoint(r / radius, z / radius, 0) for r, z in _outline(profile)]
        notch_centre = geo.addPoint(1 + profile.notch_radius / radius, 0, 0)
        curves = [geo.addCircleArc(points[0], notch_centre, points[1])]
        curves += [geo.addLine(*ends) for ends in pairwise([*points[1:], points[0]])]
        geo.addPlaneSurface([geo.addCurveLoop(curves)])
        geo.synchronize()
        size_field = gmsh.model.mesh.field.add("MathEval")
        gmsh.model.mesh.field.setString(size_field, "F", size_formula)
        gmsh.model.mesh.field.setAsBackgroundMesh(size_field)
        gmsh.model.mesh.generate(2)
        mesh, _ = read_quadrilaterals(gmsh)
    return QuadrilateralMesh(radius * mesh.nodes, mesh.cells)


def _outline(profile: BarContour) -> list[tuple[float, float]]:
    """r and z of the corners: from the notch's root along the surface, and back along the axis."""
    v = {0, profile.arc_end, profile.flank_end + profile.shank_length}
    if profile.flank_end > MIN_FLANK * profile.arc_end:
        v.add(profile.flank_end)
    r, z = profile.bend(np.ones(1), np.array(sorted(v)))
    return [*zip(r, z), (0, z[-1]), (0, 0)]
