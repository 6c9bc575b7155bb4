"""Give gmsh a plate's geometry and size fields, and read its triangles back."""

from collections.abc import Sequence
from types import ModuleType
from typing import NamedTuple

import numpy as np

from ....model.errors import AnalysisError
from ....model.geometry.curves import Curve
from ....model.geometry.layout import PlateLayout
from ...session import gmsh_model
from ..edges import divide_into_edges
from ..errors import MAX_NODES, MeshFailure, too_large_error
from ..intervals import CurveIntervals
from ..linear_mesh import LinearMesh
from ..pieces import KeptPart, Pieces, cut_into_pieces
from ..size_field import SizeField
from ..slits import straightened_middles
from ..triangulation import GMSH_LINE, GMSH_TRIANGLE, anticlockwise, bisect_long_sides
from .fields import GeoField, size_fields
from .geometry import Geometry, plate_geometry

OPTIONS = {
    "Mesh.Algorithm": 6,  # frontal Delaunay
    "Mesh.MeshSizeFromPoints": 0,  # this and the next leave the sizes to the fields alone
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.MinimumCirclePoints": 7,  # gmsh's defaults, which a user's session may have changed
    "Mesh.MinimumCurvePoints": 3,
    "Mesh.LcIntegrationPrecision": 1e-4,  # of the number of edges on a curve; the default takes far longer
    "Mesh.RandomFactor": 1e-13,  # this and the tolerance are near rounding, as edges can be 1e-8 of the body
    "Geometry.Tolerance": 1e-14,
}


class GeoModel(NamedTuple):
    """With `OPTIONS`, all that gmsh is told."""

    geometry: Geometry
    fields: list[GeoField]
    pieces: Pieces
    """The nodes that the geometry starts with."""


def geo_model(layout: PlateLayout, size_field: SizeField) -> GeoModel:
    """The plate's geometry, and its size field with the refinement that thin ligaments need."""
    pieces = cut_into_pieces(layout, size_field, KeptPart())
    curves = [*layout.boundary.curves, *layout.cracks]
    size_field = divide_into_edges(pieces.intervals, curves, len(layout.boundary.curves), size_field).size_field
    geometry = plate_geometry(layout, pieces)
    return GeoModel(geometry, size_fields(size_field, geometry), pieces)


def mesh_by_gmsh(layout: PlateLayout, size_field: SizeField, attempt: int) -> LinearMesh:
    """Straight triangles outside the rosettes. Each `attempt` breaks gmsh's ties differently."""
    geometry, fields, pieces = geo_model(layout, size_field)
    try:
        with gmsh_model(OPTIONS | {"Mesh.RandomSeed": 1 + attempt}) as gmsh:
            _add_geometry(gmsh, geometry)
            _add_fields(gmsh, fields)
            gmsh.model.mesh.generate(2)
            z, triangles, chains, point_nodes = _read_mesh(gmsh, geometry, len(pieces.z))
    except AnalysisError:
        raise
    except Exception as error:  # gmsh raises nothing more specific
        raise MeshFailure(f"gmsh says: {error}") from None
    if not len(triangles):
        raise MeshFailure("gmsh made no triangles")

    curves = [*layout.boundary.curves, *layout.cracks]
    triangles = anticlockwise(z, triangles)
    edges, edge_ends = _edges_on_curves(z, chains, geometry, curves)
    start, middle, end = edges.points(curves)
    is_inside_curve = ~np.isin(edge_ends[:, 0], point_nodes)
    z[edge_ends[is_inside_curve, 0]] = start[is_inside_curve]  # gmsh's splines are only close to our curves
    if size_field.max_side:
        z, triangles = bisect_long_sides(z, triangles, edge_ends, size_field.max_side)
    if len(z) + sum(len(rosette.points) for rosette in size_field.rosettes) > MAX_NODES:
        raise too_large_error()
    return LinearMesh(
        z=z,
        triangles=triangles,
        edges=edges,
        edge_ends=edge_ends,
        edge_middles=straightened_middles(start, middle, end, layout.boundary.size),
        rosette_rings=tuple(point_nodes[ring] for ring in pieces.rosette_rings),
        point_nodes=point_nodes[pieces.point_nodes],
    )


def _add_geometry(gmsh: ModuleType, geometry: Geometry) -> None:
    geo = gmsh.model.geo
    for tag, z in enumerate(geometry.points, 1):
        geo.addPoint(z.real, z.imag, 0, tag=tag)
    for tag, (kind, points, stretch) in enumerate(geometry.curves, 1):
        if kind == "Circle":
            geo.addCircleArc(*points, tag=tag)
        elif kind == "Spline":
            geo.addSpline(points, tag)
        else:
            geo.addPolyline(points, tag)
        if stretch is None:
            geo.mesh.setTransfiniteCurve(tag, 2)
    loops = geometry.boundary_loops + geometry.rosette_loops
    surface = geo.addPlaneSurface([geo.addCurveLoop(loop) for loop in loops])
    geo.synchronize()
    gmsh.model.mesh.embed(1, [tag for crack in geometry.cracks for tag in crack], 2, surface)
    gmsh.model.mesh.embed(0, geometry.embedded_points, 2, surface)


def _add_fields(gmsh: ModuleType, fields: list[GeoField]) -> None:
    api = gmsh.model.mesh.field
    for tag, (kind, options, _) in enumerate(fields, 1):
        api.add(kind, tag)
        for name, value in options.items():
            set_option = api.setNumbers if isinstance(value, list) else api.setNumber
            set_option(tag, name, value)
    api.setAsBackgroundMesh(len(fields))


class _GmshMesh(NamedTuple):
    z: np.ndarray
    triangles: np.ndarray
    chains: list[np.ndarray]
    """The nodes in order along each of the geometry's curves."""
    point_nodes: np.ndarray
    """The node at each of the geometry's first points."""


def _read_mesh(gmsh: ModuleType, geometry: Geometry, point_count: int) -> _GmshMesh:
    mesh = gmsh.model.mesh
    tags, coordinates, _ = mesh.getNodes()
    number = np.zeros(int(tags.max()) + 1, np.int64)
    number[tags] = np.arange(len(tags))
    x, y, _ = coordinates.reshape(-1, 3).T
    triangles = number[mesh.getElementsByType(GMSH_TRIANGLE)[1]].reshape(-1, 3)
    lines = [number[mesh.getElementsByType(GMSH_LINE, tag)[1]] for tag in range(1, len(geometry.curves) + 1)]
    chains = [np.append(ends[::2], ends[-1]) for ends in lines]
    point_nodes = number[[mesh.getNodes(0, tag)[0][0] for tag in range(1, point_count + 1)]]
    return _GmshMesh(x + 1j * y, triangles, chains, point_nodes)


def _edges_on_curves(
    z: np.ndarray, chains: list[np.ndarray], geometry: Geometry, curves: Sequence[Curve]
) -> tuple[CurveIntervals, np.ndarray]:
    """Where gmsh's edges lie on the plate's own curves, and the two nodes of each."""
    edges, edge_ends = CurveIntervals.empty(), []
    for chain, (_, _, stretch) in zip(chains, geometry.curves):
        if stretch is None:
            continue
        curve = curves[stretch.curve]
        t = np.array([stretch.first, *map(curve.nearest, z[chain[1:-1]]), stretch.last])
        if (np.diff(t) <= 0).any():
            raise MeshFailure("gmsh's nodes stray from a curve")
        edges += CurveIntervals(np.full(len(t) - 1, stretch.curve), t[:-1], t[1:])
        edge_ends.append(np.c_[chain[:-1], chain[1:]])
    return edges, np.concatenate(edge_ends)
