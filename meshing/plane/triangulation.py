"""Triangles that fill a region bounded by given edges."""

from functools import partial

import numpy as np

from ...model.errors import AnalysisError
from ...model.geometry.segments import cross
from ..session import gmsh_model
from .coordinates import xy
from .errors import MeshFailure
from .topology import HalfEdges

# Chosen by trial.
LOST_EDGE_REFINEMENT = 3  # the next attempt is this much finer at an edge that gmsh lost; more only adds elements
SMOOTHING_PASSES = 2  # more give rounder triangles, but take time and blur the grading
MIN_SMOOTHED_AREA = 0.3  # of a triangle's area before the pass; less lets smoothing make slivers

_FRAME = 2 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])
"""A square round the unit disc. It keeps our edges off the convex hull, where gmsh can leave gaps."""

_CONSTRAINED_OPTIONS = {
    "Mesh.Algorithm": 3,  # the initial mesh only, which adds no nodes
    "Mesh.RandomFactor": 1e-13,  # this and the tolerance are near rounding, as edges can be 1e-8 of the body
    "Mesh.Smoothing": 0,
    "Mesh.Renumber": 0,
    "Geometry.Tolerance": 1e-14,
}
GMSH_LINE, GMSH_TRIANGLE = 1, 2  # element types


def triangulate(z: np.ndarray, bounding_edges: np.ndarray, crack_edges: np.ndarray, axis: complex) -> np.ndarray:
    """The constrained Delaunay triangles to the left of `bounding_edges`. Edges are pairs of indices into `z`."""
    triangles, half_edges = _triangulate_frame(z, np.r_[bounding_edges, crack_edges], axis)
    bounds = half_edges.find(*bounding_edges.T)
    inside, outside = bounds // 3, half_edges.twin[bounds] // 3
    half_edges.cut(bounds)
    region = half_edges.regions()
    is_material = np.zeros(region.max() + 1, bool)
    is_material[region[inside]] = True
    if is_material[region[outside]].any():
        raise MeshFailure("the boundary doesn't close")
    return triangles[is_material[region]]


