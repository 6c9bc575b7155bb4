"""Triangles that fill a region bounded by given edges."""

from functools import partial

import numpy as np

from ...model.errors import AnalysisError
from ...model.geometry.segments import cross
from ..session import gmsh_model
from .interior import xy
from .topology import Sides


class MeshFailure(Exception):
    """This attempt failed, at `places` if they are known. Another may succeed."""

    def __init__(self, cause: str, places: np.ndarray | None = None, sizes: np.ndarray | None = None) -> None:
        super().__init__(cause)
        self.places, self.sizes = places, sizes


def triangulate(z: np.ndarray, walls: np.ndarray, cracks: np.ndarray, axis: complex) -> np.ndarray:
    """The constrained Delaunay triangles to the left of `walls`. Edges are pairs of indices into `z`."""
    local = (z - z[0]) / axis
    local /= np.abs(local).max()
    # A frame keeps the walls off the convex hull, where gmsh can leave gaps.
    framed = np.r_[local, 2 * np.array([1 + 1j, -1 + 1j, -1 - 1j, 1 - 1j])]
    edges = np.r_[walls, cracks]
    failure = None
    for way in (_delaunay, _constrained, partial(_constrained, divide_and_conquer=True)):
        try:
            triangles = way(framed, edges).astype(np.int64).reshape(-1, 3) - 1
        except AnalysisError:
            raise
        except Exception as error:  # gmsh raises nothing more specific
            failure = MeshFailure(f"gmsh says: {error}")
            continue
        backwards = _areas(framed, triangles) < 0
        triangles[backwards] = triangles[backwards, ::-1]
        if len(triangles) != 2 * len(framed) - 6:
            continue
        sides = Sides(triangles)
        left = sides.find(*edges.T)
        if (left >= 0).all():
            break
        lost = z[edges[left < 0]]
        failure = MeshFailure("an edge was lost", lost.mean(axis=1), np.abs(lost[:, 1] - lost[:, 0]) / 3)
    else:
        raise failure or MeshFailure("gmsh left nodes out")
    outside = sides.twin[left[: len(walls)]] // 3
    sides.cut(left[: len(walls)])
    regions = sides.regions()
    kept = np.zeros(regions.max() + 1, bool)
    kept[regions[left[: len(walls)] // 3]] = True
    if kept[regions[outside]].any():
        raise MeshFailure("the boundary doesn't close")
    return triangles[kept[regions]]


def _delaunay(z: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """Quick, and nearly always enough, since nodes keep clear of the edges. Its own edge recovery can hang."""
    with gmsh_model() as gmsh:
        gmsh.model.mesh.generate(0)  # seeds the jitter that breaks ties, so that a case always gets the same mesh
        return gmsh.algorithm.triangulate(xy(z).ravel())


def _constrained(z: np.ndarray, edges: np.ndarray, divide_and_conquer: bool = False) -> np.ndarray:
    """gmsh's surface mesher on the frame, with every edge and node embedded, and told to add none."""
    options = {"Mesh.Algorithm": 3, "Mesh.OldInitialDelaunay2D": divide_and_conquer, "Mesh.RandomFactor": 1e-13}
    with gmsh_model(options | {"Mesh.Smoothing": 0, "Mesh.Renumber": 0, "Geometry.Tolerance": 1e-14}) as gmsh:
        model, xyz, tags = gmsh.model, np.c_[xy(z), np.zeros(len(z))], np.arange(1, len(z) + 1)
        for curve, own, pairs in (
            (1, tags[-4:], np.c_[tags[-4:], np.roll(tags[-4:], -1)]),
            (2, np.unique(edges) + 1, edges + 1),
        ):
            model.addDiscreteEntity(1, curve)
            model.mesh.addNodes(1, curve, own, xyz[own - 1].ravel())
            model.mesh.addElementsByType(curve, 1, [], pairs.ravel())
        loose = np.setdiff1d(tags[:-4], edges + 1).tolist()
        for tag in loose:
            model.addDiscreteEntity(0, tag)
            model.mesh.addNodes(0, tag, [tag], xyz[tag - 1])
            model.setCoordinates(tag, *xyz[tag - 1])
        surface = model.geo.addPlaneSurface([model.geo.addCurveLoop([1])])
        model.geo.synchronize()
        model.mesh.embed(1, [2], 2, surface)
        model.mesh.embed(0, loose, 2, surface)
        model.mesh.generate(2)
        return model.mesh.getElementsByType(2)[1]


def smoothed(z: np.ndarray, triangles: np.ndarray, first_free: int) -> np.ndarray:
    """With the free nodes moved towards their neighbours' mean, unless that turns a triangle over."""
    start, end = triangles.ravel(), triangles[:, [1, 2, 0]].ravel()
    count = np.maximum(np.bincount(start, minlength=len(z)), 1)
    for _ in range(2):
        pull = z[end] - z[start]
        move = (np.bincount(start, pull.real, len(z)) + 1j * np.bincount(start, pull.imag, len(z))) / count
        move[:first_free] = 0
        while (spoilt := _areas(z + move, triangles) < 0.3 * np.maximum(_areas(z, triangles), 0)).any():
            if not move[triangles[spoilt]].any():
                break
            move[triangles[spoilt]] = 0
        z = z + move
    return z


def _areas(z: np.ndarray, triangles: np.ndarray) -> np.ndarray:
    a, b, c = z[triangles.T]
    return cross(b - a, c - a) / 2