def anticlockwise(z: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    return np.where(_areas(z, triangles)[:, None] < 0, triangles[:, ::-1], triangles)


def smooth_nodes(z: np.ndarray, triangles: np.ndarray, first_free: int) -> np.ndarray:
    """Laplacian smoothing: the free nodes move to their neighbours' mean, unless that squashes a triangle."""
    start, end = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    neighbour_count = np.maximum(np.bincount(start, minlength=len(z)), 1)
    for _ in range(SMOOTHING_PASSES):
        pull = z[end] - z[start]
        total_pull = np.bincount(start, pull.real, len(z)) + 1j * np.bincount(start, pull.imag, len(z))
        move = total_pull / neighbour_count
        move[:first_free] = 0
        least_areas = MIN_SMOOTHED_AREA * np.maximum(_areas(z, triangles), 0)
        while True:
            squashed = triangles[_areas(z + move, triangles) < least_areas]
            if not move[squashed].any():
                break
            move[squashed] = 0
        z = z + move
    return z


def bisect_long_sides(
    z: np.ndarray, triangles: np.ndarray, fixed_edges: np.ndarray, max_side: float
) -> tuple[np.ndarray, np.ndarray]:
    """Halve inner sides, the longest first, until none is above `max_side`. New nodes come after the old."""
    while True:
        half_edges = HalfEdges(triangles)
        fixed = half_edges.find(*fixed_edges.T)
        half_edges.cut(fixed[fixed >= 0])
        start, end, twin = half_edges.start, half_edges.end, half_edges.twin
        length = np.where(twin < 0, 0, np.abs(z[end] - z[start]))
        if length.max() <= max_side:
            return z, triangles

        # A side is halved once it is the longest of both its triangles. Twins share a rank, which breaks ties.
        rank = np.argsort(np.argsort(length))
        rank = np.where(twin < 0, -1, np.maximum(rank, rank[twin]))
        is_longest = rank == rank.reshape(-1, 3).max(axis=1).repeat(3)
        chosen = np.flatnonzero((length > max_side) & is_longest & is_longest[twin] & (start < end))
        sides = np.r_[chosen, twin[chosen]]
        middle = np.tile(len(z) + np.arange(len(chosen)), 2)
        apex = triangles[sides // 3, (sides + 2) % 3]
        halves = np.c_[start[sides], middle, apex], np.c_[middle, end[sides], apex]
        triangles = np.concatenate([np.delete(triangles, sides // 3, axis=0), *halves])
        z = np.append(z, (z[start[chosen]] + z[end[chosen]]) / 2)


def _triangulate_frame(z: np.ndarray, edges: np.ndarray, axis: complex) -> tuple[np.ndarray, HalfEdges]:
    """Anticlockwise triangles of a frame round the nodes, from the first method that keeps every node and edge."""
    local = (z - z[0]) / axis
    local /= np.abs(local).max()
    framed = np.r_[local, _FRAME]
    full_count = 2 * len(framed) - 2 - len(_FRAME)  # by Euler's formula
    failure = MeshFailure("gmsh left nodes out")
    for method in (_delaunay, _constrained_delaunay, partial(_constrained_delaunay, divide_and_conquer=True)):
        try:
            triangles = method(framed, edges).astype(np.int64).reshape(-1, 3) - 1  # gmsh counts from 1
        except AnalysisError:
            raise
        except Exception as error:  # gmsh raises nothing more specific
            failure = MeshFailure(f"gmsh says: {error}")
            continue
        triangles = anticlockwise(framed, triangles)
        if len(triangles) != full_count:
            continue
        half_edges = HalfEdges(triangles)
        lost = z[edges[half_edges.find(*edges.T) < 0]]
        if not len(lost):
            return triangles, half_edges
        sizes = np.abs(lost[:, 1] - lost[:, 0]) / LOST_EDGE_REFINEMENT
        failure = MeshFailure("an edge was lost", lost.mean(axis=1), sizes)
    raise failure


def _delaunay(z: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Ignores the edges, as gmsh's recovery of them can hang here. Nodes keep clear, so they are seldom lost."""
    with gmsh_model() as gmsh:
        gmsh.model.mesh.generate(0)  # seeds the jitter that breaks ties, so that a case always gets the same mesh
        return gmsh.algorithm.triangulate(xy(z).ravel())


def _constrained_delaunay(z: np.ndarray, edges: np.ndarray, divide_and_conquer: bool = False) -> np.ndarray:
    """gmsh's surface mesher on the frame, with every edge and node embedded. It is slower."""
    xyz = np.c_[xy(z), np.zeros(len(z))]
    inner_tags, frame_tags = np.split(np.arange(1, len(z) + 1), [-len(_FRAME)])
    edge_tags = edges + 1
    frame_curve, embedded_curve = 1, 2
    with gmsh_model(_CONSTRAINED_OPTIONS | {"Mesh.OldInitialDelaunay2D": divide_and_conquer}) as gmsh:
        model = gmsh.model

        def add_curve(curve: int, pairs: np.ndarray) -> None:
            tags = np.unique(pairs)
            model.addDiscreteEntity(1, curve)
            model.mesh.addNodes(1, curve, tags, xyz[tags - 1].ravel())
            model.mesh.addElementsByType(curve, GMSH_LINE, [], pairs.ravel())

        add_curve(frame_curve, np.c_[frame_tags, np.roll(frame_tags, -1)])
        add_curve(embedded_curve, edge_tags)
        free_tags = np.setdiff1d(inner_tags, edge_tags).tolist()
        for tag in free_tags:
            model.addDiscreteEntity(0, tag)
            model.mesh.addNodes(0, tag, [tag], xyz[tag - 1])
            model.setCoordinates(tag, *xyz[tag - 1])
        surface = model.geo.addPlaneSurface([model.geo.addCurveLoop([frame_curve])])
        model.geo.synchronize()
        model.mesh.embed(1, [embedded_curve], 2, surface)
        model.mesh.embed(0, free_tags, 2, surface)
        model.mesh.generate(2)
        return model.mesh.getElementsByType(GMSH_TRIANGLE)[1]


def _areas(z: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    a, b, c = z[triangles.T]
    return cross(b - a, c - a) / 2
